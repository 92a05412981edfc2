"""Points on a solid's faces, and how far any point lies inside it. Nothing here rests on a boolean."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

import cadquery as cq
import numpy as np
from OCP.BRep import BRep_Tool
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeVertex
from OCP.BRepClass3d import BRepClass3d_SolidClassifier
from OCP.BRepExtrema import BRepExtrema_DistShapeShape
from OCP.BRepGProp import BRepGProp_Face
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.gp import gp_Pnt, gp_Vec
from OCP.TopAbs import TopAbs_IN, TopAbs_REVERSED
from OCP.TopLoc import TopLoc_Location

from synth.findings import KernelFailure
from synth.geometry.boxes import Indices
from synth.geometry.frames import Array
from synth.geometry.kernel.shapes import Shape

DEFLECTION = 1.0  # mm; of the mesh that a gauge takes its points from


class Patch(NamedTuple):
    """The mesh of one face, with triangles anticlockwise from outside."""

    face: Shape
    nodes: Array
    parameters: Array
    triangles: Indices

    def samples(self, most: int) -> tuple[Array, Array]:
        """Points well within the true face, spread over it, and its outward normals there."""
        return self.surface(self.parameters[thinned(self.triangles, most)].mean(1))

    def surface(self, parameters: Array) -> tuple[Array, Array]:
        surface, point, normal, rows = BRepGProp_Face(self.face.wrapped), gp_Pnt(), gp_Vec(), []
        for u, v in parameters.tolist():
            surface.Normal(u, v, point, normal)
            rows.append((*point.Coord(), *normal.Coord()))
        points, normals = np.hsplit(np.reshape(rows, (-1, 6)), 2)
        return points, normals / np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-300)


def thinned(rows: Any, most: int) -> Any:
    return rows if len(rows) <= most else rows[np.linspace(0, len(rows) - 1, most).astype(int)]


def patches(shape: Shape, deflection: float, angle: float) -> Iterator[Patch]:
    """A patch for each face. One that the kernel cannot mesh has no triangles."""
    shape = shape.copy()
    BRepMesh_IncrementalMesh(shape.wrapped, deflection, False, angle, False)
    for face in shape.Faces():
        place = TopLoc_Location()
        mesh = BRep_Tool.Triangulation_s(face.wrapped, place)
        nodes, facets = (range(1, n + 1) for n in ((mesh.NbNodes(), mesh.NbTriangles()) if mesh else (0, 0)))
        transform = place.Transformation()
        points = np.reshape([mesh.Node(n).Transformed(transform).Coord() for n in nodes], (-1, 3))
        parameters = np.reshape([mesh.UVNode(n).Coord() for n in nodes], (-1, 2))
        triangles = np.array([mesh.Triangle(n).Get() for n in facets], np.intp).reshape(-1, 3) - 1
        is_reversed = face.wrapped.Orientation() == TopAbs_REVERSED
        yield Patch(face, points, parameters, triangles[:, ::-1] if is_reversed else triangles)


class Gauge:
    """Measures points, given in the shape's own frame."""

    def __init__(self, shape: Shape) -> None:
        self.shape = shape
        self._classifiers = [BRepClass3d_SolidClassifier(solid.wrapped) for solid in shape.Solids()]

    def contains(self, point: Array) -> bool:
        for classifier in self._classifiers:
            classifier.Perform(gp_Pnt(*point), 1e-7)
            if classifier.State() == TopAbs_IN:
                return True
        return False

    def distance(self, point: Array) -> float:
        """To the surface, from either side."""
        self._extrema.LoadS2(BRepBuilderAPI_MakeVertex(gp_Pnt(*point)).Vertex())
        if not self._extrema.Perform():
            raise KernelFailure("The geometry kernel could not measure a distance.")
        return self._extrema.Value()

    @cached_property
    def patches(self) -> list[Patch]:
        return list(patches(self.shape, DEFLECTION, 1.0))

    @cached_property
    def samples(self) -> tuple[Array, Array]:
        """A few points on every face, and the outward normals there."""
        points, normals = zip(*(patch.samples(6) for patch in self.patches), strict=True)
        return np.concatenate(points), np.concatenate(normals)

    @cached_property
    def _extrema(self) -> Any:
        extrema = BRepExtrema_DistShapeShape()
        extrema.LoadS1(cq.Compound.makeCompound(self.shape.Shells()).wrapped)
        return extrema
