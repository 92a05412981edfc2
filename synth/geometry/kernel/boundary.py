"""A solid's faces and edges as plain data. Splines are read as the planes, cylinders, lines and arcs they mean."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from OCP.Bnd import Bnd_Box
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve, BRepAdaptor_Surface
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepGProp import BRepGProp
from OCP.BRepTools import BRepTools
from OCP.GeomAbs import GeomAbs_CurveType, GeomAbs_SurfaceType
from OCP.GProp import GProp_GProps
from OCP.TopAbs import TopAbs_EDGE, TopAbs_REVERSED
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS
from OCP.TopTools import TopTools_IndexedMapOfShape

from synth.geometry.cones import Cone
from synth.geometry.frames import Array, Frame, Vector, inverse
from synth.geometry.kernel.shapes import Shape, guarded, placed
from synth.geometry.kernel.surfaces import TOLERANCE, Cylinder, Surface
from synth.geometry.outlines import Outline, Side
from synth.geometry.overlay import outlines_from, proper

_CHORDS = 32
"""A curve that is neither a line nor an arc is followed by this many chords."""


class Edge(NamedTuple):
    """A line, or an arc of up to half a turn through `middle`. Its face lies on its left, seen from outside."""

    start: Vector
    end: Vector
    middle: Vector | None = None
    is_exact: bool = True
    """False for a chord of some other curve."""

    def reversed(self) -> Edge:
        return Edge(self.end, self.start, self.middle, self.is_exact)

    def seen_in(self, frame: Frame) -> Side:
        """Along the frame's Z. An arc keeps its shape only if it lies square to that."""
        (x0, y0, _), (x1, y1, _) = frame.local(self.start), frame.local(self.end)
        if self.middle is None or (square := (x1 - x0) ** 2 + (y1 - y0) ** 2) < 1e-12:
            return Side((x0, y0), (x1, y1), 0.0)
        x, y, _ = frame.local(self.middle)
        bulge = 2 * ((x - x0) * (y1 - y0) - (y - y0) * (x1 - x0)) / square
        return Side((x0, y0), (x1, y1), bulge if abs(bulge) > 1e-7 else 0.0)


@dataclass(eq=False)
class Patch:
    """A face: with a `normal` if it is flat, a `cylinder` if it lies on one, a `cone` if it is half of one or more."""

    area: float
    normal: Vector | None
    cylinder: Cylinder | None
    cone: Cone | None = None
    edges: list[Edge] = field(default_factory=list)
    neighbours: list[tuple[Edge, Patch]] = field(default_factory=list)
    """The face across each straight edge."""

    @cached_property
    def points(self) -> Array:
        return np.array([point for edge in self.edges for point in (edge.start, edge.middle) if point])

    def span(self, direction: Vector) -> tuple[float, float]:
        levels = self.points @ direction
        return float(levels.min()), float(levels.max())

    def normal_at(self, point: Vector) -> Vector | None:
        if self.cylinder is None:
            return self.normal
        outward = (point - self.cylinder.point).across(self.cylinder.axis).unit()
        return -outward if self.cylinder.is_hollow else outward

    def points_before(self, gap: float) -> Iterator[Vector]:
        """Off the material, a little way in from each edge of a flat or cylindrical face."""
        for start, end, middle, _ in self.edges:
            chords = pairwise((start, middle, end)) if middle and self.cylinder else [(start, end)]
            for a, b in chords:
                point = _onto(self.cylinder, (a + b) * 0.5) if self.cylinder else middle or (a + b) * 0.5
                if (normal := self.normal_at(point)) and (inward := normal.cross(b - a)).length:
                    yield point + (inward.unit() * 4 + normal) * gap

    def outlines(self, frame: Frame) -> list[Outline]:
        """Of a flat face, in a frame whose Z is along its normal or against it."""
        assert self.normal
        edges = self.edges if self.normal @ frame.z > 0 else map(Edge.reversed, self.edges)
        return outlines_from(proper(edge.seen_in(frame) for edge in edges))


def patches_of(shape: Shape) -> list[Patch]:
    """In the order of the shape's `Faces()`."""
    numbers, patches = TopTools_IndexedMapOfShape(), []
    sharing: dict[int, list[tuple[Any, Patch]]] = defaultdict(list)
    with guarded("reading the faces of a solid"):
        for index, face in enumerate(shape.Faces()):
            patches.append(patch := _patch(Surface(index, face)))
            for edge in _rim(face.wrapped):
                sharing[numbers.Add(edge)].append((edge, patch))
        for users in sharing.values():
            _share_edge(users)
    return patches


def _share_edge(users: list[tuple[Any, Patch]]) -> None:
    cylinder = next((patch.cylinder for _, patch in users if patch.cylinder), None)
    forwards = _edges(BRepAdaptor_Curve(users[0][0]), cylinder)
    for edge, patch in users:
        pieces = [piece.reversed() for piece in forwards] if edge.Orientation() == TopAbs_REVERSED else forwards
        patch.edges += pieces
        if len(pieces) == 1 and not pieces[0].middle:
            patch.neighbours += [(pieces[0], other) for _, other in users if other is not patch]


def extent(shape: Shape, frame: Frame) -> Array:
    """The low corner and the high corner of a shape in a frame."""
    box = Bnd_Box()
    with guarded("measuring a solid"):
        BRepBndLib.AddOptimal_s(placed(shape, inverse(frame.pose)).wrapped, box, False, False)
    return np.array([box.CornerMin().Coord(), box.CornerMax().Coord()])


def _patch(surface: Surface) -> Patch:
    BRepGProp.SurfaceProperties_s(surface.face.wrapped, properties := GProp_GProps())
    adaptor = BRepAdaptor_Surface(surface.face.wrapped, False)
    cone = _cone(surface, adaptor) if adaptor.GetType() == GeomAbs_SurfaceType.GeomAbs_Cone else None
    return Patch(properties.Mass(), surface.plane_normal, surface.cylinder, cone)


def _cone(surface: Surface, adaptor: Any) -> Cone | None:
    u0, u1, v0, v1 = BRepTools.UVBounds_s(surface.face.wrapped)
    if u1 - u0 < math.pi - 1e-3:
        return None
    apex, axis = Vector(*adaptor.Cone().Apex().Coord()), Vector(*adaptor.Cone().Axis().Direction().Coord())
    rims = (Vector(*adaptor.Value((u0 + u1) / 2, v).Coord()) - apex for v in (v0, v1))
    narrow, wide = sorted(rims, key=lambda rim: rim.length)
    centre, radial = axis * (wide @ axis), wide.across(axis)
    tip, depth = round(narrow.across(axis).length, 6), abs((wide - narrow) @ axis)
    return Cone(apex + centre, -centre.unit(), radial.length, tip, depth, surface.middle_normal @ radial < 0)


def _rim(face: Any) -> Iterator[Any]:
    explorer = TopExp_Explorer(face, TopAbs_EDGE)
    while explorer.More():
        if not BRep_Tool.Degenerated_s(edge := TopoDS.Edge_s(explorer.Current())):
            yield edge
        explorer.Next()


def _edges(curve: Any, cylinder: Cylinder | None) -> list[Edge]:
    first, last = curve.FirstParameter(), curve.LastParameter()

    def samples(count: int) -> list[Vector]:
        return [Vector(*curve.Value(first + (last - first) * step / count).Coord()) for step in range(count + 1)]

    if curve.GetType() == GeomAbs_CurveType.GeomAbs_Line:
        return [Edge(*samples(1))]  # type: ignore[arg-type]
    if curve.GetType() == GeomAbs_CurveType.GeomAbs_Circle:
        points = samples(4 if last - first > math.pi + 1e-6 else 2)
        return [Edge(points[i], points[i + 2], points[i + 1]) for i in range(0, len(points) - 1, 2)]
    return _fitted([_onto(cylinder, point) if cylinder else point for point in samples(_CHORDS)])


def _onto(cylinder: Cylinder, point: Vector) -> Vector:
    """Exporters write a face far more exactly than its edges."""
    radial = (point - cylinder.point).across(cylinder.axis)
    return point + radial * (cylinder.radius / radial.length - 1)


def _fitted(points: list[Vector]) -> list[Edge]:
    start, chord = points[0], points[-1] - points[0]
    if chord.length > TOLERANCE and all((p - start).across(chord.unit()).length < TOLERANCE for p in points):
        return [Edge(start, points[-1])]
    a, b = points[_CHORDS // 3] - start, points[2 * _CHORDS // 3] - start
    if (normal := a.cross(b)).length > 1e-9:
        centre = start + (b * (a @ a) - a * (b @ b)).cross(normal) * (0.5 / (normal @ normal))
        radius, normal = (start - centre).length, normal.unit()
        if all(abs((p - centre).length - radius) + abs((p - centre) @ normal) < TOLERANCE for p in points):
            ends = pairwise(points[:: _CHORDS // 4])
            return [Edge(p, q, centre + (p + q - centre * 2).unit() * radius) for p, q in ends]
    return [Edge(p, q, None, False) for p, q in pairwise(points)]
