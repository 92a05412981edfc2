"""Conical faces, as drills, countersinks and chamfering tools leave them."""

from __future__ import annotations

from typing import NamedTuple

from synth.geometry.frames import Vector


class Cone(NamedTuple):
    """It narrows from `radius` at `at` to `tip`, which is `depth` further along `axis`."""

    at: Vector
    axis: Vector
    radius: float
    tip: float
    depth: float
    is_hollow: bool
    """Whether the material is outside it."""
