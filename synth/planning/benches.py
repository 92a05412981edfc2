"""The plan of one bench: its sequence, cut into steps, with holds, grips and precedence relations."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from synth.planning.clearance import Obstacles
from synth.planning.costs import Setup, tally
from synth.planning.disassembly import Disassembly
from synth.planning.graph import AndOrGraph, SearchSpace, without_features
from synth.planning.handling import Handler, Handling
from synth.planning.kits import Unit
from synth.planning.opening import Opening
from synth.planning.operations import Bench, Fitting, Operation
from synth.planning.paths import Component
from synth.planning.sets import Bits, members_of, united
from synth.planning.site import Site
from synth.planning.stability import Stability
from synth.planning.statics import Movement

MOST_ALIKE = 40
"""Like parts in one step."""

_MOST_BLIND = 8  # parts on a bench whose search is repeated without features, for comparison


@dataclass(eq=False)
class BenchStep:
    """Like components that go in the same way, with the fasteners that follow each."""

    fittings: list[Fitting] = field(default_factory=list)
    holds: dict[Unit, Movement] = field(default_factory=dict)
    """Those that begin here."""
    releases: dict[Unit, int] = field(default_factory=dict)
    """The step at whose end each can be let go, if there is one."""
    after: list[int] = field(default_factory=list)

    @property
    def bits(self) -> Bits:
        return united(fitting.operation.bits for fitting in self.fittings)


@dataclass(eq=False)
class BenchPlan:
    kit: Unit
    steps: list[BenchStep]
    handlings: dict[Operation, Handling]
    counts: Counter[str]
    space: SearchSpace | None
    """If the search was exact."""
    blind_space: SearchSpace | None
    openings: list[Opening]


def plan_bench(site: Site, handler: Handler, kit: Unit) -> BenchPlan:
    bench, limits = Bench(site, Obstacles(site.clearance, kit.members), kit.units, kit.fastenings), site.settings.search
    graph = (
        AndOrGraph.of(bench, bench.base, limits.exact_states)
        if len(bench.operations) <= limits.exact_operations
        else None
    )
    space = blind_space = None
    openings: list[Opening] = []
    if graph and (sequence := graph.cheapest()):
        space = graph.space
        if len(kit.members) <= _MOST_BLIND:
            blind_space = without_features(bench, bench.base, limits.exact_states)
    else:
        disassembly = Disassembly(bench, kit.depth)
        sequence, openings = disassembly.sequence(), disassembly.openings
    steps = _steps(site, sequence)
    _add_precedence(steps)
    return BenchPlan(kit, steps, _handlings(handler, sequence), _add_holds(site, steps), space, blind_space, openings)


def _steps(site: Site, sequence: Sequence[Fitting]) -> list[BenchStep]:
    def kind(fitting: Fitting) -> object:
        parts = [site.model.instances[member].part.number for member in fitting.operation.loads[0].instances]
        legs = np.diff((path := fitting.paths[0].subject).offsets, axis=0)
        return parts, legs[:-1].round(1).tolist(), (legs[-1] / np.linalg.norm(legs[-1])).round(6).tolist(), path.turn

    steps = [BenchStep([sequence[0]])]
    for fitting in sequence[1:]:
        step = steps[-1]
        is_alike = len(steps) > 1 and len(step.fittings) < MOST_ALIKE and kind(step.fittings[0]) == kind(fitting)
        if not (fitting.operation.is_pattern or is_alike):
            steps.append(BenchStep())
        steps[-1].fittings.append(fitting)
    return steps


def _add_holds(site: Site, steps: Sequence[BenchStep]) -> Counter[str]:
    """Returns the tally of costs, which needs them."""
    operations = [fitting.operation for step in steps for fitting in step.fittings]
    units, fastenings = [u for o in operations for u in o.units], [f for o in operations for f in o.fastenings]
    stability = Stability(site, units, fastenings)
    begun: dict[Unit, BenchStep] = {}
    stance, (total, setup) = stability.start(operations[0]), tally(steps[0].fittings[0], 0, Setup())
    for number, step in enumerate(steps):
        for fitting in step.fittings[number == 0 :]:
            held, stance = stability.after(stance, fitting.operation)
            counts, setup = tally(fitting, len(held), setup)
            total.update(counts)
            for unit in held.keys() - begun.keys():
                begun[unit] = step
            step.holds.update((unit, held[unit]) for unit in held if begun[unit] is step and unit not in step.holds)
        for unit in begun.keys() - stance.holds.keys():
            begun.pop(unit).releases[unit] = number
    return total


def _add_precedence(steps: Sequence[BenchStep]) -> None:
    """A step follows what it mates with, and precedes what might stand in its way. Implied relations are left out."""
    number_of = {member: number for number, step in enumerate(steps) for member in members_of(step.bits)}
    needs: list[set[int]] = [set() for _ in steps]
    for number, step in enumerate(steps):
        mates, hazards = (united(sets) for sets in zip(*_relations(step), strict=True))
        needs[number] |= {other for member in members_of(mates) if (other := number_of.get(member, number)) < number}
        for later in {number_of.get(member, 0) for member in members_of(hazards)}:
            if later > number:
                needs[later].add(number)
    ancestors: list[Bits] = []
    for step, own in zip(steps, needs, strict=True):
        implied = united(ancestors[other] for other in own)
        step.after = sorted(other for other in own if not implied >> other & 1)
        ancestors.append(implied | united(1 << other for other in own))


def _relations(step: BenchStep) -> Iterator[tuple[Bits, Bits]]:
    for operation, paths, tools in step.fittings:
        mates = operation.hosts | united(load.neighbours for load in operation.loads if isinstance(load, Component))
        yield mates, united(way.blocked | way.doubted for way in (*paths, *tools) if way)


def _handlings(handler: Handler, sequence: Sequence[Fitting]) -> dict[Operation, Handling]:
    handlings, present = {}, 0
    for operation, paths, _ in sequence:
        present |= operation.bits
        if not operation.is_pattern and isinstance(load := operation.loads[0], Component):
            handlings[operation] = handler.handling(load, paths[0].subject, present, present == operation.bits)
    handler.grip(list(handlings.values()))
    return handlings
