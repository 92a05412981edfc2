"""One sheet of a drawing, in millimetres of paper from its lower left corner."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import Enum
from typing import Literal, NamedTuple

import numpy as np

from synth.geometry.frames import Array
from synth.geometry.outlines import Point
from synth.shop.drawing import lettering

PAPERS = {"A3": (420.0, 297.0), "A2": (594.0, 420.0), "A1": (841.0, 594.0)}
SCALES = tuple(step * 10.0**power for power in range(2, -6, -1) for step in (5, 2, 1))[2:]
"""Those of ISO 5455, carried on to very small and very large things. Largest first."""
SMALL, NORMAL, LARGE = 1.8, 2.5, 3.5
"""Heights of lettering."""


def ratio(scale: float) -> str:
    return f"{scale:.0f}:1" if scale >= 1 else f"1:{1 / scale:.0f}"


class Pen(Enum):
    """A kind of line, and in a DXF file a layer."""

    FRAME = "frame", 0.5, ()
    TABLES = "tables", 0.18, ()
    VISIBLE = "visible", 0.25, ()
    HIDDEN = "hidden", 0.13, (1.5, 0.8)
    CUT = "cut", 0.35, ()
    HATCH = "hatch", 0.13, ()
    CENTRE = "centre", 0.18, (5.0, 1.0, 0.5, 1.0)
    DIMENSIONS = "dimensions", 0.13, ()
    BALLOONS = "balloons", 0.18, ()

    def __init__(self, _: str, weight: float, dashes: tuple[float, ...]) -> None:
        self.weight, self.dashes = weight, dashes


class Box(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.top - self.bottom

    @property
    def centre(self) -> Point:
        return (self.left + self.right) / 2, (self.bottom + self.top) / 2

    def grown(self, margin: float) -> Box:
        return Box(self.left - margin, self.bottom - margin, self.right + margin, self.top + margin)


class Text(NamedTuple):
    content: str
    start: Point
    """Of the baseline."""
    height: float
    length: float
    pen: Pen
    bold: bool
    upright: bool
    """Whether it reads from the bottom up."""

    @property
    def box(self) -> Box:
        (x, y), below = self.start, lettering.DESCENT * self.height
        if self.upright:
            return Box(x - self.height, y, x + below, y + self.length)
        return Box(x, y - below, x + self.length, y + self.height)


class Circle(NamedTuple):
    centre: Point
    radius: float
    pen: Pen
    filled: bool = False


Align = Literal["left", "centre", "right"]
_SHARE_BEFORE = {"left": 0.0, "centre": 0.5, "right": 1.0}


@dataclass
class Page:
    paper: str
    scale: float | None = None
    """Of its main views."""
    bookmark: str | None = None
    lines: dict[Pen, list[Array]] = field(default_factory=lambda: defaultdict(list))
    circles: list[Circle] = field(default_factory=list)
    arrowheads: list[tuple[Point, Point, Point]] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)

    @property
    def size(self) -> Point:
        return PAPERS[self.paper]

    @property
    def frame(self) -> Box:
        """With the wider margin for filing that ISO 5457 asks for."""
        return Box(20, 10, self.size[0] - 10, self.size[1] - 10)

    def line(self, pen: Pen, *points: Point) -> None:
        self.lines[pen].append(np.array(points, float))

    def trace(self, pen: Pen, lines: Iterable[Array], offset: Point) -> None:
        shift = np.array(offset)
        self.lines[pen] += (line + shift for line in lines)

    def rectangle(self, pen: Pen, box: Box) -> None:
        left, bottom, right, top = box
        self.line(pen, (left, bottom), (right, bottom), (right, top), (left, top), (left, bottom))

    def write(
        self,
        content: str,
        at: Point,
        height: float = NORMAL,
        align: Align = "left",
        *,
        pen: Pen = Pen.TABLES,
        bold: bool = False,
        upright: bool = False,
    ) -> None:
        if content:
            length = lettering.width(content, height, bold)
            before = length * _SHARE_BEFORE[align]
            start = (at[0], at[1] - before) if upright else (at[0] - before, at[1])
            self.texts.append(Text(content, start, height, length, pen, bold, upright))
