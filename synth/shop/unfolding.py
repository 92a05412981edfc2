"""A flat pattern from a solid alone, by walking over one side of the sheet from flat to bend to flat."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Literal

from synth.geometry.frames import Frame, Vector
from synth.geometry.kernel.boundary import Edge, Patch
from synth.geometry.kernel.surfaces import TOLERANCE
from synth.geometry.outlines import Point, Side
from synth.geometry.overlay import outlines_from, proper
from synth.shop.pattern import BendLine, FlatPattern, Panel, bend_allowance

THICKEST = 25.0
"""Anything thicker is machined from the solid, in millimetres."""
_ASKEW = Vector(0.2, 0.4, 0.9)
"""Settles which of two like sides is the top, the same way every time."""


def unfolded(patches: Sequence[Patch], k_factor: float) -> FlatPattern | None:
    """The pattern of the sheet that most of the faces belong to, unless there is none or it closes on itself."""
    flats = sorted((patch for patch in patches if patch.normal), key=lambda patch: -round(patch.area, 3))
    if not flats or not (back := _back_of(flats[0], flats)):
        return None
    top = max(flats[0], back, key=_merit)
    assert top.normal
    thickness = round(abs((back.edges[0].start - flats[0].edges[0].start) @ top.normal), 6)
    walk = _Walk(patches, thickness, k_factor)
    frame = Frame.along(top.edges[0].start - top.normal * thickness, top.normal, _grain(top))
    if thickness > THICKEST or not walk.lay_out(top, frame):
        return None
    return FlatPattern(thickness, k_factor, frame, tuple(walk.panels), tuple(walk.bends)).squared_up()


def _back_of(face: Patch, flats: Sequence[Patch]) -> Patch | None:
    """The nearest face of like size behind a flat."""
    normal, point = face.normal, face.edges[0].start
    assert normal
    opposed = (other for other in flats if other.normal and other.normal @ normal < -1 + 1e-8)
    behind = {other: (point - other.edges[0].start) @ normal for other in opposed if other.area > face.area / 2}
    return min((other for other in behind if behind[other] > TOLERANCE), key=behind.__getitem__, default=None)


def _merit(side: Patch) -> tuple[float, ...]:
    """The top is the side with less cut from it, and then the one that more bends rise from."""
    assert side.normal
    rising = sum(
        other.cylinder.is_hollow for edge, other in side.neighbours if other.cylinder and _flows(side, edge, other)
    )
    return round(side.area, 2), rising, side.normal @ _ASKEW


def _grain(face: Patch) -> Vector | None:
    """The direction of a bend, or else of the longest straight edge."""
    ranked = [
        ((_flows(face, e, other), round((e.end - e.start).length, 3)), e.end - e.start) for e, other in face.neighbours
    ]
    if not ranked:
        return None
    way = max(ranked, key=lambda item: (item[0], abs(item[1] @ _ASKEW)))[1]
    return way if way @ _ASKEW > 0 else -way


def _flows(face: Patch, edge: Edge, other: Patch) -> bool:
    """Whether two faces meet without a crease."""
    first, second = face.normal_at(edge.start), other.normal_at(edge.start)
    return bool(first and second and first @ second > 1 - 1e-6)


class _Walk:
    def __init__(self, patches: Sequence[Patch], thickness: float, k_factor: float) -> None:
        self.thickness, self.k_factor = thickness, k_factor
        self.cylinders = [patch.cylinder for patch in patches if patch.cylinder]
        self.panels: list[Panel] = []
        self.bends: list[BendLine] = []
        self._frames: dict[Patch, Frame] = {}

    def lay_out(self, base: Patch, frame: Frame) -> bool:
        """False if some flat is reached by two ways that disagree, as round a tube."""
        pending: list[tuple[Patch, Frame, int | None]] = [(base, frame, None)]
        for face, frame, after in pending:
            if face in self._frames:
                if any((a - b).length > 10 * TOLERANCE for a, b in zip(frame, self._frames[face], strict=True)):
                    return False
                continue
            self._frames[face] = frame
            self.panels += [Panel(outline, after) for outline in face.outlines(frame)]
            for edge, other in sorted(face.neighbours, key=lambda item: _position(item[0], frame)):
                if _flows(face, edge, other) and other not in self._frames:
                    pending += [(other, frame, after)] if other.normal else self._cross(other, edge, frame, after)
        return bool(self.panels)

    def _cross(self, face: Patch, edge: Edge, frame: Frame, after: int | None) -> list[tuple[Patch, Frame, int | None]]:
        """Lay out a bend that is entered over `edge`, and return the flats past it."""
        bend = self._developed(face, edge, frame, after) if self._has_back(face) else None
        if bend is None:
            return []
        self._frames[face] = frame
        self.bends.append(bend)
        index, beyond = len(self.bends) - 1, frame.carrying(bend.motion(self.thickness))
        found: list[tuple[Patch, Frame, int | None]] = []
        for rim, other in face.neighbours:
            is_far = other.normal_at(rim.start) and abs(beyond.local(rim.start).z - self.thickness) < TOLERANCE
            if is_far and _flows(face, rim, other):
                if other.normal:
                    found.append((other, beyond, index))
                elif other not in self._frames:
                    found += self._cross(other, rim, beyond, index)
        return found

    def _has_back(self, face: Patch) -> bool:
        """A bend has a second cylinder one thickness behind it, which a rounded edge has not."""
        own = face.cylinder
        assert own
        radius = own.radius + (self.thickness if own.is_hollow else -self.thickness)
        back = own._replace(radius=radius, is_hollow=not own.is_hollow)
        return any(back.coincides(other, face.edges[0].start) for other in self.cylinders)

    def _developed(self, face: Patch, entry: Edge, frame: Frame, after: int | None) -> BendLine | None:
        cylinder = face.cylinder
        assert cylinder
        along = (entry.start - entry.end).unit()
        onward, radial = frame.z.cross(along), (entry.end - cylinder.point).across(cylinder.axis).unit()
        radius = round(cylinder.radius - (0 if cylinder.is_hollow else self.thickness), 6)
        per_degree = bend_allowance(1, radius, self.thickness, self.k_factor)

        def polar(point: Vector) -> Point:
            offset = (point - cylinder.point).across(cylinder.axis)
            turn = math.degrees(math.atan2(offset @ onward, offset @ radial))
            return (point - entry.end) @ along, turn + 360 * (turn < -1)

        def flat(distance: float, turn: float) -> Point:
            return frame.local(entry.end + along * distance + onward * (turn * per_degree))[:2]

        rim = [(polar(edge.start), polar(edge.end)) for edge in face.edges]
        zones = outlines_from(proper(Side(flat(*start), flat(*end), 0.0) for start, end in rim))
        distances, turns = zip(*(start for start, _ in rim), strict=True)
        angle = round(max(turns), 7)
        direction: Literal["up", "down"] = "up" if cylinder.is_hollow else "down"
        ends = flat(min(distances), angle / 2), flat(max(distances), angle / 2)
        return BendLine(*ends, angle, direction, radius, angle * per_degree, zones[0], after) if zones else None


def _position(edge: Edge, frame: Frame) -> list[float]:
    return [round(value, 3) for value in frame.local((edge.start + edge.end) * 0.5)]
