"""Laying figures of lines and arcs over each other: where their sides meet, and the outlines that result."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise
from statistics import fmean

import numpy as np
from numpy.typing import ArrayLike

from synth.geometry.boxes import spread
from synth.geometry.outlines import Outline, Point, Side

SAME = 1e-5
"""Points closer than this, in millimetres, are one point."""
BESIDE = 2e-4
"""How far from a side to look for what lies beside it."""
ONE_CIRCLE = 2e-3
"""Arcs whose centres are this close lie on one circle. Those fitted to splines are no better."""


def box_pairs(boxes: ArrayLike, gap: float) -> list[tuple[int, int]]:
    """The pairs of boxes (low corner, high corner) within `gap`, by a sweep along the least crowded axis.

    It is for one set of boxes, in the plane or in space, asked once. A `BoxTree` answers many queries in space.
    """
    low, high = np.asarray(boxes, dtype=float).swapaxes(0, 1)
    high, count = high + gap, len(low)
    sweeps = []
    for axis, order in enumerate(np.argsort(low.T, axis=1, kind="stable")):
        sweeps.append((order, np.searchsorted(low[order, axis], high[order, axis], "right") - np.arange(1, count + 1)))
    order, reach = min(sweeps, key=lambda sweep: sweep[1].sum())
    first, second = spread(np.arange(1, count + 1), reach)
    first, second = order[first], order[second]
    near = ((low[first] <= high[second]) & (low[second] <= high[first])).all(axis=1)
    return list(zip(first[near].tolist(), second[near].tolist(), strict=True))


def length(side: Side) -> float:
    return side.radius * 4 * abs(math.atan(side.bulge)) if side.bulge else math.dist(side.start, side.end)


def point_along(side: Side, share: float) -> Point:
    (x0, y0), (x1, y1) = side.start, side.end
    if not side.bulge:
        return x0 + (x1 - x0) * share, y0 + (y1 - y0) * share
    (x, y), turn = side.centre, 4 * math.atan(side.bulge) * share
    cosine, sine = math.cos(turn), math.sin(turn)
    return x + (x0 - x) * cosine - (y0 - y) * sine, y + (x0 - x) * sine + (y0 - y) * cosine


def beside(side: Side, left: float) -> Point:
    """The point that far to the left of a side's middle."""
    (x0, y0), (x1, y1), (x, y) = side.start, side.end, side.middle
    scale = left / math.hypot(x1 - x0, y1 - y0)
    return x - (y1 - y0) * scale, y + (x1 - x0) * scale


def distance(side: Side, point: Point) -> float:
    return math.dist(point, point_along(side, min(max(_share(side, point), 0.0), 1.0)))


def backwards(side: Side) -> Side:
    return Side(side.end, side.start, -side.bulge)


def _share(side: Side, point: Point) -> float:
    """How far along a side's line or circle a point is: 0 at the start, 1 at the end."""
    (x0, y0), (x1, y1), (x, y) = side.start, side.end, point
    if not side.bulge:
        return ((x - x0) * (x1 - x0) + (y - y0) * (y1 - y0)) / ((x1 - x0) ** 2 + (y1 - y0) ** 2)
    (cx, cy), (mx, my) = side.centre, side.middle
    turn = math.atan2((mx - cx) * (y - cy) - (my - cy) * (x - cx), (mx - cx) * (x - cx) + (my - cy) * (y - cy))
    return 0.5 + turn / (4 * math.atan(side.bulge))


def meetings(first: Side, second: Side) -> list[Point]:
    """Where two sides cross or touch, and the ends of any stretch that they share."""
    ends = [p for side, other in ((first, second), (second, first)) for p in side[:2] if distance(other, p) < SAME]
    crossings = (p for p in _carriers_meet(first, second) if 0 < _share(first, p) < 1 and 0 < _share(second, p) < 1)
    return ends + [p for p in crossings if all(math.dist(p, end) > SAME for end in ends)]


def _carriers_meet(first: Side, second: Side) -> list[Point]:
    """The common points of the whole lines or circles."""
    if first.bulge and not second.bulge:
        first, second = second, first
    if first.bulge:
        (x0, y0), (x1, y1) = first.centre, second.centre
        if (apart := math.hypot(x1 - x0, y1 - y0)) < SAME:
            return []
        share = 0.5 + (first.radius**2 - second.radius**2) / (2 * apart**2)
        x, y, dx, dy = x0 + (x1 - x0) * share, y0 + (y1 - y0) * share, (y0 - y1) / apart, (x1 - x0) / apart
    else:
        (x, y), (x1, y1), span = first.start, first.end, length(first)
        dx, dy = (x1 - x) / span, (y1 - y) / span
    if second.bulge:
        (cx, cy), radius = second.centre, second.radius
        along, off = (cx - x) * dx + (cy - y) * dy, abs((cx - x) * dy - (cy - y) * dx)
        if off > radius + SAME:
            return []
        half = math.sqrt(radius**2 - off**2) if off < radius - SAME else 0.0
        return [(x + dx * t, y + dy * t) for t in sorted({along - half, along + half})]
    a, b = ((u - x) * dy - (v - y) * dx for u, v in second[:2])
    return [point_along(second, a / (a - b))] if abs(a - b) > SAME else []


def side_pairs(sides: Sequence[Side]) -> list[tuple[int, int]]:
    """The pairs of sides that may meet."""
    boxes = []
    for side in sides:
        xs, ys = zip(*side.extremes(), side.end, strict=True)
        boxes.append(((min(xs), min(ys)), (max(xs), max(ys))))
    return box_pairs(boxes, SAME)


def split(sides: Sequence[Side]) -> list[list[Side]]:
    """Each side in the pieces that the others cut it into."""
    marks: list[list[Point]] = [[] for _ in sides]
    for first, second in side_pairs(sides):
        points = meetings(sides[first], sides[second])
        marks[first] += points
        marks[second] += points
    return [_pieces(side, points) for side, points in zip(sides, marks, strict=True)]


def _pieces(side: Side, points: Iterable[Point]) -> list[Side]:
    stops = [(0.0, side.start)]
    for share, point in sorted((_share(side, point), point) for point in points):
        if min(math.dist(point, stops[-1][1]), math.dist(point, side.end)) > 2 * SAME:
            stops.append((share, point))
    quarter = math.atan(side.bulge)
    return [Side(a, b, math.tan(quarter * (t - s))) for (s, a), (t, b) in pairwise([*stops, (1.0, side.end)])]


def proper(sides: Iterable[Side]) -> list[Side]:
    """Less the sides of no length, which a repeated corner makes."""
    return [side for side in sides if math.dist(side.start, side.end) > SAME]


def traced(sides: Iterable[Side], is_inside: Callable[[Point], bool], reach: float = BESIDE) -> list[Outline]:
    """The outlines of a region whose boundary lies somewhere on `sides`. It is asked about points `reach` off them."""
    kept = []
    for pieces in split(proper(sides)):
        for piece in pieces:
            left, right = is_inside(beside(piece, reach)), is_inside(beside(piece, -reach))
            if left != right:
                kept.append(piece if left else backwards(piece))
    return outlines_from(kept)


def outlines_from(sides: Iterable[Side]) -> list[Outline]:
    """Loose sides, each with the material on its left, as outlines with their openings. Largest first."""
    outer: list[Outline] = []
    inner: list[list[Side]] = []
    for loop in map(_simplified, _loops(sides)):
        if sum(side.area for side in loop) > 0:
            outer.append(_outline(loop))
        else:
            inner.append(loop)
    outer.sort(key=lambda outline: -outline.area)
    openings: list[list[Outline]] = [[] for _ in outer]
    for loop in inner:
        around = [i for i, shape in enumerate(outer) if len(outer) == 1 or shape.contains(beside(loop[0], BESIDE))]
        if around:
            openings[around[-1]].append(_outline([backwards(side) for side in reversed(loop)]))
    return [
        outline.without(*sorted(holes, key=lambda hole: _rounded(hole.corners[0][:2])))
        for outline, holes in zip(outer, openings, strict=True)
    ]


def _rounded(point: Point) -> Point:
    return round(point[0], 4), round(point[1], 4)


def _outline(loop: Sequence[Side]) -> Outline:
    """From the lowest corner, and a circle in its usual form, so that equal figures have equal corners."""
    if all(side.bulge and _continues(side, loop[0]) for side in loop):
        x, y, radius = (fmean(values) for values in zip(*((*side.centre, side.radius) for side in loop), strict=True))
        return Outline(((x + radius, y, 1.0), (x - radius, y, 1.0)))
    first = min(range(len(loop)), key=lambda index: _rounded(loop[index].start))
    return Outline(tuple((*side.start, side.bulge) for side in (*loop[first:], *loop[:first])))


def _loops(sides: Iterable[Side]) -> Iterator[list[Side]]:
    """Closed chains. A side that is given twice counts once, and a chain that does not close is dropped."""
    corners: dict[tuple[int, int], Point] = {}

    def snapped(point: Point) -> Point:
        i, j = round(point[0] / BESIDE), round(point[1] / BESIDE)
        near = (corners[cell] for di in (0, -1, 1) for dj in (0, -1, 1) if (cell := (i + di, j + dj)) in corners)
        return next(near, None) or corners.setdefault((i, j), point)

    leaving: dict[Point, list[Side]] = defaultdict(list)
    for loose in sides:
        side = Side(snapped(loose.start), snapped(loose.end), loose.bulge)
        twins = (other for other in leaving[side.start] if math.dist(other.middle, side.middle) < BESIDE)
        if side.start != side.end and not any(twins):
            leaving[side.start].append(side)
    for start in list(leaving):
        while leaving[start]:
            loop = [leaving[start].pop()]
            while (end := loop[-1].end) != start and leaving[end]:
                loop.append(max(leaving[end], key=lambda side: _turn(loop[-1], side)))
                leaving[end].remove(loop[-1])
            yield from _pinched_off(loop)


def _pinched_off(chain: Sequence[Side]) -> Iterator[list[Side]]:
    """The loops that a chain closes: more than one if it comes back to a corner, as round an island at an edge."""
    path: list[Side] = []
    places: dict[Point, int] = {}
    for side in chain:
        places[side.start] = len(path)
        path.append(side)
        if (place := places.get(side.end, len(path))) < len(path) and path[place].start == side.end:
            yield path[place:]
            del path[place:]


def _turn(first: Side, second: Side) -> float:
    """The angle to the left from one side into the next, taken just off the corner so that a cusp has a sense."""
    a, b = (math.atan2(end[1] - start[1], end[0] - start[0]) for start, end, _ in (first, second))
    return math.remainder(b - a - 1.99 * (math.atan(first.bulge) + math.atan(second.bulge)), math.tau)


def _continues(first: Side, second: Side) -> bool:
    if first.bulge and second.bulge:
        return first.bulge * second.bulge > 0 and math.dist(first.centre, second.centre) < ONE_CIRCLE
    return not first.bulge and not second.bulge and abs(_turn(first, second)) < 1e-6


def _simplified(loop: list[Side]) -> list[Side]:
    """With sides joined that lie on one line or circle."""
    breaks = [index for index, side in enumerate(loop) if not _continues(loop[index - 1], side)]
    joined = []
    for start, end in pairwise([*breaks, breaks[0] + len(loop)] if breaks else []):
        run = [loop[index % len(loop)] for index in range(start, end)]
        joined.append(Side(run[0].start, run[-1].end, math.tan(sum(math.atan(side.bulge) for side in run))))
    return joined or loop
