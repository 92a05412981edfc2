"""Whether parts, tools and fingers can travel in straight lines past the parts in place."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from synth.assembly.model import Instance, IntermediateModel
from synth.checks.courses import SLIDE
from synth.checks.encounters import Encounters
from synth.checks.scene import Scene
from synth.findings import KernelFailure
from synth.geometry.boxes import BoxTree, Indices, Mask, batches, enclosing, grown, moved_boxes, spread
from synth.geometry.cells import inverses
from synth.geometry.frames import IDENTITY, Array
from synth.geometry.overlaps import CONTACT
from synth.geometry.separation import doubts
from synth.parts.part import Part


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
        """Whether to follow up doubts about parts that are made of form features. Nearly all of those are clashes."""
        self.measurements = 0
        """How many arrangements have taken more than the quick proofs."""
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
        self._fits = _numbered_fits(self.scene)
        self._doubted: dict[bytes, bool] = {}
        self._confirmed: dict[bytes, bool] = {}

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
        """Whether each probe meets the obstacle in its row."""
        scene, backs = self.scene, inverses(self.scene.poses[obstacles])
        poses = np.stack([probes.poses, probes.poses], 1)
        poses[:, 1, :3, 3] += probes.travels
        poses = backs[:, None] @ poses
        first, second = scene.kinds[obstacles], scene.kinds[probes.movers]
        fits = np.array(
            [self._fits.get(pair, 0) for pair in zip(obstacles.tolist(), probes.movers.tolist(), strict=True)], int
        )
        figures = np.rint(poses[:, :, :3] * [1e9, 1e9, 1e9, 1e5]).reshape(-1, 24).astype(np.int64)
        keys = np.column_stack([first, second, fits, figures]).view(f"V{27 * 8}")[:, 0].tolist()
        new = np.array(list({key: row for row, key in enumerate(keys) if key not in self._doubted}.values()), int)
        for batch in batches(len(new), 2048):
            rows = new[batch]
            left = set(rows[doubts(scene.shapes.covers, first[rows], second[rows], poses[rows]).rows].tolist())
            self._doubted.update((keys[row], row in left) for row in rows.tolist())
        verdicts = np.array([self._doubted[key] for key in keys], bool)
        is_unsure = self.is_thorough | (fits > 0) | ~(self._is_exact[obstacles] & self._is_exact[probes.movers])
        for row in np.flatnonzero(verdicts & is_unsure).tolist():
            if keys[row] not in self._confirmed:
                self._confirmed[keys[row]] = self._confirm(int(probes.movers[row]), int(obstacles[row]), poses[row])
            verdicts[row] = self._confirmed[keys[row]]
        return verdicts

    def _confirm(self, mover: int, obstacle: int, poses: Array) -> bool:
        """What the kernel cannot decide counts as a clash."""
        scene = self.scene
        self.measurements += 1
        if np.array_equal(*poses):
            try:
                return scene.shapes.clash(scene.kinds[obstacle], scene.kinds[mover], poses[0]) is not None
            except KernelFailure:
                return True
        start, end = scene.poses[obstacle] @ poses @ inverses(scene.poses[mover])

        def displacements(_: Indices, shares: Array) -> Array:
            return start + (end - start) * shares[..., None, None]

        pair = np.array([obstacle]), np.array([mover])
        return any(True for _ in Encounters(scene, *pair, displacements, np.array([[0.0, 1.0]]), SLIDE).outcomes())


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


def _numbered_fits(scene: Scene) -> dict[tuple[int, int], int]:
    """A number above zero for each pair with a declared overlap, equal where the declarations are."""
    numbers: dict[object, int] = {}
    return {
        pair: numbers.setdefault(
            tuple(tuple(scene.fits.get(ends, ())) for ends in (pair, pair[::-1])), len(numbers) + 1
        )
        for owned in scene.fits
        for pair in (owned, owned[::-1])
    }
