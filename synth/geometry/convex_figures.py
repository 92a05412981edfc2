"""Convex stand-ins for an outline: tiles that together cover it, and openings that each lie within it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from synth.geometry.outlines import Outline, Point, Side
from synth.geometry.trapezoids import Disc, Strand, strips

MAX_WALLS = 8
Line = tuple[Point, Point]


class Tile(NamedTuple):
    """What an anticlockwise convex quadrilateral and a disc have in common, less the `bites` that hollow arcs take."""

    corners: tuple[Point, ...]
    disc: Disc
    bites: tuple[Disc, ...] = ()


class Opening(NamedTuple):
    """The points to the left of every wall and within `radius` of the spine."""

    walls: tuple[Line, ...]
    spine: Line = ((0.0, 0.0), (0.0, 0.0))
    radius: float = math.inf


@lru_cache(maxsize=4096)
def tiles(outline: Outline) -> tuple[Tile, ...]:
    """Of the outer boundary alone."""
    if outline.circle:
        (x, y), r = outline.circle
        return (Tile(((x - r, y - r), (x + r, y - r), (x + r, y + r), (x - r, y + r)), Disc((x, y), r)),)
    if len(outline.corners) == 4 and _is_convex_polygon(outline):
        return (_plain(tuple(corner[:2] for corner in outline.corners)),)
    grain = _grain(outline)
    found = (tile for strip in strips(_turned_sides(outline.sides, grain)) for tile in _strip_tiles(*strip))
    return tuple(_turned_tile(tile, grain.conjugate()) for tile in found)


@lru_cache(maxsize=4096)
def openings(outline: Outline) -> tuple[Opening, ...]:
    """Large ones, which overlap, so that whatever fits the outline is likely to fit one of them."""
    found = [] if outline.openings else [o for o in _seen_whole(outline) if len(o.walls) <= MAX_WALLS]
    if is_one_opening(outline):
        return tuple(found)
    arcs = (side for side in outline.sides if side.bulge > 0)
    found += [Opening((), (a.centre, a.centre), a.radius) for a in arcs if _inset(outline, a.centre) > a.radius - 1e-6]
    for grain in (_grain(outline), _grain(outline) * 1j):
        for floor, roof in strips(_turned_sides(outline.boundary(), grain)):
            (x0, _), (x1, _) = floor.chord
            walls = floor.inner, ((x1, 0.0), (x1, 1.0)), roof.inner[::-1], ((x0, 1.0), (x0, 0.0))
            back = grain.conjugate()
            found.append(Opening(tuple((_turned(start, back), _turned(end, back)) for start, end in walls)))
    return tuple(dict.fromkeys(found))


def is_one_opening(outline: Outline) -> bool:
    return not outline.openings and len(outline.corners) <= MAX_WALLS and _is_convex_polygon(outline)


def _inset(outline: Outline, point: Point) -> float:
    """How far a point lies within an outline; negative outside."""
    distance = min(_distance(side, point) for side in outline.boundary())
    return distance if outline.contains(point) else -distance


def _distance(side: Side, point: Point) -> float:
    start, end, here = complex(*side.start), complex(*side.end), complex(*point)
    if start != end and side.bulge:
        centre = complex(*side.centre)
        nearest = centre + (here - centre or start - centre) / abs(here - centre or start - centre) * side.radius
        if side.holds((nearest.real, nearest.imag)):
            return abs(here - nearest)
    elif start != end and 0 < (along := (here - start) / (end - start)).real < 1:
        return abs(along.imag * (end - start))
    return min(abs(here - start), abs(here - end))


def _is_convex_polygon(outline: Outline) -> bool:
    steps = [complex(*side.end) - complex(*side.start) for side in outline.sides]
    turns = ((steps[index - 1].conjugate() * step).imag for index, step in enumerate(steps))
    return not any(side.bulge for side in outline.sides) and all(turn > 0 for turn in turns)


def _plain(corners: tuple[Point, ...], bites: tuple[Disc, ...] = ()) -> Tile:
    xs, ys = zip(*corners, strict=True)
    centre = sum(xs) / 4, sum(ys) / 4
    return Tile(corners, Disc(centre, max(math.dist(centre, corner) for corner in corners)), bites)


def _strip_tiles(floor: Strand, roof: Strand) -> Iterator[Tile]:
    """One tile if a single disc holds the strip; else one between the chords and one for each bulge."""
    bites = tuple(strand.disc for strand in (floor, roof) if strand.disc and not strand.is_convex)
    bulges = [(strand, strand.disc) for strand in (floor, roof) if strand.disc and strand.is_convex]
    chords = (*floor.chord, *roof.chord[::-1])
    if bulges and bulges[0][1].matches(bulges[-1][1]) and bulges[0][1].holds(chords):
        yield Tile((*floor.outer, *roof.outer[::-1]), bulges[0][1], bites)
    else:
        yield _plain(chords, bites)
        for strand, disc in bulges:
            below, above = (strand.chord, strand.tangent) if strand is roof else (strand.tangent, strand.chord)
            yield Tile((*below, *above[::-1]), disc, bites)


def _seen_whole(outline: Outline) -> Iterator[Opening]:
    """Regions on the inner side of every side at once. The outline winds about each of their points."""
    sides = [side for side in outline.sides if side.start != side.end]
    yield Opening(_walls(sides))
    arcs = [side for side in sides if side.bulge > 0]
    for arc in arcs:
        disc, centre = Disc(arc.centre, arc.radius), complex(*arc.centre)
        same, far = [other for other in arcs if disc.matches(Disc(other.centre, other.radius))], centre
        if len(same) == 1 and arc.bulge == 1:  # the end of a slot
            inward = (centre - complex(*arc.middle)) / arc.radius
            ends = [other for other in arcs if _closes(other, centre, inward, arc.radius)][:1]
            far = complex(*ends[0].centre) if ends else centre + inward * math.dist(*outline.bounds)
            same += ends
        yield Opening(_walls([s for s in sides if s not in same]), (arc.centre, (far.real, far.imag)), arc.radius)


def _closes(arc: Side, centre: complex, inward: complex, radius: float) -> bool:
    """Whether an arc is the other end of the slot that runs `inward` from `centre`."""
    offset, crown = (complex(*arc.centre) - centre) / inward, complex(*arc.middle) - complex(*arc.centre)
    return arc.bulge == 1 and offset.real > 0 and abs(offset.imag) + abs(crown - inward * radius) < 1e-6


def _walls(sides: Sequence[Side]) -> tuple[Line, ...]:
    """A chord for each line or bulge, and for each hollow arc the tangent at its middle."""
    walls = []
    for side in sides:
        (x0, y0), (x1, y1) = side.start, side.end
        x, y = side.middle if side.bulge < 0 else side.start
        walls.append(((x, y), (x + x1 - x0, y + y1 - y0)))
    return tuple(walls)


def _grain(outline: Outline) -> complex:
    """The turn that stands the longest straight side upright, which gives the fewest strips."""
    step = max((complex(*s.end) - complex(*s.start) for s in outline.sides if not s.bulge), key=abs, default=0j)
    return 1j * abs(step) / step if step else 1 + 0j


def _turned(point: Point, turn: complex) -> Point:
    result = complex(*point) * turn
    return result.real, result.imag


def _turned_sides(sides: Iterable[Side], turn: complex) -> list[Side]:
    return [Side(_turned(side.start, turn), _turned(side.end, turn), side.bulge) for side in sides]


def _turned_tile(tile: Tile, turn: complex) -> Tile:
    disc, *bites = (Disc(_turned(centre, turn), radius) for centre, radius in (tile.disc, *tile.bites))
    return Tile(tuple(_turned(corner, turn) for corner in tile.corners), disc, tuple(bites))
