"""An outline cut into strips, each between two of its sides."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from synth.geometry.outlines import Point, Side


class Disc(NamedTuple):
    centre: Point
    radius: float

    def holds(self, points: Iterable[Point]) -> bool:
        return all(math.dist(self.centre, point) <= self.radius + 1e-6 for point in points)

    def matches(self, other: Disc) -> bool:
        return math.dist(self.centre, other.centre) + abs(self.radius - other.radius) < 1e-6


class Strand(NamedTuple):
    """A side, or a piece of an arc, along which the first coordinate only grows."""

    left: Point
    right: Point
    disc: Disc | None = None
    rise: float = 0.0
    """1 on the upper half of a circle, -1 on the lower."""
    is_convex: bool = False
    """Whether it is an arc that bulges out of the outline."""

    def at(self, x: float) -> Point:
        (x0, y0), (x1, y1) = self.left, self.right
        if x in (x0, x1):
            return self.left if x == x0 else self.right
        if self.disc is None:
            return x, y0 + (y1 - y0) * (x - x0) / (x1 - x0)
        (cx, cy), radius = self.disc
        return x, cy + self.rise * math.sqrt(max(radius**2 - (x - cx) ** 2, 0.0))

    def between(self, x0: float, x1: float) -> Strand:
        return self._replace(left=self.at(x0), right=self.at(x1))

    @property
    def chord(self) -> tuple[Point, Point]:
        return self.left, self.right

    @property
    def tangent(self) -> tuple[Point, Point]:
        """The chord, moved until the arc lies between the two."""
        if self.disc is None:
            return self.chord
        (x0, y0), (x1, y1), ((cx, cy), radius) = self.left, self.right, self.disc
        slope = (y1 - y0) / (x1 - x0)
        level = cy + self.rise * radius * math.hypot(1, slope)
        return (x0, level + slope * (x0 - cx)), (x1, level + slope * (x1 - cx))

    @property
    def outer(self) -> tuple[Point, Point]:
        """A line that leaves nothing of the strip outside."""
        return self.tangent if self.is_convex else self.chord

    @property
    def inner(self) -> tuple[Point, Point]:
        return self.chord if self.is_convex else self.tangent


def strips(sides: Iterable[Side]) -> Iterator[tuple[Strand, Strand]]:
    """The floor and the roof of each strip. Cuts run along the second coordinate, and only where they must."""
    strands = [strand for side in sides for strand in _strands(side)]
    spans: dict[tuple[Strand, Strand], list[list[float]]] = {}
    for x0, x1 in pairwise(sorted({x for strand in strands for x, _ in strand.chord})):
        crossing = [strand for strand in strands if strand.left[0] <= x0 and x1 <= strand.right[0]]
        crossing.sort(key=lambda strand: strand.at((x0 + x1) / 2)[1])
        for pair in zip(crossing[::2], crossing[1::2], strict=True):
            runs = spans.setdefault(pair, [])
            if runs and runs[-1][1] == x0:
                runs[-1][1] = x1
            else:
                runs.append([x0, x1])
    for (floor, roof), runs in spans.items():
        yield from ((floor.between(x0, x1), roof.between(x0, x1)) for x0, x1 in runs if x1 - x0 > 1e-6)


def _strands(side: Side) -> Iterator[Strand]:
    disc = Disc(side.centre, side.radius) if side.bulge and side.start != side.end else None
    stops = [side.start, *(_turning_points(side, disc) if disc else ()), side.end]
    for start, end in pairwise((round(x, 7), y) for x, y in stops):
        if start[0] != end[0]:
            rise = 1.0 if (end[0] < start[0]) == (side.bulge > 0) else -1.0
            yield Strand(min(start, end), max(start, end), disc, rise, side.bulge > 0)


def _turning_points(side: Side, disc: Disc) -> list[Point]:
    """The leftmost and rightmost points of an arc's circle, where the arc passes them, in its order."""
    (x, y), radius = disc
    start, sweep = math.atan2(side.start[1] - y, side.start[0] - x), 4 * math.atan(side.bulge)
    ahead = (
        ((math.copysign(1, sweep) * (angle - start)) % math.tau, (x + radius * math.cos(angle), y))
        for angle in (0.0, math.pi)
    )
    return [point for turn, point in sorted(ahead) if 1e-9 < turn < abs(sweep) - 1e-9]
