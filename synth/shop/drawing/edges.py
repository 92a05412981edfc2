"""The triangles and edges of placed meshes as they lie before a viewer, who looks down Z."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from synth.geometry.frames import Array, Pose
from synth.geometry.mesh import Mesh

Indices = NDArray[np.int64]
Flags = NDArray[np.bool_]

_EDGE_ON = 1e-4


class Body(NamedTuple):
    mesh: Mesh
    pose: Pose


class Scene(NamedTuple):
    triangles: Array
    """By triangle, corner and coordinate."""
    owners: Indices
    is_inside: Flags
    """Whether a triangle is seen from within a solid that has been cut open."""
    edges: Array
    """By edge, end and coordinate."""
    rims: Array
    """Where the cutting plane meets a surface."""
    rim_owners: Indices


class _Skeleton(NamedTuple):
    normals: Array
    ends: Indices
    sides: Indices
    """The two triangles of each edge."""
    is_sharp: Flags
    is_fold: Flags
    """One of the edges where a curved face runs smoothly into flat ones. Both would make a blot of a small radius."""


_skeletons: WeakKeyDictionary[Mesh, _Skeleton] = WeakKeyDictionary()


def scene_of(bodies: Sequence[Body], axes: Array, *, cut: float | None = None, all_edges: bool = False) -> Scene:
    """`axes` are the viewer's right, up and back. What is nearer than `cut` is taken away."""
    pieces = list(_pieces(bodies, axes, np.inf if cut is None else cut, all_edges))
    scene = Scene(*map(np.concatenate, zip(*pieces, strict=True)))
    return scene if cut is None else _cut_open(scene, cut)


def _pieces(bodies: Sequence[Body], axes: Array, cut: float, all_edges: bool) -> Iterator[Scene]:
    is_pictorial = np.abs(axes[2]).max() < 0.99  # a fold that faces us has no silhouette
    users: dict[Mesh, list[int]] = defaultdict(list)
    for number, (mesh, _) in enumerate(bodies):
        users[mesh].append(number)
    for mesh, numbers in users.items():
        skeleton, poses = _skeleton(mesh), axes @ np.array([bodies[number].pose[:3] for number in numbers])
        points = mesh.points @ poses[:, :, :3].transpose(0, 2, 1) + poses[:, None, :, 3]
        faces_us = poses[:, 2, :3] @ skeleton.normals.T > _EDGE_ON
        remains, is_cut = points[..., 2].min(1, keepdims=True) < cut, points[..., 2].max(1, keepdims=True) >= cut
        body, triangle = np.nonzero(remains & (faces_us | is_cut))
        first, second = faces_us[:, skeleton.sides[0]], faces_us[:, skeleton.sides[1]]
        is_drawn = skeleton.is_sharp | (skeleton.is_fold & is_pictorial)
        user, edge = np.nonzero(remains & ((first != second) | (is_drawn & (first | all_edges))))
        yield Scene(
            points[body[:, None], mesh.triangles[triangle]],
            np.array(numbers)[body],
            ~faces_us[body, triangle],
            points[user[:, None], skeleton.ends[edge]],
            np.empty((0, 2, 3)),
            np.empty(0, np.int64),
        )


def _skeleton(mesh: Mesh) -> _Skeleton:
    """An edge is sharp if it turns more than the facets of the faces beside it do."""
    if mesh not in _skeletons:
        a, b, c = mesh.points[mesh.triangles.T].astype(float)
        normals = np.cross(b - a, c - a)
        normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-30)
        ends, sides = _shared_edges(mesh)
        turns = np.arccos((normals[sides[0]] * normals[sides[1]]).sum(1).clip(-1, 1))
        faces = mesh.faces[sides]
        is_seam, steps = faces[0] != faces[1], np.zeros(mesh.faces.max() + 1)
        np.maximum.at(steps, faces[0, ~is_seam], turns[~is_seam])
        is_sharp = is_seam & (turns > np.minimum(0.6 * steps[faces].sum(0), 0.7) + 0.02)
        is_fold = _first_tangents(faces, steps[faces] < 0.01, is_seam & ~is_sharp)
        _skeletons[mesh] = _Skeleton(normals, ends, sides, is_sharp | (sides[0] == sides[1]), is_fold)
    return _skeletons[mesh]


def _first_tangents(faces: NDArray[np.int32], is_flat: Flags, is_smooth: Flags) -> Flags:
    flat, curved = np.where(is_flat[0], faces, faces[::-1])
    is_tangent, first = is_smooth & (is_flat[0] != is_flat[1]), np.full(faces.max() + 1, faces.max())
    np.minimum.at(first, curved[is_tangent], flat[is_tangent])
    return is_tangent & (flat == first[curved])


def _shared_edges(mesh: Mesh) -> tuple[Indices, Indices]:
    """Each edge's two points and two triangles. One without a neighbour has the same triangle twice."""
    places = np.rint(mesh.points.astype(float) * 1e3).astype(np.int64)
    welded = np.unique(places.view("V24").ravel(), return_inverse=True)[1]
    ends = np.stack([mesh.triangles, mesh.triangles[:, [1, 2, 0]]], -1).reshape(-1, 2).astype(np.int64)
    keys = np.sort(welded[ends]) @ [len(places), 1]
    order = keys.argsort(kind="stable")
    starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    first, last = order[starts], order[np.append(starts[1:], len(keys)) - 1]
    return ends[first], np.array([first, last]) // 3


def _cut_open(scene: Scene, level: float) -> Scene:
    stays = scene.triangles[..., 2] < level
    count = stays.sum(1)
    whole, split = np.flatnonzero(count == 3), np.flatnonzero((count == 1) | (count == 2))
    is_tip = count[split] == 1
    lone = (stays[split] == is_tip[:, None]).argmax(1)
    a, b, c = (scene.triangles[split, (lone + turn) % 3] for turn in range(3))
    ab, ac = _meeting(a, b, level), _meeting(a, c, level)
    pieces = ((a, ab, ac), is_tip), ((ab, b, c), ~is_tip), ((ab, c, ac), ~is_tip)
    triangles = np.concatenate([scene.triangles[whole], *(np.stack(corners, 1)[kept] for corners, kept in pieces)])
    source = np.concatenate([whole, *(split[kept] for _, kept in pieces)])
    rims, edges = np.stack([ab, ac], 1), scene.edges[scene.edges[..., 2].min(1) < level]
    edge, end = np.nonzero(edges[..., 2] >= level)
    edges[edge, end] = _meeting(edges[edge, 1 - end], edges[edge, end], level)
    return Scene(triangles, scene.owners[source], scene.is_inside[source], edges, rims, scene.owners[split])


def _meeting(start: Array, end: Array, level: float) -> Array:
    return start + (end - start) * ((level - start[:, 2]) / (end[:, 2] - start[:, 2]))[:, None]
