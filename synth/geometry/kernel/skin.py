"""A solid's faces as triangles, drawn in a little so that the skins of solids that touch stay apart."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from synth.findings import KernelFailure
from synth.geometry.cells import lengths
from synth.geometry.facets import Facets
from synth.geometry.frames import Array
from synth.geometry.kernel.gauge import Patch, patches
from synth.geometry.kernel.shapes import guarded
from synth.geometry.kernel.solids import Solid

COARSEST = 0.2


class Skin:
    """Faces go by their numbers, and each is meshed more finely only when that is asked for."""

    def __init__(self, solid: Solid) -> None:
        with guarded("meshing a solid"):
            self.coarse = [_whole(patch) for patch in patches(solid.shape, COARSEST, 0.5)]
            places = [np.vstack([p.parameters, p.parameters[p.triangles].mean(1)]) for p in self.coarse]
            points, normals = zip(*map(Patch.surface, self.coarse, places), strict=True)
        self._points, self._normals = np.concatenate(points), np.concatenate(normals)
        self._faces = np.repeat(np.arange(len(places)), [len(place) for place in places])

    def advancing(self, fields: Array, least: float) -> list[int]:
        """The faces that some velocity field (…, 4, 4) moves across themselves, and not just along."""
        velocities = self._points @ fields[:, :3, :3].swapaxes(1, 2) + fields[:, None, :3, 3]
        return np.unique(self._faces[np.abs((velocities * self._normals).sum(2)).max(0) > least]).tolist()

    def facets(self, faces: list[int], deflection: float, erosion: float) -> Facets:
        with guarded("meshing a solid"):
            return Facets.joined([self._facets(face, deflection, erosion) for face in faces])

    def _facets(self, face: int, deflection: float, erosion: float) -> Facets:
        patch = self.coarse[face]
        is_polygon = patch.face.geomType() == "PLANE" and all(e.geomType() == "LINE" for e in patch.face.Edges())
        if deflection < COARSEST and not is_polygon:
            patch = _finer(self, face, deflection)
        margin = 0.0 if is_polygon or deflection < erosion else 1.5 * deflection
        count = len(patch.triangles)
        return Facets(_eroded(patch, erosion)[patch.triangles], np.full(count, margin), np.full(count, face))


@lru_cache(maxsize=64)
def skin_of(solid: Solid) -> Skin:
    return Skin(solid)


@lru_cache(maxsize=16)
def _finer(skin: Skin, face: int, deflection: float) -> Patch:
    return _whole(next(patches(skin.coarse[face].face, deflection, 0.5)))


def _whole(patch: Patch) -> Patch:
    if not len(patch.triangles):
        raise KernelFailure("The geometry kernel could not mesh a face.")
    return patch


def _eroded(patch: Patch, erosion: float) -> Array:
    """The nodes, sunk under the face, and those of its border drawn in along it."""
    normals = _normals(patch)
    starts, ends = patch.triangles.ravel(), patch.triangles[:, [1, 2, 0]].ravel()
    is_border = ~np.isin(starts * len(normals) + ends, ends * len(normals) + starts)
    starts, ends, inward = starts[is_border], ends[is_border], np.zeros_like(normals)
    for nodes in (starts, ends):
        across = np.cross(normals[nodes], patch.nodes[ends] - patch.nodes[starts])
        np.add.at(inward, nodes, across / np.maximum(lengths(across), 1e-9)[:, None])
    mitres = 2 * inward / np.maximum(lengths(inward) ** 2, 1.0)[:, None]  # blunted at corners sharper than 60°
    return patch.nodes + erosion * (mitres - normals)


def _normals(patch: Patch) -> Array:
    """From the triangles around each node, since a surface has no normal of its own at a pole or an apex."""
    first, second, third = patch.nodes[patch.triangles.T]
    normals = np.zeros_like(patch.nodes)
    np.add.at(normals, patch.triangles, np.cross(second - first, third - first)[:, None])
    return normals / np.maximum(lengths(normals), 1e-300)[:, None]
