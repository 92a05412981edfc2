"""What kind of cut a prism is, which its walls and floor decide, and the dimensions that go with that kind."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import get_args

from synth.geometry.cones import Cone
from synth.geometry.frames import Frame
from synth.geometry.outlines import Outline, Point, Side, circle
from synth.geometry.overlay import length, proper
from synth.geometry.volumes import Prism
from synth.shop.view import Cut, CutKind, Dimensions, Stock
from synth.shop.workpiece import CLEARANCE, Workpiece, is_along, points_within, points_without

_FLOOR = 10 * CLEARANCE
"""Material this close past the end of a cut is its floor."""


def turned_round(prism: Prism) -> Prism:
    """The same volume, from its other end."""
    origin, x, y, z = prism.frame
    return Prism(Frame(origin + z * prism.height, x, -y, -z), prism.outline.mirrored(), prism.height)


def hole_cut(prism: Prism, is_blind: bool, stock: Stock | None) -> Cut:
    sizes = _sizes(prism.outline) | {"depth": prism.height} | _position(prism, stock)
    return Cut("blind_hole" if is_blind else "through_hole", prism, sizes)


def cone_cut(cone: Cone) -> Cut:
    prism = Prism(Frame.along(cone.at, cone.axis), circle(2 * cone.radius), cone.depth)
    kind: CutKind = "chamfer" if not cone.is_hollow else "countersink" if cone.tip else "drill_point"
    angle = math.degrees(math.atan2(cone.radius - cone.tip, cone.depth)) * (2 if cone.is_hollow else 1)
    return Cut(kind, prism, {"diameter": 2 * cone.radius, "depth": cone.depth, "angle": angle}, cone)


def cut_of(prism: Prism, piece: Workpiece, stock: Stock) -> Cut:
    if stock.kind == "bar" and (turned := _turned(prism, piece, stock)):
        return turned
    kind, guide = _kind(prism, piece)
    sizes = _sizes(prism.outline, is_turned=guide is not None and abs(_heading(guide)[1]) > 0.8)
    return Cut(kind, prism, sizes | {"depth": prism.height} | _island(prism.outline) | _position(prism, stock))


def _kind(prism: Prism, piece: Workpiece) -> tuple[CutKind, Side | None]:
    """With the wall that its length runs along, if that matters."""
    frame, depth, sides = prism.frame, prism.height, proper(prism.outline.sides)
    if not any(piece.meets(frame, point, depth, depth + _FLOOR) for point in points_within(prism.outline)):
        return "cutout", None
    walls = [side for side in sides if any(piece.meets(frame, point, 0, depth) for point in points_without(side))]
    if len(walls) == len(sides):
        return "pocket", None
    facing = next((wall for wall in walls if _is_faced(wall, walls)), None)
    if facing or any(wall.bulge > 0.9 for wall in walls):
        return "slot", facing
    return "step", min((wall for wall in walls if not wall.bulge), key=lambda w: abs(_heading(w)[1]), default=None)


def _turned(prism: Prism, piece: Workpiece, bar: Stock) -> Cut | None:
    """A ring off the outside of a bar: a groove if it has a shoulder at each end."""
    outline, depth = prism.outline, prism.height
    core = outline.openings[0].circle if outline.circle and len(outline.openings) == 1 else None
    if not core or not math.isclose(Outline(outline.corners).area, bar.prism.outline.area, rel_tol=1e-3):
        return None
    (u, v), radius = core
    if not all(shut_ends(prism, piece, (u, v + radius + 4 * CLEARANCE))):
        return Cut("step", prism, {"diameter": 2 * radius, "depth": depth})
    middle = bar.frame.local(prism.frame.point(u, v, depth / 2))
    return Cut("groove", prism, {"diameter": 2 * radius, "width": depth, "x": middle.x})


def shut_ends(prism: Prism, piece: Workpiece, point: Point) -> list[bool]:
    """Whether there is material just before a prism's start and just past its end, at one point of its outline."""
    return [piece.meets(prism.frame, point, low, low + _FLOOR) for low in (-_FLOOR, prism.height)]


def _heading(side: Side) -> tuple[float, float]:
    (x0, y0), (x1, y1) = side.start, side.end
    return (x1 - x0) / length(side), (y1 - y0) / length(side)


def _is_faced(wall: Side, walls: Sequence[Side]) -> bool:
    """Whether another straight wall lies opposite, across the cut."""
    (x, y), (u, v) = _heading(wall), wall.start
    across = (other for other in walls if not other.bulge and (other.start[1] - v) * x > (other.start[0] - u) * y)
    return not wall.bulge and any(math.dist(_heading(other), (-x, -y)) < 1e-4 for other in across)


def _sizes(outline: Outline, *, is_turned: bool = False) -> Dimensions:
    """A slot's or a step's length runs along its wall."""
    if outline.circle:
        return {"diameter": 2 * outline.circle[1]}
    (u0, v0), (u1, v1) = outline.bounds
    return {"length": v1 - v0, "width": u1 - u0} if is_turned else {"length": u1 - u0, "width": v1 - v0}


def _island(outline: Outline) -> Dimensions:
    if len(outline.openings) != 1:
        return {}
    return {f"island_{name}": size for name, size in _sizes(outline.openings[0]).items()}


def _position(prism: Prism, stock: Stock | None) -> Dimensions:
    """Of the middle, along each axis on which neither its own direction nor an open side settles it."""
    if stock is None:
        return {}
    (u0, v0), (u1, v1) = prism.outline.bounds
    middle = stock.frame.local(prism.frame.point(*prism.outline.middle))
    place = {}
    for name, axis, centre, size in zip("xyz", stock.frame[1:], middle, stock.size, strict=True):
        reach = (abs(axis @ prism.frame.x) * (u1 - u0) + abs(axis @ prism.frame.y) * (v1 - v0)) / 2
        if not is_along(axis, prism.frame.z) and (
            prism.outline.circle or reach + CLEARANCE < centre < size - reach - CLEARANCE
        ):
            place[name] = centre
    return place


def in_making_order(cuts: Iterable[Cut], frame: Frame) -> tuple[Cut, ...]:
    """By kind and then by position, so that a change of size renames nothing."""

    def rank(cut: Cut) -> list[float]:
        middle = frame.local(cut.prism.frame.point(*cut.prism.outline.middle, cut.prism.height / 2))
        return [get_args(CutKind).index(cut.kind), *(round(value, 3) for value in middle)]

    return tuple(sorted(cuts, key=rank))
