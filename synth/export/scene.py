"""What pictures and GLB files show: parts in poses, each with its look."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from synth.assembly.model import Instance
from synth.geometry.frames import Array, Pose, moved
from synth.geometry.mesh import Mesh
from synth.parts.part import Part

MARK = "#e0261c"
GHOST = "#aab4c0"
GHOST_OPACITY = 0.18

_MOST_REFITTED = 100

_meshes: WeakKeyDictionary[Part, Mesh] = WeakKeyDictionary()


def mesh_of(part: Part) -> Mesh:
    if part not in _meshes:
        from synth.geometry.kernel import meshing

        _meshes[part] = meshing.mesh_of(part.digest, part.solid)
    return _meshes[part]


@dataclass(frozen=True, eq=False, slots=True)
class Item:
    """One thing to draw. To hide it, leave it out."""

    mesh: Mesh
    pose: Pose
    colour: str
    """Written like `#8d949b`."""
    opacity: float = 1.0

    @classmethod
    def of(cls, instance: Instance) -> Item:
        part = instance.part
        return cls(mesh_of(part), instance.pose, part.colour, part.substance.opacity)

    def marked(self, colour: str = MARK) -> Item:
        return Item(self.mesh, self.pose, colour)

    def ghosted(self) -> Item:
        return Item(self.mesh, self.pose, GHOST, GHOST_OPACITY)


def corners_of(items: Iterable[Item]) -> Array:
    """The eight corners of a box around each item: its own box as placed, or an upright one if that is smaller."""
    items = list(items)
    boxes, poses = np.array([item.mesh.box for item in items]), np.array([item.pose for item in items])
    corners = box_corners(boxes) @ poses[:, :3, :3].transpose(0, 2, 1) + poses[:, None, :3, 3]
    # A part that was modelled askew fills little of its own box. Only large ones are worth a second look.
    sizes = boxes[:, 1] - boxes[:, 0]
    for index in np.argsort(-sizes.max(1), kind="stable")[:_MOST_REFITTED]:
        points = moved(poses[index], items[index].mesh.points).T.copy()
        if np.prod(np.ptp(points, axis=1)) < 0.99 * np.prod(sizes[index]):
            corners[index] = box_corners(np.array([points.min(1), points.max(1)]))
    return corners


def box_corners(boxes: Array) -> Array:
    return boxes[..., list(np.ndindex(2, 2, 2)), [0, 1, 2]]


def levels(colour: str) -> tuple[int, int, int]:
    red, green, blue = bytes.fromhex(colour.removeprefix("#"))
    return red, green, blue
