"""Vectors and frames for describing parts, and 4 × 4 poses for placing them."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Pose = Array
"""A rigid motion as a 4 × 4 matrix acting on column vectors."""

IDENTITY: Pose = np.eye(4)
IDENTITY.flags.writeable = False


class Vector(NamedTuple):
    """Plain floats, because numpy costs ten times as much on three numbers. `a @ b` is the dot product."""

    x: float
    y: float
    z: float

    @classmethod
    def of(cls, numbers: Iterable[float]) -> Vector:
        x, y, z = numbers
        return cls(float(x), float(y), float(z))

    def __add__(self, other: Vector) -> Vector:  # type: ignore[override]
        return Vector(self[0] + other[0], self[1] + other[1], self[2] + other[2])

    def __sub__(self, other: Vector) -> Vector:
        return Vector(self[0] - other[0], self[1] - other[1], self[2] - other[2])

    def __mul__(self, factor: float) -> Vector:  # type: ignore[override]
        return Vector(self[0] * factor, self[1] * factor, self[2] * factor)

    def __rmul__(self, factor: float) -> Vector:  # type: ignore[override]
        return self * factor

    def __neg__(self) -> Vector:
        return self * -1.0

    def __matmul__(self, other: Vector) -> float:
        return self[0] * other[0] + self[1] * other[1] + self[2] * other[2]

    def __str__(self) -> str:
        return "(" + ", ".join(f"{round(value, 4) + 0.0:.10g}" for value in self) + ")"

    @property
    def length(self) -> float:
        return math.hypot(*self)

    def unit(self) -> Vector:
        length = self.length
        return Vector(self[0] / length, self[1] / length, self[2] / length)

    def cross(self, other: Vector) -> Vector:
        (a, b, c), (d, e, f) = self, other
        return Vector(b * f - c * e, c * d - a * f, a * e - b * d)

    def across(self, axis: Vector) -> Vector:
        """The part of this vector that is square to the unit vector `axis`."""
        return self - axis * (self @ axis)

    def perpendicular(self) -> Vector:
        """A unit vector square to this unit vector, the same one every time."""
        return (X if abs(self[0]) < 0.8 else Y).across(self).unit()

    def turned(self, axis: Vector, degrees: float) -> Vector:
        cosine, sine = cos_sin(degrees)
        return self * cosine + axis.cross(self) * sine + axis * ((axis @ self) * (1 - cosine))


ORIGIN, X, Y, Z = Vector(0.0, 0.0, 0.0), Vector(1.0, 0.0, 0.0), Vector(0.0, 1.0, 0.0), Vector(0.0, 0.0, 1.0)


def cos_sin(degrees: float) -> tuple[float, float]:
    """Exact at right angles, so that square things stay square to the last bit."""
    if degrees % 90 == 0:
        return ((1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0))[int(degrees // 90) % 4]
    return math.cos(math.radians(degrees)), math.sin(math.radians(degrees))


class Frame(NamedTuple):
    """A right-handed frame: a pose that can be hashed and compared."""

    origin: Vector = ORIGIN
    x: Vector = X
    y: Vector = Y
    z: Vector = Z

    @classmethod
    def along(cls, origin: Vector, z: Vector, x: Vector | None = None) -> Frame:
        x = z.perpendicular() if x is None else x.across(z).unit()
        return cls(origin, x, z.cross(x), z)

    @classmethod
    def of(cls, pose: Pose) -> Frame:
        x, y, z, origin = pose[:3].T.tolist()
        return cls(Vector(*origin), Vector(*x), Vector(*y), Vector(*z))

    @property
    def pose(self) -> Pose:
        return np.array([*zip(self.x, self.y, self.z, self.origin, strict=True), (0.0, 0.0, 0.0, 1.0)])

    def direction(self, u: float, v: float, w: float = 0.0) -> Vector:
        _, x, y, z = self
        return Vector(x[0] * u + y[0] * v + z[0] * w, x[1] * u + y[1] * v + z[1] * w, x[2] * u + y[2] * v + z[2] * w)

    def point(self, u: float, v: float, w: float = 0.0) -> Vector:
        return self.origin + self.direction(u, v, w)

    def local(self, point: Vector) -> Vector:
        offset = point - self.origin
        return Vector(offset @ self.x, offset @ self.y, offset @ self.z)

    def carrying(self, other: Frame) -> Frame:
        """`other`, given in this frame, in this frame's parent."""
        return Frame(self.point(*other.origin), *(self.direction(*axis) for axis in other[1:]))


def inverse(pose: Pose) -> Pose:
    result = IDENTITY.copy()
    result[:3, :3] = pose[:3, :3].T
    result[:3, 3] = result[:3, :3] @ -pose[:3, 3]
    return result


def translation(offset: ArrayLike) -> Pose:
    result = IDENTITY.copy()
    result[:3, 3] = offset
    return result


def rotation(axis: Vector, degrees: float, through: Vector = ORIGIN) -> Pose:
    """A right-handed turn about a line."""
    x, y, z = (unit.turned(axis, degrees) for unit in (X, Y, Z))
    return Frame(through - through.turned(axis, degrees), x, y, z).pose


def displacement(twist: Array, about: Vector) -> Pose:
    """The motion that turns about `about` by `twist[:3]` (radians) and then moves by `twist[3:]`."""
    spin = Vector.of(twist[:3])
    pose = rotation(spin.unit(), math.degrees(spin.length), about) if spin.length else IDENTITY.copy()
    pose[:3, 3] += twist[3:]
    return pose


def moved(pose: Pose, points: ArrayLike) -> Array:
    return np.asarray(points) @ pose[:3, :3].T + pose[:3, 3]


def moved_box(pose: Pose, box: Array) -> Array:
    """The box (low corner, high corner) around a box that has been moved."""
    centre, reach = moved(pose, box.mean(0)), np.abs(pose[:3, :3]) @ (box[1] - box[0]) / 2
    return np.array([centre - reach, centre + reach])
