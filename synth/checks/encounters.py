"""Many pairs of instances in relative movement, cleared together.

No position is ever stepped over: a span of travel is cleared whole, by its swept covers, or it is halved.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from synth.checks.scene import Scene, Shapes
from synth.checks.skins import Stop, skin_stop
from synth.findings import KernelFailure
from synth.geometry.arrays import inverses
from synth.geometry.boxes import Indices, batches
from synth.geometry.covers import Covers
from synth.geometry.frames import Array
from synth.geometry.passages import halved, stations
from synth.geometry.separation import Doubts, doubts
from synth.geometry.witnesses import witnesses
from synth.parts.forms import FormFeature

MAX_HALVINGS = 24
MAX_SPANS = 2048
"""For one pair at one time. Past either bound, the pair's skins are swept instead."""

Outcome = Stop | KernelFailure


@dataclass(frozen=True)
class Encounters:
    """In each row, the instance `moving` is displaced against the instance `fixed`."""

    scene: Scene
    fixed: Indices
    moving: Indices
    displacements: Callable[[Indices, Array], Array]
    """In the root's frame, for rows (n) at positions (n, k)."""
    spans: Array
    """Leading away from the rest position, with which they begin. None turns further than a passage may."""
    samples: int
    """How many poses describe a passage."""

    def poses(self, rows: Indices, positions: Array) -> Array:
        """Of the moving instances in the frames of the fixed."""
        fixed, moving = self.scene.poses[self.fixed[rows], None], self.scene.poses[self.moving[rows], None]
        return inverses(fixed) @ self.displacements(rows, positions) @ moving

    def poses_of(self, row: int, positions: Array) -> Array:
        return self.poses(np.array([row]), positions.reshape(1, -1)).reshape(*positions.shape, 4, 4)

    def outcomes(self) -> Iterator[tuple[int, Outcome]]:
        """The rows that are not clear."""
        scene, is_fitted = self.scene, np.zeros(len(self.fixed), bool)
        if scene.fits:
            is_fitted[:] = list(map(scene.is_fitted, self.fixed.tolist(), self.moving.tolist()))
        plain = _Search(self, scene.shapes, scene.kinds[self.fixed], scene.kinds[self.moving])
        rows = np.flatnonzero(~is_fitted)
        for batch in batches(len(rows), max(1, 8192 // len(self.spans))):
            yield from plain.outcomes(rows[batch])
        for row in np.flatnonzero(is_fitted).tolist():
            yield from self._fitted(row)

    def _fitted(self, row: int) -> Iterator[tuple[int, Outcome]]:
        """Outside the declared zones the pair is swept like any other. Within them it is measured at the limits."""
        ends = int(self.fixed[row]), int(self.moving[row])
        relieved = [
            self.scene.instances[owner].part.with_forms(
                FormFeature("zone", "free", False, zone) for zone, _ in self.scene.fits.get((owner, other), ())
            )
            for owner, other in (ends, ends[::-1])
        ]
        search = _Search(self, Shapes(relieved), np.zeros_like(self.fixed), np.ones_like(self.fixed))
        outcome = dict(search.outcomes(np.array([row]))).get(row)
        try:
            for limit in (float(self.spans.min()), float(self.spans.max())):
                if outcome is None and self.scene.deepest(*ends, self.poses_of(row, np.array(limit))):
                    outcome = Stop(limit, True)
        except KernelFailure as error:
            outcome = error
        if outcome:
            yield row, outcome


@dataclass(frozen=True)
class _Search:
    encounters: Encounters
    shapes: Shapes
    first: Indices
    second: Indices

    def outcomes(self, rows: Indices) -> Iterator[tuple[int, Outcome]]:
        spans = np.tile(self.encounters.spans, (len(rows), 1))
        rows = np.repeat(rows, len(self.encounters.spans))
        for halvings in range(MAX_HALVINGS + 1):
            poses = self.encounters.poses(rows, stations(spans, self.encounters.samples))
            left = self._doubts(rows, poses)
            live, firsts = np.unique(left.rows, return_index=True)
            if not len(live):
                return
            rows, spans = rows[live], spans[live]
            shares = _likeliest(self.shapes.covers, left.take(firsts), poses[live])
            stops = self._witnessed(rows, spans[:, 0] + shares * (spans[:, 1] - spans[:, 0]))
            crowded = np.bincount(rows) > (MAX_SPANS / 2 if halvings < MAX_HALVINGS else 0)
            stops = dict.fromkeys(np.flatnonzero(crowded).tolist()) | stops
            for row, stop in stops.items():
                if outcome := stop or self._by_skins(row):
                    yield row, outcome
            going = ~np.isin(rows, list(stops))
            rows, spans = np.repeat(rows[going], 2), halved(spans[going])
            if not len(rows):
                return

    def _doubts(self, rows: Indices, poses: Array) -> Doubts:
        return doubts(self.shapes.covers, self.first[rows], self.second[rows], poses)

    def _witnessed(self, rows: Indices, positions: Array) -> dict[int, Stop | None]:
        """The rows that cannot be cleared even standing at these positions, so that halving is of no use."""
        poses = self.encounters.poses(rows, positions[:, None])
        left = self._doubts(rows, poses)
        stops: dict[int, Stop | None] = dict.fromkeys(rows[left.rows].tolist())
        distances = np.abs(positions - self.encounters.spans[0, 0])
        for index in sorted(witnesses(self.shapes.covers, left, poses[:, 0]), key=lambda index: -distances[index]):
            stops[int(rows[index])] = Stop(float(positions[index]), True)  # the nearest to rest is the last
        return stops

    def _by_skins(self, row: int) -> Outcome | None:
        poses_at, spans = partial(self.encounters.poses_of, row), self.encounters.spans
        try:
            return skin_stop(self.shapes, self.first[row], self.second[row], poses_at, spans, self.encounters.samples)
        except KernelFailure as error:
            return error


def _likeliest(covers: Covers, pairs: Doubts, poses: Array) -> Array:
    """How far along each span its cells are midway through each other, judging by boxes in steady movement."""
    fixed, moving = covers.cells.take(pairs.first), covers.cells.take(pairs.second)
    maps, own = inverses(fixed.pose)[:, None] @ poses @ moving.pose[:, None], fixed.boxes(np.eye(4)[None, None])
    start, end = (
        ((moving.boxes(pose) - own[:, ::-1]) * [[-1], [1]]).reshape(-1, 6) for pose in (maps[:, :1], maps[:, -1:])
    )
    is_changing = np.abs(end - start) > 1e-9
    crossings = np.divide(start, start - end, out=np.zeros_like(start), where=is_changing).clip(0, 1)
    entry = np.where(is_changing & (end > start), crossings, 0).max(1)
    return (entry + np.where(is_changing & (end < start), crossings, 1).min(1)) / 2
