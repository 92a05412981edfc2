"""A picture in the making."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from synth.export.rendering import raster
from synth.export.rendering.camera import Camera, Size
from synth.export.rendering.facets import Facets, facets
from synth.export.rendering.shadows import with_shadows
from synth.export.scene import Item, levels
from synth.geometry.frames import Array

SAMPLES = 2  # each way, for each pixel
DEFAULT_SIZE = 1200, 900

_REACH = 2e6  # mm either side of the target, for an orthographic camera
_COARSE = 4 * SAMPLES  # soft shadows need only every fourth pixel
_BAND = 64  # rows of samples shaded at a time, which stay in the processor's cache
_PAINT = np.dtype([("rgba", "<u4"), ("face", "<u4"), ("light", "<f4", 3), ("is_curved", "?")])


def render(items: Iterable[Item], camera: Camera | None = None, size: Size = DEFAULT_SIZE) -> Image.Image:
    """A picture on white. By default it shows all the items, from the front, right and above."""
    items = list(items)
    picture = Image.new("RGB", size, "white")
    if items:
        drawn = Canvas(camera or Camera.framing(items, size), size).draw(items).image()
        picture.paste(drawn, mask=drawn)
    return picture


class Canvas:
    """Keeps its depth buffer, so a series of pictures of a growing assembly costs only what each one adds."""

    def __init__(self, camera: Camera, size: Size = DEFAULT_SIZE) -> None:
        self.camera, self.size = camera, size
        self._samples = size[0] * SAMPLES, size[1] * SAMPLES
        self._layers: dict[bool, _Layer] = {}
        self._faces = 1

    def draw(self, items: Iterable[Item]) -> Canvas:
        """Add items, in any order. Of several that are see-through, only the nearest shows at each pixel."""
        items = list(items)
        for is_clear in (False, True):
            if chosen := [item for item in items if (item.opacity < 1) == is_clear]:
                if is_clear not in self._layers:
                    self._layers[is_clear] = _Layer(self._samples)
                self._draw(self._layers[is_clear], chosen)
        return self

    def copy(self) -> Canvas:
        """Another canvas to draw on, leaving this one as it is."""
        twin = copy.copy(self)
        twin._layers = copy.deepcopy(self._layers)
        return twin

    def image(self) -> Image.Image:
        """What has been drawn, in RGBA on a clear background."""
        picture = Image.new("RGBA", self.size)
        solid, clear = self._layers.get(False), self._layers.get(True)
        if solid:
            picture = solid.image()
            picture = with_shadows(picture, self._distance(solid.keys[::_COARSE, ::_COARSE]) / self.camera.height)
        if clear:
            picture.alpha_composite(clear.image(behind=solid))
        return picture

    def _draw(self, layer: _Layer, items: Sequence[Item]) -> None:
        colours = {colour: levels(colour) for colour in {item.colour for item in items}}
        looks = np.array([(*colours[item.colour], 255 * item.opacity) for item in items])
        counts = np.array([item.mesh.faces[-1] + 1 for item in items])
        first_faces = self._faces + np.cumsum(counts) - counts
        self._faces += int(counts.sum())
        for batch in facets(items, self.camera, self._samples):
            shown = np.flatnonzero(raster.covers_samples(batch.x, batch.y, layer.keys.shape))
            batch = Facets._make(values.take(shown, -1) for values in batch)
            paints = _paints(batch, looks[batch.item], first_faces[batch.item] + batch.face)
            layer.add(batch, self._depth(batch.z), paints)

    def _depth(self, z: Array) -> Array:
        """A measure of distance that changes evenly across the picture of a flat face."""
        camera = self.camera
        return raster.DEPTHS * (1 + camera.near / z if camera.perspective else (1 - (z + camera.distance) / _REACH) / 2)

    def _distance(self, keys: NDArray[np.int64]) -> Array:
        """Millimetres beyond the target, to first order, or NaN where nothing is drawn."""
        camera, depth = self.camera, np.where(keys < raster.EMPTY, keys >> raster.NUMBER_BITS, np.nan) / raster.DEPTHS
        if camera.perspective:
            return camera.distance * (1 - (1 - depth) * camera.distance / camera.near)
        return (2 * depth - 1) * _REACH


def _paints(batch: Facets, looks: Array, faces: NDArray[np.int64]) -> NDArray[np.void]:
    """Each triangle's colour at its brightest corner, and for curved faces the share of that across the picture."""
    paints = np.zeros(len(faces), _PAINT)
    brightest = batch.light.max(0)
    looks[:, :3] = ((looks[:, :3] + 14) * brightest[:, None]).clip(0, 255)  # even black has a sheen
    paints["rgba"], paints["face"] = looks.astype(np.uint8).view("<u4").ravel(), faces
    is_large = np.ptp(batch.x, axis=0) + np.ptp(batch.y, axis=0) > 8
    curved = np.flatnonzero(is_large & (brightest - batch.light.min(0) > 0.004))
    x, y, share = batch.x[:, curved] - 0.5, batch.y[:, curved] - 0.5, batch.light[:, curved] / brightest[curved]
    slope_x, slope_y = raster.gradients(x, y, share)
    paints["light"][curved] = np.transpose([share[0] - slope_x * x[0] - slope_y * y[0], slope_x, slope_y])
    paints["is_curved"][curved] = True
    return paints


class _Layer:
    """The nearest triangle at each sample, and how to paint each triangle."""

    def __init__(self, samples: Size) -> None:
        self.keys = np.full(samples[::-1], raster.EMPTY, np.int64)
        self._paints = [np.zeros(1, _PAINT)]
        self._low, self._high = np.array(samples, float), np.zeros(2)

    def add(self, batch: Facets, depth: Array, paints: NDArray[np.void]) -> None:
        if len(paints):
            raster.fill(self.keys, batch.x, batch.y, depth, sum(map(len, self._paints)))
            self._paints.append(paints)
            self._low = np.minimum(self._low, (batch.x.min(), batch.y.min()))
            self._high = np.maximum(self._high, (batch.x.max(), batch.y.max()))

    def image(self, behind: _Layer | None = None) -> Image.Image:
        height, width = self.keys.shape
        picture = Image.new("RGBa", (width // SAMPLES, height // SAMPLES))
        paints = np.concatenate(self._paints)
        columns = {name: np.ascontiguousarray(paints[name]) for name in _PAINT.fields or ()}
        left, top = (np.maximum(self._low // SAMPLES - 1, 0) * SAMPLES).astype(int).tolist()
        right, bottom = np.minimum((self._high // SAMPLES + 2) * SAMPLES, (width, height)).astype(int).tolist()
        for row in range(top, bottom if left < right else top, _BAND):
            band = np.s_[row : min(row + _BAND + 1, bottom), left:right]  # a row more, to find the edges in the last
            numbers = self.keys[band] & (1 << raster.NUMBER_BITS) - 1
            if behind:
                numbers *= self.keys[band] < behind.keys[band]
            samples = _shaded(numbers, columns, (left, row))[:_BAND]
            strip = Image.frombuffer("RGBA", samples.shape[::-1], samples).convert("RGBa")
            picture.paste(strip.reduce(SAMPLES), (left // SAMPLES, row // SAMPLES))
        return picture.convert("RGBA")


def _shaded(numbers: NDArray[np.int64], paints: dict[str, NDArray[np.generic]], corner: Size) -> NDArray[np.generic]:
    """Samples in RGBA, with a dark line wherever two faces meet."""
    colours, faces = paints["rgba"].take(numbers), paints["face"].take(numbers)
    flat = colours.reshape(-1)
    channels = flat.view(np.uint8).reshape(-1, 4)
    curved = np.flatnonzero(paints["is_curved"].take(numbers))
    y, x = np.divmod(curved, numbers.shape[1])
    level, slope_x, slope_y = paints["light"].take(numbers.take(curved), 0).T
    share = (level + slope_x * (x + corner[0]) + slope_y * (y + corner[1])).clip(0.3, 1)
    channels[curved, :3] = channels[curved, :3] * share[:, None]
    is_edge = np.zeros(faces.shape, bool)
    is_edge[:-1] = faces[:-1] != faces[1:]
    is_edge[:, :-1] |= faces[:, :-1] != faces[:, 1:]
    edges = np.flatnonzero(is_edge)
    channels[edges] = channels[edges] * (0.44, 0.45, 0.48, 0.5) + (4, 5, 8, 128)
    return colours
