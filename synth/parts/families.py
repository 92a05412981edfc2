"""A family makes parts from attributes. This module has the generative kind."""

from __future__ import annotations

import json
import re
import traceback
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from pydantic import ValidationError
from pydantic.fields import FieldInfo

from synth.documents import problems
from synth.findings import Code, Finding, InvalidInput, SynthError, did_you_mean
from synth.geometry.volumes import Opaque
from synth.parts.body import Body
from synth.parts.features import InvalidFeature
from synth.parts.forms import FormFeature
from synth.parts.generative import GenerativePart
from synth.parts.materials import Material
from synth.parts.part import Part
from synth.parts.sources import Sources, source_digest


@dataclass(frozen=True, eq=False)
class Family(ABC):
    name: str
    path: Path
    materials: Mapping[str, Material]

    @property
    @abstractmethod
    def description(self) -> str: ...

    @property
    @abstractmethod
    def attributes(self) -> Mapping[str, FieldInfo]: ...

    @abstractmethod
    def _make(self, attributes: Mapping[str, Any]) -> Part: ...

    def part(self, attributes: Mapping[str, Any]) -> Part:
        for key in attributes.keys() - self.attributes.keys():
            raise InvalidInput(f'Part {self.name} has no attribute "{key}".{did_you_mean(key, self.attributes)}')
        return self._make(attributes)

    def examples(self) -> Iterator[dict[str, Any]]:
        """Attributes across the ranges: a typical set, then each bound and choice in turn."""
        typical = {name: _typical(field) for name, field in self.attributes.items() if field.is_required()}
        yield typical
        for name, field in self.attributes.items():
            yield from ({**typical, name: value} for value in _extremes(field))

    def ports(self) -> set[str]:
        """The ports that any of the examples offers."""
        ports: set[str] = set()
        for attributes in self.examples():
            with suppress(InvalidFeature, InvalidInput):  # one attribute's extreme need not suit the others' defaults
                ports.update(feature.port for feature in self.part(attributes).features.values())
        return ports

    def _finished(self, body: Body, attributes: Mapping[str, Any]) -> Part:
        if body.material not in self.materials:
            raise InvalidInput(
                f'{self.path}: configs/materials.yaml has no "{body.material}".'
                + did_you_mean(body.material, self.materials)
            )
        substance = self.materials[body.material]
        if not re.fullmatch("#[0-9a-fA-F]{6}", colour := body.colour or substance.colour):
            raise InvalidInput(f'{self.path}: the colour "{colour}" must be written like "#8d949b".')
        forms, sheet = body.finished()
        return Part(
            family=self.name,
            attributes=attributes,
            description=body.description or self.description,
            material=body.material,
            substance=substance,
            colour=colour,
            forms=forms,
            features=body.features,
            sheet=sheet,
            bought=body.bought,
            allows_cuts=body.allows_cuts,
            given_mass=float(body.mass) if body.mass else None,
        )


@dataclass(frozen=True, eq=False)
class GenerativeFamily(Family):
    sources: Sources

    @cached_property
    def _model(self) -> type[GenerativePart]:
        with self._authors_code(Code.INVALID_INPUT):
            module = self.sources.load(self.path)
        models = [
            item
            for item in vars(module).values()
            if isinstance(item, type) and issubclass(item, GenerativePart) and item.__module__ == module.__name__
        ]
        if len(models) != 1:
            raise InvalidInput(
                f"{self.path}: a part file defines one GenerativePart, not {len(models)}. "
                "Start a helper file's name with an underscore."
            )
        return models[0]

    @property
    def description(self) -> str:
        return (self._model.__doc__ or self.name).strip().splitlines()[0].rstrip(".")

    @property
    def attributes(self) -> Mapping[str, FieldInfo]:
        return self._model.model_fields

    def _make(self, attributes: Mapping[str, Any]) -> Part:
        with self._authors_code(Code.INTERNAL_FAILURE):
            model = self._model.model_validate(attributes)
            body = model.build()
            if not isinstance(body, Body):
                raise InvalidInput(f"build() must return its Body, not {type(body).__name__}.")
            part = self._finished(body, model.model_dump(mode="json"))
        return replace(part, forms=tuple(self._keyed(form, part) for form in part.forms)) if part.is_opaque else part

    def _keyed(self, form: FormFeature, part: Part) -> FormFeature:
        """Plain CadQuery is known only by the code and the attributes that make it."""
        if not isinstance(volume := form.volume, Opaque):
            return form

        def make() -> Any:
            with self._authors_code(Code.INTERNAL_FAILURE):
                return volume.make()

        key = f"{source_digest(self.path)} {form.name} {json.dumps(part.attributes, sort_keys=True)}"
        return replace(form, volume=Opaque(key, make))

    @contextmanager
    def _authors_code(self, code: Code) -> Iterator[None]:
        """Whatever goes wrong in a part file is reported at its line."""
        try:
            yield
        except ValidationError as error:
            raise InvalidInput(*(f"Part {self.name}: {self._with_range(p)}" for p in problems(error))) from error
        except SynthError as error:
            place = f"Part {self.name} ({self._place(error)})"
            raise type(error)(*(replace(f, message=f"{place}: {f.message}") for f in error.findings)) from error
        except (Exception, SystemExit) as error:
            message = f"Part {self.name} ({self._place(error)}) raised {type(error).__name__}: {error}"
            raise SynthError(Finding(code, f"{message}. Correct the part file.")) from error

    def _with_range(self, problem: str) -> str:
        field = self.attributes.get(problem.partition(":")[0])
        limits = bounds(field) if field else ()
        return f"{problem} It ranges from {limits[0]:g} to {limits[1]:g}." if len(limits) == 2 else problem

    def _place(self, error: BaseException) -> str:
        folder, frames = self.sources.folder, traceback.extract_tb(error.__traceback__)
        for frame in reversed(frames):
            if Path(frame.filename).is_relative_to(folder):
                return f"{Path(frame.filename).relative_to(folder.parent).as_posix()}:{frame.lineno}"
        return self.path.relative_to(folder.parent).as_posix()


def bounds(field: FieldInfo) -> tuple[float, ...]:
    """The inclusive bounds that an attribute has, lowest first."""
    return tuple(sorted(getattr(rule, end) for rule in field.metadata for end in ("ge", "le") if hasattr(rule, end)))


def _extremes(field: FieldInfo) -> tuple[Any, ...]:
    if get_origin(field.annotation) is Literal:
        return get_args(field.annotation)
    return (False, True) if field.annotation is bool else bounds(field)


def _typical(field: FieldInfo) -> Any:
    if len(limits := bounds(field)) == 2:
        return sum(limits) // 2 if field.annotation is int else sum(limits) / 2
    return next(iter(field.examples or _extremes(field)), None)
