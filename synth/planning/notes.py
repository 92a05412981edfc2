"""What a step has to warn of or explain."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import reduce
from operator import and_

from synth.findings import Code, Finding, listed
from synth.planning.benches import BenchPlan
from synth.planning.handling import Handling
from synth.planning.moves import Copy
from synth.planning.operations import Fitting, Tightening
from synth.planning.sets import Bits, members_of, united

MOST_WARNINGS = 25
"""Of each code. The steps have them all."""

_CONFIG = "configs/handling.yaml"


class Notes:
    def __init__(self) -> None:
        self.warnings: list[Finding] = []
        self._counts: Counter[Code] = Counter()

    def openings(self, plan: BenchPlan, copy: Copy, present: Bits, new: Bits) -> Iterator[str]:
        for opening in plan.openings:
            if (kit := opening.kit).bits & new and not kit.bits & present:
                causes = listed(copy.names(members_of(opening.causes & ~kit.bits)), 2) or "the parts around it"
                apart = "its components" if opening.is_complete else listed(map(copy.title, opening.apart), 4)
                yield f"{copy.title(kit)} cannot go in as one piece, because of {causes}. Fit {apart} separately."

    def tool_room(self, fitting: Fitting, copy: Copy, present: Bits) -> Iterator[str]:
        cramped = [need for need, way in zip(fitting.operation.tightenings, fitting.tools, strict=True) if not way]
        if not cramped:
            return
        names = copy.names(need.instance for need in cramped)
        blockers = copy.names(members_of(united(_crowd(need, present) for need in cramped)))
        if blockers:
            problem = f"No socket or spanner reaches {listed(names, 3)}, because of {listed(blockers, 4)}."
            cure = "Move the holes, or make an opening for the tool."
        else:
            problem = f"There is no spanner for Ø{cramped[0].diameter:.3g}, the size of {listed(names, 3)}."
            cure = f"Add one to {_CONFIG}."
        yield self._warn(Code.NO_TOOL_ROOM, f"{problem} {cure}", *names, *blockers)

    def lifting(self, handling: Handling, name: str) -> Iterator[str]:
        if not handling.lifter:
            problem = f"{name} weighs {handling.mass:,.0f} kg, more than any hoist lifts."
            yield self._warn(Code.NO_GRIP, f"{problem} Split it, or add a hoist to {_CONFIG}.", name)
        elif not all(handling.grips):
            problem = f"No gripper can hold {name} and stay clear as it goes in."
            cure = f"Leave it a free edge or face, or add a gripper to {_CONFIG}."
            yield self._warn(Code.NO_GRIP, f"{problem} {cure}", name)

    def _warn(self, code: Code, message: str, *components: str) -> str:
        self._counts[code] += 1
        if self._counts[code] <= MOST_WARNINGS:
            self.warnings.append(Finding(code, message, components, "warning"))
        return message


def _crowd(need: Tightening, present: Bits) -> Bits:
    """What blocks every tool, or if nothing does, what blocks any."""
    blocked = [way.blocked & present & ~need.stack for way in need.ways]
    return reduce(and_, blocked, united(blocked)) or united(blocked)
