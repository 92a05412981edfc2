"""A solid's surface as triangles, for pictures and viewers. No check relies on it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from synth.geometry.frames import Array


@dataclass(frozen=True, eq=False)
class Mesh:
    """Faces share no points, so normals are smooth within a face and break at its edges."""

    points: NDArray[np.float32]
    normals: NDArray[np.float32]
    triangles: NDArray[np.int32]
    """Anticlockwise, seen from outside."""
    faces: NDArray[np.int32]
    """For each triangle, the number of the solid's face that it lies on."""

    @classmethod
    def of(cls, points: Array, triangles: NDArray[np.int32], faces: NDArray[np.int32]) -> Mesh:
        """Closes the seams of round faces and works out the normals."""
        keys = np.zeros((len(points), 4), np.int64)
        keys[:, :3], keys[triangles, 3] = np.rint(points * 1e5), faces[:, None]
        _, first, welded = np.unique(keys.view("V32").ravel(), return_index=True, return_inverse=True)
        points, triangles = points[first], welded[triangles].astype(np.int32)
        proper = (triangles != triangles[:, [1, 2, 0]]).all(1)  # those at a sphere's poles collapse
        triangles, faces = triangles[proper], faces[proper]
        return cls(points.astype(np.float32), _normals(points, triangles).astype(np.float32), triangles, faces)

    @cached_property
    def box(self) -> Array:
        return np.array([self.points.min(0), self.points.max(0)], float)

    def to_bytes(self) -> bytes:
        arrays = np.int32(len(self.points)), self.points, self.normals, self.triangles, self.faces
        return b"".join(array.tobytes() for array in arrays)

    @classmethod
    def from_bytes(cls, stored: bytes) -> Mesh:
        words = np.frombuffer(stored, np.int32)
        vectors, indices = np.split(words[1:], [6 * words[0]])
        points, normals = vectors.view(np.float32).reshape(2, -1, 3)
        triangles, faces = np.split(indices, [len(indices) // 4 * 3])
        return cls(points, normals, triangles.reshape(-1, 3), faces)


def _normals(points: Array, triangles: NDArray[np.int32]) -> Array:
    """Each triangle counts by its angle at the point, so the result does not depend on how a face was cut up."""
    corners = points[triangles]
    sides = corners[:, [1, 2, 0]] - corners
    crossed = np.cross(sides[:, 0], sides[:, 1])
    area = np.linalg.norm(crossed, axis=1, keepdims=True)
    angles = np.arctan2(area, -(sides * sides[:, [2, 0, 1]]).sum(2))
    units = crossed / np.maximum(area, 1e-30)
    sums = np.stack([np.bincount(triangles.ravel(), (angles * u[:, None]).ravel(), len(points)) for u in units.T], 1)
    sums[~sums.any(1)] = 0, 0, 1
    return sums / np.linalg.norm(sums, axis=1, keepdims=True)
