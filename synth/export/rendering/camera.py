"""Where a picture is taken from. Z is up."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from synth.export.scene import Item, corners_of
from synth.geometry.frames import ORIGIN, Array, Frame, Pose, Vector, X, Z, inverse, moved

Size = tuple[int, int]
"""Width and height in pixels."""

FRONT_RIGHT_ABOVE = (0.62, -1.0, 0.5)


@dataclass(frozen=True)
class Camera:
    eye: Vector
    target: Vector
    height: float
    """How many millimetres the picture spans from top to bottom, at the target."""
    perspective: bool = False
    near: float = 1.0
    """Whatever is less than this far in front of the eye is cut away."""

    @classmethod
    def at(cls, eye: Iterable[float], target: Iterable[float], angle: float = 70.0) -> Camera:
        """In perspective from a given place, which may be inside an assembly. `angle` is from top to bottom."""
        eye, target = Vector.of(eye), Vector.of(target)
        return cls(eye, target, 2 * (target - eye).length * math.tan(math.radians(angle / 2)), perspective=True)

    @classmethod
    def framing(
        cls,
        subject: Iterable[Item] | Array,
        size: Size,
        side: Iterable[float] = FRONT_RIGHT_ABOVE,
        *,
        angle: float = 0.0,
        margin: float = 0.06,
    ) -> Camera:
        """Shows all of some items or points, from the given side of them. Orthographic unless it has an `angle`."""
        points = (subject if isinstance(subject, np.ndarray) else corners_of(subject)).reshape(-1, 3)
        frame = _facing(ORIGIN, Vector.of(side))
        x, y, z = np.array(frame[1:]) @ points.T
        slope = math.tan(math.radians(angle / 2))
        upright, across = 1 - 2 * margin, (1 - 2 * margin) * size[0] / size[1]
        centre, halves = [], []
        depth = z - (middle := (z.max() + z.min()) / 2)
        for values, share in ((x, across), (y, upright)):
            low, high = (values - depth * slope * share).min(), (values + depth * slope * share).max()
            centre.append((low + high) / 2)
            halves.append((high - low) / 2 / share)
        half = max(*halves, 1e-3)
        distance = half / slope if slope else 2 * (half + float(depth.max())) + 1
        target = Vector.of(frame.point(centre[0], centre[1], middle))
        return cls(target + frame.z * float(distance), target, 2 * float(half), bool(slope), float(distance) / 1000)

    @cached_property
    def view(self) -> Pose:
        """Into the camera's frame: X to the right, Y up and Z back, out of the picture."""
        return inverse(_facing(self.eye, self.eye - self.target).pose)

    @property
    def distance(self) -> float:
        return (self.eye - self.target).length

    def project(self, points: ArrayLike, size: Size) -> Array:
        """Pixels from the picture's top left corner, or NaN for points that are behind the camera."""
        x, y, z = np.moveaxis(moved(self.view, points), -1, 0)
        pixels = np.stack(self.pixels(x, y, np.minimum(z, -self.near), size), -1)
        return np.where((z > -self.near)[..., None], np.nan, pixels)

    def pixels(self, x: Array, y: Array, z: Array, size: Size) -> tuple[Array, Array]:
        """As `project`, from coordinates in the camera's frame."""
        scale = size[1] / self.height * (self.distance / -z if self.perspective else 1.0)
        return size[0] / 2 + x * scale, size[1] / 2 - y * scale


def _facing(origin: Vector, back: Vector) -> Frame:
    right = Z.cross(back.unit())
    return Frame.along(origin, back.unit(), right if right.length > 1e-9 else X)
