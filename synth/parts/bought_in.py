"""Bought-in parts: a STEP file, with its assembly features in a YAML file beside it."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field
from pydantic.fields import FieldInfo

from synth.documents import read_document, validated
from synth.findings import InvalidInput
from synth.geometry.volumes import Opaque
from synth.parts.body import Body
from synth.parts.families import Family
from synth.parts.features import AssemblyFeature, Gender, InvalidFeature, datum
from synth.parts.forms import FormFeature
from synth.parts.materials import Colour
from synth.parts.part import Part

Number = Annotated[float, Field(strict=True)]
Triple = tuple[Number, Number, Number]


class _Entry(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True)


class EntityEntry(_Entry):
    label: str
    at: Triple
    direction: Triple | None = None
    radius: Number | None = None


class FeatureEntry(_Entry):
    port: str
    gender: Gender
    size: dict[str, float | str] = {}
    external: bool = False
    entities: tuple[EntityEntry, ...]

    def feature(self) -> AssemblyFeature:
        entities = tuple(datum(e.label, e.at, e.direction, radius=e.radius) for e in self.entities)
        return AssemblyFeature(self.port, self.gender, entities, self.size, self.external)


class PartFile(_Entry):
    step: str
    description: str | None = None
    material: str = "steel"
    colour: Colour | None = None
    mass: float | None = Field(None, gt=0)
    allows_cuts: bool = False
    features: dict[str, FeatureEntry] = {}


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
        for name, entry in file.features.items():
            try:
                body.offer(name, entry.feature())
            except InvalidFeature as error:
                raise InvalidInput(f"{self.path}: features.{name}: {error}") from error
        return self._finished(body, {})

    def _volume(self) -> Opaque:
        step = self.path.parent / self._file.step
        if not step.is_file():
            raise InvalidInput(f'{self.path}: there is no file "{self._file.step}". Put the STEP file beside this one.')

        def read() -> Any:
            from synth.geometry.kernel.step_reader import read_step

            return read_step(step)

        with step.open("rb") as stream:
            return Opaque(hashlib.file_digest(stream, "sha256").hexdigest(), read)
