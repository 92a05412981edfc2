"""The search for a way out of an enclosure, for a part that no straight or once-bent path will free."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from synth.checks.scene import cover_of
from synth.geometry.arrays import lengths
from synth.geometry.boxes import Indices, Mask, batches, enclosing, moved_boxes
from synth.geometry.frames import ORIGIN, Array, Frame, Vector, inverse, moved
from synth.planning.paths import Load, Path
from synth.planning.sets import Bits, bits_of, flags_of

Node = tuple[int, ...]
Ray = tuple[Node, int, int]
"""From a node along an axis, in the sense 1 or −1."""

_NEAREST = 40  # parts whose faces give the stops
_FINE, _COARSE = 14, 8  # stops on each side: the nearest, and a spread of the others


class _Stops(NamedTuple):
    offsets: list[float]
    complete: range
    """The indices of those between which none has been left out."""

    @classmethod
    def of(cls, offsets: Array) -> _Stops:
        offsets = np.unique(offsets.round(6))
        sides = offsets[offsets < -1e-3][::-1], offsets[offsets > 1e-3]
        below, above = ([*side[:_FINE], *side[_FINE:][:: len(side[_FINE:]) // (_COARSE + 1) + 1]] for side in sides)
        down, up = (len(side) if len(side) <= _FINE + _COARSE else _FINE for side in sides)
        return cls([*below[::-1], 0.0, *above], range(len(below) - down, len(below) + up + 1))


class Lattice:
    """A breadth-first search of straight moves between stops, so the path found has the fewest corners.

    Along each axis there is a stop wherever the load lies differently among the faces and openings around it.
    """

    def __init__(self, load: Load, present: Bits, trials: int) -> None:
        self._load, self._clearance = load, load.site.clearance
        self._is_there = flags_of(present & ~load.carried, self._clearance.count)
        self._trials = trials
        self.blockers: Bits = 0
        self.is_exhaustive = True
        """Whether every stop that the load can reach has been tried."""
        self._first = next((way.subject for way in load.ways(present)), None)
        direction = self._first.direction if self._first else Vector(0, 0, 1)
        self._frame = Frame() if max(map(abs, direction)) > 1 - 1e-9 else Frame.along(ORIGIN, direction)
        self._axes = np.array(self._frame[1:])
        self._stops, self._complete = zip(*self._stops_along_axes(), strict=True)
        self._origin: Node = tuple(stops.index(0.0) for stops in self._stops)
        self._parents: dict[Node, Node] = {self._origin: self._origin}
        self._tried: set[Ray] = set()

    def search(self) -> Path | None:
        frontier = [self._origin]
        while frontier:
            rays = [ray for ray in product(frontier, (2, 1, 0), (1, -1)) if ray not in self._tried]
            for batch in batches(len(rays), 192):
                if (path := self._escape(rays[batch])) or self._is_spent():
                    return path
            frontier = []
            for batch in batches(len(rays), 192):
                frontier += self._advance([ray for ray in rays[batch] if ray not in self._tried])
                if self._is_spent():
                    return None
        return None

    def _is_spent(self) -> bool:
        self.is_exhaustive &= self._trials > 0
        return self._trials <= 0

    def _offset(self, node: Node) -> Array:
        return np.array([stops[index] for stops, index in zip(self._stops, node, strict=True)]) @ self._axes

    def _escape(self, rays: Sequence[Ray]) -> Path | None:
        load, starts = self._load, np.array([self._offset(node) for node, _, _ in rays])
        directions = [self._axes[axis] * sense for _, axis, sense in rays]
        ends = np.array([at + d * load.exit(load.box + at, d) for at, d in zip(starts, directions, strict=True)])
        for row in np.flatnonzero(self._are_clear(starts, ends))[:1]:
            nodes = [rays[row][0]]
            while nodes[-1] != self._origin:
                nodes.append(self._parents[nodes[-1]])
            offsets = np.array([*map(self._offset, reversed(nodes)), ends[row]])
            return Path(offsets, min(self._first.depth if self._first else 1.0, float(np.linalg.norm(offsets[1]))))
        return None

    def _advance(self, rays: Sequence[Ray]) -> list[Node]:
        """Follow each ray from stop to stop, in ever longer strides, and return the nodes that are new."""
        reached, going, stride = [], [(ray[0], ray) for ray in rays], 1
        self._tried.update(rays)
        while going and self._trials > 0:
            runs = [(source, ray, run) for source, ray in going if len(run := self._run(ray, stride)) > 1]
            legs = np.array([[*map(self._offset, leg)] for *_, run in runs for leg in pairwise(run)])
            verdicts, going = iter(self._are_clear(*legs.reshape(-1, 2, 3).swapaxes(0, 1)).tolist()), []
            for source, (_, axis, sense), run in runs:
                passed = [*(next(verdicts) for _ in run[1:]), False].index(False)
                for node in run[1 : passed + 1]:
                    self._tried |= {(node, axis, 1), (node, axis, -1)}
                    self.is_exhaustive &= node[axis] in self._complete[axis]
                    if node not in self._parents:
                        self._parents[node] = source
                        reached.append(node)
                if passed == stride:
                    going.append((source, (run[-1], axis, sense)))
            stride *= 3
        return reached

    def _run(self, ray: Ray, stride: int) -> list[Node]:
        node, axis, sense = ray
        indices = (node[axis] + sense * step for step in range(stride + 1))
        return [(*node[:axis], index, *node[axis + 1 :]) for index in indices if 0 <= index < len(self._stops[axis])]

    def _are_clear(self, starts: Array, ends: Array) -> Mask:
        load, effort, undecided = self._load, self._clearance.effort, self._clearance.undecided
        probes, is_clear = load.probes.along(starts, ends), np.ones(len(starts), bool)
        rows, others, entries = load.obstacles.suspects(probes)
        order = np.flatnonzero(self._is_there[others])
        order = order[np.lexsort((entries[order], rows[order] // len(load.instances)))]
        rows, others = rows[order], others[order]
        legs = rows // len(load.instances)
        ranks = np.arange(len(legs)) - np.searchsorted(legs, legs)
        for low, high in ((0, 2), (2, 12), (12, len(legs))):  # one blocker is enough, and the nearest is the likeliest
            asked = np.flatnonzero((low <= ranks) & (ranks < high) & is_clear[legs])
            met = asked[self._clearance.clashes(probes.take(rows[asked]), others[asked])] if len(asked) else asked
            is_clear[legs[met]] = False
            self.blockers |= bits_of(others[met].tolist())
        self._trials -= len(probes.movers) + self._clearance.effort - effort
        self.is_exhaustive &= self._clearance.undecided == undecided
        return is_clear

    def _stops_along_axes(self) -> Iterator[_Stops]:
        into = inverse(self._frame.pose)
        own = enclosing(self._boxes(self._load.probes.movers, into)[0])
        solids, voids = self._boxes(self._nearest(), into)
        faces = np.concatenate([solids, voids]).reshape(-1, 3)
        openings = voids[(np.ptp(voids, axis=1) > np.ptp(own, axis=0) - 1e-6).sum(1) > 1]
        insertion = self._axes @ self._first.direction * self._first.depth if self._first else np.zeros(3)
        for axis in range(3):
            lows, highs = ((faces[:, axis] - side).round(6) for side in own[:, axis])
            events, snug = np.union1d(lows, highs), np.intersect1d(lows, highs)
            centred = openings[:, :, axis].mean(1) - own[:, axis].mean()
            yield _Stops.of(np.concatenate([(events[1:] + events[:-1]) / 2, snug, centred, [insertion[axis]]]))

    def _nearest(self) -> Indices:
        others = np.flatnonzero(self._is_there)
        boxes, (low, high) = self._clearance.boxes[others], self._load.box
        gaps = lengths(np.maximum(boxes[:, 0] - high, low - boxes[:, 1]).clip(0))
        return others[np.argsort(gaps / (1 + lengths(np.ptp(boxes, axis=1))), kind="stable")[:_NEAREST]]

    def _boxes(self, instances: Indices, into: Array) -> tuple[Array, Array]:
        """Of their cells and of their voids."""
        scene, solids, voids = self._clearance.scene, [np.zeros((0, 2, 3))], [np.zeros((0, 2, 3))]
        for instance in instances:
            cover, pose = cover_of(scene.instances[instance].part), into @ scene.poses[instance]
            solids.append(cover.cells.boxes((pose @ cover.cells.pose)[:, None]))
            voids.append(moved_boxes(pose, cover.void_boxes))
            if not cover.is_exact:
                solids.append(self._face_boxes(int(instance), pose))
        return np.concatenate(solids), np.concatenate(voids)

    def _face_boxes(self, instance: int, pose: Array) -> Array:
        surfaces = self._load.site.contacts.surfaces(instance)
        points = [flat.corners for flat in sorted(surfaces.flats, key=lambda flat: -flat.area)[:_NEAREST]]
        points += [c.foot + c.rays * c.radius for c in surfaces.cylinders[:_NEAREST]]
        placed = [moved(pose, some) for some in points]
        return np.reshape([(some.min(0), some.max(0)) for some in placed], (-1, 2, 3)).round(3)
