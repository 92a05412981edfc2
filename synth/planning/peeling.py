"""A sequence for an assembly of any size: take off the cheapest of the next few components, and reverse the result.

Taking a part off never blocks another, so no choice here has to be undone.
"""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Mapping, Sequence

from synth.planning.costs import Setup, price, tally
from synth.planning.kits import Unit
from synth.planning.operations import Bench, Fitting, Operation
from synth.planning.paths import Component, Load
from synth.planning.sets import Bits, united
from synth.planning.stability import Stability
from synth.planning.ways import choose

Job = list[Fitting]
"""A component's fasteners, then the component, in the order of taking apart."""

_PATIENCE = 0.75  # the cost of passing over a candidate that would naturally come first


class Peeler:
    def __init__(self, bench: Bench, setup: Setup) -> None:
        self.bench, self.setup, self.present = bench, setup, bench.bits
        self.taken: list[Fitting] = []
        self._stability = Stability(bench.site, bench.units, bench.fastenings)
        self._order = _natural_order(bench)[::-1]
        self._awake = list(range(len(self._order) - 1))
        self._asleep: set[int] = set()
        self._watchers: dict[Operation, list[int]] = defaultdict(list)

    @property
    def left(self) -> list[Operation]:
        """The components that are still there, the base last."""
        return [operation for operation in self._order if operation.bits & self.present]

    @property
    def units(self) -> list[Unit]:
        return [unit for unit in self.bench.units if unit.bits & self.present]

    def peel(self) -> None:
        """Until nothing more comes off by the plain paths, with room for its tools and the rest left in one piece."""
        while candidates := self._candidates():
            costs = [self._cost(job) + _PATIENCE * place for place, (_, job) in enumerate(candidates)]
            _, job = candidates.pop(costs.index(min(costs)))
            for rank, _ in candidates:
                heapq.heappush(self._awake, rank)
            self.take(job)

    def take(self, job: Job) -> None:
        for fitting in job:
            self.taken.append(fitting)
            self.present &= ~fitting.operation.bits
            self.setup = tally(fitting, 0, self.setup)[1]
            for rank in self._asleep.intersection(self._watchers.pop(fitting.operation, ())):
                self._asleep.remove(rank)
                heapq.heappush(self._awake, rank)

    def tasks(self, operation: Operation) -> list[tuple[Operation, Bits]]:
        """The operations that take a component off, each with what is there at the time."""
        tasks, seen, present = [], {operation}, self.present

        def visit(host: Operation) -> None:
            nonlocal present
            for agent in sorted(host.agents, key=lambda agent: agent.tool != self.setup.tool):
                if agent.bits & present and agent not in seen:
                    seen.add(agent)
                    visit(agent)
            tasks.append((host, present))
            present &= ~host.bits

        visit(operation)
        return tasks

    def jobs(self, operations: Sequence[Operation]) -> list[Job | None]:
        tasks = [self.tasks(operation) for operation in operations]
        fittings = iter(self.bench.fittings([task for own in tasks for task in own]))
        jobs = [[next(fittings) for _ in own] for own in tasks]
        return [list(filter(None, job)) if all(job) else None for job in jobs]

    def hindrances(self, operation: Operation) -> Bits:
        return united(load.hindrances(present) for _, load, present in self.blocked(operation))

    def blocked(self, operation: Operation) -> list[tuple[Operation, Load, Bits]]:
        """The loads that have no path when a component is to come off."""
        loads = [(one, load, present) for one, present in self.tasks(operation) for load in one.loads]
        ways = self.bench.paths([(load, present) for _, load, present in loads])
        return [load for load, way in zip(loads, ways, strict=True) if not way]

    def stays_whole(self, operation: Operation) -> bool:
        return self.bench.stays_whole(operation, self.tasks(operation)[-1][1])

    def _candidates(self) -> list[tuple[int, Job]]:
        found: list[tuple[int, Job]] = []
        while self._awake and (wanted := self.bench.site.settings.search.lookahead - len(found)):
            ranks = [heapq.heappop(self._awake) for _ in range(min(wanted, len(self._awake)))]
            ranks = [rank for rank in ranks if self._order[rank].bits & self.present and self._is_free(rank)]
            for rank, job in zip(ranks, self.jobs([self._order[rank] for rank in ranks]), strict=True):
                if job and not (crowd := self._crowd(job)):
                    found.append((rank, job))
                else:
                    self._sleep(rank, crowd if job else self.hindrances(self._order[rank]))
        return found

    def _is_free(self, rank: int) -> bool:
        if not (is_free := self.stays_whole(operation := self._order[rank])):
            self._sleep(rank, united(mate.bits for mate in operation.mates))
        return is_free

    def _sleep(self, rank: int, until: Bits) -> None:
        self._asleep.add(rank)
        for owner in self.bench.owners(until & self.present):
            self._watchers[owner].append(rank)

    def _crowd(self, job: Job) -> Bits:
        """What keeps a tool off a fastener, if there would be room with only the fastener's hosts in place."""
        crowd = 0
        for operation, _, tools in job:
            for need, tool in zip(operation.tightenings, tools, strict=True):
                if not tool:
                    bare = united(host.bits for host in self.bench.owners(operation.hosts)) | operation.bits
                    if choose(self.bench.obstacles, [(need.ways, bare & ~need.stack)])[0]:
                        crowd |= united(way.blocked for way in need.ways) & ~bare
        return crowd & self.present

    def _cost(self, job: Job) -> float:
        *fasteners, (component, _, _) = job
        stands = self._stability.stands(component.units[0], self.present & ~united(f.operation.bits for f in fasteners))
        cost, setup = 0.0, self.setup
        for fitting in job:
            counts, setup = tally(fitting, fitting is job[-1] and not stands, setup)
            cost += price(counts, self.bench.site.settings.costs)
        return cost


def _natural_order(bench: Bench) -> list[Operation]:
    """Outwards from the base along the connections: the heaviest first, but after whatever it rests on."""
    masses = {operation: round(bench.site.mass(operation.loads[0].instances), 6) for operation in bench.components}
    supports = {operation: _supports(bench, operation, masses) for operation in bench.components}
    burdens: dict[Operation, list[Operation]] = defaultdict(list)
    for operation, below in supports.items():
        for support in below:
            burdens[support].append(operation)

    def entry(operation: Operation) -> tuple[tuple[float, ...], Operation]:
        x, y, z = operation.loads[0].box[0].round(1)
        return (bool(supports[operation]), -masses[operation], z, x, y, operation.loads[0].instances[0]), operation

    order: dict[Operation, None] = {}
    reached: set[Operation] = set()
    for start in (bench.base, *bench.components):
        waiting = [entry(start)]
        while waiting:
            if (operation := heapq.heappop(waiting)[1]) not in order:
                order[operation] = None
                for burden in burdens[operation]:
                    supports[burden].discard(operation)
                freed = {burden for burden in burdens[operation] if burden in reached and not supports[burden]}
                for other in freed | (operation.mates - reached):
                    heapq.heappush(waiting, entry(other))
                reached |= operation.mates
    return [operation for operation in order if operation is bench.base or not operation.is_pattern]


def _supports(bench: Bench, operation: Operation, masses: Mapping[Operation, float]) -> set[Operation]:
    """What lies under a component, less the light things that hang from it."""
    pairs = (pair for load in operation.loads if isinstance(load, Component) for pair in load.pairs)
    return {
        other
        for own, instance in pairs
        if (other := bench.owner.get(instance)) in masses and other and not other.is_pattern
        if other not in operation.mates or masses[other] > masses[operation] / 5
        if any(c.kind != "sleeve" and c.normals[0, 2] > 0.7 for c in bench.site.contacts.between(own, instance))
    }
