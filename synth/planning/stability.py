"""What must be held as an assembly grows on its fixtured base."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from synth.assembly.freedom import null_space
from synth.assembly.model import Association, Fastening
from synth.geometry.frames import Array, Frame
from synth.parts.features import Label
from synth.planning.connections import bond_of
from synth.planning.kits import Unit
from synth.planning.operations import Operation
from synth.planning.sets import Bits, united
from synth.planning.site import Site
from synth.planning.statics import FIXED, Movement, Support, Weight, movements
from synth.schematic import KinematicPair

MAX_LOOSE = 24
"""Loose components that are weighed together. Any further ones that they touch count as fixed."""

_LEVER = 100.0

Holds = Mapping[Unit, Movement]


class Stance(NamedTuple):
    """A partial assembly at rest."""

    present: Bits
    grounded: Bits
    """What is fixed to the base, directly or not."""
    holds: Holds


@dataclass(eq=False)
class _Link:
    """All that one component has to do with another."""

    site: Site
    pairs: list[tuple[int, int]] = field(default_factory=list)
    bolts: Bits = 0
    is_tight: bool = False
    """Fixed by being put in: pressed, screwed, or a fastener."""
    is_joined: bool = False
    """Fixed afterwards by a rigid connection without bolts: welded, bonded or riveted."""

    def is_fixed(self, present: Bits, is_new: bool) -> bool:
        return self.is_tight or bool(self.bolts & present) or (self.is_joined and not is_new)

    @cached_property
    def wrenches(self) -> Array:
        contacts, rows = self.site.contacts, [np.zeros((0, 9))]
        for pair in self.pairs:
            rows += [np.hstack([c.points, c.normals, np.zeros_like(c.points)]) for c in contacts.between(*pair)]
            for association in contacts.associations.get(pair, ()):
                if association.connection.pair not in (KinematicPair.RIGID, KinematicPair.CONTACT):
                    sign = 1 if association.ends[1] == pair[0] else -1
                    rows.append(_joint(self.site, association) * np.repeat([1, sign, sign], 3))
        return np.concatenate(rows)


class Stability:
    def __init__(self, site: Site, units: Sequence[Unit], fastenings: Iterable[Fastening]) -> None:
        self._site = site
        self._unit_of = {member: unit for unit in units for member in unit.members}
        self._bolts: dict[frozenset[int], Bits] = {}
        for fastening in fastenings:
            ends = frozenset(fastening.association.ends)
            self._bolts[ends] = self._bolts.get(ends, 0) | 1 << fastening.bolt
        self._links: dict[Unit, dict[Unit, _Link]] = {}
        self._solved: dict[object, Holds] = {}

    def start(self, base: Operation) -> Stance:
        return Stance(base.bits, base.bits, {})

    def after(self, stance: Stance, operation: Operation) -> tuple[Holds, Stance]:
        """What must be held during an operation, and how things stand once it is done."""
        present = stance.present | operation.bits
        seeds = [*operation.units, *(self._unit_of[end] for f in operation.fastenings for end in f.association.ends)]
        grounded, changed = self._grounded(stance.grounded, seeds, present)
        near = [*seeds, *(other for unit in changed for other in self.links(unit))]
        holds = {unit: movement for unit, movement in stance.holds.items() if not unit.bits & grounded}
        for loose in self._heaps(near, present, grounded):
            holds = {unit: movement for unit, movement in holds.items() if unit not in loose}
            holds.update(self._holds(loose, present, None))
        during = dict(holds)
        if not operation.is_pattern:
            (unit, *_), steady = operation.units, stance.grounded | united(held.bits for held in stance.holds)
            for loose in self._heaps([unit], present, steady):
                during = {**stance.holds, **self._holds(loose, present, unit), **during}
        return during, Stance(present, grounded, holds)

    def stands(self, unit: Unit, present: Bits) -> bool:
        """Whether a component stays where it is put, if all the rest is steady."""
        return not self._holds([unit], present, unit)

    def links(self, unit: Unit) -> dict[Unit, _Link]:
        if unit not in self._links:
            links = self._links[unit] = {}
            for own in unit.members:
                for other in sorted(self._site.contacts.neighbours.get(own, ())):
                    if (mate := self._unit_of.get(other, unit)) is not unit:
                        self._add(links.setdefault(mate, _Link(self._site)), own, other, (unit, mate))
        return self._links[unit]

    def _add(self, link: _Link, own: int, other: int, units: tuple[Unit, Unit]) -> None:
        link.pairs.append((own, other))
        link.bolts |= self._bolts.get(frozenset((own, other)), 0)
        for unit, agent, host in zip(units, (own, other), (other, own), strict=True):
            link.is_tight |= not unit.units and agent in self._site.agents and host in self._site.agents[agent].hosts
        for association in self._site.contacts.associations.get((own, other), ()):
            link.is_tight |= bool(bond_of(self._site.model, association))
            link.is_joined |= association.connection.pair == KinematicPair.RIGID and not association.connection.fasten

    def _grounded(self, grounded: Bits, seeds: Sequence[Unit], present: Bits) -> tuple[Bits, list[Unit]]:
        waiting, changed = [unit for unit in seeds if not unit.bits & grounded], []
        for unit in waiting:
            fixed = [o for o, link in self.links(unit).items() if o.bits & present and link.is_fixed(present, False)]
            if not unit.bits & grounded and any(other.bits & grounded for other in fixed):
                grounded |= unit.bits
                changed.append(unit)
                waiting += (other for other in fixed if not other.bits & grounded)
        return grounded, changed

    def _heaps(self, seeds: Iterable[Unit], present: Bits, steady: Bits) -> Iterator[list[Unit]]:
        """Loose components, in the groups that bear on each other."""
        loose, seen = present & ~steady, set()
        for seed in seeds:
            if seed.bits & loose and seed not in seen:
                heap = [seed]
                seen.add(seed)
                for unit in heap:
                    for other in self.links(unit):
                        if len(heap) < MAX_LOOSE and other not in seen and other.bits & loose:
                            seen.add(other)
                            heap.append(other)
                yield heap

    def _holds(self, heap: Sequence[Unit], present: Bits, new: Unit | None) -> Holds:
        """Of the bodies that move, the lowest is held, and so on until the rest stand."""
        reach = united(other.bits | link.bolts for unit in heap for other, link in self.links(unit).items())
        if (key := (frozenset(heap), present & reach, new)) not in self._solved:
            bodies, holds = self._bodies(heap, present, new), {}
            while bodies and (moving := self._movements(bodies, present)):
                lowest = min(moving, key=lambda body: self._site.box(bodies[body][0].members)[0, 2])
                holds[bodies.pop(lowest)[0]] = moving[lowest]
            self._solved[key] = holds
        return self._solved[key]

    def _bodies(self, heap: Sequence[Unit], present: Bits, new: Unit | None) -> list[list[Unit]]:
        """Components that are fixed to each other, heaviest first, less those that are fixed to something steady."""
        left, bodies = list(heap), []
        while left:
            body, is_steady = [left.pop(0)], False
            for unit in body:
                for other, link in self.links(unit).items():
                    if other.bits & present and link.is_fixed(present, new in (unit, other)):
                        is_steady |= other not in heap
                        if other in left:
                            left.remove(other)
                            body.append(other)
            if not is_steady:
                bodies.append(sorted(body, key=lambda unit: -self._site.mass(unit.members)))
        return bodies

    def _movements(self, bodies: Sequence[Sequence[Unit]], present: Bits) -> dict[int, Movement]:
        site, numbers = self._site, {unit: number for number, body in enumerate(bodies) for unit in body}
        members = [[member for unit in body for member in unit.members] for body in bodies]
        weights = [
            Weight(site.mass(m), site.centre(m), float(np.linalg.norm(np.ptp(site.box(m), axis=0))) / 3.5)
            for m in members
        ]
        supports = [
            Support(number, numbers.get(other, FIXED), link.wrenches)
            for unit, number in numbers.items()
            for other, link in self.links(unit).items()
            if other.bits & present and numbers.get(other, FIXED) < number
        ]
        return movements(weights, supports)


def _joint(site: Site, association: Association) -> Array:
    """What a joint can apply to its second part: anything that its freedom does no work against, and its end stops."""
    mate, connection = association.mate, association.connection
    first, second = (Frame.of(site.poses[end]) for end in association.ends)
    point, twists = np.array(second.point(*mate.features[1].entities[0].at)), mate.freedom.moved(second.pose)
    twists = np.hstack([twists[:, 3:] + np.cross(twists[:, :3], point), twists[:, :3] * _LEVER])
    if connection.pair == KinematicPair.INSERT and Label.COPLANAR in mate.features[0].labels:  # it can be drawn out
        twists = np.vstack([twists, [*twists[0, 3:], 0, 0, 0]])
    basis = null_space(twists) * np.repeat([1, _LEVER], 3)
    rows = [np.hstack([np.tile(point, (len(basis), 1)), sign * basis]) for sign in (1, -1)]
    if mate.travel and connection.limits:
        axis = np.array(first.direction(*mate.travel.axis))
        push = np.concatenate([np.zeros(3), axis * _LEVER] if mate.travel.turns else [axis, np.zeros(3)])
        stops = zip(connection.limits, (1, -1), strict=True)
        rows += [np.array([[*point, *sign * push]]) for limit, sign in stops if limit == connection.position]
    return np.concatenate(rows)
