"""From a matching problem to its one solution, or to the reason why there is not exactly one."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import replace

from synth.assembly.candidates import Problem
from synth.assembly.linkage import MAX_BODIES
from synth.assembly.obstacles import Clashes
from synth.assembly.ordering import Step, ordered
from synth.assembly.placement import Placement, TooLarge
from synth.assembly.search import Mater, OutOfTrials, Plan, Search, Sieve, Solution
from synth.assembly.twins import Likeness
from synth.findings import Code, Finding, listed

Rivals = list[tuple[Solution, Finding]]
"""Other solutions with the same solids, each with the finding to give should the difference come to matter."""

_EITHER_SIDE = (
    "can touch its cylinder on more than one side, which gives different assemblies. "
    "Put the points of the two features' first entities on the side that is meant."
)


def decide(problem: Problem, mate: Mater, clashes: Clashes | None) -> tuple[Solution, list[Finding], Rivals]:
    """With an error among the findings, the solution is only a sketch to show in the diagnosis."""
    likeness = Likeness(problem) if any(request.count > 1 for request in problem.requests) else None
    steps = ordered(problem.requests, likeness.request_colours if likeness else {})
    plan = Plan(problem, steps, list(likeness.chains(steps)) if likeness else [], mate, clashes)
    findings = [*_disconnected(plan), *problem.unmatched()]
    if findings:
        return _sketch(plan), findings, []
    solution, rivals = None, Rivals()
    for sieve in (Sieve.LOOPS, Sieve.RIGIDITY, Sieve.INTERFERENCE):
        search = Search(plan, sieve)
        try:
            first, findings, rivals = _unique(search)
        except OutOfTrials:
            findings = [_limit(plan, f"reached its bound of {plan.bound:,} trials", "Name the features with hints")]
            continue
        except TooLarge:
            cure = "Group some of them in sub-assemblies or join them rigidly"
            findings = [_limit(plan, f"found more than {MAX_BODIES} bodies that move in one set of loops", cure)]
            break
        solution = first or solution
        if first is None or not findings:
            break
    return solution or _sketch(plan), findings, rivals


def _unique(search: Search) -> tuple[Solution | None, list[Finding], Rivals]:
    """The first solution, and a finding if there is none or there is another that makes a different assembly."""
    solutions, plan = search.solutions(), search.plan
    if (first := next(solutions, None)) is None:
        return None, [search.failure()], []
    findings, rivals = [], Rivals()
    for other in solutions:
        moves = ((plan.problem.units[node], pose, other.poses[node]) for node, pose in first.poses.items())
        is_same = plan.sameness.same_solids(moves)
        if any(choice.seats != other.choices[index].seats for index, choice in first.choices.items()):
            if not is_same:
                return first, [_ambiguous(plan, first, other)], []
            if plan.problem.path:
                rivals.append((other, _ambiguous(plan, first, other)))
        elif not is_same:
            if sided := next((s for s in plan.steps if _is_other_side(first, other, s)), None):
                return first, [plan.problem.finding(Code.AMBIGUOUS_MATCH, sided.request, _EITHER_SIDE)], []
            findings = [_other_closure(plan, first, other)]
            search.wants_other_closures = False
    return first, findings, rivals


def _is_other_side(first: Solution, second: Solution, step: Step) -> bool:
    """In a loop the side is part of how it closes."""
    index = step.request.index
    return len(step.run) == 1 and first.choices[index].mate is not second.choices[index].mate


def _disconnected(plan: Plan) -> Iterator[Finding]:
    problem = plan.problem
    tied = {0, *(step.guest for step in plan.steps)}
    if loose := tuple(problem.name(node) for node in range(len(problem.units)) if node not in tied):
        message = f"No chain of connections ties {listed(loose)} to the ground, {problem.name(0)}. Add a connection."
        yield Finding(Code.DISCONNECTED, message, loose)


def _ambiguous(plan: Plan, first: Solution, second: Solution) -> Finding:
    step = next(s for s in plan.steps if first.choices[s.request.index].seats != second.choices[s.request.index].seats)
    one, other = (_hint(solution, step.request.index) for solution in (first, second))
    candidates = " and ".join(
        f"{listed(str(plan.problem.units[node].offers[seat]) for seat in seats)} of {plan.problem.name(node)}"
        for side, node in enumerate(step.request.ends)
        if len(seats := step.request.seats(side)) > 1
    )
    return plan.problem.finding(
        Code.AMBIGUOUS_MATCH,
        step.request,
        f"can be made in ways that give different assemblies, among {candidates}. "
        f'Say which, with "features": {one} or "features": {other}.',
    )


def _hint(solution: Solution, index: int) -> str:
    return json.dumps([str(offer) for offer in solution.choices[index].offers], ensure_ascii=False)


def _other_closure(plan: Plan, first: Solution, second: Solution) -> Finding:
    shifted = (node for node, pose in first.poses.items() if abs(pose - second.poses[node]).max() > 1e-3)
    names = tuple(map(plan.problem.name, shifted))
    message = (
        f"The loop of {listed(names)} also closes another way, with the same features. The way was taken that brings "
        "the features' first points closest, or else lies nearest to the parts' own frames. "
        "To choose, give one of its joints as an angular pair with a position."
    )
    return Finding(Code.AMBIGUOUS_MATCH, message, names, "warning")


def _limit(plan: Plan, what: str, cure: str) -> Finding:
    problem = plan.problem
    open_ends = dict.fromkeys(problem.name(end) for r in problem.requests if r.count > 1 for end in r.ends)
    message = f"Matching round {problem.name(0)} {what}, so nothing is proved either way. {cure}."
    return Finding(Code.SEARCH_LIMIT, message, tuple(open_ends))


def _sketch(plan: Plan) -> Solution:
    """Hang each component on the first free features that are compatible, without asking loops to close."""
    placement = Placement(len(plan.problem.units), plan.steps)
    seats: dict[tuple[int, int], Iterator[int]] = {}
    for step in plan.steps:
        for attempt in (step, replace(step, side=1 - step.side)):
            if attempt.host in placement.poses and attempt.guest not in placement.poses and step.request.groups:
                own, partners = step.request.groups[0][attempt.side], step.request.groups[0][1 - attempt.side]
                if (seat := next(seats.setdefault((attempt.host, id(own)), iter(own)), None)) is not None:
                    placement.attach(attempt, plan.choice(attempt, seat, partners[0]))
    return Solution(placement.poses, placement.choices)
