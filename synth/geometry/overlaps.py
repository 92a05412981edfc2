"""What counts as a clash between two solids."""

from __future__ import annotations

from typing import NamedTuple

from synth.geometry.frames import Vector
from synth.geometry.volumes import Prism

TOLERANCE = 0.005
"""Overlap deeper than this, in millimetres, is a clash."""

CONTACT = 0.001
"""Overlap that the quick proofs take for touching. It is well short of `TOLERANCE`, so a few of them may add up."""


class Allowance(NamedTuple):
    """A press fit or thread: within `zone`, overlap to `depth` is meant."""

    zone: Prism
    depth: float


class Penetration(NamedTuple):
    depth: float
    at: Vector
    allowed: float = TOLERANCE
    buried: bool = False
    """Whether one solid lies wholly inside the other."""

    @property
    def is_clash(self) -> bool:
        return self.buried or self.depth > self.allowed + 1e-6
