"""Whole constraints, made of two semi-constraints, and the one formula that measures them all."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from synth.geometry.frames import Array, Vector
from synth.parts.features import AssemblyFeature, Label, SemiConstraint

LENGTH_TOLERANCE = 1e-6  # mm
ANGLE_TOLERANCE = 1e-6  # radians
LEVER = 100.0  # mm; weighs angles against lengths wherever the two meet in one matrix


class Demand(NamedTuple):
    """What a constraint asks of its two points and two directions. A zero asks nothing."""

    along: float = 0
    """The points are `stand_off` apart along the normal, which is the first direction."""
    across: float = 0
    """The points are `apart` across the normal."""
    sense: float = 0
    """The directions agree (1) or are opposed (−1)."""
    parallel: float = 0
    square: float = 0
    stand_off: float = 0
    apart: float = 0
    normal_is_second: float = 0


DEMANDS = {
    Label.COPLANAR: Demand(along=1, sense=-1),
    Label.FLUSH: Demand(along=1, sense=1),
    Label.AXIS: Demand(across=1, parallel=1),
    Label.EDGE: Demand(across=1, parallel=1),
    Label.POINT: Demand(across=1),  # a point has no direction, so all of the offset is across it
    Label.ANGLE: Demand(sense=1),
    Label.TANGENT: Demand(along=1, sense=-1),
}


class Constraint(NamedTuple):
    """The paper's attribute-pair association. Each half is in the frame of its own part."""

    name: str
    first: SemiConstraint
    second: SemiConstraint
    demand: Demand
    is_setting: bool = False
    """A setting puts a joint at its position. It is measured like the rest, but takes no freedom away."""


class Gap(NamedTuple):
    millimetres: float
    radians: float

    @property
    def is_closed(self) -> bool:
        return self.millimetres <= LENGTH_TOLERANCE and self.radians <= ANGLE_TOLERANCE

    def __str__(self) -> str:
        length = [f"{self.millimetres:.6g} mm"] if self.millimetres > LENGTH_TOLERANCE else []
        angle = [f"{math.degrees(self.radians):.6g}°"] if self.radians > ANGLE_TOLERANCE else []
        return " and ".join(length + angle) or "nothing"


def paired(first: AssemblyFeature, second: AssemblyFeature) -> Iterator[Constraint]:
    """Entities with the same label pair up in the order written."""
    waiting: dict[Label, list[SemiConstraint]] = defaultdict(list)
    for entity in reversed(second.entities):
        waiting[entity.label].append(entity)
    for entity in first.entities:
        other = waiting[entity.label].pop()
        yield Constraint(entity.label.value, entity, other, _demand(entity, other), entity.label == Label.ANGLE)


def _demand(first: SemiConstraint, second: SemiConstraint) -> Demand:
    if first.radius and second.radius:
        return Demand(across=1, parallel=1, apart=first.radius + second.radius)
    if first.radius:
        return Demand(along=1, square=1, stand_off=-first.radius, normal_is_second=1)
    if second.radius:
        return Demand(along=1, square=1, stand_off=second.radius)
    return DEMANDS[first.label]


class Table(NamedTuple):
    """Many constraints as arrays."""

    points: NDArray[Any]
    """Indexed by (..., constraint, half, coordinate), like `directions`."""
    directions: NDArray[Any]
    demands: Array

    @classmethod
    def of(cls, constraints: Iterable[Constraint]) -> Table:
        rows = [(*c.first.at, *c.second.at, *c.first.direction, *c.second.direction, *c.demand) for c in constraints]
        table = np.array(rows, float).reshape(-1, 12 + len(Demand._fields))
        return cls(table[:, :6].reshape(-1, 2, 3), table[:, 6:12].reshape(-1, 2, 3), table[:, 12:])

    def placed(self, poses: Array) -> Table:
        """`poses` has one for each half of each constraint, or two that serve them all."""
        turns = poses[..., :3, :3]
        points = (turns @ self.points[..., None])[..., 0] + poses[..., :3, 3]
        return Table(points, (turns @ self.directions[..., None])[..., 0], self.demands)

    def residuals(self) -> NDArray[Any]:
        """For each constraint three lengths and three angles, all zero when it holds. Analytic, for `derivatives`."""
        along, across, sense, parallel, square, stand_off, apart, normal_is_second = self.demands.T[..., None]
        first, second = self.directions[..., 0, :], self.directions[..., 1, :]
        normal = np.where(normal_is_second, second, first)
        offset = self.points[..., 1, :] - self.points[..., 0, :]
        height = _dot(offset, normal)
        sideways = offset - height * normal
        if apart.any():
            sideways = sideways + 1e-9 * (apart > 0) * (_dot(sideways, sideways).real < 1e-20) * _ASKEW
            sideways = sideways * (1 - apart / np.sqrt(_dot(sideways, sideways) + (apart == 0)))
        lengths = along * (height - stand_off) * normal + across * sideways
        angles = sense**2 * second - sense * first + parallel * cross(first, second)
        return np.concatenate([lengths, angles + square * _dot(first, second) * normal], axis=-1)

    def gaps(self) -> Array:
        """For each constraint, how far it is from holding: millimetres, then radians."""
        lengths, chords = np.linalg.norm(self.residuals().reshape(-1, 2, 3), axis=2).T
        scale = np.where(Demand(*self.demands.T).sense, 2.0, 1.0)  # a difference is a chord; the others are sines
        return np.column_stack([lengths, scale * np.arcsin(np.minimum(chords / scale, 1))])

    def holds(self) -> bool:
        return bool((self.gaps() <= (LENGTH_TOLERANCE, ANGLE_TOLERANCE)).all())

    def reversed_lines(self) -> int:
        """How many pairs of axes or edges point against each other."""
        return int((self.directions.prod(axis=1).sum(axis=1) * Demand(*self.demands.T).parallel < 0).sum())

    def weighted(self) -> NDArray[Any]:
        return self.residuals() * _WEIGHTS

    def derivatives(self, half: int, centres: Array | Vector) -> Array:
        """How `weighted` changes as one half turns about `centres` and moves: indexed by (constraint, residual, twist).

        The complex step makes it exact, with no second formula to keep in step. Turns are in units of 1 / LEVER.
        """
        points, directions = (np.repeat(array[None], 6, axis=0).astype(complex) for array in self[:2])
        points[:, :, half] += _STEP * (cross(_SPINS, self.points[:, half] - centres) + _SHIFTS)
        directions[:, :, half] += _STEP * cross(_SPINS, self.directions[:, half])
        return (Table(points, directions, self.demands).weighted().imag / _STEP.imag).transpose(1, 2, 0)


def open_gaps(constraints: Sequence[Constraint], gaps: Array) -> str:
    """The constraints that do not hold, in words."""
    measured = zip(constraints, map(Gap._make, gaps.tolist()), strict=True)
    return ", ".join(f"{constraint.name} is off by {gap}" for constraint, gap in measured if not gap.is_closed)


def cross(a: NDArray[Any], b: NDArray[Any]) -> NDArray[Any]:
    """`np.cross`, less its overhead on small arrays."""
    return a[..., _NEXT] * b[..., _PREVIOUS] - a[..., _PREVIOUS] * b[..., _NEXT]


def _dot(a: NDArray[Any], b: NDArray[Any]) -> NDArray[Any]:
    return (a * b).sum(-1, keepdims=True)


_NEXT, _PREVIOUS = np.array([1, 2, 0]), np.array([2, 0, 1])
_WEIGHTS = np.repeat([1.0, LEVER], 3)
_STEP = 1e-30j
_SPINS, _SHIFTS = np.eye(6)[:, None, :3] / LEVER, np.eye(6)[:, None, 3:]
_ASKEW = np.array([0.6, 0.48, 0.64])  # parts two cylinders that lie on one axis, where no side is nearer than another
