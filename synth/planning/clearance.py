"""Whether parts, tools and fingers can travel in straight lines past the parts in place."""

from __future__ import annotations

from collections.abc import Container, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from synth.assembly.model import Association, Instance, IntermediateModel
from synth.checks.courses import SLIDE
from synth.checks.encounters import Encounters
from synth.checks.scene import Scene, cover_of
from synth.checks.skins import Stop
from synth.findings import KernelFailure
from synth.geometry.arrays import inverses
from synth.geometry.boxes import BoxTree, Indices, Mask, batches, enclosing, grown, moved_boxes, spread
from synth.geometry.frames import IDENTITY, Array
from synth.geometry.overlaps import CONTACT
from synth.geometry.separation import doubts
from synth.parts.part import Part
from synth.planning.glances import is_passed, is_pierced
from synth.planning.surfaces import surfaces_of

_GLANCE, _KERNEL = 4, 200


class Probes(NamedTuple):
    """In each row a part or tool starts at a pose, within a box, and travels by a vector, which may be zero."""

    movers: Indices
    poses: Array
    boxes: Array
    travels: Array

    @classmethod
    def joined(cls, probes: Sequence[Probes]) -> Probes:
        return cls._make(map(np.concatenate, zip(*probes, strict=True)))

    def take(self, rows: Indices | Mask | slice) -> Probes:
        return Probes(self.movers[rows], self.poses[rows], self.boxes[rows], self.travels[rows])

    def along(self, starts: Array, ends: Array) -> Probes:
        """All of these, carried together over each leg in turn."""
        count, legs = len(self.movers), len(starts)
        rows, offsets = np.arange(count * legs) % count, starts.repeat(count, 0)
        poses = self.poses[rows]
        poses[:, :3, 3] += offsets
        return Probes(self.movers[rows], poses, self.boxes[rows] + offsets[:, None], (ends - starts).repeat(count, 0))


class Clearance:
    """A pair is clear only by proof. Each distinct arrangement is put to the proof once."""

    def __init__(self, model: IntermediateModel, tools: Sequence[Part]) -> None:
        self.count = len(model.instances)
        self.scene = Scene([*model.instances, *(Instance((), tool, IDENTITY) for tool in tools)], model.associations)
        self.is_thorough = False
        """Whether to follow up every doubt. Between unconnected parts made of form features, nearly all are clashes."""
        self.effort = self.undecided = 0
        """The work done beyond the quick proofs, counted in those; and the questions that were left open."""
        self._tools = {tool: number for number, tool in enumerate(tools, self.count)}
        covers, kinds = self.scene.shapes.covers, self.scene.kinds[: self.count]
        self.cell_owners, cells = spread(covers.starts[kinds], covers.counts[kinds])
        own = covers.cells.take(cells)
        self.cell_boxes = own.boxes((self.scene.poses[self.cell_owners] @ own.pose)[:, None])
        self._starts = np.searchsorted(self.cell_owners, np.arange(self.count + 1))
        lows, highs = self.cell_boxes.swapaxes(0, 1)
        self.boxes = np.stack(
            [np.minimum.reduceat(lows, self._starts[:-1]), np.maximum.reduceat(highs, self._starts[:-1])], 1
        )
        self._is_exact = covers.is_exact[self.scene.kinds]
        self._ties = _ties(self.scene, model.associations)
        self._doubted: dict[bytes, bool] = {}
        self._confirmed: dict[bytes, bool | None] = {}

    def cells_of(self, instances: Indices) -> Indices:
        return spread(self._starts[instances], self._starts[instances + 1] - self._starts[instances])[1]

    def at_rest(self, instances: Sequence[int]) -> Probes:
        movers = np.array(instances)
        return Probes(movers, self.scene.poses[movers], self.boxes[movers], np.zeros((len(movers), 3)))

    def posed(self, movers: Indices, poses: Array) -> Probes:
        boxes = moved_boxes(poses, self.scene.shapes.covers.boxes[self.scene.kinds[movers]])
        return Probes(movers, poses, boxes, np.zeros((len(movers), 3)))

    def tool(self, tool: Part, poses: Array) -> Probes:
        return self.posed(np.full(len(poses), self._tools[tool]), poses)

    def clashes(self, probes: Probes, obstacles: Indices) -> Mask:
        """Whether each probe meets the obstacle in its row, or cannot be proved not to."""
        scene, movers = self.scene, probes.movers
        poses = np.stack([probes.poses, probes.poses], 1)
        poses[:, 1, :3, 3] += probes.travels
        poses = inverses(scene.poses[obstacles])[:, None] @ poses
        first, second = scene.kinds[obstacles], scene.kinds[movers]
        ties = np.array([self._ties.get(pair, 0) for pair in zip(obstacles.tolist(), movers.tolist(), strict=True)])
        figures = np.rint(poses[:, :, :3] * [1e9, 1e9, 1e9, 1e5]).reshape(-1, 24).astype(np.int64)
        keys = np.column_stack([first, second, ties, figures]).view(f"V{27 * 8}")[:, 0].tolist()
        new = _distinct(keys, range(len(keys)), self._doubted)
        for rows in (new[batch] for batch in batches(len(new), 2048)):
            left = set(rows[doubts(scene.shapes.covers, first[rows], second[rows], poses[rows]).rows].tolist())
            self._doubted.update((keys[row], row in left) for row in rows.tolist())
        verdicts = np.array([self._doubted[key] for key in keys], bool)
        is_opaque = ~(self._is_exact[obstacles] & self._is_exact[movers])
        unsure = np.flatnonzero(verdicts & (self.is_thorough | (ties > 0) | is_opaque)).tolist()
        if len(new := _distinct(keys, unsure, self._confirmed)):
            for row in new[is_opaque[new]].tolist():
                if (outcome := self._glance(int(movers[row]), int(obstacles[row]), poses[row])) is not None:
                    self._confirmed[keys[row]] = outcome
            new = _distinct(keys, unsure, self._confirmed)
            self.effort += _KERNEL * int(is_opaque[new].sum())
            outcomes = self._confirm(movers[new], obstacles[new], poses[new]) if len(new) else []
            self._confirmed.update(zip((keys[row] for row in new), outcomes, strict=True))
        outcomes = [self._confirmed[keys[row]] for row in unsure]
        self.undecided += outcomes.count(None)
        verdicts[unsure] = [outcome is not False for outcome in outcomes]
        return verdicts

    def _glance(self, mover: int, obstacle: int, poses: Array) -> bool | None:
        self.effort += _GLANCE
        fixed, moving = (self.scene.instances[instance].part for instance in (obstacle, mover))
        if not self.scene.is_fitted(obstacle, mover) and is_pierced(surfaces_of(fixed), surfaces_of(moving), poses):
            return True
        sides = (fixed, moving, poses), (moving, fixed, inverses(poses))
        return (
            False if any(is_passed(surfaces_of(one), cover_of(other).cells, at) for one, other, at in sides) else None
        )

    def _confirm(self, movers: Indices, obstacles: Indices, poses: Array) -> list[bool | None]:
        """Whether each row is a clash, or None if even the kernel cannot tell."""
        scene, is_still = self.scene, (poses[:, 0] == poses[:, 1]).all((1, 2))
        outcomes = [
            self._stands_in(*row) if still else False
            for still, *row in zip(is_still, movers, obstacles, poses[:, 0], strict=True)
        ]
        ends = scene.poses[obstacles, None] @ poses @ inverses(scene.poses[movers])[:, None]
        going = np.flatnonzero(~is_still)

        def displacements(rows: Indices, shares: Array) -> Array:
            start, end = ends[going[rows], :1], ends[going[rows], 1:]
            return start + (end - start) * shares[..., None, None]

        encounters = Encounters(scene, obstacles[going], movers[going], displacements, np.array([[0.0, 1.0]]), SLIDE)
        for row, outcome in encounters.outcomes():
            outcomes[going[row]] = True if isinstance(outcome, Stop) and outcome.is_clash else None
        return outcomes

    def _stands_in(self, mover: int, obstacle: int, pose: Array) -> bool | None:
        try:
            return self.scene.clash(obstacle, mover, pose) is not None
        except KernelFailure:
            return None


class Obstacles:
    """The parts of one bench, by the boxes of their convex cells."""

    def __init__(self, clearance: Clearance, instances: Sequence[int]) -> None:
        cells = clearance.cells_of(np.array(instances))
        self.clearance = clearance
        self._owners, self._boxes = clearance.cell_owners[cells], grown(clearance.cell_boxes[cells], -CONTACT)
        self._tree = BoxTree(self._boxes)
        self.box = enclosing(clearance.boxes[list(instances)])

    def suspects(self, probes: Probes) -> tuple[Indices, Indices, Array]:
        """Each probe's row with each instance that its box meets, and how far it has travelled by then."""
        swept = enclosing(np.stack([probes.boxes, probes.boxes + probes.travels[:, None]], 1))
        rows, cells = self._tree.overlapping(swept)
        travels, gaps = probes.travels[rows], self._boxes[cells] - probes.boxes[rows, ::-1]
        is_moving = np.abs(travels) > 1e-9
        shares = gaps / np.where(is_moving, travels, 1.0)[:, None]
        entries = np.where(is_moving, np.minimum(shares[:, 0], shares[:, 1]), 0.0).max(1, initial=0.0)
        exits = np.where(is_moving, np.maximum(shares[:, 0], shares[:, 1]), 1.0).min(1, initial=1.0)
        met = np.flatnonzero(entries <= exits)
        met = met[np.unique(rows[met] * self.clearance.count + self._owners[cells[met]], return_index=True)[1]]
        return rows[met], self._owners[cells[met]], entries[met]


def _distinct(keys: Sequence[bytes], rows: Iterable[int], known: Container[bytes]) -> Indices:
    """One row for each key that is not known."""
    return np.array(list({keys[row]: row for row in rows if keys[row] not in known}.values()), np.intp)


def _ties(scene: Scene, associations: Iterable[Association]) -> dict[tuple[int, int], int]:
    """A number above zero for each connected pair, equal where they declare the same overlaps."""
    numbers: dict[object, int] = {}
    return {
        pair: numbers.setdefault(
            tuple(tuple(scene.fits.get(ends, ())) for ends in (pair, pair[::-1])), len(numbers) + 1
        )
        for association in associations
        for pair in (association.ends, association.ends[::-1])
    }
