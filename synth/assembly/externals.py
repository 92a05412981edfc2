"""The features that a solved assembly offers to its parent, and whether a guess decided where they lie.

A symmetric part fills the same space either way round. That is no choice, until a connection from outside uses a
feature that tells the two ways apart.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from synth.assembly.candidates import Problem
from synth.assembly.constraints import Table, paired
from synth.assembly.sameness import described
from synth.assembly.search import Solution
from synth.assembly.units import Doubt, Offer, Signature
from synth.findings import Finding
from synth.geometry.frames import IDENTITY, inverse
from synth.parts.features import AssemblyFeature


def external(problem: Problem, solution: Solution, rivals: Sequence[tuple[Solution, Finding]]) -> list[Offer]:
    """`rivals` give the same solids as `solution`. Each comes with the finding that says how to choose."""
    offers = list(_unused(problem, solution))
    for rival, finding in rivals if offers else ():
        alike: dict[Signature, list[Offer]] = defaultdict(list)
        for offer in _unused(problem, rival):
            alike[offer.signature].append(offer)
        kept = {described(offer, IDENTITY) for group in alike.values() for offer in group}
        for index, offer in enumerate(offers):
            if described(offer, IDENTITY) not in kept:
                stand_ins = tuple((other.feature, inverse(offer.pose) @ other.pose) for other in alike[offer.signature])
                offers[index] = offer._replace(doubts=(*offer.doubts, Doubt(finding, stand_ins)))
    return offers


def guesses(problem: Problem, solution: Solution) -> Iterator[Finding]:
    """For each connection that would not hold, had one of its sub-assemblies been put together the other way."""
    for index, choice in solution.choices.items():
        if any(offer.doubts for offer in choice.offers):
            ends = problem.requests[index].ends
            poses = [solution.poses[end] @ offer.pose for end, offer in zip(ends, choice.offers, strict=True)]
            for side, offer in enumerate(choice.offers):
                partner, seat = choice.offers[1 - side].feature, poses[1 - side]
                for finding, stand_ins in offer.doubts:
                    if not any(_holds(like, partner, np.array([poses[side] @ at, seat])) for like, at in stand_ins):
                        yield finding


def _holds(first: AssemblyFeature, second: AssemblyFeature, poses: np.ndarray) -> bool:
    return Table.of(c for c in paired(first, second) if not c.is_setting).placed(poses).holds()


def _unused(problem: Problem, solution: Solution) -> Iterator[Offer]:
    used = {
        taken
        for index, choice in solution.choices.items()
        for taken in zip(problem.requests[index].ends, choice.seats, strict=True)
    }
    for node, pose in sorted(solution.poses.items()):
        for seat, offer in enumerate(problem.units[node].offers):
            if offer.feature.external and (node, seat) not in used:
                yield offer._replace(path=(problem.names[node], *offer.path), pose=pose @ offer.pose)
