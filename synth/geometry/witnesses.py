"""Proofs, without the kernel, that two covered solids clash: a point that is deep in both."""

from __future__ import annotations

from itertools import product

import numpy as np

from synth.geometry.arrays import images, inverses, lengths
from synth.geometry.boxes import Indices, batches, grown
from synth.geometry.covers import Covers
from synth.geometry.frames import Array, Vector
from synth.geometry.overlaps import TOLERANCE, Penetration
from synth.geometry.separation import Doubts

_SPOTS = (
    np.array([(0.5, 0.5, 0.5), (0.2, 0.2, 0.5), (0.8, 0.8, 0.5)]),
    np.array(list(product((0.01, 0.15, 0.3, 0.5, 0.7, 0.85, 0.99), repeat=3)))[::2],
)
"""Where to look in the box that two cells share: first a few places, then many."""


def witnesses(covers: Covers, doubts: Doubts, poses: Array) -> dict[int, Penetration]:
    """For each row of `poses` that has one. The depths are lower bounds."""
    found: dict[int, Penetration] = {}
    doubts = doubts.take(covers.is_exact[covers.owners[doubts.first]] & covers.is_exact[covers.owners[doubts.second]])
    for spots in _SPOTS:
        doubts = doubts.take(~np.isin(doubts.rows, list(found)))
        for batch in batches(len(doubts.rows), 32768 // len(spots)):
            rows, first, second = doubts.take(batch)
            points = _shared_points(covers, first, second, poses[rows], spots)
            own = _depths(covers, first, points)
            other = _depths(covers, second, images(inverses(poses[rows, None]), points)[:, 0])
            depths = np.where(np.minimum(own, other) > 0, own + other, 0)
            for index in np.flatnonzero(depths.max(1) > TOLERANCE + 1e-6):
                best = depths[index].argmax()
                found[int(rows[index])] = Penetration(float(depths[index, best]), Vector.of(points[index, best]))
    return found


def _shared_points(covers: Covers, first: Indices, second: Indices, poses: Array, spots: Array) -> Array:
    fixed, moving = covers.cells.take(first), covers.cells.take(second)
    own = fixed.boxes(np.eye(4)[None, None])
    other = moving.boxes((inverses(fixed.pose) @ poses @ moving.pose)[:, None])
    low, high = np.maximum(own[:, :1], other[:, :1]), np.minimum(own[:, 1:], other[:, 1:])
    return images(fixed.pose[:, None], low + spots * (high - low))[:, 0]


def _depths(covers: Covers, cells: Indices, points: Array) -> Array:
    """How deep in the material of its row's cell each point is sure to be: (rows, points, 3) to (rows, points)."""
    depths = covers.cells.take(cells).depths(points)
    around = grown(np.stack([points.min(1), points.max(1)], 1), np.maximum(depths.max(1), 0))
    rows, found = covers.voids_near(cells, around)
    boxes, points = covers.void_boxes[found, :, None], points[rows]
    off_box = lengths(np.maximum(np.maximum(boxes[:, 0] - points, points - boxes[:, 1]), 0))
    voids = covers.voids.take(found)
    np.minimum.at(depths, rows, np.where(voids.is_whole[:, None], voids.distances(points), off_box))
    return depths
