"""Sizes and hole patterns that several parts share.

Parts are drawn as they stand on the right side: X with the flow, Z up, the inside of the frame at y = 0 and all that
lies outside it at negative y. The left side uses the same parts, turned half round.
"""

from collections.abc import Iterable, Sequence

from synth.parts import THREADS, AssemblyFeature, Face, Gender, feature

Place = Sequence[float]

FLANGE = 50
"""Width of the flanges of frames, legs and guides."""
BOLT_LINE = -28
"""Where bolts go through those flanges."""
PAIR = (-20, 20)
"""The two bolts that hold a leg or a guide bracket, about its middle."""
SPLICE_HOLES = (25, 75)
"""From the end of a frame."""
TIE_HOLES = (13, -13)
FOOT_HOLES = (-28, 28)
STEM = "M16"
BALL = 20

GUARD_COLOUR = "#f2c200"
PIN_DIAMETER = 16
PIN_LINE = -74
"""The guard's pins lie outside the guides, so that the hood swings clear of them."""
HOOD_PLAY = 2
"""At each end of the hood, between it and the guard's side."""


def drilled(face: Face, port: str, gender: Gender, places: Iterable[Place]) -> AssemblyFeature:
    """A pattern of M8 clearance holes."""
    return face.pattern(port, gender, face.holes(places, THREADS["M8"].clearance))


def eye(face: Face, gender: Gender, at: Place) -> AssemblyFeature:
    """One M8 clearance hole, about which a brace can swing until its other end is bolted."""
    hole = face.hole(at, THREADS["M8"].clearance)
    return feature("brace", gender, face.entity("plane:coplanar", at), hole.axis())


def guard_fixings(middle: float, run: float) -> list[Place]:
    """Three bolts along the foot of a guard's side."""
    return [(middle + step * (run / 2 - 50), BOLT_LINE) for step in (-1, 0, 1)]
