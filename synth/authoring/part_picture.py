"""A part from two opposite sides, with its features named on it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from synth.export.rendering import Camera, render
from synth.export.rendering.camera import FRONT_RIGHT_ABOVE
from synth.export.scene import Item, corners_of, mesh_of
from synth.geometry.frames import IDENTITY, Array, Vector, X, Y, Z
from synth.geometry.volumes import Opaque
from synth.parts import AssemblyFeature, Part

_PANEL = 900, 800
_MARGIN = 170  # pixels for the labels on either side of a view
_TOP, _LINE = 80, 21
_MOST_LABELS = 32  # in one view; further features get their mark only
_SHARP = 2  # marks are drawn this many times too large, then scaled down, to smooth them
_COLOURS = {"male": "#c2410c", "female": "#1d4ed8", "neutral": "#15803d", "form feature": "#6b7280"}
_SIDES = {"from the front, right and above": 1.0, "from the rear, left and below": -1.0}


class _Mark(NamedTuple):
    name: str
    kind: str
    at: Vector
    directions: tuple[Vector, ...]
    facing: Vector
    """It is drawn in the view that this points towards."""


def part_picture(part: Part) -> Image.Image:
    """Assembly features have an arrow for each of their entities' directions."""
    item = Item(mesh_of(part), IDENTITY, part.colour, part.substance.opacity)
    marks = [*_assembly_marks(part.features), *_form_marks(part)]
    extent = np.vstack([corners_of([item])[0], *(mark.at for mark in marks)])
    picture = Image.new("RGB", (2 * _PANEL[0], _PANEL[1]), "white")
    for index, (caption, sign) in enumerate(_SIDES.items()):
        side = Vector(*FRONT_RIGHT_ABOVE) * sign
        seen = [mark for mark in marks if (mark.facing @ side * sign >= 0) == (sign > 0)]
        panel = _Panel(item, extent, side)
        panel.annotate(seen)
        panel.text((_PANEL[0] / 2, _PANEL[1] - 24), caption, "#6b7280", "mm")
        if index:
            for place, (kind, colour) in enumerate(_COLOURS.items()):
                panel.text((_PANEL[0] - 440 + 100 * place, 30), f"● {kind}", colour, "lm")
        else:
            panel.text((24, 30), f"{part.family}: {part.description}", "#1c2430", "lm", 19)
        picture.paste(panel.image.reduce(_SHARP), (index * _PANEL[0], 0))
    return picture


def _assembly_marks(features: Mapping[str, AssemblyFeature]) -> Iterator[_Mark]:
    for name, feature in features.items():
        first = feature.entities[0]
        directions = tuple(entity.direction for entity in feature.entities if entity.direction.length)
        yield _Mark(name, feature.gender, first.at, directions, first.direction)


def _form_marks(part: Part) -> Iterator[_Mark]:
    middle = Vector.of(part.solid.box.mean(0))
    for form in part.forms[1:]:
        if not isinstance(form.volume, Opaque) and form.kind != "bend":
            centre = Vector.of(form.volume.box.mean(0))
            yield _Mark(form.name, "form feature", centre, (), centre - middle)


class _Panel:
    """One view, with room for a column of labels on either side."""

    def __init__(self, item: Item, extent: Array, side: Vector) -> None:
        self._size = _PANEL[0] - 2 * _MARGIN, _PANEL[1] - 2 * _TOP
        self._camera = Camera.framing(extent, self._size, side, margin=0.09)
        self.image = Image.new("RGB", (_PANEL[0] * _SHARP, _PANEL[1] * _SHARP), "white")
        view = render([item], self._camera, self._size).resize(
            [n * _SHARP for n in self._size], Image.Resampling.NEAREST
        )
        self.image.paste(view, (_MARGIN * _SHARP, _TOP * _SHARP))
        self._pen = ImageDraw.Draw(self.image)
        for name, axis in zip("XYZ", (X, Y, Z), strict=True):
            corner = np.array([60.0, _PANEL[1] - 55])
            self._arrow(corner, 34 * self._heading(axis), "#6b7280")
            self.text(
                corner + 34 * self._heading(axis) * (1 + 0.28 / np.hypot(*self._heading(axis))), name, "#6b7280", "mm"
            )

    def annotate(self, marks: Sequence[_Mark]) -> None:
        spots = [(self._camera.project(mark.at, self._size) + np.array([_MARGIN, _TOP]), mark) for mark in marks]
        labelled = sorted(spots[:_MOST_LABELS], key=lambda spot: spot[0][0])
        self._label(labelled[: len(labelled) // 2], _MARGIN - 10, "rm")
        self._label(labelled[len(labelled) // 2 :], _PANEL[0] - _MARGIN + 10, "lm")
        for pixel, mark in reversed(spots):
            for order, direction in enumerate(mark.directions):
                self._arrow(pixel, (26 if order else 44) * self._heading(direction), _COLOURS[mark.kind])
            self._pen.circle((pixel * _SHARP).tolist(), 4 * _SHARP, _COLOURS[mark.kind], "white", _SHARP)
        if unnamed := len(spots) - len(labelled):
            self.text((_PANEL[0] / 2, _PANEL[1] - 46), f"{unnamed} more are marked but not named", "#6b7280", "mm")

    def text(self, at: Sequence[float] | Array, words: str, colour: str, anchor: str, size: int = 14) -> None:
        words = " ".join(words.split())
        self._pen.text((at[0] * _SHARP, at[1] * _SHARP), words, colour, _font(size * _SHARP), anchor)

    def _label(self, spots: Sequence[tuple[Array, _Mark]], x: float, anchor: str) -> None:
        """Each label is level with its mark, or as nearly as those above and below allow."""
        y, gap = float(_TOP - _LINE), 5 if anchor == "lm" else -5
        for row, (pixel, mark) in enumerate(sorted(spots, key=lambda spot: spot[0][1])):
            y = min(max(y + _LINE, pixel[1] - 30), _PANEL[1] - _TOP - _LINE * (len(spots) - row))
            self._line([pixel, (x - 3 * gap, y), (x, y)], _COLOURS[mark.kind], 1)
            size = min(14, max(8, int(14 * (_MARGIN - 20) / _font(14).getlength(mark.name))))
            self.text((x + gap, y), mark.name, _COLOURS[mark.kind], anchor, size)

    def _heading(self, direction: Vector) -> Array:
        """A direction as it appears in the picture, foreshortened."""
        return self._camera.view[:2, :3] @ direction * (1, -1)

    def _arrow(self, start: Array, offset: Array, colour: str) -> None:
        if (length := np.hypot(*offset)) > 1:
            tip, back = start + offset, offset / length * 7
            barb = back[::-1] * (0.45, -0.45)
            self._line([start, tip - back / 2], colour, 2)
            self._pen.polygon((np.array([tip, tip - back + barb, tip - back - barb]) * _SHARP).ravel().tolist(), colour)

    def _line(self, points: Sequence[Array | tuple[float, float]], colour: str, width: int) -> None:
        self._pen.line((np.array(points) * _SHARP).ravel().tolist(), colour, width * _SHARP)


def _font(size: int) -> ImageFont.FreeTypeFont:
    """Matplotlib's, which has more scripts than Pillow's own, found without the cost of importing it."""
    package = find_spec("matplotlib")
    assert package and package.origin
    return ImageFont.truetype(Path(package.origin).parent / "mpl-data/fonts/ttf/DejaVuSans.ttf", size)
