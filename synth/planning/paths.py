"""Paths between a part's place and the outside: a fine motion from its connection, then a gross motion."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from synth.geometry.frames import Array, Pose, Vector, rotation
from synth.planning.clearance import Obstacles, Probes
from synth.planning.cones import distinct
from synth.planning.connections import Engagement
from synth.planning.sets import Bits, bits_of, united
from synth.planning.site import Site
from synth.planning.ways import Way

AXES = np.array([(0, 0, 1), (0, -1, 0), (1, 0, 0), (-1, 0, 0), (0, 1, 0), (0, 0, -1)], float)

_SIDESTEPS = (0, 40), (0, 120), (0, 360), (40, 0), (120, 0), (40, 120)  # further out, and to one side
_MARGIN = 20.0  # between a part at the start of its path and the box of its bench


class Turn(NamedTuple):
    point: Vector
    axis: Vector
    degrees: float

    @property
    def pose(self) -> Pose:
        return rotation(self.axis, self.degrees, self.point)


class Path(NamedTuple):
    """Told backwards, as in taking apart."""

    offsets: Array
    """From zero to a place outside."""
    depth: float
    """How much of the first leg is fine motion."""
    turn: Turn | None = None
    """About a joint, before the first leg."""

    @property
    def direction(self) -> Vector:
        return Vector.of(self.offsets[1]).unit()


class Load(ABC):
    """Instances that are carried together, and the paths that they might take."""

    def __init__(self, site: Site, obstacles: Obstacles, instances: Sequence[int], gone: Bits = 0) -> None:
        self.site, self.obstacles, self.instances = site, obstacles, tuple(instances)
        self.bits = bits_of(instances)
        self.carried = self.bits | gone
        self.probes = site.clearance.at_rest(instances)
        self.box = site.box(instances)
        self.found: list[Way[Path]] = []
        """The paths that took a search."""
        self._known: dict[object, Way[Path]] = {}

    @abstractmethod
    def ways(self, present: Bits) -> list[Way[Path]]:
        """Those worth trying with some instances in place, best first."""

    def hindrances(self, present: Bits) -> Bits:
        """The instances that are known to stand in some way of it."""
        return united(way.blocked for way in self.ways(present)) & present

    def way(self, path: Path) -> Way[Path]:
        def lay_out() -> Probes:
            return self.turned(path.turn).along(path.offsets[:-1], path.offsets[1:])

        return Way(path, lay_out, self.carried)

    def turned(self, turn: Turn | None) -> Probes:
        return self.site.clearance.posed(self.probes.movers, turn.pose @ self.probes.poses) if turn else self.probes

    def straight(self, direction: Array, depth: float) -> Way[Path]:
        if (key := (direction.tobytes(), depth)) not in self._known:
            end = direction * max(self.exit(self.box, direction), depth + _MARGIN)
            self._known[key] = self.way(Path(np.array([(0, 0, 0), end]), depth))
        return self._known[key]

    def bent(self, direction: Array, depth: float) -> list[Way[Path]]:
        """Out to the insertion position, and from there along an axis: the nearest way out first."""
        corner, ways = direction * depth, []
        onward = AXES[np.abs(AXES @ direction) < 0.9]
        for length, number in sorted((self.exit(self.box + corner, axis), n) for n, axis in enumerate(onward)):
            if (key := (direction.tobytes(), depth, number)) not in self._known:
                offsets = np.array([(0, 0, 0), corner, corner + onward[number] * length])
                self._known[key] = self.way(Path(offsets, depth))
            ways.append(self._known[key])
        return ways

    def exit(self, box: Array, direction: Array) -> float:
        """How far a box must go to be clear of everything that will ever be on the bench."""
        (lows, highs), (starts, ends) = self.obstacles.box.tolist(), box.tolist()
        sides = zip(lows, highs, starts, ends, direction.tolist(), strict=True)
        gaps = ((high - start if step > 0 else end - low, abs(step)) for low, high, start, end, step in sides)
        return float(np.ceil(min((max(gap, 0) + _MARGIN) / step for gap, step in gaps if step > 1e-6)))


class Agent(Load):
    """A bolt or a nut with its washer, whose fastening says how it goes in."""

    def __init__(
        self, site: Site, obstacles: Obstacles, instances: Sequence[int], gone: Bits, out: Array, depth: float
    ) -> None:
        super().__init__(site, obstacles, instances, gone)
        self._ways = [self.straight(out, depth), *self.bent(out, depth)]
        self._out, self._depth = out, depth
        self.withdrawal = self.way(Path(np.array([(0, 0, 0), out * depth]), depth))
        """The fine motion alone."""

    @cached_property
    def sidesteps(self) -> list[Way[Path]]:
        """Further out, or to one side, or both, before the way out; the shortest first."""
        across, routes = AXES[np.abs(AXES @ self._out) < 0.9], []
        for (further, sideways), aside, onward in product(_SIDESTEPS, across, [self._out, *across]):
            if abs(aside @ onward) < 0.9 if sideways else aside @ onward > 0.9:
                corner = self._out * (self._depth + further)
                at = corner + aside * sideways
                length = self.exit(self.box + at, onward)
                offsets = np.array([(0, 0, 0), corner, *([at] if sideways else []), at + onward * length])
                routes.append((further + sideways + length, offsets))
        return [self.way(Path(offsets, self._depth)) for _, offsets in sorted(routes, key=lambda route: route[0])]

    def ways(self, present: Bits) -> list[Way[Path]]:
        return self._ways + self.found if self.found else self._ways


class Component(Load):
    """A part or sub-assembly. Which paths are worth trying depends on which of its neighbours are in place."""

    def __init__(self, site: Site, obstacles: Obstacles, instances: Sequence[int], gone: Bits = 0) -> None:
        super().__init__(site, obstacles, instances, gone)
        own, neighbours = set(instances), site.contacts.neighbours
        self.pairs = [(one, other) for one in instances for other in sorted(neighbours.get(one, set()) - own)]
        self.neighbours = bits_of(other for _, other in self.pairs)
        self._engagements: dict[Bits, Engagement] = {}
        self._ways: dict[Bits, list[Way[Path]]] = {}

    def engagement(self, present: Bits) -> Engagement:
        if (near := present & self.neighbours) not in self._engagements:
            pairs = (pair for pair in self.pairs if near >> pair[1] & 1)
            self._engagements[near] = Engagement.of(self.site.model, self.site.contacts, pairs)
        return self._engagements[near]

    def ways(self, present: Bits) -> list[Way[Path]]:
        if (near := present & self.neighbours) not in self._ways:
            engagement = self.engagement(near)
            fine = _fine_motions(engagement)
            ways = [self.straight(*motion) for motion in fine] + [way for m in fine[:3] for way in self.bent(*m)]
            self._ways[near] = sorted(ways, key=lambda way: is_from_below(way.subject))
        return self._ways[near] + self.found

    def hindrances(self, present: Bits) -> Bits:
        return super().hindrances(present) | bits_of(other for _, other, _ in self.engagement(present).contacts)


def _fine_motions(engagement: Engagement) -> list[tuple[Array, float]]:
    """Directions with their depths: its features', then the axes and the cone's own; the least sliding first."""
    cone, named = engagement.solid_cone, engagement.withdrawals.round(12) + 0.0
    is_skew = (np.abs(cone.normals).max(1) < 0.9999).any()
    derived = [cone.edges, *([] if cone.middle is None else [cone.middle[None]])] if is_skew else []
    motions = [(d, engagement.depth(d)) for d in distinct(np.vstack([named, AXES, *derived])) if cone.allows(d)]
    return sorted(motions, key=lambda m: (not (named @ m[0] > 0.9999).any(), m[1], -round(m[0][2], 3)))


def is_from_below(path: Path) -> bool:
    return path.direction.z < -0.5
