"""The AND/OR graph of a small assembly, found by taking it apart, and the cheapest sequence through it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from synth.planning.costs import Setup, price, tally
from synth.planning.kits import Unit
from synth.planning.operations import Bench, Fitting, Operation
from synth.planning.sets import Bits
from synth.planning.stability import Stability


class SearchSpace(NamedTuple):
    states: int
    """Partial assemblies, from the base alone to the whole."""
    splits: int
    """AND arcs: ways to part one of them into a smaller one and an operation."""
    trials: int
    """Splits that were put to geometry, those that failed included."""
    sequences: int


@dataclass(frozen=True)
class AndOrGraph:
    bench: Bench
    base: Operation
    splits: dict[Bits, list[Fitting]]
    """For each partial assembly, the operations that can be its last. Larger assemblies come first."""
    trials: int

    @classmethod
    def of(cls, bench: Bench, base: Operation, most_states: int, *, prunes: bool = True) -> AndOrGraph | None:
        """None if it has too many states. Features prune it: no part leaves before its agents, or cuts others off."""
        splits: dict[Bits, list[Fitting]] = {}
        level, trials = [bench.bits], 0
        while level:
            if len(splits) + len(level) > most_states:
                return None
            requests = [
                (operation, present)
                for present in level
                for operation in bench.operations
                if operation is not base
                and operation.bits & present
                and (not prunes or _may_go(bench, operation, present))
            ]
            trials += len(requests)
            splits.update((present, []) for present in level)
            for (_, present), fitting in zip(requests, bench.fittings(requests), strict=True):
                if fitting:
                    splits[present].append(fitting)
            level = list(dict.fromkeys(present & ~f.operation.bits for present in level for f in splits[present]))
        return cls(bench, base, splits, trials)

    @property
    def space(self) -> SearchSpace:
        counts = {self.base.bits: 1}
        for present, fittings in reversed(self.splits.items()):
            counts.setdefault(present, sum(counts[present & ~fitting.operation.bits] for fitting in fittings))
        return SearchSpace(len(self.splits), sum(map(len, self.splits.values())), self.trials, counts[self.bench.bits])

    def cheapest(self) -> list[Fitting] | None:
        """Dynamic programming over each partial assembly with each setup that it can be left in."""
        bench, (first,) = self.bench, self.bench.fittings([(self.base, self.base.bits)])
        if first is None or self.base.bits not in self.splits:
            return None
        stability = Stability(bench.site, bench.units, bench.fastenings)
        stances = {self.base.bits: stability.start(self.base)}
        best = {self.base.bits: {tally(first, 0, Setup())[1]: (0.0, [first])}}
        for present, fittings in reversed(self.splits.items()):
            for fitting in fittings:
                if (before := present & ~fitting.operation.bits) in best:
                    held, stances[present] = stability.after(stances[before], fitting.operation)
                    options = best.setdefault(present, {})
                    for setup, (cost, sequence) in best[before].items():
                        counts, setup = tally(fitting, len(held), setup)
                        cost += price(counts, bench.site.settings.costs)
                        if setup not in options or _rank(cost, [*sequence, fitting]) < _rank(*options[setup]):
                            options[setup] = cost, [*sequence, fitting]
        return min(best[bench.bits].values(), key=lambda option: _rank(*option))[1]


def _rank(cost: float, sequence: list[Fitting]) -> tuple[float, list[tuple[bool, int]]]:
    """Of equally cheap sequences, the one that bolts up soonest and otherwise keeps to the schematic model's order."""
    return round(cost, 9), [(not f.operation.is_pattern, f.operation.loads[0].instances[0]) for f in sequence]


def _may_go(bench: Bench, operation: Operation, present: Bits) -> bool:
    if any(agent.bits & present for agent in operation.agents):
        return False
    return operation.is_pattern or bench.stays_whole(operation, present)


def without_features(bench: Bench, base: Operation, most_states: int) -> SearchSpace | None:
    """The same search by trial and error, with each bolt, washer and nut a part like any other."""
    instances = bench.site.model.instances
    agents = [
        Unit(len(instances[agent].path), (agent,)) for fastening in bench.fastenings for agent in fastening.agents
    ]
    blind = Bench(bench.site, bench.obstacles, [*bench.units, *agents], (), knows="nothing")
    graph = AndOrGraph.of(blind, blind.owner[base.loads[0].instances[0]], most_states, prunes=False)
    return graph.space if graph else None
