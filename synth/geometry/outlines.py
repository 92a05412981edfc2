"""Closed plane figures of lines and arcs."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from synth.geometry.frames import cos_sin

Point = tuple[float, float]
Corner = tuple[float, float, float]
"""A point and the bulge of the side that leaves it: 0 for a line, else the tangent of a quarter of the arc's angle,
positive anticlockwise, as in DXF."""


class Side(NamedTuple):
    start: Point
    end: Point
    bulge: float

    def _off_chord(self, share: float) -> Point:
        (x0, y0), (x1, y1) = self.start, self.end
        return (x0 + x1) / 2 + (y1 - y0) * share, (y0 + y1) / 2 - (x1 - x0) * share

    @property
    def middle(self) -> Point:
        return self._off_chord(self.bulge / 2)

    @property
    def centre(self) -> Point:
        return self._off_chord((self.bulge**2 - 1) / (4 * self.bulge))

    @property
    def radius(self) -> float:
        return math.dist(self.start, self.end) * (1 + self.bulge**2) / (4 * abs(self.bulge))

    @property
    def area(self) -> float:
        """This side's term in the signed area of its outline."""
        (x0, y0), (x1, y1) = self.start, self.end
        sweep = 4 * math.atan(self.bulge)
        return (x0 * y1 - x1 * y0) / 2 + (self.radius**2 * (sweep - math.sin(sweep)) / 2 if self.bulge else 0.0)

    def holds(self, point: Point) -> bool:
        """Whether a point of the arc's circle is on the arc."""
        (x0, y0), (x1, y1) = self.start, self.end
        return ((point[0] - x0) * (y1 - y0) - (point[1] - y0) * (x1 - x0)) * self.bulge >= -1e-12

    def extremes(self) -> list[Point]:
        if not self.bulge:
            return [self.start]
        (x, y), r = self.centre, self.radius
        return [self.start, *filter(self.holds, ((x + r, y), (x - r, y), (x, y + r), (x, y - r)))]

    def crossings(self, start: Point, direction: Point) -> list[float]:
        """The distances along a line, given by a unit direction, at which it meets this side."""
        (x, y), (dx, dy) = start, direction
        if self.bulge:
            cx, cy = self.centre
            along = (cx - x) * dx + (cy - y) * dy
            square = self.radius**2 - ((cx - x) * dy - (cy - y) * dx) ** 2
            roots = (along - math.sqrt(square), along + math.sqrt(square)) if square > 0 else ()
            return [t for t in roots if self.holds((x + t * dx, y + t * dy))]
        (a, p), (b, q) = (((u - x) * dy - (v - y) * dx, (u - x) * dx + (v - y) * dy) for u, v in self[:2])
        return [p + (q - p) * a / (a - b)] if (a > 0) != (b > 0) else []


@dataclass(frozen=True)
class Outline:
    """Anticlockwise corners, less any openings."""

    corners: tuple[Corner, ...]
    openings: tuple[Outline, ...] = ()

    @cached_property
    def sides(self) -> tuple[Side, ...]:
        following = (*self.corners[1:], self.corners[0])
        return tuple(Side(a[:2], b[:2], a[2]) for a, b in zip(self.corners, following, strict=True))

    @cached_property
    def bounds(self) -> tuple[Point, Point]:
        xs, ys = zip(*(point for side in self.sides for point in side.extremes()), strict=True)
        return (min(xs), min(ys)), (max(xs), max(ys))

    @property
    def middle(self) -> Point:
        """Of its bounds."""
        (u0, v0), (u1, v1) = self.bounds
        return (u0 + u1) / 2, (v0 + v1) / 2

    @property
    def area(self) -> float:
        return sum(side.area for side in self.sides) - sum(opening.area for opening in self.openings)

    @property
    def circle(self) -> tuple[Point, float] | None:
        """Centre and radius, if the outer boundary is a circle."""
        if len(self.corners) == 2 and self.corners[0][2] == self.corners[1][2] == 1:
            return self.sides[0].centre, self.sides[0].radius
        return None

    def boundary(self) -> Iterator[Side]:
        """All sides, each with the material on its left."""
        yield from self.sides
        for opening in self.openings:
            yield from (Side(side.end, side.start, -side.bulge) for side in opening.sides)

    def crossings(self, start: Point, direction: Point) -> list[float]:
        return sorted(t for side in self.boundary() for t in side.crossings(start, direction))

    def contains(self, point: Point) -> bool:
        skew = math.cos(0.7291), math.sin(0.7291)  # a ray that corners are unlikely to lie on
        return sum(t > 0 for t in self.crossings(point, skew)) % 2 == 1

    def without(self, *openings: Outline) -> Outline:
        """With openings that lie wholly inside, as in a tube."""
        return Outline(self.corners, (*self.openings, *openings))

    def mirrored(self) -> Outline:
        """With the second coordinate negated."""
        corners = tuple((side.end[0], -side.end[1], side.bulge) for side in reversed(self.sides))
        return Outline(corners, tuple(opening.mirrored() for opening in self.openings))


def polygon(*corners: Point | Corner) -> Outline:
    """Corners in either sense. A third number is the bulge of the side that leaves the corner."""
    outline = Outline(tuple((float(x), float(y), float(sum(bulge))) for x, y, *bulge in corners))
    if outline.area >= 0:
        return outline
    return Outline(tuple((*side.end, -side.bulge) for side in reversed(outline.sides)))


def rectangle(first: Point, second: Point) -> Outline:
    """From the range of each coordinate."""
    (u0, u1), (v0, v1) = sorted(first), sorted(second)
    return polygon((u0, v0), (u1, v0), (u1, v1), (u0, v1))


def circle(diameter: float, at: Point = (0.0, 0.0)) -> Outline:
    radius = max(diameter, 0) / 2  # so that a negative size has no area, and is refused for that
    return polygon((at[0] + radius, at[1], 1), (at[0] - radius, at[1], 1))


def hexagon(across_flats: float, at: Point = (0.0, 0.0)) -> Outline:
    radius = max(across_flats, 0) / math.sqrt(3)
    return polygon(*((at[0] + radius * c, at[1] + radius * s) for c, s in map(cos_sin, range(0, 360, 60))))


def obround(start: Point, end: Point, width: float) -> Outline:
    """A slot with round ends, between the centres of those ends."""
    scale = width / 2 / math.dist(start, end)
    dx, dy = (end[1] - start[1]) * scale, (start[0] - end[0]) * scale
    (x0, y0), (x1, y1) = start, end
    return polygon((x0 + dx, y0 + dy), (x1 + dx, y1 + dy, 1), (x1 - dx, y1 - dy), (x0 - dx, y0 - dy, 1))
