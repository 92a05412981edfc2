"""The whole plan: each distinct sub-assembly is planned once, and built just before it is needed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from synth.assembly.model import IntermediateModel
from synth.findings import Code, Finding
from synth.geometry.boxes import BoxTree
from synth.geometry.frames import inverse, moved
from synth.planning import document, wording
from synth.planning.benches import BenchPlan, BenchStep, plan_bench
from synth.planning.costs import price
from synth.planning.disassembly import Stuck
from synth.planning.graph import SearchSpace
from synth.planning.handling import Handler
from synth.planning.kits import Unit, whole_of
from synth.planning.moves import Copy
from synth.planning.notes import Notes
from synth.planning.operations import Operation
from synth.planning.sets import Bits, members_of
from synth.planning.settings import ONE_PERSON, Settings
from synth.planning.site import Site

_TERMS = {"pair", "position", "limits", "fasten"}


def make_plan(model: IntermediateModel, settings: Settings) -> tuple[document.Plan | None, list[Finding]]:
    site = Site(model, settings)
    if sealed := list(_sealed(site)):
        return None, sealed
    planner, whole = _Planner(site), whole_of(model)
    try:
        planner.build(whole, Copy(site, {member: member for member in whole.members}, np.zeros(3), 0))
    except Stuck as error:
        return None, list(error.findings)
    overlaps = [
        document.Overlap(between=model.names(association), kind=feature.overlap.kind)
        for association in model.associations
        for feature in association.mate.features
        if feature.overlap
    ]
    plan = document.Plan(
        name=model.name,
        sequence=planner.sequence,
        cost=sum(assembly.cost for assembly in planner.assemblies),
        costs=settings.costs.model_dump(),
        assemblies=planner.assemblies,
        overlaps=overlaps,
        steps=planner.steps,
    )
    return plan, planner.notes.warnings


def _sealed(site: Site) -> Iterator[Finding]:
    """A part in a closed cavity of another needs no search."""
    boxes, instances = site.clearance.boxes, site.model.instances
    hollow = np.array([n for n in range(len(instances)) if site.contacts.surfaces(n).cavities], int)
    rows, inners = BoxTree(boxes).overlapping(boxes[hollow])
    for outer, inner in sorted(zip(hollow[rows].tolist(), inners.tolist(), strict=True)):
        point = moved(inverse(site.poses[outer]) @ site.poses[inner], site.contacts.surfaces(inner).inner_point)
        if outer != inner and site.contacts.surfaces(outer).seals(point):
            part, shell = instances[inner].name, instances[outer].name
            message = f"{part} is sealed inside {shell}, which is one piece. Give {shell} a lid or an opening."
            yield Finding(Code.UNASSEMBLABLE, message, (part, shell))


class _Planner:
    def __init__(self, site: Site) -> None:
        self.site, self._handler = site, Handler(site)
        self.steps: list[document.Step] = []
        self.assemblies: list[document.Assembly] = []
        self.sequence: list[str] = []
        self.notes = Notes()
        self._plans: dict[object, BenchPlan] = {}
        self._originals: dict[BenchPlan, tuple[str, list[document.Step]]] = {}

    def build(self, kit: Unit, outer: Copy) -> set[int]:
        """Add the steps of a sub-assembly, and return the numbers of those that no other of them follows."""
        if (likeness := _likeness(self.site, kit)) not in self._plans:
            self._plans[likeness] = plan_bench(self.site, self._handler, kit)
        plan, name = self._plans[likeness], outer.title(kit)
        instances = {old: outer.instances[new] for old, new in zip(plan.kit.members, kit.members, strict=True)}
        shift = outer.shift + (self.site.poses[kit.members[0]] - self.site.poses[plan.kit.members[0]])[:3, 3]
        copy = Copy(self.site, instances, shift, outer.depth + kit.depth - plan.kit.depth)
        steps: list[document.Step] = []
        present = 0
        for step in plan.steps:
            kits = [unit for fitting in step.fittings for unit in fitting.operation.units if unit.units]
            after = [steps[index].number for index in step.after] + [n for one in kits for n in self.build(one, copy)]
            steps.append(self._step(name, step, plan, copy, present, after))
            self.steps.append(steps[-1])
            present |= step.bits
        original, firsts = self._originals.setdefault(plan, (name, steps))
        for written, step, first in zip(steps, plan.steps, firsts, strict=True):
            ends = {unit: steps[index].number for unit, index in step.releases.items()}
            written.holds = [copy.hold(unit, movement, ends.get(unit)) for unit, movement in step.holds.items()]
            written.same_as = None if first is written else first.number
        self.assemblies.append(self._summary(name, plan, copy, None if firsts is steps else original))
        return {step.number for step in steps}.difference(*(step.after for step in steps))

    def _step(
        self, assembly: str, step: BenchStep, plan: BenchPlan, copy: Copy, present: Bits, after: list[int]
    ) -> document.Step:
        moves: list[document.Move] = []
        notes: list[str] = []
        for fitting in step.fittings:
            operation, handling = fitting.operation, plan.handlings.get(fitting.operation)
            notes += self.notes.openings(plan, copy, present, operation.bits)
            present |= operation.bits
            moves += copy.moves(fitting, handling, present)
            notes += self.notes.tool_room(fitting, copy, present)
            notes += self.notes.lifting(handling, moves[-1].name) if handling else ()
        new = [(f.operation.is_pattern, member) for f in step.fittings for member in f.operation.new_parts]
        self.sequence += copy.names(member for _, member in new)
        parts = [(is_fastener, self.site.model.instances[member].part) for is_fastener, member in new]
        components = [move for move in moves if move.handling] or moves[:1]
        places = sum(_places(self.site, fitting.operation) for fitting in step.fittings)
        return document.Step(
            number=len(self.steps) + 1,
            assembly=assembly,
            text=wording.instruction(assembly, components, step is plan.steps[0], places),
            instances=[name for move in moves for name in move.instances],
            moves=moves,
            parts=wording.lines(part for is_fastener, part in parts if not is_fastener),
            fasteners=wording.lines(part for is_fastener, part in parts if is_fastener),
            tools=_tools(moves),
            holds=[],
            notes=notes,
            after=sorted(after),
            same_as=None,
        )

    def _summary(self, name: str, plan: BenchPlan, copy: Copy, original: str | None) -> document.Assembly:
        def told(space: SearchSpace | None) -> document.SearchSpace | None:
            return document.SearchSpace(**space._asdict()) if space else None

        costs = self.site.settings.costs
        return document.Assembly(
            name=name,
            method="exact" if plan.space else "heuristic",
            cost=price(plan.counts, costs),
            counts={kind: int(plan.counts[kind]) for kind in type(costs).model_fields},
            search_space=told(plan.space),
            search_space_without_features=told(plan.blind_space),
            built_in_place=[copy.title(unit) for opening in plan.openings for unit in opening.apart],
            same_as=original,
        )


def _places(site: Site, operation: Operation) -> int:
    """A bolt and its nut are one."""
    bolts = (site.agents[host].diameter for host in members_of(operation.hosts) if host in site.agents)
    return len(operation.fastenings) or len(operation.tightenings) * (not any(bolts))


def _tools(moves: Sequence[document.Move]) -> list[str]:
    handlings = [move.handling for move in moves if move.handling]
    lifters = [handling.lifted_by for handling in handlings if handling.lifted_by != ONE_PERSON]
    grippers = [grip.gripper for handling in handlings for grip in handling.grips]
    return [tool for tool in dict.fromkeys([*lifters, *grippers, *(move.tool for move in moves)]) if tool]


def _likeness(site: Site, kit: Unit) -> object:
    """Equal for sub-assemblies that differ only by a shift. One that is turned has gravity on another side."""
    poses, numbers = site.poses[list(kit.members)], {member: number for number, member in enumerate(kit.members)}
    poses[:, :3, 3] -= poses[0, :3, 3].copy()
    connections = tuple(
        (numbers[one], numbers[other], a.features, repr(a.connection.model_dump(include=_TERMS)))
        for one in kit.members
        for other in sorted(site.contacts.neighbours.get(one, set()) & numbers.keys())
        for a in site.contacts.associations.get((one, other), ())
    )
    parts = tuple(site.model.instances[member].part for member in kit.members)
    return _outline(kit), parts, (poses.round(5) + 0.0).tobytes(), connections


def _outline(unit: Unit) -> object:
    return tuple(map(_outline, unit.units)), len(unit.fastenings)
