"""Where two faces that are nearly tangent pass through each other.

A boolean often loses such an overlap, because it cannot trace the curve in which the faces cross. Here a point walks
over one face to where it lies furthest behind the other, which needs no such curve.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepGProp import BRepGProp_Face
from OCP.BRepTopAdaptor import BRepTopAdaptor_FClass2d
from OCP.gp import gp_Pnt, gp_Pnt2d, gp_Vec
from OCP.ShapeAnalysis import ShapeAnalysis_Surface
from OCP.TopAbs import TopAbs_OUT
from scipy.optimize import minimize

from synth.geometry.frames import Array, Pose, inverse, moved, moved_box
from synth.geometry.kernel.gauge import DEFLECTION, Gauge, Patch
from synth.geometry.overlaps import TOLERANCE

_SAMPLES = 160
_STARTS = 3  # by each of two measures of nearness
_DEEPEST = 1.0  # mm; faces further behind each other do not graze, and mostly lie back to back
_FACING = -0.7  # the cosine between normals, below which two faces may graze


class _Samples(NamedTuple):
    parameters: Array
    points: Array
    normals: Array


class Terrain:
    """One face, to walk over and to measure heights from. Points are in its solid's frame."""

    def __init__(self, patch: Patch) -> None:
        self._patch, face = patch, patch.face.wrapped
        self._surface, self._oriented = BRepAdaptor_Surface(face), BRepGProp_Face(face)
        self._projector = ShapeAnalysis_Surface(BRep_Tool.Surface_s(face))
        self.is_flat = patch.face.geomType() == "PLANE"
        self.box = np.array([patch.nodes.min(0) - DEFLECTION, patch.nodes.max(0) + DEFLECTION])

    @cached_property
    def samples(self) -> _Samples:
        """Spread by area, and the same every time."""
        patch, random = self._patch, np.random.default_rng(0)
        first, second, third = patch.nodes[patch.triangles].swapaxes(0, 1)
        areas = np.cumsum(np.linalg.norm(np.cross(second - first, third - first), axis=1))
        picked = patch.triangles[np.searchsorted(areas, areas[-1] * (np.arange(_SAMPLES) + 0.5) / _SAMPLES)]
        parameters = (random.dirichlet(np.ones(3), _SAMPLES)[..., None] * patch.parameters[picked]).sum(1)
        return _Samples(parameters, *patch.surface(parameters))

    @cached_property
    def bounds(self) -> Array:
        """Low and high for each parameter. A walk may cross a seam."""
        surface, parameters = self._surface, self._patch.parameters
        is_ring = [[surface.IsUClosed() and surface.IsUPeriodic()], [surface.IsVClosed() and surface.IsVPeriodic()]]
        return np.where(is_ring, [-np.inf, np.inf], np.column_stack([parameters.min(0), parameters.max(0)]))

    def point(self, parameters: Array) -> tuple[Array, Array]:
        """With its derivative by each parameter."""
        point, along_u, along_v = gp_Pnt(), gp_Vec(), gp_Vec()
        self._surface.D1(*parameters, point, along_u, along_v)
        return np.array(point.Coord()), np.array([along_u.Coord(), along_v.Coord()])

    def foot(self, point: Array, near: Array) -> _Samples:
        """The nearest place on the untrimmed surface, found from the parameters `near`."""
        parameters = self._projector.NextValueOfUV(gp_Pnt2d(*near), gp_Pnt(*point), 1e-7).Coord()
        foot, normal = gp_Pnt(), gp_Vec()
        self._oriented.Normal(*parameters, foot, normal)
        outward = np.array(normal.Coord()) / max(normal.Magnitude(), 1e-300)
        return _Samples(np.array(parameters), np.array(foot.Coord()), outward)

    def holds(self, parameters: Array) -> bool:
        return self._outline.Perform(gp_Pnt2d(*parameters)) != TopAbs_OUT

    @cached_property
    def _outline(self) -> Any:
        return BRepTopAdaptor_FClass2d(self._patch.face.wrapped, 1e-7)


def terrains(gauge: Gauge) -> list[Terrain]:
    return [Terrain(patch) for patch in gauge.patches if len(patch.triangles)]


def dips(first: Sequence[Terrain], second: Sequence[Terrain], pose: Pose) -> Iterator[tuple[float, Array]]:
    """Depths past the tolerance, each with the point halfway between the two surfaces, in the frame of `first`.

    These are only leads: two faces may also lie back to back.
    """
    boxes, back = np.reshape([terrain.box for terrain in first], (-1, 2, 3)), inverse(pose)
    for other in second:
        low, high = moved_box(pose, other.box)
        for one in compress(first, ((boxes[:, 0] < high) & (boxes[:, 1] > low)).all(1)):
            if not (one.is_flat and other.is_flat):
                yield from _dips(other, one, pose)
                yield from ((depth, moved(pose, point)) for depth, point in _dips(one, other, back))


def _dips(walked: Terrain, under: Terrain, pose: Pose) -> Iterator[tuple[float, Array]]:
    """`pose` and the points are in the frame of `under`."""
    own, theirs = walked.samples, under.samples
    points, normals = moved(pose, own.points), own.normals @ pose[:3, :3].T
    squares = (points**2).sum(1)[:, None] - 2 * points @ theirs.points.T + (theirs.points**2).sum(1)
    nearest = squares.argmin(1)
    facing = np.flatnonzero((normals * theirs.normals[nearest]).sum(1) < _FACING)
    heights = np.abs(((points - theirs.points[nearest]) * theirs.normals[nearest]).sum(1))
    best = (facing[np.argsort(measure[facing])[:_STARTS]] for measure in (squares.min(1), heights))
    for start in np.unique(np.concatenate(list(best))):
        if found := _walk(walked, under, pose, own.parameters[start], theirs.parameters[nearest[start]]):
            yield max(found, key=lambda dip: dip[0])


def _walk(walked: Terrain, under: Terrain, pose: Pose, start: Array, near: Array) -> list[tuple[float, Array]]:
    """The dips on the way down that lie within both faces."""
    found = []
    scale = np.maximum(np.linalg.norm(walked.point(start)[1], axis=1), 1e-3)  # so that steps are in millimetres

    def height(step: Array) -> tuple[float, Array]:
        point, slopes = walked.point(start + step / scale)
        point = moved(pose, point)
        parameters, foot, outward = under.foot(point, near)
        depth = float((foot - point) @ outward)
        is_behind = TOLERANCE < depth < _DEEPEST and math.dist(foot, point) < 2 * depth  # not off the end of a spline
        if is_behind and under.holds(parameters) and walked.holds(start + step / scale):
            found.append((depth, (point + foot) / 2))
        return -depth, slopes @ pose[:3, :3].T @ outward / scale

    bounds = (walked.bounds - start[:, None]) * scale[:, None]
    minimize(height, np.zeros(2), jac=True, method="L-BFGS-B", bounds=bounds, options={"maxfun": 30, "ftol": 1e-8})
    return found
