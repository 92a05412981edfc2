"""What can still move once all joints act together, from the rank of the loops' twist equations."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from synth.assembly.constraints import LEVER, Constraint, Table, cross
from synth.assembly.freedom import RANK_TOLERANCE, Freedom, Kind, null_space
from synth.assembly.linkage import MAX_BODIES, Link, Linkage
from synth.assembly.mating import Mate
from synth.assembly.ordering import Block, blocks
from synth.findings import Code, Finding, SynthError
from synth.geometry.frames import Array, Pose, inverse, moved

MAX_RATES = 3000


class Joint(NamedTuple):
    ends: tuple[int, int]
    mate: Mate
    poses: tuple[Pose, Pose]

    @property
    def holding(self) -> list[Constraint]:
        return [constraint for constraint in self.mate.constraints if not constraint.is_setting]

    @property
    def freedom(self) -> Freedom:
        """In the second part's frame, where only a line of contact wanders as the joint moves."""
        if self.mate.freedom.kind != Kind.LINE:
            return self.mate.freedom
        return Freedom.left_by(Table.of(self.holding).placed(inverse(self.poses[1]) @ np.array(self.poses)))


@dataclass(frozen=True)
class Mobility:
    degrees: int
    bodies: dict[int, int]
    """For each node, one node that stands for all those fixed to it by joints without freedom."""
    blocks: list[Block]
    """Over bodies; the edges are indices of joints."""
    twists: dict[int, Array]
    """For each joint that can move, a basis of the relative motion it has left, in its second part's frame."""


def mobility(joints: Sequence[Joint], ground: int, welds: Sequence[tuple[int, int]] = ()) -> Mobility:
    fixed: nx.Graph[int] = nx.Graph([*welds, *(joint.ends for joint in joints if not len(joint.mate.freedom))])
    fixed.add_nodes_from([ground, *(end for joint in joints for end in joint.ends)])
    bodies = {node: first for nodes in nx.connected_components(fixed) for first in [min(nodes)] for node in nodes}
    ends = [(bodies[joint.ends[0]], bodies[joint.ends[1]]) for joint in joints]
    found, degrees, twists = blocks(ends, bodies[ground]), 0, dict[int, Array]()
    for block in found:
        numbers = {body: number for number, body in enumerate(block.members)}
        own = [joints[edge]._replace(ends=(numbers[ends[edge][0]], numbers[ends[edge][1]])) for edge in block.edges]
        count, left = _left(own)
        if (
            count
            and 2 < len(numbers) <= MAX_BODIES
            and any(len(t) < len(j.freedom) for t, j in zip(left, own, strict=True))
        ):
            count, left = _left(_nudged(own, len(numbers)))  # a joint at a dead point only seems to be locked
        degrees += count
        twists.update((edge, basis) for edge, basis in zip(block.edges, left, strict=True) if len(basis))
    return Mobility(degrees, bodies, found, twists)


def _left(joints: Sequence[Joint]) -> tuple[int, list[Array]]:
    """The degrees of freedom of one block, and the motion left in each of its joints."""
    freedoms = [joint.freedom for joint in joints]
    if len(joints) == 1:
        return len(freedoms[0]), [freedoms[0].twists]
    points = np.array([moved(joint.poses[1], joint.mate.constraints[0].second.at) for joint in joints])
    scaled, sizes = _scaled(np.vstack([f.moved(j.poses[1]) for f, j in zip(freedoms, joints, strict=True)]), points)
    columns = np.split(np.arange(len(scaled)), np.cumsum([len(freedom) for freedom in freedoms])[:-1])
    rates, left = null_space(_loop_equations([joint.ends for joint in joints], columns, scaled)), []
    for freedom, column in zip(freedoms, columns, strict=True):
        _, values, directions = np.linalg.svd(rates[:, column], full_matrices=False)
        left.append((directions[values > RANK_TOLERANCE] * sizes[column].min() / sizes[column]) @ freedom.twists)
    return len(rates), left


def _nudged(joints: Sequence[Joint], size: int) -> list[Joint]:
    shifts = Linkage.of(size, (Link(joint.ends, joint.poses, joint.holding) for joint in joints)).nudged()
    return [j._replace(poses=(shifts[j.ends[0]] @ j.poses[0], shifts[j.ends[1]] @ j.poses[1])) for j in joints]


def _scaled(twists: Array, points: Array) -> tuple[Array, Array]:
    """Unit twists about the middle of the joints, so that the rank does not depend on where the origin lies."""
    if len(twists) > MAX_RATES:
        message = (
            f"More than {MAX_RATES} freedoms meet in one set of loops, which is past the limit of the mobility check. "
            "Join the main parts of these loops by a rigid connection."
        )
        raise SynthError(Finding(Code.SEARCH_LIMIT, message))
    reach = max(LEVER, float(np.ptp(points, axis=0).max()))
    scaled = np.hstack([twists[:, :3] * reach, twists[:, 3:] + cross(twists[:, :3], points.mean(0))])
    sizes = np.linalg.norm(scaled, axis=1)
    return scaled / sizes[:, None], sizes


def _loop_equations(ends: Sequence[tuple[int, int]], columns: Sequence[NDArray[np.intp]], twists: Array) -> Array:
    """Round each loop the joints' twists must sum to nothing."""
    graph: nx.Graph[int] = nx.Graph()
    graph.add_edges_from((first, second, {"edge": edge}) for edge, (first, second) in enumerate(ends))
    signs = {ends[0][0]: np.zeros(len(twists))}  # each body's twist as a signed sum of the joints' rates
    tree = set()
    for parent, child in nx.bfs_edges(graph, ends[0][0]):
        tree.add(edge := graph.edges[parent, child]["edge"])
        signs[child] = signs[parent].copy()
        signs[child][columns[edge]] = 1 if ends[edge][0] == parent else -1
    equations = []
    for edge, (first, second) in enumerate(ends):
        if edge not in tree:
            loop = signs[first] - signs[second]
            loop[columns[edge]] += 1
            equations.append(twists.T * loop)
    return np.vstack(equations)
