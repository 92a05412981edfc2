"""Form features as a finished part keeps them, for validation, flat patterns and planning to read."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, NamedTuple

from synth.geometry.frames import Vector
from synth.geometry.volumes import Prism, Volume

FormKind = Literal["stock", "flange", "bend", "boss", "rib", "hole", "slot", "pocket", "step", "cutout", "free"]


@dataclass(frozen=True)
class FormFeature:
    """A volume with a meaning. A prism made on a face starts there, at its frame's z = 0, and grows away from it."""

    name: str
    kind: FormKind
    adds: bool
    volume: Volume
    host: str | None = None
    """The form feature on whose face it was made."""
    through: bool = False
    """Whether a removal is meant to come out on the far side."""
    thread: str | None = None


class Bore(NamedTuple):
    """A round hole from its mouth, along `direction` into the material."""

    name: str
    at: Vector
    direction: Vector
    diameter: float
    depth: float
    through: bool
    thread: str | None = None

    @classmethod
    def of(cls, hole: FormFeature) -> Bore:
        prism = hole.volume
        assert isinstance(prism, Prism) and prism.outline.circle
        centre, radius = prism.outline.circle
        mouth = prism.frame.point(*centre)
        return cls(hole.name, mouth, prism.frame.z, 2 * radius, prism.height, hole.through, hole.thread)

    @property
    def end(self) -> Vector:
        return self.at + self.direction * self.depth

    def reversed(self) -> Bore:
        return self._replace(at=self.end, direction=-self.direction)


@dataclass(frozen=True)
class Bend:
    """Joins two flats of a sheet, each named by its form feature."""

    name: str
    parent: str
    child: str
    angle: float
    """How far the sheet is turned from flat, in degrees."""
    radius: float
    """On the inside."""
    axis: tuple[Vector, Vector]
    """The ends of the centre line. A right-handed turn about it by `angle` carries the parent's edge to the child's."""


@dataclass(frozen=True)
class Sheet:
    """A folded blank. Its flats are the part's stock and flange features; `bends` lists parents before children."""

    thickness: float
    base: str
    bends: tuple[Bend, ...]
