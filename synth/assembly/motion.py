"""The movement of an assembly as one of its joints runs through its limits."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from synth.assembly.model import Association
from synth.geometry.frames import Pose, Vector, rotation, translation


class Screw(NamedTuple):
    """For each unit of a joint's position, `degrees` about a line or `millimetres` along it, in the root's frame."""

    point: Vector
    axis: Vector
    degrees: float
    millimetres: float

    def motion(self, amount: float) -> Pose:
        turn = rotation(self.axis, self.degrees * amount, self.point)
        return translation(self.axis * (self.millimetres * amount)) @ turn


@dataclass(frozen=True, eq=False)
class Motion:
    """One joint with limits, the joints that follow it, and everything that rides on them."""

    name: str
    joint: Association
    limits: tuple[float, float]
    rest: float
    """The joint's position in the model."""
    bodies: tuple[tuple[int, ...], ...]
    """The indices of the instances that move, grouped so that each group moves as one. All others stand still."""
    screws: tuple[Screw | None, ...]
    """For each body, its movement from rest if that is one steady turn or slide."""
    at: Callable[[float], Sequence[Pose]]
    """Each body's displacement from rest, in the root's frame, with the joint at a position within its limits."""
