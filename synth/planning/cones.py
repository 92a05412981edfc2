"""The internal freedom of motion: the directions in which a part can leave what it touches."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from synth.geometry.arrays import lengths
from synth.geometry.frames import Array

SLANT = 0.003
"""Directions that differ by less than this, in radians, are one: normals come from meshes."""


@dataclass(frozen=True, eq=False)
class Cone:
    """All the directions that go against none of the normals."""

    normals: Array

    @classmethod
    def of(cls, normals: Iterable[ArrayLike]) -> Cone:
        return cls(distinct(np.concatenate([np.zeros((0, 3)), *(np.reshape(some, (-1, 3)) for some in normals)])))

    def allows(self, direction: Array) -> bool:
        return bool((self.normals @ direction > -SLANT).all())

    @cached_property
    def edges(self) -> Array:
        """Every direction of the cone is a sum of these, with weights of zero or more."""
        _, sizes, axes = np.linalg.svd(np.vstack([self.normals, np.zeros((3, 3))]), full_matrices=False)
        lines = axes[sizes < SLANT * max(1, len(self.normals)) ** 0.5]
        if len(lines) < 2:
            pairs = [(lines[0], normal) for normal in self.normals] if len(lines) else combinations(self.normals, 2)
            bounds = np.cross(*np.array(list(pairs)).swapaxes(0, 1))
        else:
            bounds = self.normals
        bounds = np.vstack([bounds[lengths(bounds) > SLANT], lines])
        bounds = np.vstack([bounds, -bounds]) / np.tile(lengths(bounds), 2)[:, None]
        return distinct(bounds[(bounds @ self.normals.T > -SLANT).all(1)])

    @property
    def middle(self) -> Array | None:
        """A direction well inside, unless the cone is empty or has no side that it leans to."""
        total = self.edges.sum(0)
        return total / size if (size := np.linalg.norm(total)) > 0.1 else None


def distinct(directions: Array) -> Array:
    """Unit vectors, each once, in the order given."""
    firsts = {key: index for index, key in reversed(list(enumerate(map(tuple, directions.round(3).tolist()))))}
    directions = directions[sorted(firsts.values())]
    return directions[~np.tril(directions @ directions.T > 1 - SLANT**2 / 2, -1).any(1)]
