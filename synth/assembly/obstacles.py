"""The components whose poses are final, for the search to test its candidates against."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from synth.assembly.model import TreePath
from synth.assembly.units import Leaf, Unit
from synth.geometry.frames import Pose, moved_box
from synth.parts.part import Part

Clashes = Callable[[Part, Pose, Part, Pose], bool]
"""The interference test, which lives in a higher layer."""

Body = tuple[int, TreePath]
"""A component's number and the path of a part inside it."""


class Obstacles:
    def __init__(self, units: Sequence[Unit], clashes: Clashes) -> None:
        self._units, self._clashes = units, clashes
        self._placed: list[tuple[int, Leaf]] = []
        self._boxes = np.empty((sum(len(unit.leaves) for unit in units), 2, 3))

    def add(self, node: int, pose: Pose) -> None:
        for leaf in self._leaves(node, pose):
            self._boxes[len(self._placed)] = moved_box(leaf.pose, leaf.part.box)
            self._placed.append((node, leaf))

    @contextmanager
    def trial(self) -> Iterator[None]:
        count = len(self._placed)
        yield
        del self._placed[count:]

    def struck_by(self, node: int, pose: Pose, excused: Collection[frozenset[Body]]) -> int | None:
        """A component that this one would overlap."""
        boxes = self._boxes[: len(self._placed)]
        for leaf in self._leaves(node, pose):
            low, high = moved_box(leaf.pose, leaf.part.box)
            for index in np.flatnonzero(((boxes[:, 0] < high) & (boxes[:, 1] > low)).all(axis=1)):
                other, obstacle = self._placed[index]
                is_excused = frozenset([(node, leaf.path), (other, obstacle.path)]) in excused
                if not is_excused and self._clashes(obstacle.part, obstacle.pose, leaf.part, leaf.pose):
                    return other
        return None

    def _leaves(self, node: int, pose: Pose) -> Iterator[Leaf]:
        return (leaf._replace(pose=pose @ leaf.pose) for leaf in self._units[node].leaves)
