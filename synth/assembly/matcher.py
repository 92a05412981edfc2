"""From the Schematic to the Intermediate Assembly Model, one assembly at a time from the leaves up."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import cache

from synth.assembly.candidates import Problem
from synth.assembly.cutting import with_cuts
from synth.assembly.decision import decide
from synth.assembly.externals import external, guesses
from synth.assembly.fastening import with_fasteners
from synth.assembly.mating import mate
from synth.assembly.model import Association, Instance, IntermediateModel, SubAssembly, TreePath, spelled
from synth.assembly.obstacles import Clashes
from synth.assembly.units import Member, Unit
from synth.findings import Finding, SynthError, listed
from synth.geometry.frames import IDENTITY, Pose
from synth.parts.catalogue import Catalogue
from synth.parts.part import Part
from synth.schematic import Assembly, Connection, PartComponent, SchematicModel


def instantiate(schematic: SchematicModel, catalogue: Catalogue) -> dict[Part, list[str]]:
    """The distinct parts, each with the components that are instances of it. Every bad part is reported at once."""
    parts: dict[Part, list[str]] = defaultdict(list)
    faults: dict[Finding, list[str]] = defaultdict(list)
    for path, component in schematic.walk():
        if isinstance(component, PartComponent):
            try:
                parts[catalogue.part(component.part, component.attributes)].append(spelled(path))
            except SynthError as error:
                for finding in error.findings:
                    faults[finding].append(spelled(path))
    if faults:
        raise SynthError(*(about(names, finding) for finding, names in faults.items()))
    return parts


def about(components: Sequence[str], finding: Finding) -> Finding:
    """A finding on a part, as one on its instances."""
    return replace(finding, message=f"{listed(components, most=3)}: {finding.message}", components=tuple(components))


def match(
    schematic: SchematicModel, catalogue: Catalogue, clashes: Clashes | None = None
) -> tuple[IntermediateModel, list[Finding]]:
    """Pair the features and place the parts. With an error among the findings, the model is only a partial sketch.

    `clashes` lets interference settle a choice between candidates. Where there is no choice, no kernel is needed.
    """
    matcher = _Matcher(catalogue, clashes)
    root = matcher.solved(schematic, ())
    model = _Flattener().model(schematic, root)
    if not root.is_sound:
        return model, matcher.findings
    model, uncut = with_cuts(model)
    model, unfastened = with_fasteners(model, catalogue)
    return model, [*matcher.findings, *uncut, *unfastened]


class _Matcher:
    def __init__(self, catalogue: Catalogue, clashes: Clashes | None) -> None:
        self.findings: list[Finding] = []
        self._catalogue, self._clashes = catalogue, clashes
        self._mate, self._unit_of = cache(mate), cache(Unit.of)
        self._units: dict[Hashable, Unit] = {}

    def solved(self, component: PartComponent | Assembly, path: TreePath) -> Unit:
        if isinstance(component, PartComponent):
            return self._unit_of(self._catalogue.part(component.part, component.attributes))
        ground, *others = component.components
        members = [ground, *sorted(others, key=lambda member: _natural(member.name))]
        names = tuple(member.name for member in members)
        units = tuple(self.solved(member, (*path, member.name)) for member in members)
        connections = _canonical(component)
        if (key := (names, units, *map(_content, connections))) not in self._units:
            self._units[key] = self._joined(Problem(path, names, units, connections))
        return self._units[key]

    def _joined(self, problem: Problem) -> Unit:
        solution, findings, rivals = decide(problem, self._mate, self._clashes)
        findings += dict.fromkeys(guesses(problem, solution))
        if is_sound := all(unit.is_sound for unit in problem.units):  # else they may only echo a member's fault
            self.findings += findings
        return Unit(
            offers=external(problem, solution, rivals),
            members={problem.names[node]: Member(problem.units[node], pose) for node, pose in solution.poses.items()},
            choices=[solution.choices.get(request.index) for request in problem.requests],
            is_sound=is_sound and not any(finding.is_error for finding in findings),
        )


class _Flattener:
    def __init__(self) -> None:
        self._instances: list[Instance] = []
        self._numbers: dict[TreePath, int] = {}
        self._assemblies: dict[TreePath, SubAssembly] = {}
        self._associations: list[Association] = []

    def model(self, schematic: SchematicModel, root: Unit) -> IntermediateModel:
        self._add(schematic, root, (), IDENTITY)
        return IntermediateModel(schematic.name, tuple(self._instances), self._assemblies, tuple(self._associations))

    def _add(self, component: PartComponent | Assembly, unit: Unit, path: TreePath, pose: Pose) -> None:
        if isinstance(component, PartComponent):
            assert unit.part
            self._numbers[path] = len(self._instances)
            self._instances.append(Instance(path, unit.part, pose, component.origin))
            return
        self._assemblies[path] = SubAssembly(path, pose, component.origin)
        for child in component.components:
            if member := unit.members.get(child.name):
                self._add(child, member.unit, (*path, child.name), pose @ member.pose)
        for connection, choice in zip(_canonical(component), unit.choices, strict=True):
            if choice:
                (first, second), (one, other) = connection.between, choice.offers
                ends = self._numbers[*path, first, *one.path], self._numbers[*path, second, *other.path]
                self._associations.append(Association(path, connection, ends, (one.name, other.name), choice.mate))


def _canonical(assembly: Assembly) -> list[Connection]:
    return sorted(assembly.connections, key=lambda c: (sorted(map(_natural, c.between)), repr(_content(c))))


def _content(connection: Connection) -> Hashable:
    return tuple(value for name, value in vars(connection).items() if name != "origin")


def _natural(name: str) -> tuple[str, str]:
    """Sorts pin_2 before pin_10."""
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(12), name), name
