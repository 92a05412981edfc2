"""Poses from matched features: closed-form along a spanning tree, and numeric only where a loop needs it."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from synth.assembly.constraints import Constraint, Table, open_gaps
from synth.assembly.freedom import Kind
from synth.assembly.linkage import MAX_BODIES, Link, Linkage, Shifts
from synth.assembly.ordering import Block, Step, blocks
from synth.assembly.units import Choice
from synth.geometry.frames import IDENTITY, Pose, inverse

FAILED_SOLVE = 200  # what a numeric solve that finds nothing costs, in trials of the search


class TooLarge(Exception):
    """More bodies move together in one set of loops than the numeric solve takes."""


@dataclass(frozen=True)
class _Loops:
    """Clusters whose loops overlap, and the steps between them. The first cluster stands still."""

    clusters: list[int]
    steps: list[Step]
    carriers: dict[int, int]
    """For each cluster of the block, the index of the one that it rides on."""


class Placement:
    """The poses and choices so far. Whatever is written inside a `trial` is undone when it ends."""

    def __init__(self, size: int, steps: Sequence[Step]) -> None:
        self.poses: dict[int, Pose] = {0: IDENTITY}
        self.choices: dict[int, Choice] = {}
        self.effort = 0
        self._steps = steps
        self._cluster = {node: node for node in range(size)}  # components that cannot move against each other
        self._journal: list[tuple[dict[Any, Any], Any, Any]] = []

    @contextmanager
    def trial(self) -> Iterator[None]:
        mark = len(self._journal)
        yield
        while len(self._journal) > mark:
            table, key, before = self._journal.pop()
            if before is None:
                del table[key]
            else:
                table[key] = before

    def write(self, table: dict[Any, Any], key: Any, value: Any) -> None:
        self._journal.append((table, key, table.get(key)))
        table[key] = value

    def pose_of_guest(self, step: Step, choice: Choice) -> Pose:
        host, guest = choice.offers[step.side], choice.offers[1 - step.side]
        relative = inverse(choice.mate.pose) if step.side else choice.mate.pose
        pose = self.poses[step.host] @ host.pose @ relative
        return pose @ inverse(guest.pose) if guest.path else pose

    def part_poses(self, step: Step, choice: Choice) -> tuple[Pose, Pose]:
        (first, second), (one, other) = step.request.ends, choice.offers
        return self.poses[first] @ one.pose, self.poses[second] @ other.pose

    def is_fixed(self, step: Step) -> bool:
        return self._cluster[step.host] == self._cluster[step.guest]

    def attach(self, step: Step, choice: Choice) -> None:
        self.write(self.choices, step.request.index, choice)
        self.write(self.poses, step.guest, self.pose_of_guest(step, choice))
        if choice.mate.is_fixed:
            self.write(self._cluster, step.guest, self._cluster[step.host])

    def close(self, step: Step, choice: Choice, failed: Callable[[Callable[[], str]], None]) -> Iterator[None]:
        """Yield once for each way that the loop closes. If there is none, `failed` gets a way to describe the gap."""
        self.write(self.choices, step.request.index, choice)
        constraints = choice.mate.constraints
        table = Table.of(constraints).placed(np.array(self.part_poses(step, choice)))
        if (holds := table.holds()) and (self.is_fixed(step) or self._only_idles(step)):
            yield
            return
        if self.is_fixed(step):
            failed(lambda: open_gaps(constraints, table.gaps()))
            return
        loops = next(loops for loops in self._loops(step) if step in loops.steps)
        before, closing = self._linkage(loops, [s for s in loops.steps if s is not step]), self._linkage(loops, [step])
        closed = False
        if holds or before.can_change(closing):
            for _ in self._closures(loops, holds):
                closed = True
                yield
        if not closed:
            failed(lambda: open_gaps(constraints, before.nearest_miss(closing).gaps()))

    def settle(self, last: Step) -> None:
        """Once a block is whole, share out the freedom that its loops have left."""
        if all(self.is_fixed(step) for step in last.run):
            return
        for loops in self._loops(last):
            if len(loops.steps) > 1:
                wish = self._linkage(loops, loops.steps, lambda choice: [choice.mate.closeness])
                if not wish.table.holds():
                    linkage = self._linkage(loops, loops.steps)
                    self._shift(last.block, loops, linkage.settled(linkage.at_rest, wish))

    def _closures(self, loops: _Loops, holds: bool) -> Iterator[None]:
        """A loop that locks may do so in several ways, like an elbow. Axes are reversed only if nothing else closes."""
        linkage, seen = self._linkage(loops, loops.steps), list[Shifts]()
        for shifts in [linkage.at_rest] if holds else self._closest_first(linkage, loops):
            locked = linkage.locked(shifts)
            if not any(np.allclose(shifts[locked], other[locked], rtol=0, atol=1e-3) for other in seen):
                seen.append(shifts)
                with self.trial():
                    self._shift(loops.steps[0].block, loops, shifts, locked)
                    yield
            if not locked:
                return

    def _closest_first(self, linkage: Linkage, loops: _Loops) -> Iterator[Shifts]:
        """The closures, led by the one that brings the first entities' points closest."""
        closures = self._least_reversed(linkage, loops)
        if (first := next(closures, None)) is None:
            return
        wish = self._linkage(loops, loops.steps, lambda choice: [choice.mate.closeness])

        def distance(shifts: Shifts) -> float:
            return round(float(np.linalg.norm(wish.at(shifts).weighted())), 3)

        if distance(first) and linkage.locked(first):
            yield from sorted([first, *closures], key=distance)
        else:  # it cannot be beaten, or is settled later
            yield first
            yield from closures

    def _least_reversed(self, linkage: Linkage, loops: _Loops) -> Iterator[Shifts]:
        best = sum(self.choices[step.request.index].mate.reversed_lines for step in loops.steps)
        found, others = False, []
        for shifts in self._without_idlers(linkage, loops):
            if linkage.at(shifts).reversed_lines() <= best:
                found = True
                yield shifts
            else:
                others.append(shifts)
        if others and not found:
            least = min(linkage.at(shifts).reversed_lines() for shifts in others)
            yield from (shifts for shifts in others if linkage.at(shifts).reversed_lines() == least)

    def _without_idlers(self, linkage: Linkage, loops: _Loops) -> Iterator[Shifts]:
        """A pin whose spin changes nothing rides on its host, which often leaves a loop with a closed form."""
        riders = list(range(linkage.size))
        for step in (step for step in loops.steps if not step.closes):
            choice = self.choices[step.request.index]
            host, guest = (loops.carriers[self._cluster[node]] for node in (step.host, step.guest))
            if guest and choice.mate.freedom.kind == Kind.TURN:
                (twist,) = choice.mate.freedom.moved(self.part_poses(step, choice)[1])
                riders[guest] = riders[host] if linkage.idles(guest, twist) else guest
        kept, numbers = np.unique(riders, return_inverse=True)
        found = False
        for shifts in Linkage(len(kept), linkage.table, numbers[linkage.bodies]).closures():
            found = True
            yield shifts[numbers]
        self.effort += 0 if found or len(kept) <= 2 else FAILED_SOLVE

    @cached_property
    def _degrees(self) -> Counter[tuple[int, int]]:
        return Counter((step.block.edges[0], node) for step in self._steps for node in step.request.ends)

    @cached_property
    def parents(self) -> dict[int, int]:
        return {step.guest: step.host for step in self._steps if not step.closes}

    def _only_idles(self, step: Step) -> bool:
        """Whether the step ends a loop through one component only, like a shaft in its second bearing."""
        return any(
            self._degrees[step.block.edges[0], node] == 2
            and node != step.block.anchor
            and self._cluster[self.parents[node]] == self._cluster[other]
            for node, other in ((step.guest, step.host), (step.host, step.guest))
        )

    def _loops(self, last: Step) -> Iterator[_Loops]:
        loose = [step for step in last.run if step.request.index in self.choices and not self.is_fixed(step)]
        ends = [(self._cluster[step.host], self._cluster[step.guest]) for step in loose]
        found = blocks(ends, ground=self._cluster[last.block.anchor])
        hanging: dict[int, list[int]] = defaultdict(list)
        for block in found:
            hanging[block.anchor] += block.members[1:]
        for block in found:
            clusters = block.members
            carriers = {block.anchor: 0}
            for index, cluster in enumerate(clusters[1:], 1):
                for rider in (riders := [cluster]):
                    carriers[rider] = index
                    riders += hanging[rider]
            yield _Loops(clusters, [loose[edge] for edge in block.edges], carriers)

    def _linkage(
        self,
        loops: _Loops,
        steps: Sequence[Step],
        constraints: Callable[[Choice], Sequence[Constraint]] = lambda choice: choice.mate.constraints,
    ) -> Linkage:
        if len(loops.clusters) > MAX_BODIES:
            raise TooLarge
        self.effort += len(steps)
        links = []
        for step in steps:
            choice = self.choices[step.request.index]
            first, second = (loops.carriers[self._cluster[end]] for end in step.request.ends)
            links.append(Link((first, second), self.part_poses(step, choice), constraints(choice)))
        return Linkage.of(len(loops.clusters), links)

    def _shift(self, block: Block, loops: _Loops, shifts: Shifts, locked: Sequence[int] = ()) -> None:
        merged = {loops.clusters[body] for body in locked}
        for node in block.nodes & self.poses.keys():
            if carrier := loops.carriers.get(self._cluster[node]):
                self.write(self.poses, node, shifts[carrier] @ self.poses[node])
            if self._cluster[node] in merged:
                self.write(self._cluster, node, loops.clusters[0])
