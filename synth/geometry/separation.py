"""Proofs, without the kernel, that two covered solids at most touch, at rest or all along a passage.

Two cells are cleared by a plane between them, or by a void that holds all they share. What is not cleared may still
be clear: these proofs err only on that side.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from synth.geometry.arrays import crossed, images, inverses, lengths
from synth.geometry.boxes import Indices, Mask, batches, grown, spread
from synth.geometry.cells import Cells
from synth.geometry.covers import Covers
from synth.geometry.frames import Array
from synth.geometry.overlaps import CONTACT
from synth.geometry.passages import Passage

_STILL = np.eye(4)[None, None]
_UP = np.array([[[0.0, 0.0, 1.0]]])


class Doubts(NamedTuple):
    """Pairs of cells that could not be cleared, and the row of the arrangement that each belongs to."""

    rows: Indices
    first: Indices
    second: Indices

    def take(self, which: Indices | Mask | slice) -> Doubts:
        return Doubts(self.rows[which], self.first[which], self.second[which])

    def swapped(self) -> Doubts:
        return Doubts(self.rows, self.second, self.first)


def doubts(covers: Covers, first: Indices, second: Indices, poses: Array) -> Doubts:
    """What is left unproved with each `second` solid going through `poses` (rows, k, 4, 4) in the `first`'s frame."""
    forth = Passage.through(poses, covers.boxes[second])
    back = Passage.through(inverses(poses), covers.boxes[first])
    is_simpler = covers.counts[second] <= covers.counts[first]
    found = (
        _neighbours(covers, np.flatnonzero(is_simpler), first, second, forth),
        _neighbours(covers, np.flatnonzero(~is_simpler), second, first, back).swapped(),
    )
    near = Doubts._make(map(np.concatenate, zip(*found, strict=True)))
    left = [_unproved(covers, near.take(batch), forth, back) for batch in batches(len(near.rows), 2048)]
    return Doubts._make(map(np.concatenate, zip(*left, strict=True))) if left else near


def _neighbours(covers: Covers, rows: Indices, fixed: Indices, moving: Indices, passage: Passage) -> Doubts:
    if not len(rows):
        return Doubts(rows, rows, rows)
    owners, cells = spread(covers.starts[moving[rows]], covers.counts[moving[rows]])
    rows = rows[owners]
    boxes = grown(passage.take(rows).swept(covers.cell_boxes[cells]), -CONTACT)
    queries, others = covers.cell_tree.overlapping(boxes, fixed[rows])
    return Doubts(rows[queries], others, cells[queries])


def _unproved(covers: Covers, left: Doubts, forth: Passage, back: Passage) -> Doubts:
    """Each proof is tried from both sides, since the hull of a turning cell is looser than that of one at rest."""
    for proof in (_parted_by(_faces), _within_voids, _parted_by(_edges_and_rounds)):
        for passage in (forth, back):
            if len(left.rows):
                left = left.take(~proof(covers, left, passage.take(left.rows)))
            left = left.swapped()
    return left


def _parted_by(axes_of: Callable[[Cells, Cells, Array], Array]) -> Callable[[Covers, Doubts, Passage], Mask]:
    def proof(covers: Covers, pairs: Doubts, passage: Passage) -> Mask:
        fixed, moving = covers.cells.take(pairs.first), covers.cells.take(pairs.second)
        maps = inverses(fixed.pose)[:, None] @ passage.maps @ moving.pose[:, None]
        axes = axes_of(fixed, moving, maps)
        (low, high), (other_low, other_high) = fixed.extents(_STILL, axes), moving.extents(maps, axes)
        sizes, overlaps = lengths(axes), np.minimum(high - other_low, other_high - low)
        return np.any((sizes > 1e-6) & (overlaps <= (CONTACT - passage.slack[:, None]) * sizes), axis=1)

    return proof


def _faces(fixed: Cells, moving: Cells, maps: Array) -> Array:
    return fixed.normals


def _edges_and_rounds(fixed: Cells, moving: Cells, maps: Array) -> Array:
    """Square to an edge of each cell or to the travel, and from the fixed cylinder or ball to the moving cell."""
    middle = (maps[:, :1] + maps[:, -1:]) / 2
    edges = moving.edges @ middle[:, 0, :3, :3].swapaxes(1, 2)
    centres = maps[..., :3, 3]
    travel = centres[:, -1:] - centres[:, :1]
    points = np.concatenate([images(middle, moving.corners)[:, 0], centres], 1)
    offside = crossed(crossed(centres[:, :1], travel), travel)
    axes = crossed(fixed.edges, edges), crossed(fixed.edges, travel), offside, points, points - points * _UP
    return np.concatenate(axes, 1)


def _within_voids(covers: Covers, pairs: Doubts, passage: Passage) -> Mask:
    """What two cells share is behind each bound of a void if either cell is."""
    own, other = covers.cell_boxes[pairs.first], passage.swept(covers.cell_boxes[pairs.second])
    shared = np.stack([np.maximum(own[:, 0], other[:, 0]), np.minimum(own[:, 1], other[:, 1])], 1)
    (rows, found), proved = covers.voids_near(pairs.first, shared), np.zeros(len(shared), bool)
    if not len(rows):
        return proved
    voids, slack = covers.voids.take(found), passage.slack[rows, None]
    fixed, moving = covers.cells.take(pairs.first[rows]), covers.cells.take(pairs.second[rows])
    still, maps = (voids.entry @ fixed.pose)[:, None], voids.entry[:, None] @ passage.maps[rows] @ moving.pose[:, None]
    walls = voids.walls[:, : np.count_nonzero(voids.walls.any((0, 2)))]
    axes = np.concatenate([np.broadcast_to(_UP, (len(rows), 1, 3)), walls[..., :3]], 1)
    (low, high), (other_low, other_high) = fixed.extents(still, axes), moving.extents(maps, axes)
    low, high = np.maximum(low, other_low - slack), np.minimum(high, other_high + slack)
    reach = np.minimum(fixed.reach(still, voids), moving.reach(maps, voids) + slack[:, 0])
    is_wide = (reach <= voids.radius + CONTACT) & (high[:, 1:] <= walls[..., 3] + CONTACT).all(1)
    below, above = -low[:, 0], high[:, 0] - voids.height  # how far the shared part sticks out of each end
    proved[rows[is_wide & (voids.is_ball | (np.maximum(below, above) <= CONTACT))]] = True
    some = is_wide & ~voids.is_ball & ~proved[rows]
    proved[_stacked(rows[some], voids.entry[some, 2, :3], below[some], above[some], voids.height[some])] = True
    return proved


def _stacked(rows: Indices, axes: Array, below: Array, above: Array, heights: Array) -> list[int]:
    """The rows that several voids on one axis hold between them, as a counterbore and its hole hold a shank."""
    stacks = defaultdict(list)
    for row, axis, *sizes in zip(rows.tolist(), axes.round(12).tolist(), below, above, heights, strict=True):
        opposite, (start, end, height) = [-value for value in axis], sizes
        stacks[row, *max(axis, opposite)].append((start, height, end) if axis > opposite else (end, height, start))
    held = []
    for (row, *_), spans in stacks.items():
        reached = 0.0
        for start, height, _ in sorted(spans):
            if start <= reached + 1e-6:
                reached = max(reached, start + height)
        if reached >= sum(spans[0]) - CONTACT:
            held.append(row)
    return held
