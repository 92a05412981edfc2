"""A way out that begins with a turn about a joint."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from synth.checks.courses import TURN
from synth.checks.encounters import Encounters
from synth.geometry.arrays import lengths
from synth.geometry.boxes import Indices, enclosing
from synth.geometry.frames import Array, Frame
from synth.geometry.passages import MAX_TURN
from synth.planning.paths import AXES, Component, Path, Turn
from synth.planning.sets import Bits, members_of
from synth.planning.ways import Way, choose

_TURNS = (15, 30, 45, 60, 90, 135, 180)


def turned_way(load: Component, present: Bits) -> Way[Path] | None:
    """Out along a straight line after a turn about one of its joints, as with a lift-off hinge or a bayonet."""
    engagement = load.engagement(present)
    for turn in _turns(load, present):
        if _can_turn(load, turn, present):
            box, ways = enclosing(load.turned(turn).boxes), []
            for direction in (*engagement.withdrawals, *AXES):
                offsets = np.array([(0, 0, 0), direction * load.exit(box, direction)])
                ways.append(
                    load.way(Path(offsets, min(engagement.depth(direction), float(np.linalg.norm(offsets[1]))), turn))
                )
            if way := choose(load.obstacles, [(ways, present)])[0]:
                way.blocked |= ~present & (1 << load.site.clearance.count) - 1  # the turn was cleared of these alone
                return way
    return None


def _turns(load: Component, present: Bits) -> Iterator[Turn]:
    for side, association in load.engagement(present).associations:
        mate, connection = association.mate, association.connection
        first, second = (Frame.of(load.site.poses[end]) for end in association.ends)
        low, high = -180.0, 180.0
        if mate.travel and mate.travel.turns:
            point, axis = first.point(*mate.travel.point), first.direction(*mate.travel.axis)
            if connection.limits:
                low, high = (limit - connection.position for limit in connection.limits)
        elif mate.freedom.rotations == 1:
            point, axis = mate.freedom.line()
            point, axis = second.point(*point), second.direction(*axis)
        else:
            continue
        angles = {low, high, *(sense * angle for angle in _TURNS for sense in (1, -1))}
        for degrees in sorted(
            (a for a in angles if a and low <= a <= high and abs(a) <= 360), key=lambda a: (abs(a), a)
        ):
            yield Turn(point, axis, degrees if side else -degrees)


def _can_turn(load: Component, turn: Turn, present: Bits) -> bool:
    clearance, others = load.site.clearance, np.array(members_of(present & ~load.carried), int)
    boxes = clearance.boxes[others] - turn.point
    reach = np.linalg.norm(np.abs(load.box - turn.point).max(0))
    others = others[lengths(np.maximum(boxes[:, 0], -boxes[:, 1]).clip(0)) < reach]
    fixed, moving = np.repeat(others, len(load.instances)), np.tile(load.instances, len(others))
    stations = np.linspace(0, turn.degrees, math.ceil(abs(turn.degrees) / MAX_TURN) + 1)

    def displacements(_: Indices, angles: Array) -> Array:
        poses = [turn._replace(degrees=angle).pose for angle in angles.ravel().tolist()]
        return np.reshape(poses, (*angles.shape, 4, 4))

    spans = np.column_stack([stations[:-1], stations[1:]])
    return not any(True for _ in Encounters(clearance.scene, fixed, moving, displacements, spans, TURN).outcomes())
