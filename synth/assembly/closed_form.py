"""The pose that brings one feature's entities onto another's, worked out directly."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import product

from synth.assembly.constraints import Constraint
from synth.geometry.frames import ORIGIN, Frame, Vector, X, Y, Z

Twin = tuple[Vector, Vector]
"""A vector of the first part, and the vector of the second that must come to lie on it."""

_DISTINCT = 1e-5


def placements(constraints: Sequence[Constraint], anchors: Twin) -> Iterator[Frame]:
    """The second part's frame in the first's, once for each way that its lines can point: agreeing ones first.

    Freedom is settled by bringing the `anchors` as close as they come, and otherwise by turning as little as possible.
    Constraints that contradict earlier ones are left open, so the caller must measure the result.
    """
    signed = [(c.first.direction * c.demand.sense, c.second.direction) for c in constraints if c.demand.sense]
    lines = _independent([(c.first.direction, c.second.direction) for c in constraints if c.demand.parallel])
    for signs in product((1, -1), repeat=len(lines)):
        twins = signed + [(target * sign, source) for (target, source), sign in zip(lines, signs, strict=True)]
        turn = _turn(_independent([*twins, *_implied(constraints, anchors)]))
        yield turn._replace(origin=_shift(constraints, anchors, turn))


def _implied(constraints: Sequence[Constraint], anchors: Twin) -> Iterator[Twin]:
    """Directions that follow from positions. Against one known direction, only their part across it counts."""
    pinned = [(c.first.at, c.second.at) for c in constraints if c.demand.across and not c.demand.apart]
    for target, source in (*pinned[1:], anchors) if pinned else ():
        yield target - pinned[0][0], source - pinned[0][1]
    if not any(c.demand.sense or c.demand.parallel for c in constraints):
        for c in (c for c in constraints if c.demand.square):
            lying = c.second.direction.across(c.first.direction)
            yield lying if lying.length > _DISTINCT else c.first.direction.perpendicular(), c.second.direction


def _independent(twins: Sequence[Twin]) -> list[Twin]:
    """The first one or two that differ in direction, as unit vectors."""
    chosen: list[Twin] = []
    for target, source in twins:
        rest = (target.across(chosen[0][0]), source.across(chosen[0][1])) if chosen else (target, source)
        if len(chosen) < 2 and min(rest[0].length, rest[1].length) > _DISTINCT:
            chosen.append((target.unit(), source.unit()))
    return chosen


def _turn(twins: Sequence[Twin]) -> Frame:
    if not twins:
        return Frame()
    (target, source), *others = twins
    hinge = source.cross(target)  # shared by both frames, it gives the shortest turn
    hinge = hinge.unit() if hinge.length > _DISTINCT else target.perpendicular()
    target_x, source_x = others[0] if others else (hinge, hinge)
    onto, out_of = Frame.along(ORIGIN, target, target_x), Frame.along(ORIGIN, source, source_x)
    return Frame(ORIGIN, *(onto.direction(*out_of.local(axis)) for axis in (X, Y, Z)))


def _shift(constraints: Sequence[Constraint], anchors: Twin, turn: Frame) -> Vector:
    """Meet each condition in turn, moving only in directions that no earlier one has taken."""
    shift = anchors[0] - turn.direction(*anchors[1])
    taken: list[Vector] = []
    for constraint in constraints:
        offset = constraint.first.at - turn.direction(*constraint.second.at)
        for normal, distance in _conditions(constraint, turn):
            fresh = normal
            for direction in taken:
                fresh = fresh.across(direction)
            if fresh.length > _DISTINCT:
                shift += fresh * (((offset - shift) @ normal + distance) / math.pow(fresh.length, 2))
                taken.append(fresh.unit())
    return shift


def _conditions(constraint: Constraint, turn: Frame) -> list[tuple[Vector, float]]:
    """The second point must lie at each distance from the first, along each direction."""
    demand, direction = constraint.demand, constraint.first.direction
    if demand.along:
        normal = turn.direction(*constraint.second.direction) if demand.normal_is_second else direction
        return [(normal, demand.stand_off)]
    if demand.parallel:
        side = direction.perpendicular()
        return [(side, demand.apart), (direction.cross(side), 0.0)]
    return [(X, 0.0), (Y, 0.0), (Z, 0.0)] if demand.across else []
