"""The volumes that form features add and remove. They are data, so a part can be reasoned about without the kernel."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from synth.geometry.frames import Array, Frame, Vector, moved_box
from synth.geometry.outlines import Outline


@dataclass(frozen=True)
class Prism:
    """An outline in its frame's XY plane, swept along Z from 0 to `height`."""

    frame: Frame
    outline: Outline
    height: float

    @property
    def box(self) -> Array:
        low, high = self.outline.bounds
        return moved_box(self.frame.pose, np.array([(*low, 0.0), (*high, self.height)]))

    def contains(self, point: Vector) -> bool:
        u, v, w = self.frame.local(point)
        return 0 < w < self.height and self.outline.contains((u, v))

    def carried(self, frame: Frame) -> Prism:
        return replace(self, frame=frame.carrying(self.frame))


@dataclass(frozen=True)
class Ball:
    centre: Vector
    radius: float

    @property
    def box(self) -> Array:
        return np.array(self.centre) + np.array([[-self.radius], [self.radius]])

    def contains(self, point: Vector) -> bool:
        return (point - self.centre).length < self.radius

    def carried(self, frame: Frame) -> Ball:
        return replace(self, centre=frame.point(*self.centre))


@dataclass(frozen=True)
class Opaque:
    """A shape that only the kernel knows: plain CadQuery, or a STEP file. `key` changes whenever the shape does."""

    key: str
    make: Callable[[], Any] = field(compare=False, repr=False)


Volume = Prism | Ball | Opaque


class Operation(NamedTuple):
    """A solid is a sequence of these, applied in order."""

    adds: bool
    volume: Volume
