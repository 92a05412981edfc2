"""Convex cells and voids, a row each, with the measurements that the proofs of separation take of them.

A cell is measured under several affine maps at once, (rows, maps, 4, 4): as the convex hull of its images.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from synth.geometry.arrays import images, inverses, lengths
from synth.geometry.boxes import Indices, Mask
from synth.geometry.frames import Array


class Cells(NamedTuple):
    """Each is a prism on a quadrilateral, less whatever lies outside a cylinder about its Z axis, or outside a ball."""

    pose: Array
    """In the part's frame, from the middle of the cylinder or ball."""
    quad: Array
    """Anticlockwise."""
    half_height: Array
    radius: Array
    is_ball: Mask

    def take(self, rows: Indices | Mask) -> Cells:
        return Cells(self.pose[rows], self.quad[rows], self.half_height[rows], self.radius[rows], self.is_ball[rows])

    @property
    def corners(self) -> Array:
        corners = np.empty((len(self.quad), 2, 4, 3))
        corners[..., :2] = self.quad[:, None]
        corners[..., 2] = self.half_height[:, None, None] * [[-1], [1]]
        return corners.reshape(-1, 8, 3)

    @property
    def edges(self) -> Array:
        edges = np.zeros((len(self.quad), 5, 3))
        edges[:, :4, :2], edges[:, 4, 2] = self.quad[:, [1, 2, 3, 0]] - self.quad, 1
        return edges

    @property
    def normals(self) -> Array:
        return self.edges[..., [1, 0, 2]] * [1, -1, 1]

    def extents(self, maps: Array, axes: Array) -> tuple[Array, Array]:
        """Bounds, low and high, of the products of the cell's points with each of `axes` (rows, axes, 3)."""
        products = axes[:, None] @ maps[..., :3, :]
        x, y, z, shift = np.moveaxis(products, -1, 0)
        quad = self.quad.transpose(2, 1, 0)[..., None, None]
        flat, along = quad[0] * x + quad[1] * y, self.half_height[:, None, None] * np.abs(z)
        is_ball = self.is_ball[:, None, None]
        round_ = self.radius[:, None, None] * np.sqrt(x * x + y * y + is_ball * z * z) + ~is_ball * along
        low, high = shift - np.minimum(along - flat.min(0), round_), shift + np.minimum(along + flat.max(0), round_)
        return low.min(1), high.max(1)

    def boxes(self, maps: Array) -> Array:
        return np.stack(self.extents(maps, np.eye(3)[None]), 1)

    def depths(self, points: Array) -> Array:
        """How far within its row's cell each point (rows, points, 3) of the part lies; negative outside."""
        points = images(inverses(self.pose)[:, None], points)[:, 0]
        normals = self.normals[:, :4, :2]
        sizes = lengths(normals)[:, None]
        behind = (self.quad * normals).sum(2)[:, None] - points[..., :2] @ normals.swapaxes(1, 2)
        walls = np.divide(behind, sizes, out=np.full_like(behind, np.inf), where=sizes > 1e-9).min(2)
        caps = self.half_height[:, None] - np.abs(points[..., 2])
        points[..., 2] *= self.is_ball[:, None]
        return np.minimum(np.minimum(walls, caps), self.radius[:, None] - lengths(points))

    def reach(self, maps: Array, voids: Voids) -> Array:
        """A bound of the distance from each void's spine, with `maps` into the void's frame."""
        ends = np.zeros((len(maps), 2, 3))
        ends[..., 2] = (self.half_height * ~self.is_ball)[:, None] * [-1, 1]
        points = images(maps, np.concatenate([self.corners, ends], 1))
        distances, linear = voids.off_spine(points), maps[..., :3, :3]
        stretch = np.sqrt(np.abs(linear.swapaxes(-1, -2) @ linear).sum(-1).max(-1))  # Gershgorin's bound
        return np.minimum(distances[..., :8].max(2), distances[..., 8:].max(2) + self.radius[:, None] * stretch).max(1)


class Voids(NamedTuple):
    """Each is within `radius` of a spine along its X axis, behind its walls, and from 0 to `height` along Z."""

    entry: Array
    """From the part's frame into the void's."""
    walls: Array
    """Rows of an outward unit normal and its distance from the origin; zeros where there is no wall."""
    height: Array
    half_spine: Array
    radius: Array
    is_ball: Mask
    is_whole: Mask
    """Whether it is all that its feature takes away."""
    cells: Indices
    """The range of cells that it is taken from. Material added afterwards may fill it."""

    def take(self, rows: Indices | Mask) -> Voids:
        return Voids._make(column[rows] for column in self)

    def off_spine(self, points: Array) -> Array:
        """For points (rows, maps, points, 3) in the voids' frames."""
        x, y, z = np.moveaxis(points, -1, 0)
        x = np.maximum(np.abs(x) - self.half_spine[:, None, None], 0)
        return np.sqrt(x * x + y * y + z * z * self.is_ball[:, None, None])

    def distances(self, points: Array) -> Array:
        """How far outside its row's void each point (rows, points, 3) of the part is sure to lie, or zero."""
        points = images(self.entry[:, None], points)
        round_, local = self.off_spine(points)[:, 0] - self.radius[:, None], points[:, 0]
        walls = (local @ self.walls[..., :3].swapaxes(1, 2) - self.walls[:, None, :, 3]).max(2)
        caps = np.maximum(-local[..., 2], local[..., 2] - self.height[:, None]) * ~self.is_ball[:, None]
        return np.maximum(np.maximum(round_, walls), np.maximum(caps, 0))
