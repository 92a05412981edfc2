"""A family's attributes: their ranges in words, values typed at a terminal, and combinations to try."""

from __future__ import annotations

import json
import random
from collections.abc import Iterator, Mapping
from itertools import cycle
from typing import Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo
from ruamel.yaml import YAML
from ruamel.yaml.error import YAMLError

from synth.findings import InvalidInput, SynthError, listed
from synth.parts import Catalogue, Family, Part
from synth.parts.families import bounds
from synth.workspace import Workspace

_TRIES = 200


def choices(field: FieldInfo) -> tuple[Any, ...]:
    if get_origin(field.annotation) is Literal:
        return get_args(field.annotation)
    return (False, True) if field.annotation is bool else ()


def described_range(field: FieldInfo) -> str:
    if options := choices(field):
        return " | ".join(map(written, options))
    unit = field.json_schema_extra.get("unit", "") if isinstance(field.json_schema_extra, dict) else ""
    if len(limits := bounds(field)) == 2:
        return f"{limits[0]:g} to {limits[1]:g} {unit}".rstrip()
    return getattr(field.annotation, "__name__", str(field.annotation))


def written(value: Any) -> str:
    """As `--set` reads it."""
    if isinstance(value, float):
        return f"{value:.12g}"
    return (
        value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, separators=(",", ":"), default=str)
    )


def read_settings(family: Family, settings: list[str]) -> dict[str, Any]:
    """From `name=value` texts. A value is YAML, unless its attribute is text."""
    values: dict[str, Any] = {}
    for setting in settings:
        name, equals, text = (piece.strip() for piece in setting.partition("="))
        if not name or not equals:
            raise InvalidInput(f"--set {setting!r}: write it as name=value, for example --set length=40.")
        field = family.attributes.get(name)
        try:
            values[name] = text if field and _is_text(field, text) else YAML(typ="safe").load(text)
        except (YAMLError, ValueError, RecursionError) as error:
            raise InvalidInput(f"--set {name}: {text!r:.60} is not a number, a word or a list like [1, 2].") from error
        if "." in name and not (type(values[name]) in (int, float) and abs(values[name]) < 1e9):
            raise InvalidInput(f"--set {name}: {text!r:.60} is not a dimension. Give a number of millimetres.")
    return values


def _is_text(field: FieldInfo, text: str) -> bool:
    """As YAML, a colour would be a comment and a code such as 007 a number."""
    return field.annotation is str or text in choices(field) or (field.annotation == str | None and text != "null")


def combinations(family: Family, seed: int) -> Iterator[dict[str, Any]]:
    """Endless seeded draws. Every other one has all its numbers at their bounds, since parts break at the corners."""
    chance, typical = random.Random(f"{seed} {family.name}"), next(family.examples())
    for at_corner in cycle((True, False)):
        drawn = {name: _drawn(field, chance, at_corner) for name, field in family.attributes.items()}
        yield typical | {name: value for name, value in drawn.items() if value is not None}


def _drawn(field: FieldInfo, chance: random.Random, at_corner: bool) -> Any:
    """None leaves the attribute at its default, which more often suits the others than a random value does."""
    if not at_corner and not field.is_required() and chance.random() < 0.3:
        return None
    if options := choices(field) or field.examples:
        return chance.choice(options)
    if len(limits := bounds(field)) != 2:
        return None
    if at_corner:
        return chance.choice(limits)
    inner = chance.uniform(*limits)
    return round(inner) if field.annotation is int or limits[1] - limits[0] > 20 else round(inner, 2)


def completed(family: Family, given: Mapping[str, Any]) -> Part:
    """The part with the attributes given, and values that suit them for any others that have no default."""
    missing = [name for name, field in family.attributes.items() if field.is_required() and name not in given]
    draws, errors = combinations(family, 0), []
    for example in (next(family.examples()), *(next(draws) for _ in range(_TRIES if missing else 0))):
        try:
            return family.part({name: example[name] for name in missing} | dict(given))
        except SynthError as error:
            errors.append(error)
    raise errors[0]


def only_family(catalogue: Catalogue) -> str:
    """The standard parts, which every workspace has, do not count."""
    standard = {path.stem for path in Workspace.packaged().files("generative_parts/standard")}
    own = [name for name in catalogue.names if name not in standard]
    if len(own) != 1:
        raise InvalidInput(f"Name the part: synth parts show NAME. Choose from: {listed(own or catalogue.names, 12)}.")
    return own[0]
