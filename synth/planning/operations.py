"""The things to be done on one bench, with what features know about their order."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress
from typing import Literal, NamedTuple, TypeVar

import numpy as np

from synth.assembly.model import Fastening
from synth.geometry.frames import Array, Frame, Pose, Vector, moved
from synth.planning.clearance import Obstacles
from synth.planning.connections import STAND_OFF
from synth.planning.kits import Unit
from synth.planning.paths import Agent, Component, Load, Path
from synth.planning.sets import Bits, bits_of, members_of, united
from synth.planning.settings import ONE_PERSON, TWO_PEOPLE
from synth.planning.site import Site
from synth.planning.ways import Way, choose

T = TypeVar("T")
Knowledge = Literal["patterns", "nothing"]
"""With "nothing", each bolt is by itself, and a fastener that is a component need not follow its hosts."""


class Tightening(NamedTuple):
    """A head or nut, and the ways to get a tool on it: none, if there is no tool of its size."""

    instance: int
    diameter: float
    ways: list[Way[str]]
    stack: Bits
    """What the tool goes over."""


@dataclass(eq=False)
class Operation:
    """One component, or a pattern: fasteners that may be fitted in any order among themselves."""

    loads: list[Load]
    units: tuple[Unit, ...] = ()
    fastenings: tuple[Fastening, ...] = ()
    tightenings: list[Tightening] = field(default_factory=list)
    tool: str | None = None
    hosts: Bits = 0
    """For fasteners, what must be in place first."""
    agents: list[Operation] = field(default_factory=list)
    """The patterns that have it among their hosts."""
    mates: set[Operation] = field(default_factory=set)
    """The components that it is connected to."""

    @cached_property
    def bits(self) -> Bits:
        return united(load.bits for load in self.loads)

    @property
    def new_parts(self) -> list[int]:
        """Those of a sub-assembly were new on its own bench."""
        is_assembly = self.units and self.units[0].units
        return [] if is_assembly else [instance for load in self.loads for instance in load.instances]

    @property
    def is_pattern(self) -> bool:
        return bool(self.hosts)


class Fitting(NamedTuple):
    """How an operation is done, with some instances in place."""

    operation: Operation
    paths: list[Way[Path]]
    tools: list[Way[str] | None]

    @property
    def cramped(self) -> int:
        return self.tools.count(None)


class Bench:
    def __init__(
        self,
        site: Site,
        obstacles: Obstacles,
        units: Sequence[Unit],
        fastenings: Sequence[Fastening],
        knows: Knowledge = "patterns",
    ) -> None:
        self.site, self.obstacles, self.units, self.fastenings = site, obstacles, tuple(units), tuple(fastenings)
        self.knows = knows
        self.unit_of = {member: unit for unit in units for member in unit.members}
        bolted = [self._bolts(some) for some in _grouped(fastenings, self._pattern_of)]
        gone: dict[Unit, Bits] = defaultdict(int)
        for pattern in bolted:
            for end in pattern.fastenings[0].association.ends:
                gone[self.unit_of[end]] |= pattern.bits
        self.components = [self._components(some, gone) for some in _grouped(units, self._pattern_of)]
        self.operations = self.components + bolted
        self.owner = {i: operation for operation in self.operations for load in operation.loads for i in load.instances}
        self.bits = united(operation.bits for operation in self.operations)
        self._relate()

    @cached_property
    def base(self) -> Operation:
        """The ground, unless it is connected to something lower that is heavier, or solid and better connected."""
        masses = {one: round(self.site.mass(one.loads[0].instances), 6) for one in self.components}

        def bears(lower: Operation, upper: Operation) -> bool:
            if lower.is_pattern or lower.loads[0].box[0, 2] > upper.loads[0].box[0, 2] - 1e-3:
                return False
            return masses[lower] > masses[upper] / (10 if len(lower.mates) > len(upper.mates) else 1)

        base = next((one for one in self.components if not one.is_pattern), self.components[0])
        while bearers := [mate for mate in base.mates if bears(mate, base)]:
            base = max(bearers, key=lambda one: (masses[one], -one.loads[0].instances[0]))
        return base

    def paths(self, requests: Sequence[tuple[Load, Bits]]) -> list[Way[Path] | None]:
        chosen = choose(self.obstacles, [(load.ways(present), present) for load, present in requests])
        failed = [
            (number, load, present)
            for number, (load, present) in enumerate(requests)
            if isinstance(load, Agent) and not chosen[number]
        ]
        is_free = choose(self.obstacles, [([load.withdrawal], present) for _, load, present in failed])
        retried = [(number, load.sidesteps, present) for number, load, present in compress(failed, is_free)]
        for (number, *_), way in zip(retried, choose(self.obstacles, [retry[1:] for retry in retried]), strict=True):
            chosen[number] = way
        return chosen

    def fittings(self, requests: Sequence[tuple[Operation, Bits]]) -> list[Fitting | None]:
        """How each operation can be the last of some instances, or None if it cannot."""
        chosen = iter(self.paths([(load, present) for operation, present in requests for load in operation.loads]))
        paths = [[next(chosen) for _ in operation.loads] for operation, _ in requests]
        feasible = [request for request, ways in zip(requests, paths, strict=True) if all(ways)]
        needs = [
            (need.ways, present & ~need.stack) for operation, present in feasible for need in operation.tightenings
        ]
        tools = iter(choose(self.obstacles, needs))
        return [
            Fitting(operation, list(filter(None, ways)), [next(tools) for _ in operation.tightenings])
            if all(ways)
            else None
            for (operation, _), ways in zip(requests, paths, strict=True)
        ]

    def stays_whole(self, operation: Operation, present: Bits) -> bool:
        """Whether the components that one is connected to are still connected to each other without it."""
        mates = {mate for mate in operation.mates if mate.bits & present}
        if len(mates) < 2:
            return True
        reached = [mates.pop()]
        seen = {operation, *reached}
        for one in reached:
            for mate in one.mates - seen:
                if mate.bits & present:
                    seen.add(mate)
                    reached.append(mate)
                    mates.discard(mate)
            if not mates:
                return True
        return False

    def _pattern_of(self, item: Unit | Fastening) -> object:
        """Equal for fasteners of one kind between the same components."""
        if self.knows == "nothing":
            return item
        if isinstance(item, Fastening):
            return item.thread, *(self.unit_of[end] for end in item.association.ends)
        if item.units or not (agent := self.site.agents.get(item.members[0])):
            return item
        return self._role(item.members[0]), frozenset(self._role(host) for host in agent.hosts if host in self.unit_of)

    def _role(self, instance: int) -> object:
        if self.unit_of[instance].units or not (agent := self.site.agents.get(instance)):
            return self.unit_of[instance]
        return agent.diameter and round(agent.diameter, 1), tuple(agent.seat[:3, 2].round(3))

    def _components(self, units: Sequence[Unit], gone: dict[Unit, Bits]) -> Operation:
        site, first = self.site, units[0]
        operation = Operation(
            [Component(site, self.obstacles, unit.members, gone[unit]) for unit in units], tuple(units)
        )
        if first.units or first.members[0] not in site.agents:
            lifter = site.settings.lifter(site.mass(first.members))
            operation.tool = None if lifter in (ONE_PERSON, TWO_PEOPLE) else lifter
            return operation
        for (instance,) in (unit.members for unit in units):
            seat, diameter, hosts = site.agents[instance]
            operation.hosts |= bits_of(host for host in hosts if host in self.unit_of and self.knows == "patterns")
            if diameter:
                shafts = bits_of(host for host in hosts if self._runs_on(instance, host))
                self._tighten(operation, instance, diameter, seat, 1 << instance | shafts)
        return operation

    def _runs_on(self, instance: int, host: int) -> bool:
        sleeves = (contact for contact in self.site.contacts.between(instance, host) if contact.kind == "sleeve")
        return any(sleeve.is_outside for sleeve in sleeves)

    def _bolts(self, fastenings: Sequence[Fastening]) -> Operation:
        site = self.site
        operation = Operation(
            [], (), tuple(fastenings), hosts=bits_of(e for f in fastenings for e in f.association.ends)
        )
        for fastening in fastenings:
            inward = (
                np.array(site.poses[fastening.association.ends[0], :3, :3] @ fastening.bore.direction).round(12) + 0.0
            )
            tip, stack = self._extent(fastening.bolt, inward)[1], bits_of(fastening.agents)
            sides = [(fastening.bolt, -inward + 0.0), *([] if fastening.nut is None else [(fastening.nut, inward)])]
            for washer, (turned, out) in zip(fastening.washers, sides, strict=True):
                low, high = self._extent(washer, inward)
                is_head = turned == fastening.bolt
                depth = round(tip - (high if is_head else low), 3) + STAND_OFF
                operation.loads.append(
                    Agent(site, self.obstacles, (washer, turned), stack if is_head else 0, out, depth)
                )
                centre = site.centres[washer] + out * (high - low) / 2
                seat = Frame.along(Vector.of(centre), Vector.of(out).unit()).pose
                self._tighten(operation, turned, float(fastening.thread[1:]), seat, stack)
        return operation

    def _extent(self, instance: int, direction: Array) -> tuple[float, float]:
        levels = moved(self.site.poses[instance], self.site.contacts.surfaces(instance).points) @ direction
        return float(levels.min()), float(levels.max())

    def _tighten(self, operation: Operation, instance: int, diameter: float, seat: Pose, stack: Bits) -> None:
        spanner = self.site.settings.spanner_for(diameter)
        ways = self.site.tools.ways(self.site.clearance, spanner, seat) if spanner else []
        operation.tightenings.append(Tightening(instance, diameter, ways, stack))
        operation.tool = spanner.name if spanner else None

    def _relate(self) -> None:
        associations = self.site.contacts.associations
        for operation in self.operations:
            for host in self.owners(operation.hosts) if operation.is_pattern else ():
                if host is not operation:
                    host.agents.append(operation)
            for load in operation.loads:
                pairs = load.pairs if isinstance(load, Component) else ()
                operation.mates |= {
                    self.owner[pair[1]] for pair in pairs if pair in associations and pair[1] in self.owner
                }
            operation.mates.discard(operation)

    def owners(self, instances: Bits) -> list[Operation]:
        return list(dict.fromkeys(self.owner[instance] for instance in members_of(instances & self.bits)))


def _grouped(items: Iterable[T], key: Callable[[T], object]) -> Iterable[list[T]]:
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return groups.values()
