"""Taking a bench's contents right down to the base, with ever stronger means each time that peeling stops."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import networkx as nx
import numpy as np

from synth.assembly.model import Fastening
from synth.findings import Code, Finding, SynthError, listed
from synth.planning.cones import distinct
from synth.planning.costs import Setup
from synth.planning.detours import Lattice
from synth.planning.kits import Unit
from synth.planning.opening import Opening, least_opening
from synth.planning.operations import Bench, Fitting, Knowledge, Operation
from synth.planning.paths import AXES, Component, Load
from synth.planning.peeling import Peeler
from synth.planning.sets import Bits, united
from synth.planning.turning import turned_way
from synth.planning.ways import choose, examine

_MOST_OPENED = 3  # blocked components whose clashes are looked into, to choose what to open
_GLANCE = 20  # a first search for a path gets this share of the trials


class Stuck(SynthError):
    """No sequence was found. The findings say whether there is none."""


class Disassembly:
    def __init__(self, bench: Bench, depth: int) -> None:
        self._site, self._depth = bench.site, depth
        self._peeler = Peeler(bench, Setup())
        self._earlier: list[Fitting] = []
        self._failures: dict[tuple[Bits, int], Lattice] = {}
        self.openings: list[Opening] = []

    def sequence(self) -> list[Fitting]:
        """In the order of fitting."""
        means: list[Callable[[], bool]] = [
            self._cramped,
            self._unbolted,
            self._rerouted,
            partial(self._grouped, parts_only=True),
            self._opened,
            partial(self._grouped, parts_only=False),
            self._by_any_means,
        ]
        self._peeler.peel()
        while self._peeler.present:
            if not any(attempt() for attempt in means):
                raise Stuck(self._verdict())
            self._peeler.peel()
        return [*self._earlier, *self._peeler.taken][::-1]

    def _candidates(self) -> list[Operation]:
        *others, base = self._peeler.left
        return [operation for operation in others if self._peeler.stays_whole(operation)] if others else [base]

    def _take_any(self, operations: Sequence[Operation]) -> bool:
        jobs = filter(None, self._peeler.jobs(operations))
        if job := min(jobs, key=lambda job: sum(fitting.cramped for fitting in job), default=None):
            self._peeler.take(job)
        return bool(job)

    def _cramped(self) -> bool:
        return self._take_any(self._candidates())

    def _unbolted(self) -> bool:
        """Fasteners that are in the way come out ahead of the components that they join."""
        peeler, candidates = self._peeler, self._candidates()
        owners = peeler.bench.owners(united(map(peeler.hindrances, candidates)))
        return self._take_any([owner for owner in owners if owner.is_pattern])

    def _rerouted(self) -> bool:
        trials = self._site.settings.search.path_trials // _GLANCE
        return any(self._search(operation, trials) and self._take_any([operation]) for operation in self._candidates())

    def _opened(self) -> bool:
        peeler, candidates = self._peeler, self._candidates()
        opening = least_opening(
            peeler.bench, [load for one in candidates[:_MOST_OPENED] for load in peeler.blocked(one)[:1]]
        )
        if not (opening := opening or next(self._whole_openings([*candidates, *peeler.left]), None)):
            return False
        self.openings.append(opening)
        units, fastenings = opening.contents()
        units = [inner for unit in peeler.units for inner in (units if unit is opening.kit else [unit])]
        self._rearrange(units, self._fastenings() + fastenings, peeler.bench.knows)
        return True

    def _whole_openings(self, operations: Sequence[Operation]) -> Iterator[Opening]:
        for operation in operations:
            hindrances = self._peeler.hindrances(operation)
            for suspect in (operation, *self._peeler.bench.owners(hindrances)):
                if suspect.units and (kit := suspect.units[0]).units:
                    yield Opening(kit, kit.units, hindrances if suspect is operation else operation.bits)

    def _grouped(self, *, parts_only: bool) -> bool:
        """Components that block each other in some direction may still go that way together."""
        peeler = self._peeler
        kits = united(unit.bits for unit in peeler.units if unit.units and parts_only)
        groups = {group for group in self._closures(kits) if not group & kits}
        for group in sorted(groups, key=lambda group: (group.bit_count(), group)):
            inside = [f for f in self._fastenings() if all(group >> end & 1 for end in f.association.ends)]
            unit = Unit.of(self._depth, tuple(u for u in peeler.units if u.bits & group), tuple(inside), True)
            units = [*(other for other in peeler.units if not other.bits & group), unit]
            outside = [fastening for fastening in self._fastenings() if fastening not in inside]
            trial = Peeler(Bench(self._site, peeler.bench.obstacles, units, outside, peeler.bench.knows), peeler.setup)
            if job := trial.jobs([trial.bench.owner[unit.members[0]]])[0]:
                self._earlier += peeler.taken
                self._peeler = trial
                trial.take(job)
                return True
        return False

    def _closures(self, staying: Bits) -> Iterator[Bits]:
        bench, present, left = self._peeler.bench, self._peeler.present, self._peeler.left
        loads = [load for one in left for load in one.loads if isinstance(load, Component) and not load.bits & staying]
        for direction in distinct(np.vstack([AXES, *(load.engagement(present).withdrawals for load in loads)])):
            ways = {load.straight(direction, 1.0): bench.owner[load.instances[0]] for load in loads}
            examine(bench.obstacles, dict.fromkeys(ways, present))
            blocking: nx.DiGraph[Operation] = nx.DiGraph()
            for way, operation in ways.items():
                for owner in bench.owners(way.blocked & present):
                    blocking.add_edges_from((operation, other) for other in bench.owners(owner.hosts) or [owner])
            for operation in blocking:
                group = nx.descendants(blocking, operation) | {operation}
                if len(group) > 1 and not group.issuperset(left):
                    bits = united(one.bits for one in group)
                    yield bits | united(a.bits for one in group for a in one.agents if a.units and not a.hosts & ~bits)

    def _by_any_means(self) -> bool:
        """Whatever features advise is set aside, every doubt is followed up, and paths get the full search."""
        self._site.clearance.is_thorough = True
        try:
            self._rearrange(self._peeler.units, self._fastenings(), "nothing")
            loose = [operation for operation in self._peeler.bench.operations if not operation.agents]
            loose.sort(key=lambda operation: self._site.mass(operation.loads[0].instances))
            trials = self._site.settings.search.path_trials
            return (
                self._take_any(loose)
                or any(self._turn(operation) and self._take_any([operation]) for operation in loose)
                or any(self._search(operation, trials) and self._take_any([operation]) for operation in loose)
            )
        finally:
            self._site.clearance.is_thorough = False

    def _turn(self, operation: Operation) -> bool:
        load = operation.loads[0]
        way = turned_way(load, self._peeler.present) if isinstance(load, Component) else None
        load.found += [way] if way else []
        return bool(way)

    def _search(self, operation: Operation, trials: int) -> bool:
        """Whether every load of a job has a path, after looking for those that are missing."""
        return all(self._find_path(load, present, trials) for _, load, present in self._peeler.blocked(operation)[::-1])

    def _find_path(self, load: Load, present: Bits, trials: int) -> bool:
        if (failure := self._failures.get((load.bits, trials))) and not failure.blockers & ~present:
            return False
        lattice = Lattice(load, present, trials)
        path = lattice.search()
        if way := path and choose(load.obstacles, [([load.way(path)], present)])[0]:
            load.found.append(way)
        else:
            lattice.is_exhaustive &= path is None
            self._failures[load.bits, trials] = lattice
        return bool(way)

    def _fastenings(self) -> list[Fastening]:
        return [fastening for fastening in self._peeler.bench.fastenings if self._peeler.present >> fastening.bolt & 1]

    def _rearrange(self, units: Sequence[Unit], fastenings: Sequence[Fastening], knows: Knowledge) -> None:
        peeler = self._peeler
        self._earlier += peeler.taken
        self._peeler = Peeler(Bench(self._site, peeler.bench.obstacles, units, fastenings, knows), peeler.setup)

    def _verdict(self) -> Finding:
        """Only if no search ran out is the lightest of what is left called trapped."""
        site, trials, present = self._site, self._site.settings.search.path_trials, self._peeler.present
        loose = [operation for operation in self._peeler.bench.operations if not operation.agents]
        loads = [load for operation in loose for load in operation.loads if (load.bits, trials) in self._failures]
        searches = {load: self._failures[load.bits, trials] for load in loads}
        load = min(searches, key=lambda load: site.mass(load.instances))
        name = site.model.instances[load.instances[-1]].name
        blockers = site.names((searches[load].blockers | load.hindrances(present)) & present)
        if all(search.is_exhaustive for search in searches.values()):
            problem = f"{name} cannot be put in, in any order of work: every way is blocked by {listed(blockers)}."
            return Finding(Code.UNASSEMBLABLE, f"{problem} Leave it an opening.", (name, *blockers))
        message = (
            f"No plan was written: the search ran out before it found a way in for {name}, past {listed(blockers)}. "
            "That does not prove that there is none. Check it yourself, or raise path_trials in configs/handling.yaml."
        )
        return Finding(Code.SEARCH_LIMIT, message, (name, *blockers), "warning")
