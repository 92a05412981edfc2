"""Bought-in parts: a STEP file, with its assembly features in a YAML file beside it."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import PurePath
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, PlainValidator, model_validator
from pydantic.fields import FieldInfo

from synth.documents import read_document, validated
from synth.findings import InvalidInput, did_you_mean
from synth.geometry.step_file import step_digest
from synth.geometry.volumes import Opaque
from synth.parts.body import Body
from synth.parts.families import Family
from synth.parts.features import (
    AssemblyFeature,
    Gender,
    InvalidFeature,
    SemiConstraint,
    datum,
    heading,
    position,
)
from synth.parts.forms import FormFeature
from synth.parts.library.fits import press_fit, thread_size, threaded, toleranced
from synth.parts.library.insertion import with_derived_contacts
from synth.parts.materials import Colour
from synth.parts.part import Part
from synth.parts.tapping import Tap, opened

MAX_ENTITIES = 200


def _size(value: Any) -> float | str:
    if isinstance(value, str):
        return value
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) <= sys.float_info.max:
        raise ValueError("a size is a finite number or a word. Correct it")
    return float(value)


Number = Annotated[float, Field(strict=True)]
Triple = tuple[Number, Number, Number]
Size = Annotated[float | str, PlainValidator(_size)]


@contextmanager
def _at(place: str) -> Iterator[None]:
    """Prefix a refusal with where in the file it arose."""
    try:
        yield
    except InvalidFeature as error:
        raise InvalidInput(f"{place}: {error}") from error


class _Entry(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True)

    @model_validator(mode="before")
    @classmethod
    def _has_known_keys(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            raise ValueError(f"expected keys and values, among them {next(iter(cls.model_fields))}")
        for key in (str(key) for key in data if key not in cls.model_fields):
            raise ValueError(f"{key!r:.60} is not a known key.{did_you_mean(key, cls.model_fields)}")
        return data


class EntityEntry(_Entry):
    label: str
    at: Triple
    direction: Triple | None = None
    radius: Number | None = None

    def entity(self, place: str) -> SemiConstraint:
        with _at(place):
            return datum(self.label, self.at, self.direction, radius=self.radius)


class PressEntry(_Entry):
    depth: Number
    span: tuple[Number, Number]


class ThreadEntry(_Entry):
    size: str
    span: tuple[Number, Number]


class FeatureEntry(_Entry):
    port: str
    gender: Gender
    size: dict[str, Size] = {}
    external: bool = False
    fit: str | None = None
    press: PressEntry | None = None
    thread: ThreadEntry | None = None
    insertion: Triple | None = None
    entities: tuple[EntityEntry, ...] = Field(max_length=MAX_ENTITIES)

    def feature(self, place: str) -> AssemblyFeature:
        entities = tuple(entry.entity(f"{place}.entities[{index}]") for index, entry in enumerate(self.entities))
        feature = with_derived_contacts(AssemblyFeature(self.port, self.gender, entities, self.size, self.external))
        if self.press and self.thread:
            raise InvalidFeature("A feature is a press fit or a thread, not both. Remove one.")
        if self.press:
            feature = press_fit(feature, self.press.depth, self.press.span)
        if self.thread:
            feature = threaded(feature, self.thread.size, self.thread.span)
        if self.insertion:
            feature = replace(feature, insertion=heading(self.insertion))
        return feature if self.fit is None else toleranced(feature, self.fit)


class PartFile(_Entry):
    step: str
    description: str | None = None
    material: str = "steel"
    colour: Colour | None = None
    mass: Number | None = Field(None, gt=0)
    allows_cuts: bool = False
    tapped: dict[str, tuple[Triple, ...]] = {}
    features: dict[str, FeatureEntry] | None = None


@dataclass(frozen=True, eq=False)
class BoughtInFamily(Family):
    """A family of one."""

    @cached_property
    def _file(self) -> PartFile:
        return validated(PartFile, read_document(self.path), self.path)

    @property
    def description(self) -> str:
        return self._file.description or self.name

    @property
    def attributes(self) -> Mapping[str, FieldInfo]:
        return {}

    def _make(self, attributes: Mapping[str, Any]) -> Part:
        file = self._file
        body = Body(file.material, file.colour, bought=True, mass=file.mass, allows_cuts=file.allows_cuts)
        body.record(FormFeature("step", "free", True, self._volume()))
        for name, entry in (file.features or {}).items():
            with _at(place := f"{self.path}: features.{name}"):
                body.offer(name, entry.feature(place))
        return replace(self._finished(body, {}), taps=self._taps)

    @cached_property
    def _taps(self) -> tuple[Tap, ...]:
        with _at(f"{self.path}: tapped"):
            mouths = ((thread, at) for thread, points in self._file.tapped.items() for at in points)
            return tuple(Tap(thread, thread_size(thread)[0], position(at)) for thread, at in mouths)

    def _volume(self) -> Opaque:
        name = PurePath(self._file.step)
        # A file from elsewhere would escape the workspace's fingerprint, and never reach a batch's workers.
        if name.is_absolute() or ".." in name.parts or not (step := self.path.parent / name).is_file():
            raise InvalidInput(
                f"{self.path}: there is no file {self._file.step!r:.200} in or below this file's folder. "
                "Put the STEP file beside this one."
            )

        def read() -> Any:
            from synth.geometry.kernel.step_reader import read_step

            return opened(read_step(step), self._taps, self.path)

        return Opaque(step_digest(step) + "".join(f" {tap.thread} {tap.mouth}" for tap in sorted(self._taps)), read)
