"""Finding interchangeable components, so that the search tries them in one order instead of all."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import TypeVar

import networkx as nx

from synth.assembly.candidates import Problem, Request
from synth.assembly.ordering import Step

MAX_ROUNDS = 16  # too few rounds can only hide twins, which costs search but never an answer

_K = TypeVar("_K")

Vertex = int
"""A component by its number, or a request by the complement of its index."""


class Likeness:
    """Colours that are equal wherever the schematic model cannot tell two components or connections apart."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._graph: nx.Graph[Vertex] = nx.Graph((~r.index, end) for r in problem.requests for end in r.ends)
        self._graph.add_node(0)
        self._leaders = {c.follows.joint for c in problem.connections if c.follows}
        self._colours = self._refined()

    @property
    def request_colours(self) -> dict[int, int]:
        return {~vertex: colour for vertex, colour in self._colours.items() if vertex < 0}

    def chains(self, steps: Sequence[Step]) -> Iterator[list[Step]]:
        """Steps that start twin limbs on one host. Any solution can be renamed so that their seats ascend."""
        place = {~step.request.index: index for index, step in enumerate(steps)}
        pending = [set(self._colours)]
        while pending:
            vertices = pending.pop()
            counts = Counter(self._colours[vertex] for vertex in vertices)
            repeated = {vertex for vertex in vertices if counts[self._colours[vertex]] > 1}
            if repeated == vertices:
                repeated.remove(min(vertices))
            twins = defaultdict(list)
            for limb in nx.connected_components(self._graph.subgraph(repeated)):
                own = sorted(place[vertex] for vertex in limb if vertex < 0)
                if own and steps[own[0]].host not in limb and self._is_whole(limb):
                    twins[tuple(self._described([steps[index] for index in own], limb))].append(own[0])
                pending.append(limb)
            yield from ([steps[index] for index in sorted(starts)] for starts in twins.values() if len(starts) > 1)

    def _is_whole(self, limb: set[Vertex]) -> bool:
        return all(vertex < 0 or limb.issuperset(self._graph[vertex]) for vertex in limb)

    def _described(self, steps: Sequence[Step], limb: set[Vertex]) -> Iterator[Hashable]:
        """Two limbs with the same description can swap places, whatever the colours say."""
        numbers: dict[int, int] = {}
        for step in steps:
            yield self._role(step.request, step.side)
            for node in (step.host, step.guest):
                yield (numbers.setdefault(node, len(numbers)), self._problem.units[node]) if node in limb else node

    def _role(self, request: Request, side: int) -> Hashable:
        """A connection as seen from one end."""
        c = request.connection
        hints = c.features or (None, None)
        is_directed = c.position or c.limits or c.follows or c.fasten or c.cut
        settings = c.position, c.limits, c.follows, c.fasten, c.cut, c.name if c.name in self._leaders else None
        return c.pair, c.port, hints[side], hints[1 - side], side if is_directed else None, settings

    def _refined(self) -> dict[Vertex, int]:
        depths = nx.single_source_shortest_path_length(self._graph, 0)
        requests = [request for request in self._problem.requests if ~request.index in depths]
        roles = _numbered({(r.index, side): self._role(r, side) for r in requests for side in (0, 1)})
        around = defaultdict(list)
        for request in requests:
            for side, node in enumerate(request.ends):
                around[node].append((roles[request.index, side], ~request.index))
                around[~request.index].append((roles[request.index, side], node))
        colours = _numbered({v: (depth, v >= 0 and self._problem.units[v]) for v, depth in sorted(depths.items())})
        for _ in range(MAX_ROUNDS):
            seen = {v: (c, *sorted((role, colours[other]) for role, other in around[v])) for v, c in colours.items()}
            if len(set(seen.values())) == len(set(colours.values())):
                break
            colours = _numbered(seen)
        return colours


def _numbered(keys: Mapping[_K, Hashable]) -> dict[_K, int]:
    numbers: dict[Hashable, int] = {}
    return {item: numbers.setdefault(key, len(numbers)) for item, key in keys.items()}
