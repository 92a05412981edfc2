"""Looking at volumes along a line: where it passes through them, and where their edges appear."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from synth.geometry.frames import Frame, Vector
from synth.geometry.outlines import Point, Side, circle
from synth.geometry.overlay import point_along
from synth.geometry.volumes import Ball, Opaque, Prism, Volume

Span = tuple[float, float]
SQUARE = 1e-9


def box_of(volume: Volume) -> Sequence[Sequence[float]]:
    """The low corner and the high corner, in plain floats for speed."""
    if isinstance(volume, Ball):
        return volume.box.tolist()
    if isinstance(volume, Opaque):
        from synth.geometry.kernel.piercing import piercer_of

        return piercer_of(volume).solid.box.tolist()
    ((u0, v0), (u1, v1)), half = volume.outline.bounds, volume.height / 2
    (_, xs, ys, zs), (cx, cy, cz) = volume.frame, volume.frame.point((u0 + u1) / 2, (v0 + v1) / 2, half)
    x, y, z = [abs(xs[k]) * (u1 - u0) / 2 + abs(ys[k]) * (v1 - v0) / 2 + abs(zs[k]) * half for k in range(3)]
    return (cx - x, cy - y, cz - z), (cx + x, cy + y, cz + z)


def is_square_to(volume: Volume, direction: Vector) -> bool:
    """Whether a volume is a prism along `direction` or across it, so that its shadow is complete."""
    return isinstance(volume, Prism) and not SQUARE < abs(volume.frame.z @ direction) < 1 - SQUARE


def spans(volume: Volume, start: Vector, direction: Vector) -> list[Span]:
    """The stretches of a whole line that lie in a volume, as distances from `start`."""
    if isinstance(volume, Prism):
        return _prism_spans(volume, start, direction)
    if isinstance(volume, Ball):
        offset = volume.centre - start
        along, square = offset @ direction, volume.radius**2 - offset.across(direction).length ** 2
        return [(along - math.sqrt(square), along + math.sqrt(square))] if square > 0 else []
    from synth.geometry.kernel.piercing import piercer_of

    return piercer_of(volume).spans(start, direction)


def _prism_spans(prism: Prism, start: Vector, direction: Vector) -> list[Span]:
    frame, outline = prism.frame, prism.outline
    (u, v, w), du, dv, dw = frame.local(start), direction @ frame.x, direction @ frame.y, direction @ frame.z
    if abs(dw) > SQUARE:
        low, high = sorted((-w / dw, (prism.height - w) / dw))
    elif 0 < w < prism.height:
        low, high = -math.inf, math.inf
    else:
        return []
    if (pace := math.hypot(du, dv)) < 1e-7:
        return [(low, high)] if outline.contains((u, v)) else []
    stops = [distance / pace for distance in outline.crossings((u, v), (du / pace, dv / pace))]
    stretches = ((max(a, low), min(b, high)) for a, b in pairwise(stops))
    return [(a, b) for a, b in stretches if a < b and outline.contains((u + du * (a + b) / 2, v + dv * (a + b) / 2))]


def shadow(volume: Volume, frame: Frame, levels: Span) -> Iterator[Side]:
    """A volume's edges as seen along a frame's Z, and where it crosses the planes at `levels`."""
    if isinstance(volume, Ball):
        u, v, w = frame.local(volume.centre)
        for square in {volume.radius**2, *(volume.radius**2 - (level - w) ** 2 for level in levels)}:
            yield from circle(2 * math.sqrt(square), (u, v)).sides if square > 0 else ()
    elif isinstance(volume, Prism):
        lean = volume.frame.z @ frame.z
        if abs(lean) > 1 - SQUARE:
            for start, end, bulge in volume.outline.boundary():
                yield Side(_seen(volume, start, 0, frame), _seen(volume, end, 0, frame), bulge * round(lean))
        else:
            yield from _side_view(volume, frame, levels) if abs(lean) < SQUARE else _slant_view(volume, frame)


def _seen(prism: Prism, point: Point, level: float, frame: Frame) -> Point:
    return frame.local(prism.frame.point(*point, level))[:2]


def _side_view(prism: Prism, frame: Frame, levels: Span) -> Iterator[Side]:
    du, dv = frame.z @ prism.frame.x, frame.z @ prism.frame.y
    marks = []
    for side in prism.outline.boundary():
        marks.append(side.start)
        if side.bulge:
            (u, v), r = side.centre, side.radius
            marks += filter(side.holds, ((u - dv * r, v + du * r), (u + dv * r, v - du * r)))
    for level in levels:
        u, v, _ = prism.frame.local(frame.point(0, 0, level))
        marks += [(u - dv * t, v + du * t) for t in prism.outline.crossings((u, v), (-dv, du))]
    across = {round(v * du - u * dv, 6): (u, v) for u, v in marks}
    lines = [
        Side(_seen(prism, p, 0, frame), _seen(prism, p, prism.height, frame), 0.0) for _, p in sorted(across.items())
    ]
    yield from (*lines, Side(lines[0].start, lines[-1].start, 0.0), Side(lines[0].end, lines[-1].end, 0.0))


def _slant_view(prism: Prism, frame: Frame) -> Iterator[Side]:
    for side in prism.outline.boundary():
        points = [point_along(side, step / 4) for step in range(5)] if side.bulge else [side.start, side.end]
        near, far = ([_seen(prism, point, level, frame) for point in points] for level in (0, prism.height))
        for start, end in (*pairwise(near), *pairwise(far), (near[0], far[0])):
            yield Side(start, end, 0.0)
