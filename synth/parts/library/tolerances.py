"""ISO 286 limits and fits, for sizes up to 500 mm. The tables are in micrometres."""

from __future__ import annotations

import re
from bisect import bisect_left
from typing import Literal, NamedTuple

from synth.parts.features import InvalidFeature

# Each step runs from above the size before it, up to and including its own.
_STEPS = (3, 6, 10, 18, 30, 50, 80, 120, 180, 250, 315, 400, 500)
_FINE_STEPS = sorted((*_STEPS, 24, 40, 65, 100, 140, 160, 200, 225, 280, 355, 450))

_GRADES = {
    4: "3 4 4 5 6 7 8 10 12 14 16 18 20",  # only as the neighbour of grade 5
    5: "4 5 6 8 9 11 13 15 18 20 23 25 27",
    6: "6 8 9 11 13 16 19 22 25 29 32 36 40",
    7: "10 12 15 18 21 25 30 35 40 46 52 57 63",
    8: "14 18 22 27 33 39 46 54 63 72 81 89 97",
    9: "25 30 36 43 52 62 74 87 100 115 130 140 155",
    10: "40 48 58 70 84 100 120 140 160 185 210 230 250",
    11: "60 75 90 110 130 160 190 220 250 290 320 360 400",
    12: "100 120 150 180 210 250 300 350 400 460 520 570 630",
    13: "140 180 220 270 330 390 460 540 630 720 810 890 970",
}

# How far a shaft's nearer limit lies below the nominal size, or above it.
_BELOW = {
    "c": "60 70 80 95 110 110 120 130 140 150 170 180 200 210 230 240 260 280 300 330 360 400 440 480",
    "d": "20 30 40 50 65 80 100 120 145 170 190 210 230",
    "e": "14 20 25 32 40 50 60 72 85 100 110 125 135",
    "f": "6 10 13 16 20 25 30 36 43 50 56 62 68",
    "g": "2 4 5 6 7 9 10 12 14 15 17 18 20",
    "h": "0 0 0 0 0 0 0 0 0 0 0 0 0",
}
_ABOVE = {
    "k": "0 1 1 1 2 2 2 3 3 4 4 4 5",
    "m": "2 4 6 7 8 9 11 13 15 17 20 21 23",
    "n": "4 8 10 12 15 17 20 23 27 31 34 37 40",
    "p": "6 12 15 18 22 26 32 37 43 50 56 62 68",
    "r": "10 15 19 23 28 28 34 34 41 43 51 54 63 65 68 77 80 84 94 98 108 114 126 132",
    "s": "14 19 23 28 35 35 43 43 53 59 71 79 92 100 108 122 130 140 158 170 190 208 232 252",
    "u": "18 23 28 33 41 48 60 70 87 102 124 144 170 190 210 236 258 284 315 350 390 435 490 540",
}
_LETTERS = (*_BELOW, "js", *_ABOVE)


class Limits(NamedTuple):
    """Deviations from the nominal size, in millimetres."""

    lower: float
    upper: float


class Fit(NamedTuple):
    """The extremes of the hole's size less the shaft's, in millimetres. Below zero is interference."""

    min_clearance: float
    max_clearance: float

    @property
    def kind(self) -> Literal["clearance", "transition", "interference"]:
        if self.min_clearance >= 0:
            return "clearance"
        return "transition" if self.max_clearance > 0 else "interference"


def is_hole_class(tolerance: str) -> bool:
    return tolerance[:1].isupper()


def iso_fit(size: float, hole: str, shaft: str) -> Fit:
    if not is_hole_class(hole) or is_hole_class(shaft):
        raise InvalidFeature(f"{hole}/{shaft} is not a fit. Pair a hole's class, like H7, with a shaft's, like g6.")
    outer, inner = iso_limits(size, hole), iso_limits(size, shaft)
    return Fit(round(outer.lower - inner.upper, 6), round(outer.upper - inner.lower, 6))


def iso_limits(size: float, tolerance: str) -> Limits:
    """The limits of a class such as H7 (a hole) or g6 (a shaft) at a nominal size."""
    letter, grade = _parsed(tolerance)
    if not 0 < size <= _STEPS[-1]:
        raise InvalidFeature(f"{tolerance} needs a size above 0 and up to {_STEPS[-1]} mm, not {size:g}.")
    width, is_hole = _at(_GRADES[grade], size), is_hole_class(tolerance)
    if letter == "js":
        lower = -width / 2
    elif letter in _BELOW:
        lower = _at(_BELOW[letter], size) if is_hole else -_at(_BELOW[letter], size) - width
    elif is_hole:
        lower = _tight_hole(letter, grade, size) - width
    else:
        lower = 0 if letter == "k" and grade > 7 else _at(_ABOVE[letter], size)
    return Limits(lower / 1000, (lower + width) / 1000)


def _parsed(tolerance: str) -> tuple[str, int]:
    found = re.fullmatch(r"([a-z]{1,2}|[A-Z]{1,2})([5-9]|1[0-3])", tolerance)
    if not found or found[1].lower() not in _LETTERS or (found[1] == "K" and int(found[2]) > 8):
        raise InvalidFeature(
            f"{tolerance!r:.40} is not a known ISO 286 class. Write one of {', '.join(_LETTERS)} "
            "(in capitals for a hole) and a grade from 5 to 13 (K to 8), like H7 or g6."
        )
    return found[1].lower(), int(found[2])


def _tight_hole(letter: str, grade: int, size: float) -> int:
    """The upper deviation of K to U: the shaft's mirrored, and in fine grades raised so that P7/h6 equals H7/p6."""
    mirrored = -_at(_ABOVE[letter], size)
    if size <= 3:
        return mirrored
    if (letter, grade) == ("m", 6) and 250 < size <= 315:
        return -9  # the standard's one exception
    if grade <= (8 if letter in "kmn" else 7):
        return mirrored + _at(_GRADES[grade], size) - _at(_GRADES[grade - 1], size)
    return 0 if letter == "n" else mirrored


def _at(row: str, size: float) -> int:
    values = row.split()
    return int(values[bisect_left(_STEPS if len(values) == len(_STEPS) else _FINE_STEPS, size)])
