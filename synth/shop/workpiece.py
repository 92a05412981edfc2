"""The questions that recognition asks of a solid."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np

from synth.geometry.frames import Array, Frame, Vector, inverse, moved
from synth.geometry.kernel.boundary import Patch, patches_of
from synth.geometry.kernel.piercing import Piercer
from synth.geometry.kernel.solids import Solid
from synth.geometry.outlines import Outline, Point, Side
from synth.geometry.overlay import beside, distance, length, point_along, proper, traced
from synth.geometry.sightlines import Span, shadow, spans
from synth.geometry.volumes import Prism

CLEARANCE = 5e-3
"""How far to keep from a face when looking past it, in millimetres: more than a spline strays."""
PARALLEL = 1e-5


def is_along(first: Vector, second: Vector) -> bool:
    """In either sense."""
    return first.cross(second).length < PARALLEL


def is_wall(patch: Patch, direction: Vector) -> bool:
    """Whether a tool that moves along `direction` could have left this face with its side."""
    if patch.normal:
        return abs(patch.normal @ direction) < PARALLEL
    return patch.cylinder is not None and is_along(patch.cylinder.axis, direction)


def points_beside(side: Side, left: float) -> Iterator[Point]:
    """Near each end of a side and at its middle."""
    end = min(20 * CLEARANCE / length(side), 0.2)
    for share in (0.5, end, 1 - end):
        yield beside(Side(point_along(side, share - end / 2), point_along(side, share + end / 2), 0.0), left)


def points_within(outline: Outline) -> Iterator[Point]:
    """Just inside the boundary, all the way round. Those that overshoot in a cusp are left out."""
    points = (point for side in proper(outline.boundary()) for point in points_beside(side, _inset(side)))
    return filter(outline.contains, points)


def _inset(side: Side) -> float:
    """`points_beside` starts from a chord, which lies a little off an arc."""
    return CLEARANCE + ((20 * CLEARANCE) ** 2 / (8 * side.radius) if side.bulge else 0.0)


def points_without(side: Side) -> Iterator[Point]:
    return points_beside(side, -_inset(side))


def overlap(stretches: Sequence[Span], low: float, high: float) -> list[Span]:
    """What is left of stretches between two levels, slivers apart."""
    return [(max(a, low), min(b, high)) for a, b in stretches if min(b, high) - max(a, low) > CLEARANCE]


class Workpiece:
    def __init__(self, solid: Solid) -> None:
        self.solid = solid
        self.patches = patches_of(solid.shape)
        self.area = sum(patch.area for patch in self.patches)

    @cached_property
    def _piercer(self) -> Piercer:
        return Piercer(self.solid)

    def meets(self, frame: Frame, point: Point, low: float = -math.inf, high: float = math.inf) -> bool:
        """Whether there is material on a line along a frame's Z, between two levels."""
        return bool(overlap(self._piercer.spans(frame.point(*point), frame.z), low, high))

    def is_clear(self, prism: Prism) -> bool:
        """Whether a prism holds none of the material: no edge enters it, and no face spans it."""
        if any(self._enters(prism.outline, *ends) for ends in self._edges_near(prism)):
            return False
        return not any(self.meets(prism.frame, point, 0, prism.height) for point in points_within(prism.outline))

    def silhouette(self, frame: Frame) -> list[Outline]:
        """The solid as seen along a frame's Z, as far as walls bound it."""
        return traced(self._wall_lines(frame, -math.inf, math.inf), lambda point: self.meets(frame, point), CLEARANCE)

    def gaps(self, frame: Frame, height: float, stock: Prism) -> list[Outline]:
        """Where the stock has material and the solid has none, all the way from a frame's plane to `height`."""

        def is_gap(point: Point) -> bool:
            in_stock = overlap(spans(stock, frame.point(*point), frame.z), 0, height)
            return bool(in_stock) and not self.meets(frame, point, 0, height)

        sides = [*shadow(stock, frame, (CLEARANCE, height - CLEARANCE)), *self._wall_lines(frame, 0, height)]
        return traced(sides, is_gap, CLEARANCE)

    def _wall_lines(self, frame: Frame, low: float, high: float) -> list[Side]:
        lines: dict[object, Side] = {}
        level = frame.origin @ frame.z
        for wall in self.patches:
            if is_wall(wall, frame.z) and overlap([wall.span(frame.z)], level + low, level + high):
                for side in proper(_plan(wall, frame)):
                    lines.setdefault(frozenset((round(x, 3), round(y, 3)) for x, y in (*side[:2], side.middle)), side)
        return list(lines.values())

    @cached_property
    def _segments(self) -> Array:
        """Every straight edge, and points of the curved ones."""
        edges = [edge for patch in self.patches for edge in patch.edges]
        lines = [edge[:2] for edge in edges if edge.is_exact and not edge.middle and edge.start < edge.end]
        points = [p for edge in edges if edge.middle or not edge.is_exact for p in (edge.start, edge.middle) if p]
        return np.array([*lines, *((point, point) for point in points)]).reshape(-1, 2, 3)

    def _edges_near(self, prism: Prism) -> Iterator[tuple[Point, Point]]:
        """The edges that reach into a prism's box, cut to its height and seen along it."""
        segments = moved(inverse(prism.frame.pose), self._segments)
        low, high = prism.outline.bounds
        floor, ceiling = CLEARANCE, prism.height - CLEARANCE
        near = (segments.max(1) > np.array((*low, 0)) + CLEARANCE) & (
            segments.min(1) < np.array((*high, prism.height)) - CLEARANCE
        )
        for (x0, y0, z0), (x1, y1, z1) in segments[near.all(1)].tolist():
            shares = (
                (0.0, 1.0) if abs(z1 - z0) < 1e-9 else [min(max((z - z0) / (z1 - z0), 0), 1) for z in (floor, ceiling)]
            )
            start, end = ((x0 + (x1 - x0) * share, y0 + (y1 - y0) * share) for share in shares)
            yield start, end

    @staticmethod
    def _enters(outline: Outline, start: Point, end: Point) -> bool:
        points, span = [start], math.dist(start, end)
        if span > CLEARANCE:
            dx, dy = (end[0] - start[0]) / span, (end[1] - start[1]) / span
            stops = [0.0, *(t for t in outline.crossings(start, (dx, dy)) if 0 < t < span), span]
            points = [(start[0] + dx * (a + b) / 2, start[1] + dy * (a + b) / 2) for a, b in pairwise(stops)]
        sides = proper(outline.boundary())
        return any(outline.contains(p) and all(distance(side, p) > CLEARANCE for side in sides) for p in points)


def _plan(wall: Patch, frame: Frame) -> list[Side]:
    """A wall as seen along itself."""
    if wall.cylinder:
        arcs = [edge.seen_in(frame) for edge in wall.edges if edge.middle]
        if all(edge.is_exact for edge in wall.edges):
            return arcs
        (x, y, _), r = frame.local(wall.cylinder.point), wall.cylinder.radius
        return [Side((x + r, y), (x - r, y), 1.0), Side((x - r, y), (x + r, y), 1.0)]
    assert wall.normal
    levels = wall.points @ wall.normal.cross(frame.z)
    start, end = (frame.local(Vector.of(wall.points[index]))[:2] for index in (levels.argmin(), levels.argmax()))
    return [Side(start, end, 0.0)]
