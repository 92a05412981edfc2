"""The order in which connections are made: outwards from the ground, each set of loops in one run."""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import networkx as nx

from synth.assembly.candidates import Request
from synth.schematic import KinematicPair


class Block(NamedTuple):
    """One edge that is in no loop, or edges whose loops overlap. It hangs on `anchor`, its node nearest the ground."""

    anchor: int
    nodes: frozenset[int]
    edges: list[int]

    @property
    def members(self) -> list[int]:
        """The anchor, then the rest."""
        return [self.anchor, *sorted(self.nodes - {self.anchor})]


def blocks(ends: Sequence[tuple[int, int]], ground: int) -> list[Block]:
    """The biconnected parts of a multigraph that are tied to the ground, each after the one it hangs on."""
    parallel = defaultdict(list)
    for edge, (first, second) in enumerate(ends):
        if first != second:
            parallel[min(first, second), max(first, second)].append(edge)
    touching = defaultdict(list)
    for pairs in nx.biconnected_component_edges(nx.Graph(list(parallel))):
        nodes = frozenset(node for pair in pairs for node in pair)
        edges = sorted(edge for pair in pairs for edge in parallel[min(pair), max(pair)])
        for node in nodes:
            touching[node].append((edges, nodes))
    found, reached, taken = [], [ground], set()
    for anchor in reached:
        for edges, nodes in sorted(touching[anchor], key=lambda block: block[0][0]):
            if edges[0] not in taken:
                taken.add(edges[0])
                found.append(Block(anchor, nodes, edges))
                reached.extend(found[-1].members[1:])
    return found


@dataclass(frozen=True, eq=False)
class Step:
    request: Request
    side: int
    """Which end of the request is the host, the one that was placed first."""
    closes: bool
    """Whether the guest is placed already."""
    block: Block = field(repr=False)
    run: Sequence[Step] = field(repr=False)
    """All the steps of the block."""

    @property
    def host(self) -> int:
        return self.request.ends[self.side]

    @property
    def guest(self) -> int:
        return self.request.ends[1 - self.side]


def ordered(requests: Sequence[Request], colours: Mapping[int, int]) -> list[Step]:
    """Blocks without a choice go first, so that choices are made among as much fixed geometry as can be.

    `colours` are equal for requests that are alike, which keeps them together.
    """
    hanging = defaultdict(list)
    for block in blocks([request.ends for request in requests], ground=0):
        hanging[block.anchor].append(block)
    steps: list[Step] = []
    rank = {0: 0}
    waiting: list[tuple[bool, int, int, int, Block]] = []
    fresh: Iterable[int] = [0]
    while True:
        for block in (block for node in fresh for block in hanging[node]):
            has_choice = any(requests[edge].count > 1 for edge in block.edges)
            colour = min(colours.get(edge, 0) for edge in block.edges)
            heapq.heappush(waiting, (has_choice, rank[block.anchor], colour, block.edges[0], block))
        if not waiting:
            return steps
        block, run = heapq.heappop(waiting)[-1], list[Step]()
        for request, side, closes in _spanned(block, requests, colours, rank):
            run.append(Step(request, side, closes, block, run))
        steps += run
        fresh = [step.guest for step in run if not step.closes]


def _spanned(
    block: Block, requests: Sequence[Request], colours: Mapping[int, int], rank: dict[int, int]
) -> Iterator[tuple[Request, int, bool]]:
    """Close each loop as soon as possible, and otherwise take the connection that leaves least open."""
    touching = defaultdict(list)
    for edge in block.edges:
        for node in requests[edge].ends:
            touching[node].append(requests[edge])
    waiting: list[tuple[bool, bool, bool, bool, int, int, int]] = []
    done, node = set[int](), block.anchor
    while len(done) < len(block.edges):
        for request in touching.pop(node, ()):
            connection = request.connection
            opens = not all(end in rank for end in request.ends)
            loose = connection.pair != KinematicPair.RIGID, not connection.position
            priority = opens, *loose, request.count > 1, rank[node], colours.get(request.index, 0)
            heapq.heappush(waiting, (*priority, request.index))
        if (index := heapq.heappop(waiting)[-1]) not in done:
            done.add(index)
            first, second = (rank.get(end, len(rank)) for end in requests[index].ends)
            node = requests[index].ends[first < second]
            yield requests[index], int(first > second), node in rank
            rank.setdefault(node, len(rank))
