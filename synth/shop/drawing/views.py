"""Where views go on a sheet, in first-angle projection, and at what scale."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from synth.geometry.frames import Array
from synth.geometry.outlines import Point
from synth.shop.drawing.edges import Body
from synth.shop.drawing.hidden_lines import Projection
from synth.shop.drawing.page import NORMAL, SCALES, Box, Page, Pen

# Each is the viewer's right, up and back.
FRONT = np.array([[1.0, 0, 0], [0, 0, 1], [0, -1, 0]])
LEFT = np.array([[0.0, -1, 0], [0, 0, 1], [-1, 0, 0]])
PLAN = np.eye(3)
ISOMETRIC = np.array([[1, 1, 0], [-1, 1, 2], [1, -1, 1]]) / np.sqrt([[2], [6], [3]])

CAPTION = 8.0
"""The height that a caption takes."""


class Figure(NamedTuple):
    """A view that has no place yet."""

    axes: Array
    extent: Box
    """What it shows, in millimetres of the model."""
    margins: tuple[float, float, float, float]
    """The paper that its dimensions and labels need to the left, below, to the right and above."""
    least_width: float = 0.0
    """For its caption."""

    def size(self, scale: float) -> Point:
        left, bottom, right, top = self.margins
        width = max(self.extent.width * scale, self.least_width)
        return left + width + right, bottom + self.extent.height * scale + top

    def largest_scale(self, room: Box, most: float = math.inf) -> float | None:
        sizes = ((scale, self.size(scale)) for scale in SCALES if scale <= most)
        return next((scale for scale, (width, height) in sizes if width <= room.width and height <= room.height), None)

    def centred(self, room: Box, scale: float) -> Placed:
        (x, y), (left, bottom, right, top) = room.centre, self.margins
        return self.at((x + (left - right) / 2, y + (bottom - top) / 2), scale)

    def at(self, centre: Point, scale: float) -> Placed:
        x, y = self.extent.centre
        return Placed(self, scale, (centre[0] - x * scale, centre[1] - y * scale))


class Placed(NamedTuple):
    figure: Figure
    scale: float
    origin: Point
    """Where the model's origin falls on the paper."""

    @property
    def box(self) -> Box:
        left, bottom, right, top = self.figure.extent
        return Box(*self.on_paper((left, bottom)), *self.on_paper((right, top)))

    def on_paper(self, point: Point) -> Point:
        return self.origin[0] + point[0] * self.scale, self.origin[1] + point[1] * self.scale

    def seen(self, point: Array) -> Point:
        x, y, _ = (self.figure.axes @ point).tolist()
        return self.on_paper((x, y))

    def draw(self, page: Page, projection: Projection) -> None:
        page.trace(Pen.VISIBLE, projection.visible, self.origin)
        page.trace(Pen.HIDDEN, projection.hidden, self.origin)
        page.trace(Pen.CUT, projection.cut, self.origin)
        page.trace(Pen.HATCH, projection.hatch, self.origin)

    def caption(self, page: Page, words: str) -> None:
        """At the foot of its margin."""
        box = self.box
        page.write(words, (box.centre[0], box.bottom - self.figure.margins[1] + 2.5), NORMAL, "centre", bold=True)


class Trio(NamedTuple):
    """A main view, with the view from its left on its right and the view from above below it."""

    main: Figure
    side: Figure
    below: Figure

    def size(self, scale: float) -> Point:
        (first, second), (upper, lower) = self._tracks(scale)
        return sum(first) + sum(second), sum(upper) + sum(lower)

    def placed(self, left: float, top: float, scale: float, gap: Point = (0.0, 0.0)) -> list[Placed]:
        (first, second), (upper, lower) = self._tracks(scale)
        x0, x1 = left + first[0] + first[1] / 2, left + sum(first) + gap[0] + second[0] + second[1] / 2
        y0, y1 = top - upper[0] - upper[1] / 2, top - sum(upper) - gap[1] - lower[0] - lower[1] / 2
        return [self.main.at((x0, y0), scale), self.side.at((x1, y0), scale), self.below.at((x0, y1), scale)]

    def free_corner(self, scale: float) -> Point:
        """How far right and down of the top left corner the empty quarter starts."""
        (first, _), (upper, _) = self._tracks(scale)
        return sum(first), sum(upper)

    def _tracks(self, scale: float) -> tuple[list[list[float]], list[list[float]]]:
        """The two columns and the two rows, each as a margin, a view and a margin."""
        columns = [
            np.max([(f.margins[0], max(f.extent.width * scale, f.least_width), f.margins[2]) for f in column], 0)
            for column in ((self.main, self.below), (self.side,))
        ]
        rows = [
            np.max([(f.margins[3], f.extent.height * scale, f.margins[1]) for f in row], 0)
            for row in ((self.main, self.side), (self.below,))
        ]
        return [column.tolist() for column in columns], [row.tolist() for row in rows]


def extent_of(bodies: Sequence[Body], axes: Array) -> Box:
    def reach(body: Body) -> list[Array]:
        flat = axes[:2] @ body.pose[:3, :3] @ body.mesh.points.T + (axes[:2] @ body.pose[:3, 3])[:, None]
        return [flat.min(1), flat.max(1)]

    reaches = np.array([reach(body) for body in bodies])
    return Box(*reaches[:, 0].min(0).tolist(), *reaches[:, 1].max(0).tolist())


def flattened(box: Array, axes: Array) -> Box:
    """A box of the model in a view that is square to it."""
    corners = box @ axes[:2].T
    return Box(*corners.min(0).tolist(), *corners.max(0).tolist())
