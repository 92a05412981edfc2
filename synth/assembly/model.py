"""The Intermediate Assembly Model: every part placed, and the features that join each two."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import networkx as nx

from synth.assembly.mating import Mate
from synth.geometry.frames import Pose
from synth.parts.forms import Bore
from synth.parts.part import Part
from synth.schematic import Connection, Origin

TreePath = tuple[str, ...]
"""The names from below the root down to a component. The root's is empty."""


def spelled(path: TreePath) -> str:
    return "/".join(path)


@dataclass(frozen=True, eq=False, slots=True)
class Instance:
    path: TreePath
    part: Part
    pose: Pose
    """In the root's frame."""
    origin: Origin | None = None

    @property
    def name(self) -> str:
        return spelled(self.path)


@dataclass(frozen=True, eq=False, slots=True)
class SubAssembly:
    path: TreePath
    pose: Pose
    """In the root's frame."""
    origin: Origin | None = None


@dataclass(frozen=True, eq=False, slots=True)
class Association:
    """The paper's component association: one connection, followed down to the two parts whose features make it."""

    assembly: TreePath
    """Where the connection is declared."""
    connection: Connection
    ends: tuple[int, int]
    """Indices of instances, in the order of `connection.between`."""
    features: tuple[str, str]
    mate: Mate
    is_agent: bool = False
    """Whether a fastened connection brought it."""


@dataclass(frozen=True, eq=False, slots=True)
class Fastening:
    """One bolt of a fastened connection, with the indices of its instances. A tapped hole needs no nut."""

    association: Association
    thread: str
    bore: Bore
    """In the frame of the connection's first part: from under the head's washer, the way the bolt goes in."""
    bolt: int
    washers: tuple[int, ...]
    """Under the head, then under the nut."""
    nut: int | None

    @property
    def agents(self) -> tuple[int, ...]:
        """In the order of fitting."""
        return self.washers[0], self.bolt, *self.washers[1:], *([] if self.nut is None else [self.nut])


@dataclass(frozen=True, eq=False)
class IntermediateModel:
    name: str
    instances: tuple[Instance, ...]
    """The first is the ground."""
    assemblies: Mapping[TreePath, SubAssembly]
    """The root among them, and parents before children."""
    associations: tuple[Association, ...]
    fastenings: tuple[Fastening, ...] = ()

    @cached_property
    def parts(self) -> dict[str, Part]:
        """The distinct parts by number. Parts that differ only in their assembly features share one."""
        return dict(sorted({instance.part.number: instance.part for instance in self.instances}.items()))

    @cached_property
    def children(self) -> Mapping[TreePath, list[Instance | SubAssembly]]:
        """What each sub-assembly holds directly, in the schematic model's order, with fasteners last."""
        children: dict[TreePath, dict[str, Instance | SubAssembly]] = defaultdict(dict)
        for instance in self.instances:
            path = instance.path
            children[path[:-1]][path[-1]] = instance
            while (path := path[:-1]) and path[-1] not in children[path[:-1]]:
                children[path[:-1]][path[-1]] = self.assemblies[path]
        return {path: list(named.values()) for path, named in children.items()}

    def names(self, association: Association) -> tuple[str, str]:
        first, second = association.ends
        return self.instances[first].name, self.instances[second].name

    def poses(self, association: Association) -> tuple[Pose, Pose]:
        first, second = association.ends
        return self.instances[first].pose, self.instances[second].pose

    @cached_property
    def graph(self) -> nx.MultiGraph[TreePath]:
        """A node for each instance's path and an edge for each component association.

        An edge holds its feature association as `features` and its attribute-pair associations as `constraints`.
        """
        graph: nx.MultiGraph[TreePath] = nx.MultiGraph(name=self.name)
        graph.add_nodes_from((instance.path, {"instance": instance}) for instance in self.instances)
        for association in self.associations:
            first, second = (self.instances[end].path for end in association.ends)
            data: dict[str, Any] = {"features": association.mate.features, "constraints": association.mate.constraints}
            graph.add_edge(first, second, association=association, **data)
        return graph
