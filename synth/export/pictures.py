"""The pictures of a result: the preview of an approved assembly, and the diagnosis of a rejected one."""

from __future__ import annotations

import zlib
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFilter

from synth.export.rendering import Camera, Canvas, render
from synth.export.rendering.camera import Size
from synth.export.scene import Item, box_corners, corners_of
from synth.geometry.frames import Array

SIZE = 1200, 800

_UPRIGHT = 840, 1120
_BACKDROP = (253, 254, 255), (231, 236, 242)  # at the top and at the bottom
_INK = "#1c2430"
_COARSE = 8  # pixels for each one of the shadow on the ground
_MOST_SHADOWS = 200
_SMALL = 0.25  # of the whole; a fault smaller than this gets a close-up
_BOX_FACES = [[0, 1, 3, 2], [4, 5, 7, 6], [0, 1, 5, 4], [2, 3, 7, 6], [0, 2, 6, 4], [1, 3, 7, 5]]


def save(picture: Image.Image, path: Path) -> None:
    """Run lengths pack flat shading about as well as a full search does, in a fraction of the time."""
    picture.save(path, "PNG", compress_level=1, compress_type=zlib.Z_RLE)


def preview(items: Sequence[Item]) -> Image.Image:
    """Landscape or upright, whichever shows the assembly larger."""
    corners = corners_of(items)
    cameras = {size: Camera.framing(corners, size) for size in (SIZE, _UPRIGHT)}
    size, camera = min(cameras.items(), key=lambda option: option[1].height / option[0][1])
    picture, drawn = _ground(corners, camera, size), Canvas(camera, size).draw(items).image()
    picture.paste(drawn, mask=drawn)
    return picture


def diagnosis(offenders: Sequence[Item], rest: Sequence[Item], first: Sequence[Item]) -> Image.Image:
    """The whole assembly, and beside it the `first` finding's offenders if their fault is too small or deep to see."""
    items = [*offenders, *rest]
    corners = corners_of(items)
    place = _meeting_place(corners_of(first)) if first else corners
    if _diagonal(place) > _SMALL * _diagonal(corners) and not (first and _is_buried(corners_of(first))):
        return render(items, Camera.framing(corners, SIZE), SIZE)
    half = SIZE[0] // 2, SIZE[1]
    whole, picture = Camera.framing(corners, half), Image.new("RGB", SIZE, "white")
    picture.paste(render(items, whole, half))
    picture.paste(_close_up(first, rest, place, (half[0] - 60,) * 2), (half[0] + 30, (half[1] - half[0]) // 2 + 30))
    pixels = whole.project(place, half)
    centre, radius = pixels.mean(0), np.ptp(pixels, axis=0).max() * 0.6 + 14
    ImageDraw.Draw(picture).ellipse([*(centre - radius), *(centre + radius)], outline=_INK, width=2)
    return picture


def _meeting_place(corners: Array) -> Array:
    """The corners of the box that some items share or, if they share none, of the box around them."""
    lows, highs = corners.min(1), corners.max(1)
    low, high = lows.max(0), highs.min(0)
    if (low > high + 1e-3).any():
        return box_corners(np.array([lows.min(0), highs.max(0)]))
    context = min(min(map(_diagonal, corners)) / 4, 15.0)
    return box_corners(np.array([low - context, high + context]))


def _is_buried(corners: Array) -> bool:
    """Whether, of two items, one may be out of sight in the other."""
    lows, highs = corners.min(1), corners.max(1)
    return len(corners) == 2 and bool(((lows <= lows[::-1]) & (highs >= highs[::-1])).all(1).any())


def _close_up(offenders: Sequence[Item], rest: Sequence[Item], place: Array, size: Size) -> Image.Image:
    """The smallest offender is solid and the others see-through, over those ghosts that are close by."""
    camera, reach = Camera.framing(place, size, margin=0.22), _diagonal(place) / 2
    near = []
    if rest:
        corners = corners_of(rest)
        is_near = ((corners.min(1) < place.max(0) + reach) & (corners.max(1) > place.min(0) - reach)).all(1)
        near = list(compress(rest, is_near))
    smallest, *others = sorted(offenders, key=lambda item: _diagonal(item.mesh.box))
    drawn = Canvas(camera, size).draw([smallest, *(replace(item, opacity=0.3) for item in others)]).image()
    picture = render(near, camera, size)
    picture.paste(drawn, mask=drawn)
    ImageDraw.Draw(picture).rectangle((0, 0, size[0] - 1, size[1] - 1), outline=_INK, width=2)
    return picture


def _diagonal(points: Array) -> float:
    return float(np.linalg.norm(np.ptp(points.reshape(-1, 3), axis=0)))


def _ground(corners: Array, camera: Camera, size: Size) -> Image.Image:
    """A backdrop, with the blurred shadow that the largest items' boxes cast straight down."""
    coarse = size[0] // _COARSE, size[1] // _COARSE
    largest = corners[np.argsort(-np.linalg.norm(corners[:, 7] - corners[:, 0], axis=1))[:_MOST_SHADOWS]]
    largest[..., 2] = corners[..., 2].min()
    shadow = Image.new("L", coarse)
    pen = ImageDraw.Draw(shadow)
    for outline in np.nan_to_num(camera.project(largest, size) / _COARSE)[:, _BOX_FACES].reshape(-1, 8).tolist():
        pen.polygon(outline, fill=255)
    light = 1 - 0.17 / 255 * np.asarray(shadow.filter(ImageFilter.GaussianBlur(min(coarse) / 40)))
    backdrop = np.linspace(*_BACKDROP, coarse[1])[:, None] * light[..., None]
    return Image.fromarray(backdrop.astype(np.uint8)).resize(size, Image.Resampling.BILINEAR)
