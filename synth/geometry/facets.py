"""When two skins of triangles meet, as one moves past the other."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from synth.geometry.arrays import crossed, images, lengths
from synth.geometry.boxes import BoxTree, Indices, Mask, batches, enclosing, grown
from synth.geometry.frames import Array
from synth.geometry.passages import Passage, halved, stations

MAX_TESTS = 600_000
_LEAST_STEP = 0.0005


class Facets(NamedTuple):
    corners: Array
    margins: Array
    """How far the true face may lie from each triangle."""
    faces: Indices

    @classmethod
    def joined(cls, pieces: Sequence[Facets]) -> Facets:
        return cls._make(map(np.concatenate, zip(*pieces, strict=True)))

    def take(self, rows: Indices) -> Facets:
        return Facets(self.corners[rows], self.margins[rows], self.faces[rows])

    @property
    def boxes(self) -> Array:
        return grown(np.stack([self.corners.min(1), self.corners.max(1)], 1), self.margins)


class Meetings(NamedTuple):
    positions: Array
    fixed_faces: Indices
    moving_faces: Indices


def meetings(fixed: Facets, moving: Facets, poses_at: Callable[[Array], Array], spans: Array, samples: int) -> Meetings:
    """Where triangles could not be shown apart. Spans are halved around them, until `MAX_TESTS` are spent."""
    box = enclosing(moving.boxes)[None]
    passage = Passage.through(poses_at(stations(spans, samples)), box)
    if (pairs := _neighbours(fixed, moving, passage)) is None:
        return Meetings(spans.mean(1), fixed.faces, moving.faces)
    found, budget = [Meetings(np.zeros(0), pairs[0, :0], pairs[0, :0])], MAX_TESTS
    while pairs.size:
        budget -= pairs.shape[1]
        pairs = pairs[:, ~_parted(fixed, moving, pairs, passage)]
        (own, other, span), middles = pairs, spans.mean(1)
        live, pairs[2] = np.unique(span.copy(), return_inverse=True)
        if not len(live):
            break
        ends = images(passage.maps[live[span]][:, [0, -1]], moving.corners[other])
        is_short = lengths(ends[:, 1] - ends[:, 0]).max(1) + passage.slack[live[span]] < _LEAST_STEP
        still = Passage.through(poses_at(middles[live, None]), box)
        met = is_short | ~_parted(fixed, moving, pairs, still) | (budget < 2 * len(span))
        found.append(Meetings(middles[live[span[met]]], fixed.faces[own[met]], moving.faces[other[met]]))
        pairs, spans = np.repeat(pairs[:, ~met], 2, 1), halved(spans[live])
        pairs[2] = 2 * pairs[2] + np.arange(pairs.shape[1]) % 2
        passage = Passage.through(poses_at(stations(spans, samples)), box)
    return Meetings._make(map(np.concatenate, zip(*found, strict=True)))


def _neighbours(fixed: Facets, moving: Facets, passage: Passage) -> Indices | None:
    """Rows of fixed triangles, moving triangles and spans, or None if there are too many."""
    tree, boxes, found, count = BoxTree(fixed.boxes), moving.boxes, [], 0
    for span, (maps, slack) in enumerate(zip(*passage, strict=True)):
        points = images(maps[None], moving.corners).reshape(len(boxes), -1, 3)
        swept = grown(np.stack([points.min(1), points.max(1)], 1), moving.margins + slack)
        for batch in batches(len(swept), max(16, MAX_TESTS // len(fixed.faces))):
            others, owns = tree.overlapping(swept[batch])
            found.append(np.stack([owns, others + batch.start, np.full_like(owns, span)]))
            if (count := count + len(owns)) > MAX_TESTS:
                return None
    return np.concatenate(found, 1)


def _parted(fixed: Facets, moving: Facets, pairs: Indices, passage: Passage) -> Mask:
    parted = np.zeros(pairs.shape[1], bool)
    for axes_of in (_normals, _crossings):
        left = np.flatnonzero(~parted)
        for batch in batches(len(left)):
            own, other, span = pairs[:, left[batch]]
            corners, points = fixed.corners[own], images(passage.maps[span], moving.corners[other])
            axes = axes_of(np.stack([corners, points[:, 0], points[:, -1]], 1))
            first, second = ((c.reshape(len(c), -1, 3) @ axes.swapaxes(1, 2)).swapaxes(0, 1) for c in (corners, points))
            gaps, sizes = np.maximum(second.min(0) - first.max(0), first.min(0) - second.max(0)), lengths(axes)
            margins = fixed.margins[own] + moving.margins[other] + passage.slack[span] + 1e-7
            parted[left[batch]] = ((sizes > 1e-12) & (gaps > margins[:, None] * sizes)).any(1)
    return parted


def _normals(triangles: Array) -> Array:
    """Each row holds the fixed triangle, and the moving one at each end of its passage."""
    return np.cross(triangles[:, :, 1] - triangles[:, :, 0], triangles[:, :, 2] - triangles[:, :, 0])


def _crossings(triangles: Array) -> Array:
    """With the normals, these are all the directions that can part a triangle from a sliding one."""
    edges, normals = triangles[:, :, [1, 2, 0]] - triangles, _normals(triangles)
    own, other, travel = edges[:, 0], edges[:, 1:].sum(1), (triangles[:, 2] - triangles[:, 1]).sum(1, keepdims=True)
    partners = np.concatenate([other, travel, normals[:, :1]], 1), np.concatenate([travel, normals[:, 1:2]], 1)
    return np.concatenate([crossed(own, partners[0]), crossed(other, partners[1])], 1)
