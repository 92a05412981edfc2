"""Rebuilding a solid from a description of it, and finding where the two differ."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import cadquery as cq
import numpy as np
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepAlgoAPI import BRepAlgoAPI_Cut, BRepAlgoAPI_Fuse
from OCP.BRepGProp import BRepGProp
from OCP.GeomAbs import GeomAbs_SurfaceType
from OCP.GProp import GProp_GProps

from synth.findings import KernelFailure
from synth.geometry.cones import Cone
from synth.geometry.frames import Array, Vector
from synth.geometry.kernel.shapes import Shape, boolean, cut, guarded, shape_of
from synth.geometry.outlines import Outline
from synth.geometry.volumes import Prism

FILM = 2e-3
"""A difference that is on average thinner than this, in millimetres, is the noise of a spline."""


class Lump(NamedTuple):
    volume: float
    centre: Vector


class Difference(NamedTuple):
    surplus: list[Lump]
    """What the copy has and the original has not."""
    missing: list[Lump]


def assembled(pieces: Sequence[Prism], removals: Sequence[Prism | Cone]) -> Shape:
    """The pieces joined, less the removals."""
    with guarded("rebuilding a solid"):
        shape, *others = map(shape_of, pieces)
        if others:
            shape = boolean(_tolerant(BRepAlgoAPI_Fuse()), shape, others)
        if removals:
            shape = boolean(_tolerant(BRepAlgoAPI_Cut()), shape, [_tool(removal) for removal in removals])
        return shape


def difference(copy: Shape, original: Shape) -> Difference:
    """Solids with the same faces are the same. Only those that differ in some face need the slow booleans."""
    with guarded("comparing two solids"):
        faces = _faces(original)
        if _are_alike(_faces(copy), faces):
            return Difference([], [])
        surplus, missing = (
            boolean(_tolerant(BRepAlgoAPI_Cut()), a, [b]) for a, b in ((copy, original), (original, copy))
        )
        imbalance = _volume(copy) - _volume(surplus) + _volume(missing) - _volume(original)
        if abs(imbalance) > FILM * faces[:, 0].sum() / 10:
            raise KernelFailure("The geometry kernel could not compare the rebuilt solid with the part's.")
        return Difference(_lumps(surplus), _lumps(missing))


def _tool(removal: Prism | Cone) -> Shape:
    if isinstance(removal, Cone):  # what lies between its face and the open
        at, axis, radius, tip, depth, is_hollow = removal
        frustum = cq.Solid.makeCone(radius, tip, depth, tuple(at), tuple(axis))
        return frustum if is_hollow else cut(cq.Solid.makeCylinder(radius, depth, tuple(at), tuple(axis)), frustum)
    if not (islands := removal.outline.openings):
        return shape_of(removal)
    # An island may touch the edge, and a face with such an opening is not valid.
    whole, *spared = (shape_of(replace(removal, outline=o)) for o in (Outline(removal.outline.corners), *islands))
    return cut(whole, *spared)


def _tolerant(operation: Any) -> Any:
    operation.SetFuzzyValue(1e-4)  # the description was measured, so its faces miss the original's by rounding
    return operation


def _faces(shape: Shape) -> Array:
    """A row for each face: its area, centre and radii of gyration. All of one plane count as one, however split."""
    groups: dict[object, Any] = {}
    for index, face in enumerate(shape.Faces()):
        BRepGProp.SurfaceProperties_s(face.wrapped, properties := GProp_GProps())
        if (total := groups.setdefault(_plane_of(face) or index, properties)) is not properties:
            total.Add(properties)
    rows = []
    for properties in groups.values():
        area, inertia = properties.Mass(), properties.MatrixOfInertia()
        radii = (abs(inertia.Value(axis, axis) / area) ** 0.5 for axis in (1, 2, 3))
        rows.append((area, *properties.CentreOfMass().Coord(), *radii))
    return np.array(rows).reshape(-1, 7)


def _plane_of(face: Shape) -> tuple[float, ...] | None:
    surface = BRepAdaptor_Surface(face.wrapped, False)
    if surface.GetType() != GeomAbs_SurfaceType.GeomAbs_Plane:
        return None
    plane = surface.Plane()
    normal, point = Vector(*plane.Axis().Direction().Coord()), Vector(*plane.Location().Coord())
    return max(tuple(round(value, 5) for value in (*way, way @ point)) for way in (normal, -normal))


def _are_alike(first: Array, second: Array) -> bool:
    if len(first) != len(second):
        return False
    skew = np.array([0.0, 0.7291, 0.4177, 0.5423, 0.3119, 0.2713, 0.1931])  # an order in which faces hardly ever tie
    first, second = (faces[np.argsort(faces @ skew)] for faces in (first, second))
    return bool(np.allclose(first, second, rtol=1e-8, atol=1e-3))


def _volume(shape: Shape) -> float:
    BRepGProp.VolumeProperties_s(shape.wrapped, properties := GProp_GProps(), 1e-7)
    return properties.Mass()


def _lumps(shape: Shape) -> list[Lump]:
    solids = ((solid, _volume(solid)) for solid in shape.Solids())
    lumps = [Lump(v, Vector(*cq.Shape.centerOfMass(s).toTuple())) for s, v in solids if 2 * v > FILM * s.Area()]
    return sorted(lumps, key=lambda lump: [round(value, 3) for value in (-lump.volume, *lump.centre)])
