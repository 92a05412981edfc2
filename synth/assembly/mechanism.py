"""Driving a joint, and those coupled to it, through the assembly's mobility."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from synth.assembly.constraints import cross
from synth.assembly.linkage import MAX_BODIES, Link, Linkage, Shifts
from synth.assembly.mating import Travel
from synth.assembly.mobility import Joint, Mobility, mobility
from synth.assembly.model import Association, IntermediateModel
from synth.assembly.motion import Motion, Screw
from synth.assembly.ordering import Block
from synth.findings import Code, Finding, SynthError
from synth.geometry.frames import IDENTITY, ORIGIN, Frame, Pose, Vector, inverse

STATIONS = 48  # a linkage is led through its travel in this many steps or more, to keep it on one branch
MAX_STRIDE = 5.0  # degrees


class Drive(NamedTuple):
    joint: int
    """Among the mechanism's `connections`."""
    ratio: float


class Jammed(Exception):
    """The linkage cannot be led further than this from rest."""

    def __init__(self, amount: float) -> None:
        self.amount = amount


@dataclass(frozen=True, eq=False)
class _Mover:
    """A block with a driven joint: the displacements of its bodies for an amount of travel from rest."""

    bodies: Sequence[int]
    shifts: Callable[[float], Sequence[Pose] | Shifts]
    screw: Screw | None = None


class Mechanism:
    """The model as bodies and joints. Tightened fasteners are no bodies: each acts as a pin through its two parts."""

    def __init__(self, model: IntermediateModel) -> None:
        self.model = model
        self.connections = [association for association in model.associations if not association.is_agent]
        seats = {association.ends[1]: association for association in model.associations if association.is_agent}
        # A pin has the constraints of its washer's seat, but between the two fastened parts.
        pins = [(f.association.ends, seats[f.washers[0]]) for f in model.fastenings]
        joined = [*((association.ends, association) for association in self.connections), *pins]
        self._joints = [Joint(ends, association.mate, model.poses(association)) for ends, association in joined]

    @cached_property
    def mobility(self) -> Mobility:
        welds = [(f.association.ends[0], agent) for f in self.model.fastenings for agent in f.agents]
        return mobility(self._joints, ground=0, welds=welds)

    def position(self, association: Association) -> float:
        first, second = self.model.poses(association)
        connection = association.connection
        middle = sum(connection.limits) / 2 if connection.limits else 0.0
        measured = _travel(association).position(inverse(first) @ second, connection.position)
        if abs(measured - connection.position) < 1e-6:
            return connection.position
        return _travel(association).position(inverse(first) @ second, middle)

    def can_travel(self, index: int) -> bool:
        joint, twists = self.connections[index], self.mobility.twists.get(index, np.zeros((0, 6)))
        travel, frame = _travel(joint), Frame.of(inverse(joint.mate.pose))
        rates = (
            twists[:, :3]
            if travel.turns
            else twists[:, 3:] + cross(twists[:, :3], np.array(frame.point(*travel.point)))
        )
        return bool((np.abs(rates @ frame.direction(*travel.axis)) > 1e-6).any())

    def motion(self, name: str, drives: Sequence[Drive]) -> Motion:
        """The first drive is the joint whose limits are run through."""
        joint = self.connections[drives[0].joint]
        assert joint.connection.limits
        rest, (low, high) = self.position(joint), joint.connection.limits
        by_block = defaultdict(list)
        for drive in drives:
            by_block[self._block_of[drive.joint]].append(drive)
        chains: dict[int, tuple[tuple[_Mover, int], ...]] = defaultdict(tuple)
        for number in sorted(by_block):  # from the ground outwards
            mover = self._mover(self.mobility.blocks[number], by_block[number], (low - rest, high - rest))
            for slot, body in enumerate(mover.bodies[1:], 1):
                for rider in self._riders(body):
                    chains[rider] += ((mover, slot),)
        groups: dict[tuple[tuple[_Mover, int], ...], list[int]] = defaultdict(list)
        for body, chain in chains.items():
            groups[chain] += self._members[body]

        def at(position: float) -> list[Pose]:
            shifts = {mover: mover.shifts(position - rest) for mover in {m for chain in groups for m, _ in chain}}
            return [reduce(np.matmul, (shifts[mover][slot] for mover, slot in chain)) for chain in groups]

        screws = tuple(_combined([mover.screw for mover, _ in chain]) for chain in groups)
        return Motion(name, joint, (low, high), rest, tuple(tuple(sorted(g)) for g in groups.values()), screws, at)

    @cached_property
    def _block_of(self) -> dict[int, int]:
        return {edge: number for number, block in enumerate(self.mobility.blocks) for edge in block.edges}

    @cached_property
    def _members(self) -> dict[int, list[int]]:
        members = defaultdict(list)
        for instance, body in self.mobility.bodies.items():
            members[body].append(instance)
        return members

    @cached_property
    def _hanging(self) -> dict[int, list[int]]:
        hanging: dict[int, list[int]] = defaultdict(list)
        for block in self.mobility.blocks:
            hanging[block.anchor] += block.members[1:]
        return hanging

    def _riders(self, body: int) -> Iterator[int]:
        for rider in (riders := [body]):
            riders += self._hanging[rider]
            yield rider

    def _screw(self, association: Association, ratio: float) -> Screw:
        travel, frame = _travel(association), Frame.of(self.model.poses(association)[0])
        rates = (ratio, 0.0) if travel.turns else (0.0, ratio)
        return Screw(frame.point(*travel.point), frame.direction(*travel.axis), *rates)

    def _mover(self, block: Block, drives: Sequence[Drive], span: tuple[float, float]) -> _Mover:
        bodies = block.members
        driven = self.connections[drives[0].joint]
        if len(bodies) == 2:  # one joint, or several side by side like a lid's hinges
            sign = 1 if self.mobility.bodies[driven.ends[0]] == block.anchor else -1
            screw = self._screw(driven, sign * drives[0].ratio)
            mover = _Mover(bodies, lambda amount: (IDENTITY, screw.motion(amount)), screw)
            amounts = np.linspace(*span, 4).tolist() if len(block.edges) > 1 else ()
            if all(self._linkage(block, bodies, drives, a).at(np.array(mover.shifts(a))).holds() for a in amounts):
                return mover
        if len(bodies) > MAX_BODIES:
            message = f"More than {MAX_BODIES} bodies move in one set of loops, which is past the limit. Join some."
            raise SynthError(Finding(Code.SEARCH_LIMIT, message, self.model.names(driven)))
        turning = (abs(drive.ratio) for drive in drives if _travel(self.connections[drive.joint]).turns)
        stride = min((span[1] - span[0]) / STATIONS or 1.0, MAX_STRIDE / (max(turning, default=0) or 1e-9))
        return _Mover(bodies, _led(lambda amount: self._linkage(block, bodies, drives, amount), span, stride))

    def _linkage(self, block: Block, bodies: Sequence[int], drives: Sequence[Drive], amount: float) -> Linkage:
        ratios, links = dict(drives), []
        for edge in block.edges:
            joint = self._joints[edge]
            first, second = (bodies.index(self.mobility.bodies[end]) for end in joint.ends)
            constraints = joint.holding
            if edge in ratios:
                driven = self.connections[edge]
                constraints.append(_travel(driven).setting(self.position(driven) + ratios[edge] * amount))
            links.append(Link((first, second), joint.poses, constraints))
        return Linkage.of(len(bodies), links)


def _travel(association: Association) -> Travel:
    assert association.mate.travel
    return association.mate.travel


def _led(linkage: Callable[[float], Linkage], span: tuple[float, float], stride: float) -> Callable[[float], Shifts]:
    """Lead a linkage from rest to both ends of its span. Afterwards any place is one short step from a station."""

    def step(start: Shifts, amount: float, reached: float) -> Shifts:
        if (shifts := linkage(amount).closed(start)) is None:
            raise Jammed(reached)
        return shifts

    stations = {0.0: linkage(0.0).at_rest}
    for end in span:
        amounts = np.linspace(0, end, math.ceil(abs(end) / stride) + 1).tolist()
        for before, amount in pairwise(amounts):
            stations[amount] = step(stations[before], amount, before)

    def shifts(amount: float) -> Shifts:
        # From the side of rest, since the station beyond may be a dead point, from which no step leads back.
        nearest = max((station for station in stations if min(0, amount) <= station <= max(0, amount)), key=abs)
        return step(stations[nearest], amount, nearest)

    return shifts


def _combined(screws: Sequence[Screw | None]) -> Screw | None:
    """Slides on slides are one slide."""
    if len(screws) == 1:
        return screws[0]
    if not all(screw and not screw.degrees for screw in screws):
        return None
    total = reduce(Vector.__add__, (screw.axis * screw.millimetres for screw in screws if screw))
    return Screw(ORIGIN, total.unit(), 0.0, total.length) if total.length else None
