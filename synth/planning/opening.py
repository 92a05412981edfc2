"""When a sub-assembly cannot go in whole, or is in the way whole: which of its components to fit separately."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import networkx as nx
import numpy as np

from synth.assembly.model import Fastening
from synth.planning.cones import distinct
from synth.planning.connections import STAND_OFF
from synth.planning.kits import Unit
from synth.planning.operations import Bench, Operation
from synth.planning.paths import AXES, Component, Load
from synth.planning.sets import Bits, bits_of, flags_of
from synth.planning.site import Site

_MOST_WAYS = 8


class Opening(NamedTuple):
    kit: Unit
    apart: tuple[Unit, ...]
    """The components that are fitted separately: some of them, or all."""
    causes: Bits
    """What they would be in the way of."""

    @property
    def is_complete(self) -> bool:
        return len(self.apart) == len(self.kit.units)

    def contents(self) -> tuple[list[Unit], list[Fastening]]:
        """What takes the sub-assembly's place on the bench."""
        if self.is_complete:
            return list(self.kit.units), list(self.kit.fastenings)
        rest = tuple(unit for unit in self.kit.units if unit not in self.apart)
        kept = {member for unit in rest for member in unit.members}
        inner = tuple(fastening for fastening in self.kit.fastenings if kept.issuperset(fastening.association.ends))
        outer = [fastening for fastening in self.kit.fastenings if not kept.issuperset(fastening.association.ends)]
        return [Unit.of(self.kit.depth, rest, inner), *self.apart], outer


def least_opening(bench: Bench, blocked: Sequence[tuple[Operation, Load, Bits]]) -> Opening | None:
    """Of those that would clear a way for some load, the one that fits the least mass separately."""

    def size(opening: Opening) -> float:
        return bench.site.mass([member for unit in opening.apart for member in unit.members])

    options = [option for operation, load, present in blocked for option in _options(bench, operation, load, present)]
    return min(options, key=size, default=None)


def _options(bench: Bench, operation: Operation, load: Load, present: Bits) -> Iterator[Opening]:
    """Where a way is blocked, either side of the clash may give way."""
    clearance = bench.site.clearance
    is_there = flags_of(present & ~load.carried, clearance.count)
    ways = load.ways(present)
    if isinstance(load, Component):  # its cone will widen once a component is off
        ways = [load.straight(d, STAND_OFF) for d in distinct(np.vstack([load.engagement(present).withdrawals, AXES]))]
    for way in ways[:_MOST_WAYS]:
        rows, others, _ = bench.obstacles.suspects(probes := way.lay_out())
        rows, others = rows[is_there[others]], others[is_there[others]]
        met = clearance.clashes(probes.take(rows), others) if len(rows) else rows
        movers, blockers = bits_of(probes.movers[rows[met]].tolist()), bits_of(others[met].tolist())
        if blockers and operation.units and operation.units[0].units:
            yield _around(bench.site, operation.units[0], movers, blockers)
        if len(owners := bench.owners(blockers)) == 1 and owners[0].units and owners[0].units[0].units:
            yield _around(bench.site, owners[0].units[0], blockers, load.bits)


def _around(site: Site, kit: Unit, offenders: Bits, causes: Bits) -> Opening:
    """The offenders' components come off, and with them whatever they alone connect to the rest."""
    for fastening in kit.fastenings:
        if offenders & bits_of(fastening.agents):
            offenders |= 1 << min(fastening.association.ends, key=lambda end: site.masses[end])
    unit_of = {member: unit for unit in kit.units if not unit.bits & offenders for member in unit.members}
    graph: nx.Graph[Unit] = nx.Graph()
    graph.add_nodes_from(unit_of.values())
    for one, unit in unit_of.items():
        others = (
            other for other in site.contacts.neighbours.get(one, ()) if (one, other) in site.contacts.associations
        )
        graph.add_edges_from((unit, unit_of[other]) for other in others if other in unit_of)
    rest = max(nx.connected_components(graph), key=len, default=set())
    return Opening(kit, tuple(unit for unit in kit.units if len(rest) < 2 or unit not in rest), causes)
