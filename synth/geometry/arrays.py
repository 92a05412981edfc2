"""Many vectors and poses at once, as stacks of arrays. `frames` has the same for one at a time."""

from __future__ import annotations

import numpy as np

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
