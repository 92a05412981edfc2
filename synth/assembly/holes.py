"""Finding the holes of two touching parts that line up, and those that should."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from synth.assembly.constraints import ANGLE_TOLERANCE, LENGTH_TOLERANCE
from synth.geometry.frames import Frame, Pose, inverse, moved_box
from synth.parts.forms import Bore
from synth.parts.part import Part
from synth.parts.threads import THREADS

PROBE = 0.01  # mm past a mouth, to see whether the other part is there


class Mouths:
    """Every way into a part's holes, each as a bore that starts at the mouth."""

    def __init__(self, part: Part) -> None:
        self.part = part
        self._bores = [way for bore in part.bores for way in ([bore, bore.reversed()] if bore.through else [bore])]
        self._bores.sort(key=lambda bore: sorted([bore.at, bore.end]))
        self._points = np.array([bore.at for bore in self._bores]).reshape(-1, 3)

    def near(self, other: Part, pose: Pose) -> list[Bore]:
        """Those inside the box of another part, which has `pose` in this part's frame."""
        low, high = moved_box(pose, other.box)
        inside = ((self._points >= low - PROBE) & (self._points <= high + PROBE)).all(axis=1)
        return [self._bores[index] for index in np.flatnonzero(inside)]


class Stray(NamedTuple):
    """A hole that opens onto the other part without meeting a hole there."""

    side: int
    bore: Bore
    offset: float | None
    """From a hole that it partly overlaps."""


@dataclass(frozen=True)
class Interface:
    """The holes where two parts meet. Each bore starts at the joint face, in its own part's frame."""

    aligned: list[tuple[Bore, Bore]]
    strays: list[Stray]

    @classmethod
    def between(cls, first: Mouths, second: Mouths, relative: Pose) -> Interface:
        parts, poses = (first.part, second.part), (inverse(relative), relative)
        near = first.near(parts[1], poses[1]), second.near(parts[0], poses[0])
        aligned, strays = [], []
        for side in (0, 1):
            frame = Frame.of(poses[side])
            for bore, (offset, facing) in zip(near[side], _facing(near[side], frame, near[1 - side]), strict=True):
                if facing and offset <= LENGTH_TOLERANCE:
                    aligned += [(bore, facing)] if side == 0 else []
                elif facing and offset < (bore.diameter + facing.diameter) / 2:
                    strays.append(Stray(side, bore, offset))
                elif parts[1 - side].contains(frame.point(*(bore.at - bore.direction * PROBE))):
                    strays.append(Stray(side, bore, None))
        return cls(aligned, strays)


def _facing(bores: list[Bore], frame: Frame, others: list[Bore]) -> Iterator[tuple[float, Bore | None]]:
    """For each bore, the nearest of the others whose mouth is in the same plane and faces it."""
    points, directions = (np.array([bore[field] for bore in others]).reshape(-1, 3) for field in (1, 2))
    for bore in bores:
        direction, offsets = frame.direction(*bore.direction), points - frame.point(*bore.at)
        opposed = np.abs(directions + direction).max(axis=1, initial=0) <= ANGLE_TOLERANCE
        indices = np.flatnonzero(opposed & (np.abs(offsets @ direction) <= LENGTH_TOLERANCE))
        distances = np.sqrt(np.square(offsets[indices]).sum(axis=1))
        yield (float(distances.min()), others[indices[distances.argmin()]]) if len(indices) else (np.inf, None)


def takes(bore: Bore, thread: str, *, exactly: bool = True) -> bool:
    """Whether a hole is tapped for this bolt, or is its medium clearance hole or, less exactly, any that fits."""
    size = THREADS[thread]
    if bore.thread or not bore.through:
        return bore.thread == thread
    if exactly:
        return abs(bore.diameter - size.clearance) < 1e-3
    return size.diameter - 1e-3 < bore.diameter < 1.25 * size.diameter + 1e-3
