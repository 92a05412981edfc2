"""The JSON Schema that gives editors completion in rule files. Its keys are the reader's own."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from synth.knowledge.reader import CONNECTION_KEYS, DIMENSION_KEYS, FACT_KEYS, RULE_KEYS
from synth.schematic import KinematicPair

Schema = dict[str, Any]

_TEXT: Schema = {"type": ["string", "number"]}
_SCALAR: Schema = {"type": ["string", "number", "boolean"]}
_NAMES: Schema = {"type": "object"}
_OPTIONAL: Schema = {"type": ["string", "null"]}


def _one_or_more(schema: Schema) -> Schema:
    return {"anyOf": [schema, {"type": "array", "items": schema}]}


def _two(schema: Schema) -> Schema:
    return {"type": "array", "items": schema, "minItems": 2, "maxItems": 2}


def _word(words: Iterable[str]) -> Schema:
    return {"anyOf": [{"enum": list(words)}, {"type": "string", "pattern": "[{]"}]}


def _record(keys: Iterable[str], known: dict[str, tuple[Schema, str]], *required: str, more: bool = False) -> Schema:
    properties = {key: {"description": known[key][1], **known[key][0]} for key in keys}
    return {"type": "object", "properties": properties, "required": list(required), "additionalProperties": more}


_IF = {"if": (_one_or_more(_SCALAR), "A condition, or a list of conditions that must all hold.")}
_FACT = _IF | {
    "part": (_TEXT, "The part family. The fact's other fields are then its attributes."),
    "name": (_TEXT, "The component's name, such as panel_{i}. Without a part, the fact is a sub-assembly."),
    "parent": (_OPTIONAL, "Its sub-assembly: a matched fact or a path from the top."),
    "ground": (_SCALAR, "True for the component of each assembly that keeps its own frame."),
    "tags": (_NAMES, "Fields for rules to match on, which the part never sees."),
    "attributes": ({"type": ["object", "string"]}, "More attributes, as a record."),
    "as": (_TEXT, "What later entries of this rule call the fact."),
}
_COUPLING = {"joint": (_TEXT, "The name of a joint with limits."), "ratio": (_SCALAR, "Movement for each unit of its.")}
_CONNECTION = _IF | {
    "between": (_two(_TEXT), "Two facts or paths."),
    "pair": (_word(pair.value for pair in KinematicPair), "The kinematic pair."),
    "port": (_OPTIONAL, "Only features of this port."),
    "features": (_two(_OPTIONAL), "The feature on each end, or null for any."),
    "position": (_SCALAR, "The joint's position, in mm or degrees."),
    "limits": ({"type": ["array", "string"]}, "The joint's travel, as [low, high]."),
    "name": (_OPTIONAL, "The joint's name."),
    "follows": (_record(_COUPLING, _COUPLING, "joint"), "Couples this joint to another."),
    "fasten": (_OPTIONAL, "A thread such as M8. The heads are on the first end."),
    "cut": (_SCALAR, "True if the connection cuts its own holes or slot."),
}
_EXTENT = {
    "component": (_OPTIONAL, "A fact or a path; the whole product if left out."),
    "at": (_TEXT, "min, max or the name of an assembly feature."),
}
_DIMENSION = _IF | {
    "label": (_TEXT, "What the drawing calls it."),
    "axis": (_word("xyz"), "The axis that it is measured along."),
    "between": (_two(_record(_EXTENT, _EXTENT, "at")), "Its two ends."),
}
_SHOWN = {"label": (_TEXT, "What the form calls the value."), "unit": (_TEXT, "Its unit.")}


def _each(schema: Schema) -> Schema:
    return _NAMES | {"additionalProperties": schema | {"type": ["object", "null"]}}


_RULE = _IF | {
    "rule": (_TEXT, "The rule's name, unique within the product."),
    "source": (_TEXT, "The standard or drawing it comes from."),
    "let": (_NAMES, "Names for use within this rule."),
    "set": (_NAMES, "Values. Bare words are expressions, and text goes in quotes."),
    "default": (_NAMES, "Values that yield to the order and to any set."),
    "show": (_each(_record(_SHOWN, _SHOWN)), "Values for the order form."),
    "define": (_NAMES, "Functions for all rules, such as area(w, d): w * d."),
    "require": (_one_or_more(_SCALAR), "The order is refused unless this holds."),
    "prefer": (_one_or_more(_SCALAR), "The order gets a warning unless this holds."),
    "else": (_TEXT, "The message for the clerk, with expressions in braces."),
    "change": (_one_or_more(_TEXT), "The order's fields to suggest values for, the likeliest first."),
    "when": (_NAMES | {"additionalProperties": _TEXT}, 'Names for facts: "kind" or "kind where condition".'),
    "for_each": (_NAMES, "Names for the items of lists."),
    "add": (_one_or_more(_each(_record(FACT_KEYS, _FACT, more=True))), "Facts, by their kind."),
    "connect": (_one_or_more(_record(CONNECTION_KEYS, _CONNECTION, "between", "pair")), "Connections."),
    "dimension": (_one_or_more(_record(DIMENSION_KEYS, _DIMENSION, "label", "axis", "between")), "For the drawing."),
}


def editor_schema() -> Schema:
    needs = {"require": ["else"], "prefer": ["else"], "change": ["else"]}
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "synth rule file",
        "type": "array",
        "items": _record(RULE_KEYS, _RULE, "rule") | {"dependencies": needs},
    }
