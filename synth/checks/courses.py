"""The bodies of a motion as displacements that can be had for many positions of the joint at once."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from synth.assembly.motion import Motion, Screw
from synth.geometry.arrays import inverses
from synth.geometry.frames import Array
from synth.geometry.passages import MAX_TURN

SLIDE, TURN, OTHER = 2, 3, 5
_LEAST_SPANS = 8


class Course(NamedTuple):
    at: Callable[[Array], Array]
    """Displacements from rest, in the root's frame."""
    samples: int
    """How many poses describe a passage of it."""

    def seen_from(self, other: Course) -> Course:
        samples = SLIDE if self.samples == other.samples == SLIDE else OTHER
        return Course(lambda positions: inverses(other.at(positions)) @ self.at(positions), samples)

    def spans(self, rest: float, limits: tuple[float, float]) -> Array:
        """From rest out to each limit, in steps that a passage can bound. A steady turn repeats after a full one."""
        found = [np.zeros((0, 2))]
        for travel in (limit - rest for limit in limits if abs(limit - rest) > 1e-9):
            degrees = 0.0 if self.samples == SLIDE else self._degrees(rest, travel)
            if self.samples == TURN and degrees > 360:
                travel, degrees = travel * 360 / degrees, 360
            least, turns = _LEAST_SPANS if self.samples == OTHER else 1, math.ceil(degrees / MAX_TURN - 1e-6)
            ends = rest + travel * np.linspace(0, 1, max(least, turns) + 1)
            found.append(np.column_stack([ends[:-1], ends[1:]]))
        return np.concatenate(found)

    def _degrees(self, rest: float, travel: float) -> float:
        """How far it would turn over a travel, at the rate with which it sets out."""
        nudge = math.copysign(min(abs(travel) / 1024, 0.01), travel)
        turn = self.at(np.array(rest + nudge))[:3, :3]
        return math.degrees(math.asin(min(float(np.linalg.norm(turn - turn.T)) / math.sqrt(8), 1))) * travel / nudge


def courses_of(motion: Motion) -> list[Course]:
    solved = cache(lambda position: np.array(motion.at(position)))

    def sampled(body: int) -> Course:
        def at(positions: Array) -> Array:
            distinct, places = np.unique(positions, return_inverse=True)
            return np.array([solved(position)[body] for position in distinct.tolist()])[places.reshape(positions.shape)]

        return Course(at, OTHER)

    return [_steady(screw, motion.rest) if screw else sampled(body) for body, screw in enumerate(motion.screws)]


def _steady(screw: Screw, rest: float) -> Course:
    spin, advance = np.zeros((4, 4)), np.zeros((4, 4))
    spin[:3, :3] = np.cross(np.eye(3), screw.axis)
    spin[:3, 3], advance[:3, 3] = spin[:3, :3] @ -screw.point, screw.axis * screw.millimetres

    def at(positions: Array) -> Array:
        amounts = (positions - rest)[..., None, None]
        angles = np.radians(screw.degrees * amounts)
        return np.eye(4) + np.sin(angles) * spin + (1 - np.cos(angles)) * (spin @ spin) + amounts * advance

    return Course(at, SLIDE if not screw.degrees else OTHER if screw.millimetres else TURN)
