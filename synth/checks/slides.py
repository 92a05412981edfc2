"""What is in the way of instances that are moved along straight lines, as in taking an assembly apart."""

from __future__ import annotations

from collections.abc import Container, Sequence
from typing import NamedTuple

import numpy as np

from synth.checks.courses import SLIDE
from synth.checks.encounters import Encounters
from synth.checks.scene import Scene
from synth.geometry.boxes import Indices, enclosing, grown
from synth.geometry.frames import ORIGIN, Array, Vector
from synth.geometry.overlaps import CONTACT

__all__ = ["Slide", "blockers"]


class Slide(NamedTuple):
    """An instance carried from one offset from its place to another, in the root's frame."""

    instance: int
    end: Vector
    start: Vector = ORIGIN


def blockers(scene: Scene, slides: Sequence[Slide], among: Container[int] | None = None) -> list[list[int]]:
    """For each slide, the instances that it clashes with, or cannot be proved to clear, while they stay in place.

    `among` names the instances that are there; by default all are. Many slides in one call cost far less than a call
    for each. Declared fits are honoured.
    """
    movers = np.array([slide.instance for slide in slides], np.intp)
    offsets = np.array([(slide.start, slide.end) for slide in slides], float).reshape(-1, 2, 3)
    queries, others = scene.tree.overlapping(
        grown(enclosing(scene.boxes[movers, None] + offsets[:, :, None]), -CONTACT)
    )
    counts = others != movers[queries]
    if among is not None:
        counts &= np.array([other in among for other in others.tolist()], bool)
    queries, others = queries[counts], others[counts]

    def displacements(rows: Indices, shares: Array) -> Array:
        start, end = offsets[queries[rows], :1], offsets[queries[rows], 1:]
        poses = np.tile(np.eye(4), (*shares.shape, 1, 1))
        poses[..., :3, 3] = start + (end - start) * shares[..., None]
        return poses

    found: list[list[int]] = [[] for _ in slides]
    for row, _ in Encounters(scene, others, movers[queries], displacements, np.array([[0.0, 1.0]]), SLIDE).outcomes():
        found[queries[row]].append(int(others[row]))
    return [sorted(instances) for instances in found]
