"""From items to the lit triangles that a camera can see."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from synth.export.rendering.camera import Camera, Size
from synth.export.scene import Item, box_corners
from synth.geometry.frames import Array, Vector
from synth.geometry.mesh import Mesh

Indices = NDArray[np.int64]

_BATCH = 100_000  # triangles at a time, which bounds the memory
_SPECK = 3.0  # samples across; an item no larger is drawn as one triangle
_KEY_LIGHT, _FILL_LIGHT = np.array(Vector(-0.4, 0.6, 0.69).unit()), np.array(Vector(0.8, -0.1, 0.6).unit())


class Facets(NamedTuple):
    """Arrays with a column for each triangle. Those with three rows have one for each corner."""

    x: Array
    y: Array
    z: Array
    """In the camera's frame, while `x` and `y` are in samples."""
    light: Array
    item: Indices
    face: Indices


def facets(items: Sequence[Item], camera: Camera, size: Size) -> Iterator[Facets]:
    """The triangles that face the camera, in batches."""
    waiting: list[Facets] = []
    for piece in _pieces(items, camera, size):
        waiting.append(piece)
        if sum(len(batch.item) for batch in waiting) > _BATCH / 4:
            yield _joined(waiting)
            waiting = []
    if waiting:
        yield _joined(waiting)


def _joined(batches: Sequence[Facets]) -> Facets:
    return Facets(*(np.concatenate(arrays, -1) for arrays in zip(*batches, strict=True)))


def _pieces(items: Sequence[Item], camera: Camera, size: Size) -> Iterator[Facets]:
    """Items that share a mesh are worked on together."""
    users: dict[Mesh, list[int]] = defaultdict(list)
    for number, item in enumerate(items):
        users[item.mesh].append(number)
    for mesh, listed in users.items():
        numbers, poses = np.array(listed), camera.view @ np.array([items[number].pose for number in listed])
        x, y, z = _placed(poses, box_corners(mesh.box))
        behind = z > -camera.near
        x, y = camera.pixels(x, y, np.minimum(z, -camera.near), size)
        left, right, top, bottom = x.min(1), x.max(1), y.min(1), y.max(1)
        in_view = ~behind.any(1) & (right > 0) & (left < size[0]) & (bottom > 0) & (top < size[1])
        is_speck = in_view & (np.maximum(right - left, bottom - top) <= _SPECK)
        if is_speck.any():
            yield _specks(numbers[is_speck], *(values[is_speck].mean(1) for values in (x, y, z)))
        shown = np.flatnonzero((in_view & ~is_speck) | (behind.any(1) & ~behind.all(1)))
        for start in range(0, len(shown), step := _BATCH // len(mesh.triangles) + 1):
            some = shown[start : start + step]
            yield _facing(mesh, numbers[some], poses[some], camera, size)


def _specks(numbers: Indices, x: Array, y: Array, z: Array) -> Facets:
    """Each covers a sample wherever it falls, so a model of nothing but small parts still shows."""
    across, down = np.array([[-1.2, 1.2, 0], [-0.6, -0.6, 1.4]])[..., None]
    return Facets(x + across, y + down, np.tile(z, (3, 1)), np.ones((3, len(z))), numbers, np.zeros_like(numbers))


def _placed(poses: Array, points: NDArray[np.floating]) -> Array:
    """Indexed by coordinate, pose and point."""
    rows = poses[:, :3].transpose(1, 0, 2)
    return rows[..., :3] @ points.T + rows[..., 3:]


def _facing(mesh: Mesh, numbers: Indices, poses: Array, camera: Camera, size: Size) -> Facets:
    # Which side of a triangle is seen is cheapest to tell in the mesh's own frame.
    first, second, third = mesh.points[mesh.triangles.T].astype(float)
    normals = np.cross(second - first, third - first)
    if camera.perspective:
        eyes = -np.einsum("nij,ni->nj", poses[:, :3, :3], poses[:, :3, 3])
        pose, triangle = np.nonzero(eyes @ normals.T > (normals * first).sum(1))
    else:
        pose, triangle = np.nonzero(poses[:, 2, :3] @ normals.T > 0)
    corners = mesh.triangles.T.take(triangle, 1) + pose * len(mesh.points)
    x, y, z = _placed(poses, mesh.points)
    light = _light(poses, mesh)
    if z.max() <= -camera.near:
        x, y = camera.pixels(x, y, z, size)
        x, y, z, light = (values.take(corners) for values in (x, y, z, light))
    else:
        (x, y, z, light), source = _clipped(np.array([v.take(corners) for v in (x, y, z, light)]), -camera.near)
        (x, y), pose, triangle = camera.pixels(x, y, z, size), pose[source], triangle[source]
    return Facets(x, y, z, light, numbers[pose], mesh.faces[triangle].astype(np.int64))


def _light(poses: Array, mesh: Mesh) -> Array:
    """A soft lamp over the viewer's left shoulder and a weak one on the right."""
    key, fill = (lamp @ poses[:, :3, :3] @ mesh.normals.T for lamp in (_KEY_LIGHT, _FILL_LIGHT))
    return 0.5 + 0.64 * ((key + 1) / 2) ** 2 + 0.1 * np.maximum(fill, 0)


def _clipped(values: Array, limit: float) -> tuple[Array, Indices]:
    """What lies at z ≤ `limit` of triangles given by value, corner and triangle, and where each piece came from."""
    inside = values[2] <= limit
    count = inside.sum(0)
    whole, cut = np.flatnonzero(count == 3), np.flatnonzero((count == 1) | (count == 2))
    is_tip = count[cut] == 1
    odd = (inside[:, cut] == is_tip).argmax(0)  # the corner that is alone on its side
    a, b, c = (values[:, (odd + turn) % 3, cut] for turn in range(3))
    ab, ac = (a + (other - a) * (limit - a[2]) / (other[2] - a[2]) for other in (b, c))
    pieces = ((a, ab, ac), is_tip), ((ab, b, c), ~is_tip), ((ab, c, ac), ~is_tip)
    triangles = [values[..., whole], *(np.stack(corners, 1)[..., kept] for corners, kept in pieces)]
    return np.concatenate(triangles, -1), np.concatenate([whole, *(cut[kept] for _, kept in pieces)])
