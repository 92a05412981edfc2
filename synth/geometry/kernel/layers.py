"""Prisms for a solid that came without form features: the solid itself as a stack of layers, else a box around it."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import cadquery as cq
import numpy as np
from OCP.Bnd import Bnd_Box
from OCP.BRepAdaptor import BRepAdaptor_Curve, BRepAdaptor_Surface
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepTools import BRepTools_WireExplorer
from OCP.GeomAbs import GeomAbs_Circle, GeomAbs_Cylinder, GeomAbs_Line, GeomAbs_Plane
from OCP.TopAbs import TopAbs_REVERSED

from synth.geometry.frames import ORIGIN, Frame, Vector, inverse
from synth.geometry.kernel.shapes import Shape, common, guarded, placed
from synth.geometry.kernel.solids import Solid
from synth.geometry.outlines import Corner, Outline, circle, polygon, rectangle
from synth.geometry.volumes import Prism

MAX_LAYERS = 12
_SQUARE = 1e-9


def prisms_of(solid: Solid) -> tuple[list[Prism], bool]:
    """Prisms that hold all of a solid, and whether they are exactly the solid."""
    with guarded("reading a solid's faces"):
        faces = sorted(solid.shape.Faces(), key=lambda face: -face.Area())
        surfaces = [BRepAdaptor_Surface(face.wrapped) for face in faces]
        planes = [(f, _axis(s.Plane())) for f, s in zip(faces, surfaces, strict=True) if s.GetType() == GeomAbs_Plane]
        axes = [_axis(surface.Cylinder()) for surface in surfaces if surface.GetType() == GeomAbs_Cylinder]
        normals = [normal for _, normal in planes]
        if len(planes) + len(axes) == len(faces):
            stacks = [(_levels(planes, z), z) for z in axes[:1] or _distinct(normals) if _runs_along(z, normals, axes)]
            levels, z = min(stacks, key=lambda stack: len(stack[0]), default=([], ORIGIN))
            if 1 < len(levels) <= MAX_LAYERS + 1 and (layers := _layers(solid, planes, levels, z)):
                return layers, True
        return [_box(solid, [*normals, *axes])], False


def _axis(surface: Any) -> Vector:
    return Vector(*surface.Axis().Direction().Coord())


def _is_parallel(first: Vector, second: Vector) -> bool:
    return first.cross(second).length < _SQUARE


def _distinct(directions: Sequence[Vector]) -> list[Vector]:
    found: list[Vector] = []
    for direction in directions:
        if len(found) < 8 and not any(_is_parallel(direction, other) for other in found):
            found.append(direction)
    return found


def _runs_along(z: Vector, normals: Sequence[Vector], axes: Sequence[Vector]) -> bool:
    """Whether every face is square to `z` or parallel to it, so that the section changes only at flat faces."""
    return all(_is_parallel(z, a) for a in axes) and all(abs(z @ n) < _SQUARE or _is_parallel(z, n) for n in normals)


def _level(face: Shape, z: Vector) -> float:
    return Vector(*face.Center().toTuple()) @ z


def _levels(planes: Sequence[tuple[Shape, Vector]], z: Vector) -> list[float]:
    levels = sorted(_level(face, z) for face, normal in planes if _is_parallel(normal, z))
    return [level for below, level in pairwise([-math.inf, *levels]) if level - below > 1e-6]


def _layers(solid: Solid, planes: Sequence[tuple[Shape, Vector]], levels: Sequence[float], z: Vector) -> list[Prism]:
    """None unless their volumes add up to the solid's."""
    layers, x = [], _across(z, [normal for _, normal in planes])
    for low, high in pairwise(levels):
        frame = Frame.along(z * low, z, x)
        if low == levels[0] or high == levels[-1]:  # an end layer's section is its outer face
            end = low if low == levels[0] else high
            faces = [face for face, normal in planes if _is_parallel(normal, z) and abs(_level(face, z) - end) < 2e-6]
        else:
            centre = Vector.of(solid.box.mean(0)).across(z) + z * ((low + high) / 2)
            faces = common(solid.shape, cq.Face.makePlane(*[2 * math.dist(*solid.box)] * 2, centre, z)).Faces()
        for face in faces:
            outer, *inner = (_outline(wire, frame) for wire in (face.outerWire(), *face.innerWires()))
            if outer is None or None in inner:
                return []
            layers.append(Prism(frame, outer.without(*filter(None, inner)), high - low))
    volume = sum(layer.outline.area * layer.height for layer in layers)
    return layers if abs(volume - solid.volume) < 1e-7 * solid.volume else []


def _outline(wire: Shape, frame: Frame) -> Outline | None:
    corners: list[Corner] = []
    explorer = BRepTools_WireExplorer(wire.wrapped)
    while explorer.More():
        curve = BRepAdaptor_Curve(explorer.Current())
        if curve.GetType() not in (GeomAbs_Line, GeomAbs_Circle):
            return None
        corners += _corners(curve, explorer.Current().Orientation() == TopAbs_REVERSED, frame)
        explorer.Next()
    outline = polygon(*corners)
    first = outline.sides[0]
    if all(side.bulge and math.dist(side.centre, first.centre) < 1e-7 for side in outline.sides):
        return circle(2 * first.radius, first.centre)
    return outline


def _corners(curve: Any, is_reversed: bool, frame: Frame) -> Iterator[Corner]:
    start, end = (curve.FirstParameter(), curve.LastParameter())[:: -1 if is_reversed else 1]
    turn = (end - start) * round(_axis(curve.Circle()) @ frame.z) if curve.GetType() == GeomAbs_Circle else 0.0
    pieces = 2 if abs(turn) > 4 else 1
    for piece in range(pieces):
        u, v, _ = frame.local(Vector(*curve.Value(start + (end - start) * piece / pieces).Coord()))
        yield u, v, round(math.tan(turn / pieces / 4), 12)


def _across(z: Vector, directions: Sequence[Vector]) -> Vector | None:
    return next((direction for direction in directions if abs(direction @ z) < 0.01), None)


def _box(solid: Solid, directions: Sequence[Vector]) -> Prism:
    """Square to the largest flat faces, which are the likeliest to bear on something."""
    z = directions[0] if directions else Vector.of(np.linalg.eigh(solid.inertia)[1][:, 0])
    frame, box = Frame.along(ORIGIN, z, _across(z, directions)), Bnd_Box()
    BRepBndLib.AddOptimal_s(placed(solid.shape, inverse(frame.pose)).wrapped, box, False, False)
    (x0, y0, z0), (x1, y1, z1) = box.CornerMin().Coord(), box.CornerMax().Coord()
    return Prism(frame._replace(origin=z * z0), rectangle((x0, x1), (y0, y1)), z1 - z0)
