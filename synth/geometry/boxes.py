"""Which of many axis-aligned boxes overlap, found without comparing each with each."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from synth.geometry.frames import Array

Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

_FAN = 8
_BATCH = 8192


def moved_boxes(maps: Array, boxes: Array) -> Array:
    """The box around each of `boxes` (…, 2, 3) under its own affine map (…, 3 or 4, 4)."""
    linear, low, high = maps[..., :3, :3], boxes[..., 0, :], boxes[..., 1, :]
    centre = np.einsum("...ij,...j->...i", linear, (low + high) / 2) + maps[..., :3, 3]
    reach = np.einsum("...ij,...j->...i", np.abs(linear), (high - low) / 2)
    return np.stack([centre - reach, centre + reach], -2)


def enclosing(boxes: Array) -> Array:
    """The box around each row of boxes: (…, k, 2, 3) to (…, 2, 3)."""
    return np.stack([boxes[..., 0, :].min(-2), boxes[..., 1, :].max(-2)], -2)


def grown(boxes: Array, margin: float | Array) -> Array:
    return boxes + np.asarray(margin)[..., None, None] * np.array([[-1.0], [1.0]])


def batches(count: int, size: int = _BATCH) -> Iterator[slice]:
    """Slices that keep temporary arrays small."""
    return (slice(start, start + size) for start in range(0, count, size))


def spread(starts: Indices, counts: Indices) -> tuple[Indices, Indices]:
    """Many ranges laid end to end: the range that each item belongs to, and the item."""
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) + (starts - np.cumsum(counts) + counts)[owners]


class BoxTree:
    """A bounding volume hierarchy, built by sorting and searched a level at a time for all queries at once.

    Boxes may be put in numbered groups, each in a space of its own; a query then looks in one group.
    """

    def __init__(self, boxes: Array, groups: Indices | None = None) -> None:
        groups = np.zeros(len(boxes), np.intp) if groups is None else groups
        self._order = _neighbourly_order(boxes, groups) if len(boxes) > _FAN else np.arange(len(boxes))
        level = _bounds(boxes, groups)[:, self._order]
        self._levels: list[Array] = []
        while not self._levels or level.shape[1] > 1:
            padding = np.full((8, -level.shape[1] % _FAN if level.size else _FAN), np.inf)
            self._levels.insert(0, np.concatenate([level, padding], 1).reshape(8, -1, _FAN))
            level = self._levels[0].min(2)

    def overlapping(self, boxes: Array, groups: Indices | None = None) -> tuple[Indices, Indices]:
        """Each pair of a query, by its place in `boxes`, and a box of the tree that it overlaps or touches."""
        limits = -_bounds(boxes, np.zeros(len(boxes), np.intp) if groups is None else groups)[[4, 5, 6, 7, 0, 1, 2, 3]]
        found = [np.zeros((2, 0), np.intp)]
        for batch in batches(len(boxes)):
            queries = np.arange(*batch.indices(len(boxes)))
            nodes = np.zeros_like(queries)
            for level in self._levels:
                rows, children = np.nonzero((level.take(nodes, 1) <= limits.take(queries, 1)[..., None]).all(0))
                queries, nodes = queries[rows], nodes[rows] * _FAN + children
            found.append(np.stack([queries, self._order[nodes]]))
        queries, items = np.concatenate(found, 1)
        return queries, items


def _bounds(boxes: Array, groups: Indices) -> Array:
    """Low ends, then negated high ends, so that one minimum merges boxes and one comparison tests them."""
    return np.vstack([boxes[:, 0].T, groups, -boxes[:, 1].T, -groups])


def _neighbourly_order(boxes: Array, groups: Indices) -> Indices:
    """Along a Morton curve, with long boxes kept apart from short ones, whose nodes they would bloat."""
    centres = boxes.mean(1) - boxes[:, 0].min(0)
    bits = (centres * ((2**21 - 1) / max(centres.max(), 1e-9))).astype(np.int64)
    for shift, mask in (
        (32, 0x1F00000000FFFF),
        (16, 0x1F0000FF0000FF),
        (8, 0x100F00F00F00F00F),
        (4, 0x10C30C30C30C30C3),
        (2, 0x1249249249249249),
    ):
        bits = (bits | bits << shift) & mask
    sizes = np.frexp(np.maximum((boxes[:, 1] - boxes[:, 0]).max(1), 8.0))[1] // 3
    return np.lexsort((bits[:, 0] | bits[:, 1] << 1 | bits[:, 2] << 2, sizes, groups))
