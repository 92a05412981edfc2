"""Dimensions, and labels on leaders. Both stand outside the view, each in a place of its own."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Literal

import numpy as np
from scipy.optimize import linear_sum_assignment

from synth.geometry.outlines import Point
from synth.shop.drawing import lettering
from synth.shop.drawing.page import NORMAL, SMALL, Box, Circle, Page, Pen

Side = Literal["left", "bottom", "right", "top"]
ALL_SIDES: tuple[Side, ...] = ("left", "bottom", "right", "top")

ROW = 7.0
"""From one dimension line to the next."""
BALLOON_ROOM, TAG_ROOM = 14.0, 9.0
"""What balloons and tags take beside a view."""
_RADIUS = 3.6
_ARROW = 2.5


def dimension(page: Page, view: Box, ends: Sequence[Point], gap: float, words: str, *, upright: bool = False) -> None:
    """Between two points, `gap` below a view, or if upright to its left.

    Words that do not fit between the arrows stand beside them, towards the middle of the view.
    """
    level = (view.left if upright else view.bottom) - gap

    def at(along: float, across: float) -> Point:
        return (across, along) if upright else (along, across)

    (low, low_foot), (high, high_foot) = sorted(at(*end) for end in ends)
    is_tight = high - low < 3 * _ARROW
    for along, foot, inward in ((low, low_foot, 1), (high, high_foot, -1)):
        way, tail = math.copysign(1, level - foot), along + _ARROW * (-inward if is_tight else inward)
        page.line(Pen.DIMENSIONS, at(along, foot + way), at(along, level + 1.5 * way))
        page.arrowheads.append((at(along, level), at(tail, level - 0.4), at(tail, level + 0.4)))
    is_beside, overrun = (length := lettering.width(words, NORMAL)) + 1 > high - low, is_tight * (_ARROW + 1.5)
    middle = (low + high) / 2
    if is_beside:
        middle = low - 1.5 - length / 2 if middle > view.centre[upright] + 1 else high + 1.5 + length / 2
    start, end = min(low - overrun, middle - length / 2), max(high + overrun, middle + length / 2)
    page.line(Pen.DIMENSIONS, at(start, level), at(end, level))
    place = at(middle, level - 1.2 if upright else level + 1.2)
    page.write(words, place, NORMAL, "centre", pen=Pen.DIMENSIONS, upright=upright)


def ordinates(page: Page, view: Box, levels: Mapping[float, str], *, upright: bool = False) -> None:
    """Distances from a view's lower left corner, above it or to its right. Leaders jog where figures crowd."""
    pitch, places = 1.8 * SMALL, list[float]()
    for level in sorted(levels):
        places.append(max(level, places[-1] + pitch) if places else level)
    back = (places[-1] - max(levels)) / 2
    for level, place in zip(sorted(levels), places, strict=True):
        if upright:
            x, y, moved = view.right, view.bottom + level, view.bottom + place - back
            page.line(Pen.DIMENSIONS, (x + 1, y), (x + 3, y), (x + 6, moved), (x + 7, moved))
            page.write(levels[level], (x + 7.5, moved - SMALL / 2), SMALL, pen=Pen.DIMENSIONS)
        else:
            x, y, moved = view.left + level, view.top, view.left + place - back
            page.line(Pen.DIMENSIONS, (x, y + 1), (x, y + 3), (moved, y + 6), (moved, y + 7))
            page.write(levels[level], (moved + SMALL / 2, y + 7.5), SMALL, pen=Pen.DIMENSIONS, upright=True)


def balloon_seats(view: Box, sides: Sequence[Side]) -> list[Point]:
    pitch = 2 * _RADIUS + 1.8
    return _seats(view, sides, BALLOON_ROOM - _RADIUS - 0.5, (pitch, pitch))


def balloons(page: Page, seats: Sequence[Point], targets: Mapping[str, Point]) -> None:
    for label, seat in _seated(targets, seats).items():
        page.circles += [Circle(seat, _RADIUS, Pen.BALLOONS), Circle(targets[label], 0.4, Pen.BALLOONS, filled=True)]
        _leader(page, seat, _RADIUS, targets[label])
        height = NORMAL * min(1, 2.2 / len(label))
        page.write(label, (seat[0], seat[1] - height / 2), height, "centre", pen=Pen.BALLOONS)


def tags(page: Page, view: Box, targets: Mapping[str, Point]) -> None:
    """Small labels all round a view. Where there are more than fit, the first are shown."""
    widest = max((lettering.width(label, SMALL) for label in targets), default=0.0)
    seats = _seats(view, ALL_SIDES, TAG_ROOM - 3.5, (widest + 1.5, 2 * SMALL))
    for label, seat in _seated(dict(list(targets.items())[: len(seats)]), seats).items():
        page.write(label, (seat[0], seat[1] - SMALL / 2), SMALL, "centre", pen=Pen.DIMENSIONS)
        rim = view.grown(TAG_ROOM - 4 - (SMALL / 2 if view.left <= seat[0] <= view.right else widest / 2))
        start = min(max(seat[0], rim.left), rim.right), min(max(seat[1], rim.bottom), rim.top)
        page.line(Pen.DIMENSIONS, start, targets[label])


def _seats(view: Box, sides: Sequence[Side], distance: float, pitch: Point) -> list[Point]:
    def spread(middle: float, length: float, step: float) -> list[float]:
        count = int(length // step)
        return [middle + (place - count / 2) * step for place in range(count + 1)]

    ring, seats = view.grown(distance), list[Point]()
    for side in sides:
        level = getattr(ring, side)
        if side in ("left", "right"):
            seats += ((level, y) for y in spread(view.centre[1], view.height, pitch[1]))
        else:
            seats += ((x, level) for x in spread(view.centre[0], view.width, pitch[0]))
    return seats


def _seated(targets: Mapping[str, Point], seats: Sequence[Point]) -> dict[str, Point]:
    """With the least length of leader in all. Then no two cross, for uncrossing them would make them shorter."""
    if not targets:
        return {}
    lengths = np.linalg.norm(np.array(list(targets.values()))[:, None] - seats, axis=2)
    return {label: seats[seat] for label, seat in zip(targets, linear_sum_assignment(lengths)[1], strict=True)}


def _leader(page: Page, seat: Point, radius: float, target: Point) -> None:
    share = radius / math.dist(seat, target)
    start = seat[0] + (target[0] - seat[0]) * share, seat[1] + (target[1] - seat[1]) * share
    page.line(Pen.BALLOONS, start, target)
