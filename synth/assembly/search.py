"""Backtracking over the candidates of each connection."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

from synth.assembly.candidates import Problem
from synth.assembly.mating import Mate
from synth.assembly.mobility import Joint, mobility
from synth.assembly.obstacles import Body, Clashes, Obstacles
from synth.assembly.ordering import Step
from synth.assembly.placement import Placement
from synth.assembly.sameness import Sameness, layout
from synth.assembly.units import Choice
from synth.findings import Code, Finding, listed
from synth.geometry.frames import IDENTITY, Pose
from synth.parts.features import AssemblyFeature
from synth.schematic import KinematicPair

BASE_TRIALS = 50_000
TRIALS_PER_CONNECTION = 50

Mater = Callable[[AssemblyFeature, AssemblyFeature, KinematicPair, float], Mate]


class Sieve(IntEnum):
    """What narrows the candidates, in order. The last two cost more, and are used only to settle a choice."""

    COMPATIBILITY = 0
    PAIR = 1
    LOOPS = 2
    RIGIDITY = 3
    INTERFERENCE = 4


_CODES = (Code.NO_MATCH, Code.PAIR_MISMATCH, Code.UNSOLVABLE, Code.PAIR_MISMATCH, Code.INTERFERENCE)


class Solution(NamedTuple):
    poses: dict[int, Pose]
    choices: dict[int, Choice]


class OutOfTrials(Exception):
    pass


@dataclass(frozen=True)
class Plan:
    problem: Problem
    steps: Sequence[Step]
    chains: Sequence[Sequence[Step]]
    mate: Mater
    clashes: Clashes | None
    sameness: Sameness = field(default_factory=Sameness)

    @property
    def bound(self) -> int:
        return BASE_TRIALS + TRIALS_PER_CONNECTION * len(self.steps)

    @cached_property
    def links(self) -> dict[Step, tuple[Sequence[Step], int]]:
        return {step: (chain, index) for chain in self.chains for index, step in enumerate(chain)}

    @cached_property
    def reserved(self) -> dict[tuple[int, int], Step]:
        """The seats that some connection cannot do without."""
        sides = ((step, side, step.request.seats(side)) for step in self.steps for side in (0, 1))
        return {(step.request.ends[side], seats[0]): step for step, side, seats in sides if len(seats) == 1}

    @cached_property
    def touching(self) -> list[list[Step]]:
        touching: list[list[Step]] = [[] for _ in self.problem.units]
        for step in self.steps:
            for node in step.request.ends:
                touching[node].append(step)
        return touching

    def choice(self, step: Step, seat: int, partner: int) -> Choice:
        request, seats = step.request, (partner, seat) if step.side else (seat, partner)
        first, second = (self.problem.units[end].offers[at] for end, at in zip(request.ends, seats, strict=True))
        mate = self.mate(first.feature, second.feature, request.connection.pair, request.connection.position)
        return Choice(seats, (first, second), mate)


class Search:
    """One pass over a plan. Each step is a generator that yields once for every way it can be made."""

    def __init__(self, plan: Plan, sieve: Sieve) -> None:
        self.plan, self.sieve = plan, sieve
        self.wants_other_closures = True
        self._placement = Placement(len(plan.problem.units), plan.steps)
        self._obstacles = Obstacles(plan.problem.units, plan.clashes) if plan.clashes and sieve == max(Sieve) else None
        self._used: dict[tuple[int, int], Step] = {}
        self._free_seats: dict[Step, Sequence[int]] = {}  # by the first step of each chain
        self._turns: dict[Step, int] = {}  # which of those seats each step of a chain has
        self._depth = self._found = 0
        self._setback: tuple[tuple[int, Sieve], Callable[[], Finding]] | None = None

    def solutions(self) -> Iterator[Solution]:
        if self._obstacles:
            self._obstacles.add(0, IDENTITY)
        stack: list[Iterator[None]] = [iter([None])]
        while stack:
            self._depth = len(stack)
            if next(stack[-1], stack) is stack:
                stack.pop()
            elif len(stack) <= len(self.plan.steps):
                stack.append(self._ways(self.plan.steps[len(stack) - 1]))
            else:
                self._found += 1
                self._spend(len(stack))
                yield Solution(dict(self._placement.poses), dict(self._placement.choices))

    def failure(self) -> Finding:
        """Why the attempt that got furthest came to nothing."""
        assert self._setback
        return self._setback[1]()

    def _ways(self, step: Step) -> Iterator[None]:
        placement, found = self._placement, self._found
        self._refuse(step, Sieve.COMPATIBILITY, lambda: _ALL_TAKEN)
        for turn, choice in self._choices(step):
            with placement.trial():
                placement.write(self._turns, step, turn)
                for node, seat in zip(step.request.ends, choice.seats, strict=True):
                    placement.write(self._used, (node, seat), step)
                was_fixed = step.closes and placement.is_fixed(step)
                yield from self._closed(step, choice) if step.closes else self._attached(step, choice)
            if was_fixed and self._found > found and self._is_last_word(step):
                return

    def _attached(self, step: Step, choice: Choice) -> Iterator[None]:
        self._placement.attach(step, choice)
        yield from self._finished(step)

    def _closed(self, step: Step, choice: Choice) -> Iterator[None]:
        def failed(gaps: Callable[[], str]) -> None:
            loop = self._loop(step)
            self._refuse(step, Sieve.LOOPS, lambda: self._open_loop(choice, loop, gaps()), *loop)

        found = self._found
        for _ in self._placement.close(step, choice, failed):
            yield from self._finished(step)
            if self._found > found and not self.wants_other_closures:
                return

    def _finished(self, step: Step) -> Iterator[None]:
        """The poses of a block are final after its last step."""
        if step is not step.run[-1]:
            yield
            return
        with self._placement.trial(), self._obstacles.trial() if self._obstacles else nullcontext():
            if len(step.run) > 1:
                self._placement.settle(step)
            if self._is_rigid_as_declared(step.run) and self._is_clear(step.run):
                yield

    def _choices(self, step: Step) -> Iterator[tuple[int, Choice]]:
        seats, turns = self._seats(step)
        tried: list[Choice] = []
        for turn in turns:
            if not step.closes:
                tried.clear()
            for choice in self._on_seat(step, seats[turn]):
                if step.closes or not any(self._mirrors(step, choice, other) for other in tried):
                    tried.append(choice)
                    yield turn, choice

    def _seats(self, step: Step) -> tuple[Sequence[int], range]:
        """Twins take their host's seats in ascending order, each leaving enough for those after it."""
        if step not in self.plan.links:
            seats: Sequence[int] = step.request.seats(step.side)
            return seats, range(len(seats))
        chain, index = self.plan.links[step]
        if index == 0:
            self._free_seats[step] = [seat for seat in step.request.seats(step.side) if self._is_open(step, seat)]
        seats = self._free_seats[chain[0]]
        return seats, range(self._turns[chain[index - 1]] + 1 if index else 0, len(seats) - len(chain) + index + 1)

    def _is_open(self, step: Step, seat: int) -> bool:
        for choice in self._on_seat(step, seat):
            if len(step.run) > 1 or not self._strikes(
                step, self._placement.pose_of_guest(step, choice), [(step, choice)]
            ):
                return True
        return False

    def _on_seat(self, step: Step, seat: int) -> Iterator[Choice]:
        if self._is_free(step, step.host, seat):
            for partner in step.request.partners(step.side, seat):
                if self._is_free(step, step.guest, partner):
                    self._spend(1)
                    if self._suits(step, choice := self.plan.choice(step, seat, partner)):
                        yield choice
                        if not step.closes:  # closing a loop finds every way by itself
                            yield from (choice._replace(mate=other) for other in choice.mate.others)

    def _is_free(self, step: Step, node: int, seat: int) -> bool:
        return (node, seat) not in self._used and self.plan.reserved.get((node, seat), step) is step

    def _suits(self, step: Step, choice: Choice) -> bool:
        mate, pair = choice.mate, step.request.connection.pair
        if mate.conflict:
            return self._refuse(step, Sieve.LOOPS, lambda: f"{_by(choice)} contradicts itself: {mate.conflict}. {_FIX}")
        may_be_locked = pair == KinematicPair.RIGID and (len(step.run) > 1 or step.request.count == 1)
        if not (may_be_locked or mate.freedom.suits(pair)):
            return self._refuse(step, Sieve.PAIR, lambda: f"{_by(choice)} {mate.freedom.mismatch(pair)}")
        return True

    def _mirrors(self, step: Step, choice: Choice, other: Choice) -> bool:
        """Whether two features of a symmetric guest put it in the same place, with the same features to offer."""
        unit, side = self.plan.problem.units[step.guest], 1 - step.side
        poses = [self._placement.pose_of_guest(step, option) for option in (choice, other)]
        requests = [s.request for s in self.plan.touching[step.guest] if s is not step]
        if requests or any(offer.feature.external for offer in unit.offers):
            hints = {r.connection.features[r.ends.index(step.guest)] for r in requests if r.connection.features}
            named = {seat for hint in hints if hint for seat in unit.hinted(hint)}
            one, another = (
                layout(unit.offers, p, c.seats[side], named) for p, c in zip(poses, (choice, other), strict=True)
            )
            if one != another or named & {choice.seats[side], other.seats[side]}:
                return False
        return choice.mate.freedom.kind == other.mate.freedom.kind and self.plan.sameness.same_solids(
            [(unit, poses[0], poses[1])]
        )

    def _is_last_word(self, step: Step) -> bool:
        """Whether other features for this step could move nothing: all that follows it here is between the same two."""
        later = (
            s for node in step.request.ends for s in self.plan.touching[node][self.plan.touching[node].index(step) :]
        )
        return all({s.host, s.guest} == {step.host, step.guest} for s in later)

    def _is_rigid_as_declared(self, run: Sequence[Step]) -> bool:
        choices = [self._placement.choices[step.request.index] for step in run]
        declared = [step.request.connection.pair == KinematicPair.RIGID for step in run]
        loose = [edge for edge, choice in enumerate(choices) if declared[edge] and len(choice.mate.freedom)]
        if self.sieve < Sieve.RIGIDITY or len(run) == 1 or not loose:
            return True
        joints = [
            Joint(s.request.ends, c.mate, self._placement.part_poses(s, c)) for s, c in zip(run, choices, strict=True)
        ]
        for edge in mobility(joints, run[0].host).twists.keys() & loose:
            reason = f"{_by(choices[edge])} {choices[edge].mate.freedom.mismatch(KinematicPair.RIGID)}"
            return self._refuse(run[edge], Sieve.RIGIDITY, reason.__str__)
        return True

    def _is_clear(self, run: Sequence[Step]) -> bool:
        if self._obstacles:
            made = [(step, self._placement.choices[step.request.index]) for step in run]
            for step in (step for step in run if not step.closes):
                if self._strikes(step, self._placement.poses[step.guest], made):
                    return False
                self._obstacles.add(step.guest, self._placement.poses[step.guest])
        return True

    def _strikes(self, step: Step, pose: Pose, made: Sequence[tuple[Step, Choice]]) -> bool:
        """Parts with a declared overlap, or yet to be cut, are left to the interference check proper."""
        if not self._obstacles:
            return False
        excused: set[frozenset[Body]] = {
            frozenset(zip(s.request.ends, (offer.path for offer in choice.offers), strict=True))
            for s, choice in made
            if s.request.connection.cut or any(feature.overlap for feature in choice.mate.features)
        }
        if (struck := self._obstacles.struck_by(step.guest, pose, excused)) is None:
            return False
        guest, obstacle = map(self.plan.problem.name, (step.guest, struck))
        reason = f"has no candidate left that is clear: {guest} would overlap {obstacle}. Make room for it."
        return not self._refuse(step, Sieve.INTERFERENCE, reason.__str__, struck)

    def _loop(self, step: Step) -> list[int]:
        """The components round the loop that a step closes."""
        up, down = [step.host], [step.guest]
        for path in (up, down):
            while path[-1] != step.block.anchor:
                path.append(self._placement.parents[path[-1]])
        while len(up) > 1 and len(down) > 1 and up[-2] == down[-2]:
            del up[-1], down[-1]
        return up + down[-2::-1]

    def _open_loop(self, choice: Choice, loop: Sequence[int], gaps: str) -> str:
        names = listed((self.plan.problem.names[node] for node in loop), most=12)
        return f"{_by(choice)} cannot close the loop through {names}: {gaps or 'it is out of reach'}. {_FIX}"

    def _refuse(self, step: Step, sieve: Sieve, reason: Callable[[], str], *others: int) -> bool:
        if not self._setback or (self._depth, sieve) > self._setback[0]:
            finding = self.plan.problem.finding
            self._setback = (self._depth, sieve), lambda: finding(_CODES[sieve], step.request, reason(), *others)
        return False

    def _spend(self, trials: int) -> None:
        self._placement.effort += trials
        if self._placement.effort > self.plan.bound:
            raise OutOfTrials


_ALL_TAKEN = "finds its compatible features taken by other connections. Add a feature or remove a connection."
_FIX = "Correct the sizes of these parts or the places of their features."


def _by(choice: Choice) -> str:
    return f'(features "{choice.offers[0]}" and "{choice.offers[1]}")'
