"""Which field a heading means, and in which unit."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from rapidfuzz import fuzz, process

from synth.intake.schema import OrderField, OrderSchema
from synth.intake.spelling import key, truth
from synth.intake.units import ratio, unit_named

_LONGEST = 200
_BRACKETED = re.compile(r"(.+?)\s*[(\[{]\s*(?:in\s+)?([^()\[\]{}]+?)\s*[)\]}]", re.DOTALL | re.IGNORECASE)
_WIDE_BRACKETS = str.maketrans("（）［］【】", "()[][]")
_BREAK = re.compile(r"\s+in\s+|[\s_,/-]+|(?<=[a-z])(?=[A-Z\"”'’°%])")


@dataclass(frozen=True)
class Heading:
    name: str  # of a field, an extra column, "id" or "product"
    unit: str | None = None


def read_heading(text: str, schema: OrderSchema) -> Heading | None:
    if text in schema.fields:
        return Heading(text)
    if len(text) > _LONGEST:
        return None
    whole = schema.headings.get(key(text))
    for stem, remark, bracketed in _splits(text):
        name = schema.headings.get(key(stem))
        if name is None or whole not in (None, name):
            continue
        field = schema.fields.get(name)
        if field and field.is_numeric and (ratio(remark, field.unit) or (bracketed and unit_named(remark))):
            return Heading(name, remark)
        if bracketed and _is_hint(remark, field):
            return Heading(name)
    return Heading(whole) if whole else None


def nearest_heading(text: str, schema: OrderSchema) -> str | None:
    """The name that a misspelt heading was most likely meant to be."""
    text = text[:_LONGEST]
    stems = [text, *(stem for stem, remark, bracketed in _splits(text) if bracketed or unit_named(remark))]
    matches = [
        process.extractOne(key(stem), list(schema.headings), scorer=fuzz.ratio, score_cutoff=70) for stem in stems
    ]
    best = max(filter(None, matches), key=lambda match: match[1], default=None)
    return schema.headings[best[0]] if best else None


@lru_cache(maxsize=1024)
def _splits(text: str) -> tuple[tuple[str, str, bool], ...]:
    return tuple(_stems_and_remarks(text.translate(_WIDE_BRACKETS).rstrip("*: ")))


def _stems_and_remarks(text: str) -> Iterator[tuple[str, str, bool]]:
    """Each way to take a heading as a name and a remark, as in "Width [m]", "Width in m" and "width_m"."""
    if bracketed := _BRACKETED.fullmatch(text):
        yield bracketed[1], bracketed[2], True
    else:
        for gap in _BREAK.finditer(text):
            yield text[: gap.start()], text[gap.end() :], False


def _is_hint(remark: str, field: OrderField | None) -> bool:
    """Whether a remark only says how to fill the column in. Any other, such as "rear", may make it another field."""
    if remark.casefold() in ("optional", "required", "-"):
        return True
    words = re.split(r"[/|,]| or ", remark)
    if field is None or len(words) < 2:
        return False
    return all(truth(word) is not None if field.type == "boolean" else field.choice_named(word) for word in words)
