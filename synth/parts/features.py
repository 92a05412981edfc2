"""Assembly features: the places where a part can be joined, each a set of half constraints."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property
from typing import Literal

from synth.findings import Code, Finding, SynthError, did_you_mean
from synth.geometry.frames import Frame, Vector
from synth.geometry.volumes import Prism

Gender = Literal["male", "female", "neutral"]
MATES: dict[Gender, Gender] = {"male": "female", "female": "male", "neutral": "neutral"}
MAX_LENGTH = 1e6


class InvalidFeature(SynthError):
    """A part's features cannot be made as described."""

    def __init__(self, *problems: str | Finding) -> None:
        super().__init__(*(Finding(Code.INVALID_FEATURE, p) if isinstance(p, str) else p for p in problems))


class Label(StrEnum):
    COPLANAR = "plane:coplanar"
    FLUSH = "plane:align"
    AXIS = "axis:align"
    EDGE = "edge:align"
    POINT = "point:coincidence"
    ANGLE = "surface:angle"
    TANGENT = "surface:tangent"

    @property
    def is_line(self) -> bool:
        return self in (Label.AXIS, Label.EDGE)


@dataclass(frozen=True)
class SemiConstraint:
    """Half of a constraint: a label on a plane, line, point or cylinder, in the part's frame."""

    label: Label
    at: Vector
    direction: Vector
    """A unit vector, or zero for a point."""
    radius: float | None = None
    form: str | None = None
    """The form feature whose face or axis this is; a datum has none."""

    def carried(self, frame: Frame) -> SemiConstraint:
        at, direction = frame.point(*self.at), frame.direction(*self.direction)
        return SemiConstraint(self.label, at, direction, self.radius, self.form)


def datum(
    label: str, at: Iterable[float], direction: Iterable[float] | None = None, *, radius: float | None = None
) -> SemiConstraint:
    """A semi-constraint on auxiliary geometry."""
    if label not in list(Label):
        raise InvalidFeature(f'"{label}" is not a label.{did_you_mean(label, map(str, Label))}')
    if radius is not None and not (label == Label.TANGENT and 0 < radius < MAX_LENGTH):
        raise InvalidFeature(f"{label} cannot have the radius {radius}. Only {Label.TANGENT} has one, above zero.")
    if label == Label.POINT:
        return SemiConstraint(Label.POINT, position(at), Vector(0.0, 0.0, 0.0))
    if direction is None:
        raise InvalidFeature(f"{label} needs a direction.")
    return SemiConstraint(Label(label), position(at), heading(direction), radius)


def position(numbers: Iterable[float]) -> Vector:
    point = Vector.of(numbers)
    if not all(abs(value) <= MAX_LENGTH for value in point):
        raise InvalidFeature(f"The point {point} must be three numbers within ±{MAX_LENGTH:,.0f} mm.")
    return point


def heading(numbers: Iterable[float]) -> Vector:
    direction = Vector.of(numbers)
    if not 1e-9 < direction.length < math.inf:
        raise InvalidFeature(f"The direction {direction} points nowhere. Give three finite numbers, not all zero.")
    return direction.unit()


@dataclass(frozen=True)
class Overlap:
    """A declared press fit or thread: the mating part may overlap this one within `zone`, at most `depth` deep."""

    kind: Literal["press", "thread"]
    depth: float
    zone: Prism


@dataclass(frozen=True)
class ContactFace:
    """A face that bears on the mating part: a plane and its outward normal, or a cylinder and its axis."""

    at: Vector
    direction: Vector
    radius: float | None = None


@dataclass(frozen=True, eq=False)
class AssemblyFeature:
    port: str
    gender: Gender
    entities: tuple[SemiConstraint, ...]
    size: Mapping[str, float | str] = field(default_factory=dict)
    external: bool = False
    fit: str | None = None
    """An ISO 286 tolerance class, such as H7."""
    overlap: Overlap | None = None
    relation: str | None = None
    """The ready-made connection that this is one half of."""
    insertion: Vector | None = None
    """The direction in which this part moves to engage the other."""
    contacts: tuple[ContactFace, ...] = ()
    cuts: tuple[Prism, ...] = ()
    """What a connection with `cut` removes from the mating part, in this part's frame."""

    def __post_init__(self) -> None:
        if self.gender not in MATES:
            raise InvalidFeature(f'"{self.gender}" is not a gender.{did_you_mean(str(self.gender), MATES)}')
        if not self.entities:
            raise InvalidFeature(f'A feature of port "{self.port}" has no entities. Give it at least one.')
        labels = [entity.label for entity in self.entities]
        if Label.ANGLE in labels and not any(label.is_line for label in labels):
            raise InvalidFeature(f"{Label.ANGLE} needs an axis or edge to turn about. Add one.")

    @property
    def kind(self) -> Literal["form", "skeleton", "composite"]:
        on_faces = [entity.form is not None for entity in self.entities]
        return "form" if all(on_faces) else "composite" if any(on_faces) else "skeleton"

    @cached_property
    def labels(self) -> tuple[Label, ...]:
        return tuple(sorted(entity.label for entity in self.entities))

    @cached_property
    def nominal(self) -> tuple[tuple[str, float | str], ...]:
        """`size` in a form that can be compared and hashed."""
        return tuple(sorted((k, v if isinstance(v, str) else round(v, 6) + 0.0) for k, v in self.size.items()))

    def plus(self, *entities: SemiConstraint) -> AssemblyFeature:
        """With datums that complete what the form feature's own faces leave open."""
        return replace(self, entities=(*self.entities, *entities))


def feature(
    port: str, gender: Gender, *entities: SemiConstraint, size: Mapping[str, float | str] | None = None
) -> AssemblyFeature:
    """An assembly feature from any semi-constraints: datums, faces, or both."""
    return AssemblyFeature(port, gender, entities, size or {})
