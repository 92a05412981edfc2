"""Reading the YAML and JSON files that engineers write: configs, bought-in parts and schematic models."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any, TypeVar

from pydantic import TypeAdapter, ValidationError
from ruamel.yaml import YAML
from ruamel.yaml.error import YAMLError

from synth.findings import InvalidInput

T = TypeVar("T")

MAX_BYTES = 200_000_000
MAX_PROBLEMS = 10

# Pydantic names Python's types and our classes here, which the author of a file never sees.
_SHAPES = {
    **dict.fromkeys(("model_type", "dict_type"), "expected keys with values"),
    **dict.fromkeys(("tuple_type", "list_type"), "expected a list"),
}


def read_document(path: Path) -> Any:
    """The data in a JSON file, or under any other suffix a YAML file."""
    try:
        if (size := path.stat().st_size) > MAX_BYTES:
            raise InvalidInput(f"{path}: the file has {size:,} bytes and the limit is {MAX_BYTES:,}. Split it.")
        raw = path.read_bytes()
        text = raw.decode(json.detect_encoding(raw))
        if path.suffix.lower() == ".json":
            return json.loads(text, object_pairs_hook=_without_repeats)
        return YAML(typ="safe").load(text)
    except OSError as error:
        raise InvalidInput(f"{path}: cannot be read ({error.strerror}). Check the path.") from error
    except UnicodeDecodeError as error:
        raise InvalidInput(f"{path}: byte {error.start} is not Unicode text. Save the file as UTF-8.") from error
    except json.JSONDecodeError as error:
        raise InvalidInput(f"{path}:{error.lineno}: not valid JSON ({error.msg}, column {error.colno}).") from error
    except YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        place = f"{path}:{mark.line + 1}" if mark else path
        raise InvalidInput(f"{place}: not valid YAML ({getattr(error, 'problem', error)}).") from error
    except RecursionError as error:
        raise InvalidInput(f"{path}: nested too deeply to read. Flatten it.") from error
    except ValueError as error:
        raise InvalidInput(f"{path}: {error}.") from error


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping = dict(pairs)
    if len(mapping) < len(pairs):
        keys = [key for key, _ in pairs]
        raise ValueError(f'the key "{next(k for k in keys if keys.count(k) > 1)}" is given twice. Keep one')
    return mapping


def validated(kind: type[T], data: Any, place: object) -> T:
    """`data` as a `kind`, or an error that says where in `place` it falls short."""
    try:
        return TypeAdapter(kind).validate_python(data)
    except ValidationError as error:
        raise InvalidInput(*(f"{place}: {problem}" for problem in problems(error))) from error


def problems(error: ValidationError) -> list[str]:
    """Pydantic's complaints as sentences."""
    sentences = []
    for detail in error.errors(include_url=False)[:MAX_PROBLEMS]:
        steps = (step for step in detail["loc"] if not str(step).startswith("<"))  # <tags> tell union members apart
        where = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in steps).lstrip(".")
        what = _SHAPES.get(detail["type"]) or detail["msg"].removeprefix("Value error, ").rstrip(".")
        if detail["type"] == "extra_forbidden":
            what = "not a known key; correct or remove it"
        elif detail["type"] != "value_error" and isinstance(detail["input"], str | int | float):
            what += f", not {detail['input']!r:.60}"
        what += "" if what.endswith("?") else "."
        sentences.append(f"{where}: {what}" if where else what)
    return sentences
