"""Choosing what a part is made from: a block, a round bar, or a length of some section."""

from __future__ import annotations

import math

import numpy as np

from synth.geometry.frames import ORIGIN, Frame, Vector
from synth.geometry.kernel.boundary import extent
from synth.geometry.outlines import Outline, circle, rectangle
from synth.geometry.overlay import length, proper
from synth.geometry.volumes import Prism
from synth.shop.view import Stock
from synth.shop.workpiece import CLEARANCE, PARALLEL, Workpiece, is_along, is_wall

THIN_WALLED = 0.55
"""A section fills at most this share of its bounding box, unless it is slender."""
SLENDER = 8.0
"""This many times as long as it is wide, a part is cut from a section of any shape."""
LITTLE_CUT = 0.7
"""A profile keeps at least this share of the length of section that it is cut from."""
_ASKEW = Vector(0.9, 0.4, 0.2)


def stock_for(piece: Workpiece, like: Stock | None = None) -> Stock:
    """`like` is the stock of a similar part, whose axes are kept so that dimensions keep their names."""
    box = _block(piece, like.frame if like else _laid_down(piece, _natural_frame(piece)))
    if like:
        return box if like.kind == "block" else (_bar if like.kind == "bar" else _section)(piece, box) or box
    lengthwise = [_block(piece, frame) for frame in _turns(piece, box.frame)]
    profiles = (stock for block in lengthwise if _may_be_profile(piece, block) and (stock := _section(piece, block)))
    bars = (stock for block in lengthwise if (stock := _bar(piece, block)))
    return next((stock for stock in profiles if _is_profile(piece, stock)), None) or next(bars, box)


def _natural_frame(piece: Workpiece) -> Frame:
    """The three axes that the most surface is square to."""
    weights: dict[Vector, float] = {}
    for patch in sorted(piece.patches, key=lambda patch: -patch.area)[:200]:
        if way := patch.normal or (patch.cylinder and patch.cylinder.axis):
            way = next((known for known in weights if is_along(known, way)), way)
            weights[way] = weights.get(way, 0.0) + patch.area
    ways = sorted(weights, key=lambda way: -weights[way])[:8]
    frames = [Frame.along(ORIGIN, a, b) for a in ways for b in ways if not is_along(a, b)]
    frames += [Frame.along(ORIGIN, way) for way in ways]

    def merit(frame: Frame) -> float:
        return round(sum(area for way, area in weights.items() if any(is_along(way, axis) for axis in frame[1:])), 3)

    return max(frames, key=merit, default=Frame())


def _laid_down(piece: Workpiece, frame: Frame) -> Frame:
    """Longest along X and shortest along Z, with the heavier half at the low end of each."""
    low, high = extent(piece.solid.shape, frame).tolist()
    centroid = frame.local(Vector.of(piece.solid.centroid))
    axes = []
    for axis, start, end, centre in zip(frame[1:], low, high, centroid, strict=True):
        lean = round((start + end) / 2 - centre, 4) or axis @ _ASKEW
        axes.append((round(end - start, 3), abs(axis @ _ASKEW), axis * math.copysign(1, lean)))
    (*_, z), _, (*_, x) = sorted(axes)
    return Frame.along(ORIGIN, z, x)


def _turns(piece: Workpiece, frame: Frame) -> list[Frame]:
    """The frame with each axis as X in turn, starting with the one that most surface runs along."""
    _, x, y, z = frame
    frames = Frame(ORIGIN, x, y, z), Frame(ORIGIN, y, -x, z), Frame(ORIGIN, z, x, y)
    return sorted(frames, key=lambda frame: -round(_wall_share(piece, frame.x), 6))


def _wall_share(piece: Workpiece, direction: Vector) -> float:
    return sum(patch.area for patch in piece.patches if is_wall(patch, direction)) / piece.area


def _block(piece: Workpiece, frame: Frame) -> Stock:
    frame = frame._replace(origin=ORIGIN)
    corners = []
    for corner in extent(piece.solid.shape, frame).tolist():
        corners.append(Vector.of(_snapped(piece, axis, level) for axis, level in zip(frame[1:], corner, strict=True)))
    frame, size = frame._replace(origin=frame.point(*corners[0])), corners[1] - corners[0]
    return Stock("block", Prism(frame, rectangle((0, size.x), (0, size.y)), size.z), frame, size)


def _snapped(piece: Workpiece, axis: Vector, level: float) -> float:
    """The kernel's box is a hair too large, so a face that bounds it is the better measure."""
    flats = [patch.edges[0].start @ axis for patch in piece.patches if patch.normal and is_along(patch.normal, axis)]
    rounds = [c for patch in piece.patches if (c := patch.cylinder) and not c.is_hollow]
    crowns = [c.point @ axis + way * c.radius for c in rounds if abs(c.axis @ axis) < PARALLEL for way in (-1, 1)]
    return next((exact for exact in (*flats, *crowns) if abs(exact - level) < CLEARANCE), level)


def _end_view(block: Stock) -> Frame:
    origin, x, y, z = block.frame
    return Frame(origin, y, z, x)


def _bar(piece: Workpiece, block: Stock) -> Stock | None:
    """The bar whose skin is still on the part, unless most of it would have to be cut away."""
    end = _end_view(block)
    convex = [c for patch in piece.patches if (c := patch.cylinder) and not c.is_hollow and is_along(c.axis, end.z)]
    if not convex:
        return None
    point, _, radius, _ = max(convex, key=lambda cylinder: cylinder.radius)
    offsets = np.concatenate([patch.points for patch in piece.patches]) - point
    reach = max(np.linalg.norm(np.cross(offsets, end.z), axis=1).max(), block.size.y / 2, block.size.z / 2)
    if reach > radius + CLEARANCE or math.pi * radius**2 > 1.2 * block.size.y * block.size.z:
        return None
    u, v, _ = end.local(point)
    frame = block.frame._replace(origin=end.point(u - radius, v - radius))
    size = Vector(block.size.x, 2 * radius, 2 * radius)
    return Stock("bar", Prism(end, circle(2 * radius, (u, v)), size.x), frame, size)


def _section(piece: Workpiece, block: Stock) -> Stock | None:
    outlines = piece.silhouette(end := _end_view(block))
    if len(outlines) != 1:
        return None
    return Stock("section", Prism(end, outlines[0], block.size.x), block.frame, block.size)


def _may_be_profile(piece: Workpiece, block: Stock) -> bool:
    """Cheap tests that spare most parts the tracing of a silhouette."""
    x, y, z = block.size
    is_sparse = piece.solid.volume <= THIN_WALLED * x * y * z or x >= SLENDER * max(y, z)
    return is_sparse and _wall_share(piece, block.frame.x) > 0.6


def _is_profile(piece: Workpiece, stock: Stock) -> bool:
    section, (x, y, z) = stock.prism.outline, stock.size
    if _is_plain(section, y * z) or not LITTLE_CUT <= piece.solid.volume / (section.area * x) < 1 + 1e-4:
        return False
    if section.circle:
        return x >= 2 * y  # a shorter one is a bush, turned from bar
    wall = 2 * section.area / sum(map(length, proper(section.boundary())))
    return x >= SLENDER * max(y, z) or (section.area <= THIN_WALLED * y * z and x >= 3 * wall)


def _is_plain(section: Outline, box_area: float) -> bool:
    """Whether a bar or a block describes it as well."""
    if section.circle:
        return not section.openings
    return math.isclose(Outline(section.corners).area, box_area, rel_tol=1e-6) and section.area > THIN_WALLED * box_area
