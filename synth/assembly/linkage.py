"""The small numeric solve, for loops that must take up freedom."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from synth.assembly.closed_form import placements
from synth.assembly.constraints import LEVER, Constraint, Demand, Table, cross
from synth.assembly.freedom import RANK_TOLERANCE, null_space
from synth.geometry.frames import IDENTITY, Array, Pose, Vector, displacement
from synth.parts.features import Label, SemiConstraint

MAX_BODIES = 100
MAX_ITERATIONS = 60
SHAKES = (0.3, 0.3, 1.0, 1.0, 2.0, 2.0, 2.0, 2.0, 2.0, 2.0)  # radians, for the starts after the first

Shifts = Array
"""For each body, its displacement from where it lay when the linkage was described. Body 0 never moves."""


class Link(NamedTuple):
    """Constraints between two parts, with the body that each part belongs to and the part's pose."""

    bodies: tuple[int, int]
    poses: tuple[Pose, Pose]
    constraints: Sequence[Constraint]


@dataclass(frozen=True)
class Linkage:
    size: int
    table: Table
    bodies: NDArray[np.intp]
    """For each half of each constraint."""

    @classmethod
    def of(cls, size: int, links: Iterable[Link]) -> Linkage:
        rows = [(link, constraint) for link in links for constraint in link.constraints]
        poses = np.array([link.poses for link, _ in rows]).reshape(-1, 2, 4, 4)
        bodies = np.array([link.bodies for link, _ in rows], np.intp).reshape(-1, 2)
        return cls(size, Table.of(constraint for _, constraint in rows).placed(poses), bodies)

    @property
    def at_rest(self) -> Shifts:
        return np.repeat(IDENTITY[None], self.size, axis=0)

    def at(self, shifts: Shifts) -> Table:
        return self.table.placed(shifts[self.bodies])

    def closed(self, start: Shifts) -> Shifts | None:
        """The nearby place where every constraint holds, by damped Gauss-Newton steps of least motion."""
        shifts, residual, damping = start, self._residual(start), 1e-9
        for _ in range(MAX_ITERATIONS):
            if np.abs(residual).max(initial=0) < 1e-10:
                break
            left, values, right = np.linalg.svd(self._jacobian(shifts, self), full_matrices=False)
            while damping < 1e6:
                gains = np.where(values > RANK_TOLERANCE / 100, values / (values**2 + damping), 0)
                trial = self._stepped(shifts, -(gains * (residual @ left)) @ right)
                if (after := self._residual(trial)) @ after < residual @ residual:
                    break
                damping = max(damping * 10, 1e-4)
            else:
                break
            stalled = after @ after > (1 - 1e-3) * (residual @ residual)
            shifts, residual, damping = trial, after, damping / 10
            if stalled:
                break
        return shifts if self.at(shifts).holds() else None

    def closures(self) -> Iterator[Shifts]:
        """The places where every constraint holds: for one moving body all of them, else those that a search finds."""
        has_cylinders = any(Demand(*demand).square or Demand(*demand).apart for demand in self.table.demands)
        if self.size == 2 and not has_cylinders:
            constraints = list(self._from_the_ground())
            for frame in placements(constraints, (constraints[0].second.at,) * 2):
                if self.at(shifts := np.array([IDENTITY, frame.pose])).holds():
                    yield shifts
        elif self.size > 1:
            yield from self._searched()

    def nearest_miss(self, other: Linkage) -> Table:
        """The constraints of `other`, as close to holding as this linkage can bring them."""
        tables = (other.at(self.settled(start, other)) for start in islice(self._searched(), 6))
        return min(tables, key=lambda table: round(float(np.square(table.weighted()).sum()), 6))

    def nudged(self) -> Shifts:
        """A place a little way along the freedom, off any dead point."""
        free = self.freedom(self.at_rest)
        step = np.random.default_rng(0).uniform(1, 2, len(free)) @ free
        shifts = self.closed(self._stepped(self.at_rest, step))
        return self.at_rest if shifts is None else shifts

    def idles(self, body: int, twist: Array) -> bool:
        """Whether a turn of one body leaves all its planes, lines and points where they are."""
        rows, halves = np.nonzero(self.bodies == body)
        velocities = twist[3:] + cross(twist[:3], self.table.points[rows, halves])
        is_plane = Demand(*self.table.demands[rows].T).across == 0
        drift = np.hstack(
            [velocities[~is_plane].ravel(), cross(twist[:3], self.table.directions[rows, halves]).ravel()]
        )
        return bool(np.abs(drift).max() < 1e-9)

    def _searched(self) -> Iterator[Shifts]:
        """From rest and then from shaken starts, which are the same every time."""
        random = np.random.default_rng(0)
        for shake in (0.0, *SHAKES):
            step = random.normal(size=(self.size - 1, 6)) * shake * LEVER * np.repeat([1, 0.1], 3)
            if (shifts := self.closed(self._stepped(self.at_rest, step))) is not None:
                yield shifts

    def _from_the_ground(self) -> Iterator[Constraint]:
        """The constraints between two bodies, each with its first half on body 0."""
        for (first, second), points, directions, row in zip(self.bodies, *self.table, strict=True):
            if first != second:
                halves = [SemiConstraint(Label.POINT, Vector.of(points[k]), Vector.of(directions[k])) for k in (0, 1)]
                yield Constraint("", halves[first], halves[second], Demand(*row)._replace(normal_is_second=first))

    def settled(self, shifts: Shifts, wish: Linkage) -> Shifts:
        """Use the freedom that is left to bring the constraints of `wish` as close to holding as they can come."""
        for _ in range(MAX_ITERATIONS):
            free, residual = self.freedom(shifts), wish._residual(shifts)
            left, values, right = np.linalg.svd(wish._jacobian(shifts, self) @ free.T, full_matrices=False)
            useful = values > RANK_TOLERANCE
            step = -((residual @ left[:, useful]) / values[useful]) @ right[useful] @ free
            while np.abs(step).max(initial=0) > 1e-8:
                trial = self.closed(self._stepped(shifts, step))
                if trial is not None and (after := wish._residual(trial)) @ after < residual @ residual:
                    shifts = trial
                    break
                step = step / 2
            else:
                break
        return shifts

    def freedom(self, shifts: Shifts) -> Array:
        """A basis of the motions that keep every constraint: six numbers for each body after the first."""
        return null_space(self._jacobian(shifts, self))

    def locked(self, shifts: Shifts) -> list[int]:
        """The bodies that cannot move against body 0."""
        motion = np.abs(self.freedom(shifts)).reshape(-1, self.size - 1, 6).max(axis=(0, 2), initial=0)
        return [body for body in range(1, self.size) if motion[body - 1] < RANK_TOLERANCE]

    def can_change(self, other: Linkage) -> bool:
        """Whether any motion of this linkage, from rest, alters the gaps of `other`."""
        rest = self.at_rest
        return bool(np.abs(other._jacobian(rest, self) @ self.freedom(rest).T).max(initial=0) > RANK_TOLERANCE)

    @cached_property
    def _centres(self) -> Array:
        """Each body turns about the middle of its own constraints, which keeps the steps well scaled."""
        points = [self.table.points[self.bodies == body] for body in range(self.size)]
        return np.array([[*(own.mean(0) if len(own) else np.zeros(3)), 1.0] for own in points])

    def _centres_at(self, shifts: Shifts) -> Array:
        return (shifts @ self._centres[..., None])[:, :3, 0]

    def _residual(self, shifts: Shifts) -> Array:
        return self.at(shifts).weighted().ravel()

    def _jacobian(self, shifts: Shifts, mover: Linkage) -> Array:
        """Against the steps of `mover`, a linkage of the same bodies."""
        table, centres, rows = self.at(shifts), mover._centres_at(shifts), np.arange(len(self.bodies))
        matrix = np.zeros((len(rows), 6, self.size, 6))
        for half, bodies in enumerate(self.bodies.T):
            matrix[rows, :, bodies] += table.derivatives(half, centres[bodies])
        return matrix[:, :, 1:].reshape(6 * len(rows), 6 * (self.size - 1))

    def _stepped(self, shifts: Shifts, step: Array) -> Shifts:
        twists, centres = step.reshape(-1, 6) / np.repeat([LEVER, 1], 3), self._centres_at(shifts)[1:]
        moves = (displacement(twist, Vector.of(centre)) for twist, centre in zip(twists, centres, strict=True))
        return np.array([IDENTITY, *moves]) @ shifts
