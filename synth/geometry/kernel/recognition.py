"""The planar faces, holes and shafts of any solid, however its faces were split or written."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from synth.geometry.frames import Vector
from synth.geometry.kernel.shapes import Shape, guarded
from synth.geometry.kernel.surfaces import SLANT, TOLERANCE, Cylinder, Surface

LEAST_SWEEP = 185.0  # degrees; a keyway or a flat leaves more, a fillet or the end of a slot less

Neighbours = Mapping[Shape, list[Surface]]
"""The faces that meet at each edge."""


@dataclass(frozen=True)
class PlanarFace:
    at: Vector
    """The centre of area."""
    normal: Vector
    """Out of the material."""
    area: float
    faces: tuple[int, ...]
    """Indices into the shape's `Faces()`. Neighbours in one plane count as one face."""


@dataclass(frozen=True)
class Hole:
    """From its mouth along `direction` into the material. A counterbore is a blind hole of its own."""

    at: Vector
    direction: Vector
    diameter: float
    depth: float
    """With the chamfers or countersinks at its open ends, and without a drill's point."""
    through: bool
    chamfers: tuple[float, float]
    """How much of the depth those take, at the mouth and at the far end."""
    sweep: float
    """Degrees of wall: 360 unless a keyway or an edge takes some."""
    faces: tuple[int, ...]


@dataclass(frozen=True)
class Shaft:
    """From its foot along `direction`. If it stands on a shoulder, the foot is there."""

    at: Vector
    direction: Vector
    diameter: float
    length: float
    """With the chamfers or fillets at its ends."""
    shouldered: bool
    sweep: float
    faces: tuple[int, ...]


@dataclass(frozen=True)
class Recognition:
    """The largest come first, and equal ones in the order of their positions."""

    planes: tuple[PlanarFace, ...]
    holes: tuple[Hole, ...]
    shafts: tuple[Shaft, ...]


class _End(NamedTuple):
    level: float
    """Along the axis, at the end of the cylindrical wall."""
    is_free: bool
    """Whether the face beyond looks away from the wall, as around a mouth or on a tip, not back as a floor does."""
    run_out: float
    """The length of a chamfer or fillet beyond the wall."""


@lru_cache(maxsize=64)
def recognise(shape: Shape) -> Recognition:
    with guarded("looking for faces, holes and shafts"):
        surfaces = [Surface(index, face) for index, face in enumerate(shape.Faces())]
        neighbours: dict[Shape, list[Surface]] = defaultdict(list)
        for surface in surfaces:
            for edge in surface.face.Edges():
                neighbours[edge].append(surface)
        planes = list(_planes(surfaces, neighbours))
        rounds = [_round(cylinder, wall, neighbours) for cylinder, wall in _walls(surfaces)]
    return Recognition(
        tuple(sorted(planes, key=lambda plane: _rank(plane.area, plane.at))),
        tuple(sorted((r for r in rounds if isinstance(r, Hole)), key=lambda hole: _rank(hole.diameter, hole.at))),
        tuple(sorted((r for r in rounds if isinstance(r, Shaft)), key=lambda shaft: _rank(shaft.diameter, shaft.at))),
    )


def _rank(size: float, at: Vector) -> list[float]:
    return [round(value, 2) for value in (-size, *at)]


def _planes(surfaces: Sequence[Surface], neighbours: Neighbours) -> Iterator[PlanarFace]:
    seen: set[Surface] = set()
    for first in surfaces:
        if first in seen or not (normal := first.plane_normal):
            continue
        pieces = [first]
        seen.add(first)
        for piece in pieces:
            for other in (other for edge in piece.face.Edges() for other in neighbours[edge]):
                if other not in seen and other.plane_normal and (other.plane_normal - normal).length < 1e-6:
                    pieces.append(other)
                    seen.add(other)
        areas = [piece.face.Area() for piece in pieces]
        centre = np.average([piece.face.Center().toTuple() for piece in pieces], axis=0, weights=areas)
        yield PlanarFace(Vector.of(centre), normal, sum(areas), _indices(pieces))


def _walls(surfaces: Sequence[Surface]) -> Iterator[tuple[Cylinder, list[Surface]]]:
    """The faces of each unbroken stretch of one cylinder."""
    pending = [(surface.cylinder, surface) for surface in surfaces if surface.cylinder]
    points = np.array([cylinder.point for cylinder, _ in pending])
    taken: set[Surface] = set()
    for cylinder, first in pending:
        if first not in taken:
            near = Vector.of(first.rims[0][1][0])
            close = (pending[index] for index in np.flatnonzero(np.abs(points - cylinder.point).max(1) < 1))
            coaxial = [surface for other, surface in close if surface not in taken and cylinder.coincides(other, near)]
            taken.update(coaxial)
            yield from ((cylinder, stretch) for stretch in _stretches(coaxial, cylinder.axis))


def _stretches(coaxial: Iterable[Surface], axis: Vector) -> list[list[Surface]]:
    stretches: list[list[Surface]] = []
    reach = -math.inf
    for surface in sorted(coaxial, key=lambda surface: surface.span(axis)):
        low, high = surface.span(axis)
        if low > reach + TOLERANCE:
            stretches.append([])
        stretches[-1].append(surface)
        reach = max(reach, high)
    return stretches


def _round(cylinder: Cylinder, wall: Sequence[Surface], neighbours: Neighbours) -> Hole | Shaft | None:
    if (sweep := _sweep(cylinder, wall)) < LEAST_SWEEP:
        return None
    start, end = (_end(cylinder, wall, sense, neighbours) for sense in (-1, 1))
    direction, diameter, faces = cylinder.axis, round(2 * cylinder.radius, 6), _indices(wall)
    length = end.level - start.level
    # A hole starts at a mouth, the upper one if it has two. A shaft starts at a shoulder, else at its lower end.
    if end.is_free if cylinder.is_hollow else start.is_free and not end.is_free:
        start, end, direction = end, start, -direction
    at = cylinder.point + cylinder.axis * start.level - direction * start.run_out
    if not cylinder.is_hollow:
        return Shaft(at, direction, diameter, start.run_out + length + end.run_out, not start.is_free, sweep, faces)
    if not start.is_free:
        return None  # a groove or a sealed void: nothing can be put into it
    chamfers = start.run_out, end.run_out if end.is_free else 0.0
    return Hole(at, direction, diameter, length + sum(chamfers), end.is_free, chamfers, sweep, faces)


def _sweep(cylinder: Cylinder, wall: Sequence[Surface]) -> float:
    arcs = [surface.arc(cylinder) for surface in wall]
    covered, reach = 0.0, 0.0
    for start, size in sorted((start - lap, size) for start, size in arcs for lap in (0, math.tau)):
        stop = min(start + size, math.tau)
        covered += max(stop - max(start, reach), 0)
        reach = max(reach, stop)
    return round(math.degrees(covered), 1)


def _end(cylinder: Cylinder, wall: Sequence[Surface], sense: int, neighbours: Neighbours) -> _End:
    outward = cylinder.axis * sense
    level = max(surface.span(outward)[1] for surface in wall)
    beyond = [
        (other, edge)
        for surface in wall
        for edge, points in surface.rims
        if (points @ outward).max() > level - TOLERANCE
        for other in neighbours[edge]
        if other not in wall
    ]
    is_free = all(_lean(other, edge, outward) > -SLANT for other, edge in beyond)
    blends = (other for other, _ in beyond if not other.plane_normal and other.revolves(cylinder))
    run_out = max((other.span(outward)[1] - level for other in blends), default=0.0)
    return _End(level * sense, is_free, run_out if TOLERANCE < run_out <= 2 * cylinder.radius else 0.0)


def _lean(surface: Surface, edge: Shape, outward: Vector) -> float:
    """How far a face looks outward. A fillet leaves the wall without a turn, so it is judged by its middle."""
    lean = surface.normal_on(edge) @ outward
    return lean if abs(lean) > SLANT else surface.middle_normal @ outward


def _indices(surfaces: Iterable[Surface]) -> tuple[int, ...]:
    return tuple(sorted(surface.index for surface in surfaces))
