"""The cuts that turn stock into the part.

Faces propose cuts: a floor swept out to the open, a hole's wall, the gap beside any other wall. The largest come
first, and one is taken if it spares the part and removes something that the others leave.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from synth.geometry.frames import Frame, Vector
from synth.geometry.kernel.boundary import Patch
from synth.geometry.outlines import Outline, Point, circle, rectangle
from synth.geometry.overlay import traced
from synth.geometry.sightlines import Span, box_of, shadow, spans
from synth.geometry.volumes import Prism
from synth.shop.drilling import cones_in, holes_in
from synth.shop.naming import cut_of, in_making_order, turned_round
from synth.shop.view import Cut, Stock
from synth.shop.workpiece import CLEARANCE, PARALLEL, Workpiece, is_along, is_wall, overlap, points_within

MOST_SEARCHES = 40
"""Of each kind, for gaps that no floor's own outline gives. What an intricate part has beyond these is reported."""


def cuts_for(piece: Workpiece, stock: Stock) -> tuple[Cut, ...]:
    if _makes_the_weight(piece, stock, []):
        return ()
    holes = holes_in(piece, [stock.prism], stock)
    if _makes_the_weight(piece, stock, holes):
        return in_making_order(holes, stock.frame)
    carving = _Carving(piece, stock, [hole.prism for hole in holes])
    for prism in sorted(_floor_sweeps(piece, stock), key=lambda prism: -round(prism.outline.area * prism.height, 2)):
        carving.offer(prism)
    for prism in _grooves(piece, stock):
        carving.offer(prism)
    for prism in _contours(carving):
        for remnant in carving.less_holes(prism):
            carving.offer(remnant)
    for prism in _clearings(carving):
        carving.offer(prism)
    return in_making_order(
        [*(cut_of(prism, piece, stock) for prism in carving.needed()), *holes, *cones_in(piece)], stock.frame
    )


def _makes_the_weight(piece: Workpiece, stock: Stock, holes: Sequence[Cut]) -> bool:
    """Most profiles are only sawn and drilled, which their volume shows without a search."""
    volumes = [prism.outline.area * prism.height for prism in (stock.prism, *(hole.prism for hole in holes))]
    return abs(volumes[0] - sum(volumes[1:]) - piece.solid.volume) < 1e-3


class _Carving:
    """The stock, and the prisms taken out of it so far."""

    def __init__(self, piece: Workpiece, stock: Stock, holes: list[Prism]) -> None:
        self.piece, self.stock = piece, stock
        self.taken, self._first = list(holes), len(holes)
        self._boxes = np.array([box_of(prism) for prism in holes]).reshape(-1, 2, 3)

    def offer(self, prism: Prism) -> None:
        if self._removes_more(prism) and self.piece.is_clear(prism):
            self.taken.append(prism)
            self._boxes = np.concatenate([self._boxes, [box_of(prism)]])

    def less_holes(self, prism: Prism) -> list[Prism]:
        """A keyway without its bore."""
        frame, (low, high) = prism.frame, map(Vector.of, box_of(prism))
        holes = [p for p in self._near(low, high) if p.outline.circle and is_along(p.frame.z, frame.z)]
        if not holes:
            return [prism]

        def is_left(point: Point) -> bool:
            drilled = sorted(span for hole in holes for span in spans(hole, frame.point(*point), frame.z))
            return prism.outline.contains(point) and _leaves_any([(0, prism.height)], drilled)

        sides = [*prism.outline.boundary(), *(side for hole in holes for side in shadow(hole, frame, (0, 0)))]
        return [replace(prism, outline=outline) for outline in traced(sides, is_left, CLEARANCE)]

    def needed(self) -> list[Prism]:
        """Less the prisms that later ones have made idle."""
        idle: set[int] = set()
        for index in range(self._first, len(self.taken) - 1):
            if not self._removes_more(self.taken[index], idle | {index}):
                idle.add(index)
        return [prism for index, prism in enumerate(self.taken) if index >= self._first and index not in idle]

    def explains(self, patch: Patch) -> bool:
        """Whether the stock is gone from in front of a face, all round its edge."""
        left = filter(self.stock.prism.contains, patch.points_before(2 * CLEARANCE))
        return all(any(prism.contains(point) for prism in self._near(point, point)) for point in left)

    def _near(self, start: Vector, end: Vector, ignored: frozenset[int] | set[int] = frozenset()) -> list[Prism]:
        ends = np.array([start, end])
        hit = ((self._boxes[:, 0] <= ends.max(0)) & (self._boxes[:, 1] >= ends.min(0))).all(1)
        return [self.taken[index] for index in np.flatnonzero(hit).tolist() if index not in ignored]

    def _removes_more(self, prism: Prism, ignored: frozenset[int] | set[int] = frozenset()) -> bool:
        way, ((u0, v0), (u1, v1)) = prism.frame.z, prism.outline.bounds
        inner = ((u0 + (u1 - u0) * a, v0 + (v1 - v0) * b) for a, b in ((0.51, 0.49), (0.26, 0.24), (0.74, 0.76)))
        for point in (*filter(prism.outline.contains, inner), *points_within(prism.outline)):
            start = prism.frame.point(*point)
            if solid := overlap(spans(self.stock.prism, start, way), 0, prism.height):
                others = self._near(start, start + way * prism.height, ignored)
                if _leaves_any(solid, sorted(span for other in others for span in spans(other, start, way))):
                    return True
        return False


def _leaves_any(stretches: Sequence[Span], removed: Sequence[Span]) -> bool:
    for reach, end in stretches:
        for low, high in removed:
            if low <= reach + CLEARANCE:
                reach = max(reach, high)
        if reach < end - CLEARANCE:
            return True
    return False


def _approach(stock: Stock, normal: Vector) -> Frame:
    """Looking in along `-normal` from where the stock's box ends, with X along one of the stock's axes."""
    frame = stock.frame
    reach = sum(max(normal @ axis, 0) * size for axis, size in zip(frame[1:], stock.size, strict=True))
    across = next(axis for axis in frame[1:] if abs(axis @ normal) < 0.8)
    return Frame.along(frame.origin + normal * reach, -normal, across)


def _approaches(stock: Stock) -> list[Frame]:
    """The shallowest ways in come first."""
    _, x, y, z = stock.frame
    return [_approach(stock, normal) for normal in (z, -z, y, -y, x, -x)]


def _floor_sweeps(piece: Workpiece, stock: Stock) -> Iterator[Prism]:
    """Each floor, and the rectangles round it and round all of its level, swept out of the stock."""
    for frame in _approaches(stock):
        for depth, floors in _floors(piece, stock, frame):
            outlines = [_with_islands(floor, piece, frame, depth) for floor in floors]
            if len(outlines) > 1:
                yield Prism(frame, _rectangle_round(outlines), depth)
            for outline in outlines:
                if not outline.circle and not math.isclose((box := _rectangle_round([outline])).area, outline.area):
                    yield Prism(frame, box, depth)
                yield Prism(frame, outline, depth)


def _floors(piece: Workpiece, stock: Stock, frame: Frame) -> Iterator[tuple[float, list[Outline]]]:
    """The flat faces that look back along a frame's Z, level by level."""
    levels: dict[float, list[Patch]] = defaultdict(list)
    for patch in piece.patches:
        if patch.normal and (patch.normal + frame.z).length < PARALLEL:
            depth = frame.local(patch.edges[0].start).z
            if depth > CLEARANCE and not _is_skin(patch, stock):
                levels[round(depth, 3)].append(patch)
    for patches in levels.values():
        yield frame.local(patches[0].edges[0].start).z, [o for patch in patches for o in patch.outlines(frame)]


def _with_islands(floor: Outline, piece: Workpiece, frame: Frame, depth: float) -> Outline:
    """A tool passes over the holes in a floor, and round what stands on it."""
    tops = (o for o in floor.openings if any(piece.meets(frame, p, 0, depth) for p in islice(points_within(o), 1)))
    return Outline(floor.corners, tuple(tops))


def _is_skin(patch: Patch, stock: Stock) -> bool:
    """Whether a flat face is one of a section's own."""
    assert patch.normal
    points = patch.points.tolist()[:8]
    middle = Vector.of(np.mean(points, 0))
    inward = (Vector.of(p) + (middle - Vector.of(p)) * 0.01 + patch.normal * CLEARANCE for p in points)
    return stock.kind == "section" and not any(map(stock.prism.contains, inward))


def _rectangle_round(outlines: Sequence[Outline]) -> Outline:
    us, vs = zip(*(corner for outline in outlines for corner in outline.bounds), strict=True)
    return rectangle((min(us), max(us)), (min(vs), max(vs))).without(*(o for one in outlines for o in one.openings))


def _grooves(piece: Workpiece, stock: Stock) -> Iterator[Prism]:
    """The ring round each thinner stretch of a bar."""
    frame, skin = stock.prism.frame, stock.prism.outline.circle
    for patch in piece.patches if skin else ():
        if skin and (cylinder := patch.cylinder) and not cylinder.is_hollow and is_along(cylinder.axis, frame.z):
            centre, (low, high) = frame.local(cylinder.point)[:2], patch.span(frame.z)
            if math.dist(centre, skin[0]) + cylinder.radius < skin[1] - CLEARANCE:
                ring = Outline(stock.prism.outline.corners, (circle(2 * cylinder.radius, centre),))
                yield Prism(frame._replace(origin=frame.origin.across(frame.z) + frame.z * low), ring, high - low)


def _contours(carving: _Carving) -> Iterator[Prism]:
    """The gaps beside the walls that no cut has made yet, as far as a tool can reach them."""
    piece, stock, tried = carving.piece, carving.stock, set[tuple[float, ...]]()
    for wall in sorted(piece.patches, key=lambda patch: (not patch.cylinder, -round(patch.area, 3))):
        for way in _ways_along(wall, stock):
            low, high = wall.span(way)
            if (key := tuple(round(value, 3) for value in (*way, low, high))) in tried or carving.explains(wall):
                continue
            if len(tried) == MOST_SEARCHES:
                return
            tried.add(key)
            frame = _approach(stock, -way)
            frame = frame._replace(origin=frame.origin.across(way) + way * low)
            for outline in piece.gaps(frame, high - low, stock.prism):
                yield from _reachable(piece, stock, Prism(frame, outline, high - low))


def _clearings(carving: _Carving) -> Iterator[Prism]:
    """All that can be reached down to each floor. Cuts from several sides can leave stock that touches no face."""
    piece, stock = carving.piece, carving.stock
    is_one_sided = len({prism.frame.z for prism in carving.needed()}) < 2
    if stock.kind == "section" or (is_one_sided and all(map(carving.explains, piece.patches))):
        return
    levels = ((frame, depth) for frame in _approaches(stock) for depth, _ in _floors(piece, stock, frame))
    for frame, depth in islice(levels, MOST_SEARCHES):
        yield from (Prism(frame, outline, depth) for outline in piece.gaps(frame, depth, stock.prism))


def _ways_along(wall: Patch, stock: Stock) -> list[Vector]:
    if wall.normal is None:
        return [wall.cylinder.axis] if wall.cylinder else []
    _, x, y, z = stock.frame
    return [axis for axis in (z, y, x) if is_wall(wall, axis)] or [wall.normal.cross(x).unit()]


def _reachable(piece: Workpiece, stock: Stock, prism: Prism) -> Iterator[Prism]:
    """The prism from an end that is open, if it has one. In solid stock the tool has to come in from outside."""
    for way_in in (prism, turned_round(prism)):
        frame = way_in.frame
        if not any(piece.meets(frame, point, high=0) for point in points_within(way_in.outline)):
            lead = 0.0 if stock.kind == "section" else _approach(stock, -frame.z).local(frame.origin).z
            yield Prism(frame._replace(origin=frame.point(0, 0, -lead)), way_in.outline, way_in.height + lead)
            return
