"""Every constraint measured again, every pair judged by its freedom, and the mobility of the whole."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from synth.assembly.constraints import ANGLE_TOLERANCE, LENGTH_TOLERANCE, Table, open_gaps
from synth.assembly.mechanism import Drive, Jammed, Mechanism
from synth.assembly.model import Association, IntermediateModel, TreePath, spelled
from synth.assembly.motion import Motion
from synth.findings import Code, Finding
from synth.schematic import KinematicPair


@dataclass(frozen=True)
class Kinematics:
    findings: list[Finding]
    mobility: dict[str, Any] | None
    """As in the report."""
    motions: list[Motion]


def check_kinematics(model: IntermediateModel) -> Kinematics:
    if findings := list(_remeasured(model)):
        return Kinematics(findings, None, [])
    mechanism = Mechanism(model)
    if findings := list(_mismatched(mechanism)):
        return Kinematics(findings, _summary(mechanism), [])
    outcomes = [_driven(mechanism, drives) for drives in _couplings(mechanism)]
    findings = [outcome for outcome in outcomes if isinstance(outcome, Finding)]
    return Kinematics(findings, _summary(mechanism), [outcome for outcome in outcomes if isinstance(outcome, Motion)])


def _remeasured(model: IntermediateModel) -> Iterator[Finding]:
    """From the final poses alone, so that it owes nothing to the placement that it checks."""
    if not model.associations:
        return
    counts = [len(association.mate.constraints) for association in model.associations]
    ends = np.repeat([association.ends for association in model.associations], counts, axis=0)
    table = Table.of(constraint for association in model.associations for constraint in association.mate.constraints)
    gaps = table.placed(np.array([instance.pose for instance in model.instances])[ends]).gaps()
    owners = np.repeat(np.arange(len(counts)), counts)
    for owner in np.unique(owners[~(gaps <= (LENGTH_TOLERANCE, ANGLE_TOLERANCE)).all(axis=1)]):
        association = model.associations[owner]
        described = open_gaps(association.mate.constraints, gaps[owners == owner])
        yield _finding(Code.UNSOLVABLE, model, association, f"does not hold: {described}. Correct the parts' sizes.")


def _mismatched(mechanism: Mechanism) -> Iterator[Finding]:
    for index, association in enumerate(mechanism.connections):
        pair, freedom = association.connection.pair, association.mate.freedom
        is_locked_by_others = pair == KinematicPair.RIGID and index not in mechanism.mobility.twists
        if not (freedom.suits(pair) or is_locked_by_others):
            yield _finding(Code.PAIR_MISMATCH, mechanism.model, association, freedom.mismatch(pair))


def _couplings(mechanism: Mechanism) -> Iterator[list[Drive]]:
    """Each joint that has limits of its own, followed by those that follow it."""
    followers: dict[tuple[TreePath, str | None], list[Drive]] = defaultdict(list)
    for index, joint in enumerate(mechanism.connections):
        if coupling := joint.connection.follows:
            followers[joint.assembly, coupling.joint].append(Drive(index, coupling.ratio))
    for index, joint in enumerate(mechanism.connections):
        if joint.connection.limits and not joint.connection.follows:
            yield [Drive(index, 1.0), *followers[joint.assembly, joint.connection.name]]


def _driven(mechanism: Mechanism, drives: list[Drive]) -> Motion | Finding:
    model, leader = mechanism.model, mechanism.connections[drives[0].joint]
    start, limits = mechanism.position(leader), leader.connection.limits or ()
    for index, ratio in drives:
        joint = mechanism.connections[index]
        if not mechanism.can_travel(index):
            reason = "cannot move, because other connections lock it. Remove one of them, or its limits."
            return _finding(Code.LOCKED_JOINT, model, joint, reason)
        low, high = joint.connection.limits or (-np.inf, np.inf)
        rest = mechanism.position(joint)
        for position in (rest, *(rest + ratio * (end - start) for end in limits)):
            if not low - LENGTH_TOLERANCE <= position <= high + LENGTH_TOLERANCE:
                reason = f"is led to {position:g} by other connections, outside [{low:g}, {high:g}]. Widen its limits."
                return _finding(Code.LOCKED_JOINT, model, joint, reason)
    try:
        name = leader.connection.name or "+".join(leader.connection.between)
        return mechanism.motion(spelled((*leader.assembly, name)), drives)
    except Jammed as jam:
        reason = f"is stopped by other connections near {start + jam.amount:.4g}, within its limits. Narrow them."
        return _finding(Code.LOCKED_JOINT, model, leader, reason)


def _summary(mechanism: Mechanism) -> dict[str, Any]:
    model, mobility = mechanism.model, mechanism.mobility
    joints = [
        {"between": list(model.names(joint)), "pair": joint.connection.pair.value, "freedom": len(twists)}
        for index, joint in enumerate(mechanism.connections)
        if (twists := mobility.twists.get(index)) is not None
    ]
    return {"degrees_of_freedom": mobility.degrees, "joints": joints}


def _finding(code: Code, model: IntermediateModel, association: Association, predicate: str) -> Finding:
    first, second = names = model.names(association)
    features = '(features "{}" and "{}")'.format(*association.features)
    return Finding(code, f"The connection of {first} and {second} {features} {predicate}", names)
