"""What shape a face really has. Exporters write planes and cylinders as splines too, so shape is judged by sampling."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from OCP.BRepAdaptor import BRepAdaptor_Curve, BRepAdaptor_Curve2d, BRepAdaptor_Surface
from OCP.BRepGProp import BRepGProp_Face
from OCP.BRepTools import BRepTools
from OCP.GeomAbs import GeomAbs_SurfaceType
from OCP.gp import gp_Pnt, gp_Vec
from OCP.TopAbs import TopAbs_REVERSED

from synth.geometry.frames import Array, Vector
from synth.geometry.kernel.shapes import Shape

TOLERANCE = 2e-3  # mm; how far a spline may stray from the plane or cylinder it stands for
SLANT = 1e-2  # and how far its normals may, as a sine

_GRID = 9
_CURVED = (GeomAbs_SurfaceType.GeomAbs_Cone, GeomAbs_SurfaceType.GeomAbs_Sphere, GeomAbs_SurfaceType.GeomAbs_Torus)


class Cylinder(NamedTuple):
    point: Vector
    """The point of the axis that is closest to the origin."""
    axis: Vector
    """Its largest coordinate is positive."""
    radius: float
    is_hollow: bool
    """Whether the material is outside it."""

    def coincides(self, other: Cylinder, near: Vector) -> bool:
        """Compared `near` the faces, where a slight tilt between two fitted axes has no lever."""
        if self.is_hollow != other.is_hollow or abs(self.radius - other.radius) > TOLERANCE:
            return False
        apart = (near - self.point).across(self.axis) - (near - other.point).across(other.axis)
        return self.axis.cross(other.axis).length < 1e-3 and apart.length < 2 * TOLERANCE


@dataclass(frozen=True, eq=False)
class Surface:
    """One face of a solid. All normals point out of the material."""

    index: int
    face: Shape

    @cached_property
    def plane_normal(self) -> Vector | None:
        if self._type == GeomAbs_SurfaceType.GeomAbs_Plane:
            return self.middle_normal
        if self._type == GeomAbs_SurfaceType.GeomAbs_Cylinder or self._type in _CURVED:
            return None
        points, normals = self._samples
        normal = normals.mean(0)
        is_flat = np.ptp(points @ normal) < TOLERANCE and np.abs(normals - normal).max() < SLANT
        return Vector.of(normal).unit() if is_flat else None

    @cached_property
    def cylinder(self) -> Cylinder | None:
        if self._type in _CURVED or self.plane_normal:
            return None
        if self._type == GeomAbs_SurfaceType.GeomAbs_Cylinder:
            return _exact(self.face)
        return _fitted(*self._samples)

    @cached_property
    def middle_normal(self) -> Vector:
        u0, u1, v0, v1 = BRepTools.UVBounds_s(self.face.wrapped)
        return self._at((u0 + u1) / 2, (v0 + v1) / 2)[1]

    @cached_property
    def rims(self) -> list[tuple[Shape, Array]]:
        """Each edge, with points along it."""
        return [(edge, _points(edge)) for edge in self.face.Edges()]

    def span(self, axis: Vector) -> tuple[float, float]:
        levels = np.concatenate([points for _, points in self.rims]) @ axis
        return float(levels.min()), float(levels.max())

    def normal_on(self, edge: Shape) -> Vector:
        """At the middle of one of its edges."""
        curve = BRepAdaptor_Curve2d(edge.wrapped, self.face.wrapped)
        return self._at(*curve.Value((curve.FirstParameter() + curve.LastParameter()) / 2).Coord())[1]

    def arc(self, about: Cylinder) -> tuple[float, float]:
        """The angle at which the face starts around a cylinder's axis and the angle it covers, in radians."""
        x = about.axis.perpendicular()
        offsets = self._samples[0] - about.point
        angles = np.arctan2(offsets @ about.axis.cross(x), offsets @ x).reshape(_GRID, _GRID)
        angles = np.unwrap(np.unwrap(angles, axis=0), axis=1)
        return float(angles.min()) % math.tau, float(np.ptp(angles))

    def revolves(self, about: Cylinder) -> bool:
        """Whether it is a surface of revolution about a cylinder's axis."""
        points, normals = self._samples
        tangents = np.cross(about.axis, points - about.point)
        return bool((np.abs((tangents * normals).sum(1)) <= SLANT * np.linalg.norm(tangents, axis=1) + TOLERANCE).all())

    @cached_property
    def _type(self) -> Any:
        return BRepAdaptor_Surface(self.face.wrapped, False).GetType()

    @cached_property
    def _evaluator(self) -> Any:
        return BRepGProp_Face(self.face.wrapped)

    @cached_property
    def _samples(self) -> tuple[Array, Array]:
        u0, u1, v0, v1 = BRepTools.UVBounds_s(self.face.wrapped)
        grid = np.array([self._at(u, v) for u in np.linspace(u0, u1, _GRID) for v in np.linspace(v0, v1, _GRID)])
        return grid[:, 0], grid[:, 1]

    def _at(self, u: float, v: float) -> tuple[Vector, Vector]:
        """The point and the normal, which is zero at a pole."""
        point, raw = gp_Pnt(), gp_Vec()
        self._evaluator.Normal(u, v, point, raw)
        normal = Vector(*raw.Coord())
        return Vector(*point.Coord()), normal.unit() if normal.length > 1e-12 else normal


def _points(edge: Shape) -> Array:
    curve = BRepAdaptor_Curve(edge.wrapped)
    return np.array([curve.Value(t).Coord() for t in np.linspace(curve.FirstParameter(), curve.LastParameter(), 33)])


def _positive(axis: Vector) -> Vector:
    return axis * math.copysign(1, max(axis, key=lambda value: round(abs(value), 6)))


def _exact(face: Shape) -> Cylinder:
    """Twenty times as fast as fitting one."""
    cylinder = BRepAdaptor_Surface(face.wrapped, False).Cylinder()
    axis = _positive(Vector(*cylinder.Axis().Direction().Coord()))
    is_hollow = cylinder.Direct() == (face.wrapped.Orientation() == TopAbs_REVERSED)
    return Cylinder(Vector(*cylinder.Location().Coord()).across(axis), axis, cylinder.Radius(), is_hollow)


def _fitted(points: Array, normals: Array) -> Cylinder | None:
    """The axis is square to every normal. Seen along it, the points lie on a circle."""
    axis = _positive(Vector.of(np.linalg.eigh(normals.T @ normals)[1][:, 0]))
    if np.abs(normals @ axis).max() > SLANT:
        return None
    across = np.array([x := axis.perpendicular(), axis.cross(x)])
    middle = points.mean(0)
    flat = (points - middle) @ across.T
    centre = np.linalg.lstsq(np.column_stack([2 * flat, np.ones(len(flat))]), np.square(flat).sum(1))[0][:2]
    radii = np.linalg.norm(flat - centre, axis=1)
    if np.ptp(radii) > TOLERANCE:
        return None
    is_hollow = bool(((flat - centre) * (normals @ across.T)).sum() < 0)
    return Cylinder(Vector.of(middle + centre @ across).across(axis), axis, float(radii.mean()), is_hollow)
