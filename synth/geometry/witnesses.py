"""Proofs, without the kernel, that two covered solids clash: a point that is deep in both."""

from __future__ import annotations

from itertools import product

import numpy as np

from synth.geometry.covers import Covers
from synth.geometry.frames import Pose, Vector, inverse, moved
from synth.geometry.overlaps import TOLERANCE, Penetration
from synth.geometry.separation import Doubts

_SPOTS = np.array([(0.5, 0.5, 0.5), *product((0.2, 0.8), repeat=3), (0.02, 0.5, 0.5), (0.5, 0.02, 0.5)])
_MOST_CELLS = 4


def witness(covers: Covers, doubts: Doubts, pose: Pose) -> Penetration | None:
    """Tries a few points where the doubtful cells of one arrangement overlap. The depth is a lower bound."""
    first, second = (covers.each[covers.owners[cells[0]]] for cells in (doubts.first, doubts.second))
    if not (first.is_exact and second.is_exact):
        return None
    fixed, moving = (covers.cells.take(cells[:_MOST_CELLS]) for cells in (doubts.first, doubts.second))
    own = fixed.boxes(np.eye(4)[None, None])
    other = moving.boxes((np.linalg.inv(fixed.pose) @ pose @ moving.pose)[:, None])
    lows, highs, back = np.maximum(own[:, 0], other[:, 0]), np.minimum(own[:, 1], other[:, 1]), inverse(pose)
    for spot in _SPOTS:
        for frame, low, high in zip(fixed.pose, lows, highs, strict=True):
            point = Vector.of(moved(frame, low + spot * (high - low)))
            if (depth := first.depth(point)) > 0:
                other_depth = second.depth(Vector.of(moved(back, point)))
                if other_depth > 0 and depth + other_depth > TOLERANCE + 1e-6:
                    return Penetration(depth + other_depth, point)
    return None
