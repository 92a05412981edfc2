"""The holes of a solid, and the cones that go with them."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from synth.geometry.cones import Cone
from synth.geometry.frames import Frame
from synth.geometry.kernel.recognition import Hole, recognise
from synth.geometry.outlines import Point, circle
from synth.geometry.sightlines import spans
from synth.geometry.volumes import Prism
from synth.shop.naming import cone_cut, hole_cut, shut_ends, turned_round
from synth.shop.view import Cut, Stock
from synth.shop.workpiece import CLEARANCE, Workpiece, overlap


def holes_in(piece: Workpiece, material: Sequence[Prism], stock: Stock | None = None) -> list[Cut]:
    """The holes that `material` does not have already."""
    if not any(patch.cylinder and patch.cylinder.is_hollow for patch in piece.patches):
        return []
    lines: dict[tuple[float, ...], list[Hole]] = defaultdict(list)
    for hole in recognise(piece.solid.shape).holes:
        axis = max(hole.direction, -hole.direction, key=lambda way: [round(value, 4) for value in way])
        lines[round(hole.diameter, 4), *(round(value, 2) for value in (*axis, *hole.at.across(axis)))].append(hole)
    return [hole_cut(*hole, stock) for line in lines.values() for hole in _drilled(line, piece, material)]


def _drilled(line: Sequence[Hole], piece: Workpiece, material: Sequence[Prism]) -> Iterator[tuple[Prism, bool]]:
    """Like holes on one line, each from its mouth and with whether it is blind.

    They are one hole where only another cut parts them, and two across a hollow section.
    """
    frame, diameter = Frame.along(line[0].at, line[0].direction), line[0].diameter
    rim = (0.0, diameter / 2 - 4 * CLEARANCE)
    solid = [span for block in material for span in spans(block, frame.point(*rim), frame.z)]
    walls = [[frame.local(h.at + h.direction * at).z for at in (h.chamfers[0], h.depth - h.chamfers[1])] for h in line]
    runs: list[list[float]] = []
    for low, high in sorted(map(sorted, walls)):
        if runs and overlap(solid, runs[-1][1], low) and not piece.meets(frame, rim, runs[-1][1], low):
            runs[-1][1] = high
        else:
            runs.append([low, high])
    is_plain = all(hole.through and hole.sweep == 360 for hole in line)  # probing a face of many holes is slow
    for low, high in runs:
        if overlap(solid, low, high) and (is_plain or not piece.meets(frame, (0, 0), low, high)):
            prism = Prism(frame._replace(origin=frame.point(0, 0, low)), circle(diameter), high - low)
            starts_shut, ends_shut = (False, False) if is_plain else shut_ends(prism, piece, rim)
            is_behind = not ends_shut and overlap(solid, -math.inf, low) and not overlap(solid, high, math.inf)
            yield turned_round(prism) if starts_shut or is_behind else prism, starts_shut or ends_shut


def cones_in(piece: Workpiece) -> list[Cut]:
    """Drill points, countersinks and chamfers on round edges. Exporters often write one as two halves."""
    cones = (patch.cone for patch in piece.patches if patch.cone)
    distinct = {tuple(round(value, 3) for value in (*c.at, *c.axis, c.radius, c.depth)): c for c in cones}
    return [cone_cut(cone) for cone in distinct.values() if _goes_all_round(cone, piece)]


def _goes_all_round(cone: Cone, piece: Workpiece) -> bool:
    """Whether there is open space in front of its face on every side."""
    middle = (cone.radius + cone.tip) / 2
    points: list[Point] = [(middle, 0.0), (0.0, middle), (-middle, 0.0), (0.0, -middle)]
    low, high = (0.0, cone.depth / 4) if cone.is_hollow else (3 * cone.depth / 4, cone.depth)
    return not any(piece.meets(Frame.along(cone.at, cone.axis), point, low, high) for point in points)
