"""A solid's faces as triangles, drawn in a little so that the skins of solids that touch stay apart."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from synth.findings import KernelFailure
from synth.geometry.arrays import lengths
from synth.geometry.boxes import Indices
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
            found = list(patches(solid.shape, COARSEST, 0.5))
            self.coarse = [_welded(patch) for patch in found]
            places = [np.vstack([p.parameters, p.parameters[p.triangles].mean(1)]) for p in found]
            points, normals = zip(*map(Patch.surface, found, places), strict=True)
        self._points, self._normals = np.concatenate(points), np.concatenate(normals)
        self._faces = np.repeat(np.arange(len(places)), [len(place) for place in places])

    def advancing(self, fields: Array, least: float) -> list[int]:
        """The faces that some velocity field (…, 4, 4) carries outward, and not just along or inward."""
        velocities = self._points @ fields[:, :3, :3].swapaxes(1, 2) + fields[:, None, :3, 3]
        return np.unique(self._faces[(velocities * self._normals).sum(2).max(0) > least]).tolist()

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
    return _welded(next(patches(skin.coarse[face].face, deflection, 0.5)))


def _welded(patch: Patch) -> Patch:
    """With seams and poles closed, so that they are not taken for borders."""
    if not len(patch.triangles):
        raise KernelFailure("The geometry kernel could not mesh a face.")
    _, kept, numbers = np.unique(patch.nodes.round(6) + 0.0, axis=0, return_index=True, return_inverse=True)
    return patch._replace(triangles=kept[numbers][patch.triangles])


def _eroded(patch: Patch, erosion: float) -> Array:
    """The nodes, sunk under the face, and those at its border drawn in along it."""
    nodes, normals = patch.nodes, _normals(patch)
    starts, ends, tips = (np.roll(patch.triangles, -turn, 1).ravel() for turn in range(3))
    is_border = ~np.isin(starts * len(nodes) + ends, ends * len(nodes) + starts)
    starts, ends, tips = starts[is_border], ends[is_border], tips[is_border]

    def inward(at: Indices) -> Array:
        across = np.cross(normals[at], nodes[ends] - nodes[starts])
        return across / np.maximum(lengths(across), 1e-9)[:, None]

    shifts, sums, border = np.zeros_like(nodes), np.zeros_like(nodes), np.concatenate([starts, ends])
    heights = ((nodes[tips] - nodes[starts]) * inward(tips)).sum(1, keepdims=True)
    shifts[tips] = inward(tips) * (erosion - heights).clip(0, erosion)  # inner nodes that the border would pass
    np.add.at(sums, border, np.concatenate([inward(starts), inward(ends)]))
    shifts[border] = 2 * erosion * sums[border] / np.maximum(lengths(sums[border]) ** 2, 1)[:, None]  # a blunted mitre
    return nodes + shifts - erosion * normals


def _normals(patch: Patch) -> Array:
    """The surface's own, or at a pole or an apex, where it has none, that of the triangles around the node."""
    first, second, third = patch.nodes[patch.triangles.T]
    normals = np.zeros_like(patch.nodes)
    np.add.at(normals, patch.triangles, np.cross(second - first, third - first)[:, None])
    normals /= np.maximum(lengths(normals), 1e-300)[:, None]
    own = patch.surface(patch.parameters)[1]
    return np.where((own * normals).sum(1, keepdims=True) > 0.9, own, normals)
