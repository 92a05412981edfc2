"""Rows of bolt holes, and the assembly features that they offer."""

import math
from collections.abc import Iterable, Sequence

from synth.parts import THREADS, AssemblyFeature, Face, Gender, feature

Place = Sequence[float]


def row(length: float, margin: float, pitch: float = 300) -> list[float]:
    """Equal steps of at most `pitch` about the middle of a length, from `margin` inside one end to the other."""
    span = length - 2 * margin
    steps = max(1, math.ceil(round(span / pitch, 6)))
    return [span * (step / steps - 0.5) for step in range(steps + 1)]


def middles(length: float, count: int) -> list[float]:
    """The middles of equal shares of a length, about its own middle."""
    return [length * ((index + 0.5) / count - 0.5) for index in range(count)]


def divisions(length: float, count: int) -> list[float]:
    """The places that divide a length into `count + 1` equal shares, about its middle."""
    return [length * ((index + 1) / (count + 1) - 0.5) for index in range(count)]


def drilled(face: Face, port: str, gender: Gender, places: Iterable[Place], bolt: str) -> AssemblyFeature:
    """A pattern of clearance holes."""
    return face.pattern(port, gender, face.holes(places, THREADS[bolt].clearance))


def tapped(face: Face, port: str, places: Iterable[Place], bolt: str, depth: float | None = None) -> AssemblyFeature:
    """A pattern of threaded holes, for a part that is bolted on without nuts."""
    holes = [face.hole(at, THREADS[bolt].diameter, depth=depth, thread=bolt) for at in places]
    return face.pattern(port, "female", holes)


def eye(face: Face, port: str, gender: Gender, at: Place, bolt: str) -> AssemblyFeature:
    """One clearance hole, about which a part can swing until its other end is bolted."""
    hole = face.hole(at, THREADS[bolt].clearance)
    return feature(port, gender, face.entity("plane:coplanar", at), hole.axis())
