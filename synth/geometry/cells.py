"""Convex cells and voids, a row each, with the measurements that the proofs of separation take of them.

A cell is measured under several affine maps at once, (rows, maps, 4, 4): as the convex hull of its images.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from synth.geometry.boxes import Indices, Mask
from synth.geometry.frames import Array


def lengths(vectors: Array) -> Array:
    return np.sqrt(np.einsum("...i,...i->...", vectors, vectors))


def crossed(first: Array, second: Array) -> Array:
    """Every cross product within each row: (rows, m, 3) and (rows, n, 3) to (rows, m × n, 3)."""
    return np.cross(first[:, :, None], second[:, None]).reshape(len(first), first.shape[1] * second.shape[1], 3)


def inverses(poses: Array) -> Array:
    result = np.zeros_like(poses)
    result[..., :3, :3] = poses[..., :3, :3].swapaxes(-1, -2)
    result[..., :3, 3] = -np.einsum("...ji,...j->...i", poses[..., :3, :3], poses[..., :3, 3])
    result[..., 3, 3] = 1
    return result


def images(maps: Array, points: Array) -> Array:
    """(rows, maps, 4, 4) and (rows, points, 3) to (rows, maps, points, 3)."""
    return points[:, None] @ maps[..., :3, :3].swapaxes(-1, -2) + maps[..., None, :3, 3]


class Cells(NamedTuple):
    """Each is a prism on a quadrilateral, less whatever lies outside a cylinder about its Z axis, or outside a ball."""

    pose: Array
    """In the part's frame, from the middle of the cylinder or ball."""
    quad: Array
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

    def reach(self, maps: Array, voids: Voids) -> Array:
        """A bound of the distance from each void's spine, with `maps` into the void's frame."""
        ends = np.zeros((len(maps), 2, 3))
        ends[..., 2] = (self.half_height * ~self.is_ball)[:, None] * [-1, 1]
        points = images(maps, np.concatenate([self.corners, ends], 1))
        points[..., 0] = np.maximum(np.abs(points[..., 0]) - voids.half_spine[:, None, None], 0)
        points[..., 2] *= voids.is_ball[:, None, None]
        distances, linear = lengths(points), maps[..., :3, :3]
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
    cells: Indices
    """The range of cells that it is taken from. Material added afterwards may fill it."""

    def take(self, rows: Indices | Mask) -> Voids:
        return Voids._make(column[rows] for column in self)
