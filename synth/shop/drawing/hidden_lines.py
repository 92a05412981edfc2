"""Views with hidden lines removed: the meshes' edges and silhouettes, clipped against a depth buffer.

The buffer says only which triangle is nearest at each sample. A point of an edge is then held against the planes of
the triangles around it, not against the stored depths, so sheet that is thinner than a sample still hides what is
behind it.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from synth.export.rendering import raster
from synth.geometry.frames import Array
from synth.geometry.outlines import Point
from synth.shop.drawing.edges import Body, Flags, Indices, Scene, scene_of

SAMPLES_PER_MM = 6.0
_MOST_SAMPLES = 1_200_000
_STEP = 1.5
"""Samples between the points at which an edge is tested."""
_POINTS_AT_ONCE = 1 << 16
_SAME_DEPTH = 0.02
"""In millimetres of the model."""
_SHORTEST = 0.7
"""A figure on its own with less line than this on paper is a speck."""
_HATCH_PITCH = 2.0


class Spot(NamedTuple):
    """A place where a body shows."""

    at: Point
    room: int
    """From 0 for a sliver to 3 for a spot that is a millimetre from any outline."""


class _Buffer:
    """The nearest triangle at each sample of a view. Lengths are millimetres of the model unless they are samples."""

    def __init__(self, scene: Scene, scale: float, cut: float | None) -> None:
        corners = scene.triangles.transpose(2, 1, 0).copy()
        low, high = corners.min((1, 2)), corners.max((1, 2))
        self.pitch = max(1 / (SAMPLES_PER_MM * scale), math.sqrt(np.prod((high - low)[:2]) / _MOST_SAMPLES))
        self.origin = low[:2] - 2 * self.pitch
        columns, rows = np.ceil((high - low)[:2] / self.pitch).astype(int) + 5
        x, y = (corners[:2] - self.origin[:, None, None]) / self.pitch
        kept = np.flatnonzero(raster.covers_samples(x, y, (rows, columns)))
        x, y, z, is_inside = x[:, kept], y[:, kept], corners[2][:, kept], scene.is_inside[kept]
        z += is_inside * _SAME_DEPTH  # a solid that is cut open wins over one that it touches
        keys = np.full((rows, columns), raster.EMPTY)
        raster.fill(keys, x, y, (high[2] + 1 - z) / (high[2] - low[2] + 2) * raster.DEPTHS, 1)
        keys &= (1 << raster.NUMBER_BITS) - 1
        self.nearest = keys
        z[:, is_inside] = cut or 0.0
        along, up = raster.gradients(x, y, z)
        self.planes = np.insert([z[0] - along * x[0] - up * y[0], along, up], 0, [-np.inf, 0, 0], axis=1)
        self.owners, self.is_inside = np.insert(scene.owners[kept], 0, -1), np.insert(is_inside, 0, False)

    def shows(self, x: Array, y: Array, z: Array) -> Flags:
        """Whether any of the four samples around each point has nothing in front of it."""
        columns, nearest = self.nearest.shape[1], self.nearest.ravel()
        corner = (y - 0.5).astype(np.int64) * columns + (x - 0.5).astype(np.int64)
        z = z + _SAME_DEPTH
        first, *others = (nearest.take(corner + step, mode="clip") for step in (0, 1, columns, columns + 1))
        level, along, up = self.planes.take(first, 1)
        shown = level + along * x + up * y <= z
        for other in others:
            open_ = np.flatnonzero((other != first) & ~shown)
            level, along, up = self.planes.take(other[open_], 1)
            shown[open_] = level + along * x[open_] + up * y[open_] <= z[open_]
        return shown

    def is_cut(self, x: Array, y: Array) -> Flags:
        rows, columns = self.nearest.shape
        return self.is_inside[self.nearest[y.astype(int).clip(0, rows - 1), x.astype(int).clip(0, columns - 1)]]

    def stretches(self, edges: Array, *, in_cut: bool = False) -> tuple[Array, Flags]:
        """Edges in flat pieces, each with whether it shows, or else whether it lies on a cut face."""
        counts = (np.linalg.norm(edges[:, 1, :2] - edges[:, 0, :2], axis=1) / (self.pitch * _STEP)).astype(int) + 1
        batches = np.flatnonzero(np.diff(np.cumsum(counts) // _POINTS_AT_ONCE)) + 1
        found = [
            self._stretches(some, tests, in_cut)
            for some, tests in zip(np.split(edges, batches), np.split(counts, batches), strict=True)
        ]
        return np.concatenate([pieces for pieces, _ in found]), np.concatenate([flags for _, flags in found])

    def _stretches(self, edges: Array, counts: Indices, in_cut: bool) -> tuple[Array, Flags]:
        before = np.cumsum(counts) - counts
        samples = (edges - [*self.origin, 0]) / [self.pitch, self.pitch, 1]
        start, step = samples[:, 0].T, (samples[:, 1] - samples[:, 0]).T / counts
        x, y, z = np.repeat(start + step * (0.5 - before), counts, 1) + np.repeat(step, counts, 1) * np.arange(
            counts.sum()
        )
        flags = self.is_cut(x, y) if in_cut else self.shows(x, y, z)
        changes = np.diff(flags, prepend=False)
        changes[before] = True
        firsts = np.flatnonzero(changes)
        edge = before.searchsorted(firsts, "right") - 1
        shares = (np.stack([firsts, np.append(firsts, len(flags))[1:]], 1) - before[edge, None]) / counts[edge, None]
        return edges[edge, :1, :2] + (edges[edge, 1:, :2] - edges[edge, :1, :2]) * shares[..., None], flags[firsts]


@dataclass(frozen=True)
class Projection:
    """Lines in millimetres of paper, about the place where the model's origin falls."""

    visible: list[Array]
    hidden: list[Array]
    cut: list[Array]
    hatch: list[Array]
    _buffer: _Buffer | None
    _scale: float
    _on_rims: dict[int, Point]
    """For each body that is cut, a point of the cut, which shows however thin the body is."""

    def spots(self, groups: Sequence[int]) -> dict[int, Spot]:
        """`groups` has a number for each body. For each group that shows, this gives a place well within it."""
        if not (buffer := self._buffer):
            return {}
        owners = buffer.owners[buffer.nearest[::2, ::2]]
        room, is_deep = np.zeros(owners.shape, np.int64), owners >= 0
        middle, around = np.s_[1:-1, 1:-1], (np.s_[:-2, 1:-1], np.s_[2:, 1:-1], np.s_[1:-1, :-2], np.s_[1:-1, 2:])
        is_plain = np.all([owners[middle] == owners[side] for side in around], 0)
        for _ in range(3):
            is_deep = np.pad(is_plain & np.all([is_deep[side] for side in around], 0), 1)
            room += is_deep
        areas = np.bincount(((owners + 1) * 4 + room).ravel(), minlength=4 * len(groups) + 4).reshape(-1, 4)[1:]
        shown = np.argwhere(areas).tolist()
        best = {groups[body]: (body, depth) for body, depth in sorted(shown, key=lambda s: (s[1], areas[*s]))}
        spots, codes = {}, (owners * 4 + room).ravel()
        for group, (body, depth) in best.items():
            places = np.array(np.divmod(np.flatnonzero(codes == body * 4 + depth), owners.shape[1])[::-1])
            place = places[:, np.abs(places - places.mean(1, keepdims=True)).sum(0).argmin()]
            x, y = ((2 * place + 0.5) * buffer.pitch + buffer.origin) * self._scale
            spots[group] = Spot((float(x), float(y)), depth)
        for body, point in self._on_rims.items():
            if groups[body] not in spots or not spots[groups[body]].room:
                spots[groups[body]] = Spot(point, 1)
        return spots


def project(
    bodies: Sequence[Body], axes: Array, scale: float, *, cut: float | None = None, dashed: bool = False
) -> Projection:
    """What a viewer sees whose right, up and back are `axes`. With `dashed`, the hidden lines are kept apart."""
    scene = scene_of(bodies, axes, cut=cut, all_edges=dashed)
    if not len(scene.triangles):
        return Projection([], [], [], [], None, scale, {})
    buffer = _Buffer(scene, scale, cut)
    pieces, shows = buffer.stretches(_foremost(scene.edges, scale))
    hidden = pieces[~shows & dashed]
    hatch = _hatching(buffer, scale) if len(scene.rims) else []
    rims = scene.rims[..., :2] * scale
    longest_last = np.linalg.norm(rims[:, 1] - rims[:, 0], axis=1).argsort(kind="stable")
    on_rims = dict(zip(scene.rim_owners[longest_last].tolist(), rims[longest_last].mean(1).tolist(), strict=True))
    visible = _joined(pieces[shows] * scale)
    return Projection(visible, _joined(hidden * scale), _joined(rims), hatch, buffer, scale, on_rims)


def _foremost(edges: Array, scale: float) -> Array:
    """Of edges that fall on one another only the nearest counts, and one that is seen end on does not."""
    ends = np.rint(edges[..., :2] * (scale * 200)).astype(np.int64) @ [1 << 32, 1]
    ends.sort()
    order = np.lexsort((-edges[..., 2].sum(1), *ends.T))
    ends = ends[order]
    is_first = np.ones(len(ends), bool)
    is_first[1:] = (ends[1:] != ends[:-1]).any(1)
    return edges[order[is_first & (ends[:, 0] != ends[:, 1])]]


def _joined(pieces: Array) -> list[Array]:
    """Pieces that meet end to end become one line, which keeps the files small."""
    if not len(pieces):
        return []
    nodes, ends = np.unique(pieces.round(2) @ [1, 1j], return_inverse=True)
    low, high = np.sort(ends.reshape(-1, 2)).T
    low, high = np.divmod(np.unique((low * len(nodes) + high)[low != high]), len(nodes))
    figure = connected_components(coo_array((np.ones(len(low)), (low, high)), (len(nodes),) * 2), False)[1][low]
    kept = np.bincount(figure, np.abs(nodes[high] - nodes[low]), 1)[figure] >= _SHORTEST
    if not kept.any():
        return []
    tips = nodes[np.stack([low[kept], high[kept]], 1)]
    lines = shapely.line_merge(shapely.multilinestrings(np.stack([tips.real, tips.imag], -1)))
    points, line = shapely.get_coordinates(shapely.simplify(shapely.get_parts(lines), 0.01), return_index=True)
    return np.split(points, np.flatnonzero(np.diff(line)) + 1)


def _hatching(buffer: _Buffer, scale: float) -> list[Array]:
    height, width = np.array(buffer.nearest.shape) * buffer.pitch
    feet = np.arange(-height, width, _HATCH_PITCH / scale)
    lines = np.array([[(x, 0, 0), (x + height, height, 0)] for x in feet]) + np.append(buffer.origin, 0)
    pieces, is_cut = buffer.stretches(lines, in_cut=True)
    return _joined(pieces[is_cut] * scale)
