"""A family's attributes: their ranges in words, values typed at a terminal, and combinations to try."""

from __future__ import annotations

import json
import math
import random
from collections.abc import Iterator, Mapping
from typing import Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo
from ruamel.yaml import YAML
from ruamel.yaml.error import YAMLError

from synth.findings import InvalidInput, SynthError
from synth.parts import Family, Part
from synth.parts.families import bounds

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
    values = {}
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
    """Endless seeded draws, of which many have attributes at their bounds, since parts break at the corners."""
    chance, typical = random.Random(f"{seed} {family.name}"), next(family.examples())
    while True:
        drawn = {name: _drawn(field, chance) for name, field in family.attributes.items()}
        yield typical | {name: value for name, value in drawn.items() if value is not None}


def _drawn(field: FieldInfo, chance: random.Random) -> Any:
    """None leaves the attribute at its default, which more often suits the others than a random value does."""
    if not field.is_required() and chance.random() < 0.3:
        return None
    if options := choices(field) or field.examples:
        return chance.choice(options)
    if len(limits := bounds(field)) != 2:
        return None
    low, high = limits
    inner = chance.uniform(low, high)
    inner = round(inner) if field.annotation is int or math.floor(high) - low > 20 else round(inner, 2)
    return chance.choice((low, high, inner, inner))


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
