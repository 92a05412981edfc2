"""What is put together on one bench: a sub-assembly's components, and the bolts of its own connections."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from synth.assembly.model import Fastening, Instance, IntermediateModel, TreePath
from synth.planning.sets import Bits, bits_of


@dataclass(frozen=True, eq=False)
class Unit:
    """What is carried as one piece: a part, or a sub-assembly with the components and bolts that make it."""

    depth: int
    """How much of its members' paths names it."""
    members: tuple[int, ...]
    units: tuple[Unit, ...] = ()
    fastenings: tuple[Fastening, ...] = ()
    is_improvised: bool = False
    """Whether the planner made it up, of components that only go in together."""

    @classmethod
    def of(
        cls, depth: int, units: tuple[Unit, ...], fastenings: tuple[Fastening, ...], is_improvised: bool = False
    ) -> Unit:
        agents = (agent for fastening in fastenings for agent in fastening.agents)
        members = (*(member for unit in units for member in unit.members), *agents)
        return cls(depth, members, units, fastenings, is_improvised)

    @cached_property
    def bits(self) -> Bits:
        return bits_of(self.members)


def whole_of(model: IntermediateModel) -> Unit:
    numbers = {instance.path: number for number, instance in enumerate(model.instances)}
    agents = {agent for fastening in model.fastenings for agent in fastening.agents}
    fastenings: dict[TreePath, list[Fastening]] = defaultdict(list)
    for fastening in model.fastenings:
        fastenings[fastening.association.assembly].append(fastening)

    def unit(path: TreePath) -> Unit:
        if path in numbers:
            return Unit(len(path), (numbers[path],))
        children = model.children[path]
        own = (child.path for child in children if not (isinstance(child, Instance) and numbers[child.path] in agents))
        return Unit.of(len(path), tuple(map(unit, own)), tuple(fastenings[path]))

    return unit(())
