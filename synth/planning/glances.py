"""Quick answers from meshes about parts that have no form features. What these leave open goes to the kernel."""

from __future__ import annotations

import numpy as np

from synth.geometry.arrays import lengths
from synth.geometry.boxes import Mask
from synth.geometry.cells import Cells
from synth.geometry.frames import Array, inverse, moved
from synth.geometry.overlaps import CONTACT
from synth.planning.surfaces import SAG, Surfaces, winding

_MOST_TESTS = 400_000  # of a point or cell against a triangle, for one answer


def is_pierced(fixed: Surfaces, moving: Surfaces, poses: Array) -> bool:
    """Whether a point well inside one part goes through the other's skin, between two poses in the fixed frame."""
    travel, back = poses[1, :3, 3] - poses[0, :3, 3], inverse(poses[0])
    return _crosses(moved(poses[0], moving.inner_points), travel, fixed.corners) or _crosses(
        moved(back, fixed.inner_points), back[:3, :3] @ -travel, moving.corners
    )


def _crosses(points: Array, travel: Array, corners: Array) -> bool:
    if not travel.any():
        points = points[((corners.min((0, 1)) < points) & (points < corners.max((0, 1)))).all(1)]
        return any(winding(corners - point) > 0.9 for point in points[:: len(points) // 12 + 1])
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    is_facing = normals @ travel < -0.05 * lengths(normals) * np.linalg.norm(travel)
    corners, normals = corners[is_facing], normals[is_facing]
    points = points[:: len(points) * len(corners) // _MOST_TESTS + 1]
    shares = ((corners[:, 0] * normals).sum(1) - points @ normals.T) / (normals @ travel)
    walls = np.cross(corners[:, [1, 2, 0]] - corners, travel)
    is_within = (np.einsum("pi,tki->ptk", points, walls) >= (walls * corners).sum(2)).all(2)
    return bool((is_within & (shares > 0) & (shares < 1)).any())


def is_passed(fixed: Surfaces, cells: Cells, poses: Array) -> bool:
    """Whether convex cells stay off a part's skin and outside it, allowing for what the mesh cuts from its curves."""
    if len(cells.radius) * len(fixed.corners) > _MOST_TESTS / 20:
        return False
    travel, starts = poses[1, :3, 3] - poses[0, :3, 3], poses[0] @ cells.pose
    for start, corners, edges, normals in zip(starts, cells.corners, cells.edges, cells.normals, strict=True):
        hull, edges = moved(start, corners), np.vstack([edges @ start[:3, :3].T, travel])
        axes = np.vstack([normals @ start[:3, :3].T, np.cross(edges, travel)])
        if (
            not _misses(fixed, np.vstack([hull, hull + travel]), edges, axes)
            or winding(fixed.corners - hull.mean(0)) > 0.1
        ):
            return False
    return True


def _misses(fixed: Surfaces, hull: Array, edges: Array, axes: Array) -> bool:
    """By separating axes: the hull's own first, which clear most triangles."""
    corners, margins = fixed.corners, np.where(fixed.is_curved, 2 * SAG, -CONTACT)
    is_left = ~_parted(corners, hull, np.broadcast_to(axes, (len(corners), *axes.shape)), margins)
    corners, margins = corners[is_left], margins[is_left]
    sides = corners[:, [1, 2, 0]] - corners
    crossed = np.cross(sides[:, :, None], edges).reshape(len(corners), 3 * len(edges), 3)
    return bool(
        _parted(corners, hull, np.concatenate([np.cross(sides[:, :1], sides[:, 1:2]), crossed], 1), margins).all()
    )


def _parted(corners: Array, hull: Array, axes: Array, margins: Array) -> Mask:
    own, other, sizes = axes @ corners.swapaxes(1, 2), axes @ hull.T, lengths(axes)
    gaps = np.maximum(own.min(2) - other.max(2), other.min(2) - own.max(2))
    return ((sizes > 1e-6) & (gaps >= margins[:, None] * sizes)).any(1)
