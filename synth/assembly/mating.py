"""Two compatible features brought together: their constraints, the pose they give and the freedom they leave."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from synth.assembly.closed_form import placements
from synth.assembly.constraints import Constraint, Demand, Table, cross, open_gaps, paired
from synth.assembly.freedom import Freedom
from synth.assembly.linkage import Link, Linkage
from synth.geometry.frames import IDENTITY, ORIGIN, Frame, Pose, Vector, inverse, moved, rotation, translation
from synth.parts.features import AssemblyFeature, Label, SemiConstraint
from synth.schematic import KinematicPair

_SAME_PLACE = 1e-3  # mm


@dataclass(frozen=True)
class Travel:
    """How a joint's position is measured: along a line of the first part, or about it."""

    point: Vector
    axis: Vector
    turns: bool
    marks: tuple[Vector, Vector]
    """One on each part, together at position 0: directions if the joint turns, else points."""

    def motion(self, amount: float) -> Pose:
        return rotation(self.axis, amount, self.point) if self.turns else translation(self.axis * amount)

    def setting(self, position: float) -> Constraint:
        """The constraint that holds the joint at a position."""
        first, second = self.marks
        if self.turns:
            halves = (self.point, first.turned(self.axis, position)), (ORIGIN, second)
        else:
            halves = (first + self.axis * position, self.axis), (second, ORIGIN)
        label, demand = (Label.ANGLE, Demand(sense=1)) if self.turns else (Label.FLUSH, Demand(along=1))
        one, other = (SemiConstraint(label, *half) for half in halves)
        return Constraint(f"position {position:g}", one, other, demand, is_setting=True)

    def position(self, relative: Pose, near: float = 0.0) -> float:
        """Read from the second part's pose in the first's frame. Of the angles that fit, the one closest to `near`."""
        frame, (first, second) = Frame.of(relative), self.marks
        if not self.turns:
            return (frame.point(*second) - first) @ self.axis
        first, second = first.across(self.axis), frame.direction(*second)
        angle = math.degrees(math.atan2(first.cross(second) @ self.axis, first @ second))
        return near + math.remainder(angle - near, 360)


@dataclass(frozen=True, eq=False)
class Mate:
    """The paper's assembly feature association."""

    features: tuple[AssemblyFeature, AssemblyFeature]
    constraints: tuple[Constraint, ...]
    pose: Pose
    """Of the second part in the first's frame, with the freedom settled."""
    freedom: Freedom
    """In the second part's frame."""
    travel: Travel | None = None
    conflict: str = ""
    """The constraints that cannot hold together with the others, in words."""
    others: tuple[Mate, ...] = ()
    """The same features met another way, as a rod may lie over a drum or under it."""

    @property
    def is_fixed(self) -> bool:
        """Whether the constraints, settings included, allow just one pose."""
        return len(self.freedom) <= (self.travel is not None and any(c.is_setting for c in self.constraints))

    @cached_property
    def reversed_lines(self) -> int:
        """How many of its axes and edges its own entities force to point against each other."""
        return Table.of(self.constraints).placed(np.array([IDENTITY, self.pose])).reversed_lines()

    @property
    def closeness(self) -> Constraint:
        return _closeness(_anchors(*self.features))


def mate(first: AssemblyFeature, second: AssemblyFeature, pair: KinematicPair, position: float = 0.0) -> Mate:
    constraints = tuple(paired(first, second))
    pose, conflict = _solved(constraints, _anchors(first, second))
    mated = _mate_at(pose, first, second, pair, position, conflict)
    poses = [pose] if conflict else _sides(mated, constraints, pose)
    if len(poses) == 1 and poses[0] is pose:
        return mated
    best, *others = (_mate_at(side, first, second, pair, position) for side in poses)
    return replace(best, others=tuple(others))


def _sides(mated: Mate, constraints: Sequence[Constraint], pose: Pose) -> list[Pose]:
    """The separate places where two cylinders touch, of which those count that bring the anchors closest."""
    if len(constraints) == 1 or not any(constraint.demand.apart for constraint in constraints):
        return [pose]
    points = np.array([entity.at for entity in mated.features[1].entities])
    turns = mated.freedom.twists[: mated.freedom.rotations, None]
    if np.abs(turns[..., 3:] + cross(turns[..., :3], points)).max(initial=0) > 1e-6:
        return [pose]  # it can swing from one place to the next
    linkage, wish = (Linkage.of(2, [Link((0, 1), (IDENTITY, pose), c)]) for c in (constraints, [mated.closeness]))
    found = [(pose, float(wish.table.gaps()[0, 0]))]
    closures = (linkage.closed(np.array([IDENTITY, start])) for start in _round_the_drum(constraints, pose))
    for shifts in (linkage.settled(shifts, wish) for shifts in closures if shifts is not None):
        side, gap = shifts[1] @ pose, float(wish.at(shifts).gaps()[0, 0])
        is_new = all(np.abs(moved(side, points) - moved(other, points)).max() > _SAME_PLACE for other, _ in found)
        if is_new and linkage.at(shifts).reversed_lines() <= linkage.table.reversed_lines():
            found.append((side, gap))
    least = min(gap for _, gap in found)
    return [side for side, gap in found if gap < least + _SAME_PLACE]


def _round_the_drum(constraints: Sequence[Constraint], pose: Pose) -> Iterator[Pose]:
    """Shifts that carry the second part, without turning it, to other sides of a cylinder that it touches."""
    for constraint in (c for c in constraints if c.demand.apart):
        offset = Frame.of(pose).point(*constraint.second.at) - constraint.first.at
        for degrees in range(45, 360, 45):
            yield translation(offset.turned(constraint.first.direction, degrees) - offset)


def _mate_at(
    pose: Pose,
    first: AssemblyFeature,
    second: AssemblyFeature,
    pair: KinematicPair,
    position: float,
    conflict: str = "",
) -> Mate:
    constraints = tuple(paired(first, second))
    holding = Table.of(c for c in constraints if not c.is_setting).placed(np.array([inverse(pose), IDENTITY]))
    mated = Mate((first, second), constraints, pose, Freedom.left_by(holding), conflict=conflict)
    if conflict or not pair.travels or not mated.freedom.suits(pair):
        return mated
    travel = _travel(mated, turns=pair == KinematicPair.ANGULAR)
    if position:
        constraints = (*(_turned(c, travel, position) for c in constraints), travel.setting(position))
    return replace(mated, constraints=constraints, pose=travel.motion(position) @ pose, travel=travel)


def _anchors(first: AssemblyFeature, second: AssemblyFeature) -> tuple[Vector, Vector]:
    """Any freedom is settled by bringing these points as close as they can come."""
    return first.entities[0].at, second.entities[0].at


def _closeness(anchors: tuple[Vector, Vector]) -> Constraint:
    first, second = (SemiConstraint(Label.POINT, anchor, ORIGIN) for anchor in anchors)
    return Constraint("closeness", first, second, Demand(across=1))


def _solved(constraints: Sequence[Constraint], anchors: tuple[Vector, Vector]) -> tuple[Pose, str]:
    table, misses = Table.of(constraints), []
    for frame in placements(constraints, anchors):
        placed = table.placed(np.array([IDENTITY, frame.pose]))
        if placed.holds():
            return frame.pose, ""
        misses.append((float(np.square(placed.weighted()).sum()), frame.pose, placed))
    _, pose, placed = min(misses, key=lambda miss: round(miss[0], 6))
    if any(c.first.radius or c.second.radius for c in constraints):  # a tangent among others has no closed form
        linkage = Linkage.of(2, [Link((0, 1), (IDENTITY, pose), constraints)])
        if (shifts := next(linkage.closures(), None)) is not None:
            wish = Link((0, 1), (IDENTITY, pose), [_closeness(anchors)])
            return linkage.settled(shifts, Linkage.of(2, [wish]))[1] @ pose, ""
    return pose, open_gaps(constraints, placed.gaps())


def _travel(mated: Mate, turns: bool) -> Travel:
    first, second = mated.features
    settled = Frame.of(mated.pose)
    point, axis = mated.freedom.line()
    point, axis = settled.point(*point), settled.direction(*axis)
    directions = [entity.direction for entity in first.entities]
    lines = [entity.direction for entity in first.entities if entity.label.is_line]
    crossed = [a.cross(b) for index, a in enumerate(directions) for b in directions[index + 1 :]]
    spans = [entity.at - first.entities[0].at for entity in first.entities]
    along = (v.unit() for v in (*lines, *crossed, *directions, *spans) if v.cross(axis).length < 1e-4 * v.length)
    axis = next(along, axis)  # the freedom gives the line, and the first part's entities its sense
    if not turns:
        return Travel(point, axis, turns, _anchors(first, second))
    zero = axis.perpendicular()
    return Travel(point, axis, turns, (zero, settled._replace(origin=ORIGIN).local(zero)))


def _turned(constraint: Constraint, travel: Travel, position: float) -> Constraint:
    if not (constraint.is_setting and travel.turns):
        return constraint
    direction = constraint.first.direction.turned(travel.axis, position)
    return constraint._replace(first=replace(constraint.first, direction=direction))
