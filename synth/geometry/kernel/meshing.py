"""Cutting a solid's faces into triangles."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from OCP.BRep import BRep_Tool
from OCP.BRepBuilderAPI import BRepBuilderAPI_Copy
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.IMeshTools import IMeshTools_Parameters
from OCP.TopAbs import TopAbs_FACE, TopAbs_REVERSED
from OCP.TopExp import TopExp_Explorer
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS

from synth.findings import KernelFailure
from synth.geometry.cache import Cache
from synth.geometry.kernel.shapes import guarded
from synth.geometry.kernel.solids import Solid
from synth.geometry.mesh import Mesh

_SAG = 0.002  # of the solid's diagonal: how far a chord may leave its curve
_MOST_SAG = 0.25  # mm; any more, and the inner face of a curved sheet shows through the outer
_ANGLE = 1.05  # radians; the kernel halves it, which gives a small circle twelve sides


def mesh_of(digest: str, solid: Solid, fineness: int = 1) -> Mesh:
    """A small circle has `fineness` times the usual number of sides."""
    key = f"mesh {digest} {fineness}"
    return Mesh.from_bytes(Cache.current().fetch(key, lambda: _meshed(solid, fineness).to_bytes()))


def _meshed(solid: Solid, fineness: int) -> Mesh:
    settings = IMeshTools_Parameters()
    settings.Deflection = min(_SAG * float(np.linalg.norm(solid.box[1] - solid.box[0])) + 0.1, _MOST_SAG) / fineness
    settings.Angle = settings.AngleInterior = _ANGLE / fineness
    settings.ControlSurfaceDeflection = False
    with guarded("meshing a solid"):
        shape = BRepBuilderAPI_Copy(solid.shape.wrapped, False).Shape()  # the mesher writes into its argument
        BRepMesh_IncrementalMesh(shape, settings)
        points: list[Any] = []
        triangles: list[Any] = []
        faces: list[tuple[int, int, bool]] = []
        for nodes, corners, is_reversed in _triangulations(shape):
            faces.append((len(corners), len(points) - 1, is_reversed))
            points += nodes
            triangles += corners
    if not triangles:
        raise KernelFailure("The geometry kernel could not mesh a solid.")
    counts, offsets, reversals = np.array(faces, np.int32).T
    face = np.repeat(np.arange(len(faces), dtype=np.int32), counts)
    indices = np.array(triangles, np.int32) + offsets[face, None]
    return Mesh.of(np.array(points), np.where(reversals[face, None], indices[:, ::-1], indices), face)


def _triangulations(shape: Any) -> Iterator[tuple[list[Any], list[Any], bool]]:
    """Each face's points, its triangles counted from 1, and whether they run the wrong way round."""
    explorer, location = TopExp_Explorer(shape, TopAbs_FACE), TopLoc_Location()
    while explorer.More():
        face = TopoDS.Face_s(explorer.Current())
        if (mesh := BRep_Tool.Triangulation_s(face, location)) is not None:
            nodes = list(map(mesh.Node, range(1, mesh.NbNodes() + 1)))
            if not location.IsIdentity():
                nodes = [node.Transformed(location.Transformation()) for node in nodes]
            triangles = map(mesh.Triangle, range(1, mesh.NbTriangles() + 1))
            yield [n.Coord() for n in nodes], [t.Get() for t in triangles], face.Orientation() == TopAbs_REVERSED
        explorer.Next()
