"""Looks for an accepted order in which two rules give one value differently."""

from __future__ import annotations

import ast
import math
import random
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, product

from synth.authoring.sampling import Fields, is_refused, span
from synth.findings import Finding
from synth.intake import OrderField, Value
from synth.knowledge import RuleBase
from synth.knowledge.derivation import Derivation
from synth.knowledge.operations import Meter, described

MAX_COMBINATIONS = 300  # for one value
MAX_WITNESSES = 12  # that are tested against the requirements


def conflict_findings(rule_base: RuleBase, accepted: Sequence[Fields]) -> Iterator[Finding]:
    """Varies the fields behind each contested value over their choices, and over the numbers that its rules name."""
    for name, definitions in rule_base.product.definitions.items():
        defaults = sum(definition.is_default for definition in definitions)
        if max(defaults, len(definitions) - defaults) > 1:
            witnesses = islice(_witnesses(rule_base, name, accepted), MAX_WITNESSES)
            yield from islice((finding for fields, finding in witnesses if not is_refused(rule_base, fields)), 1)


def _witnesses(rule_base: RuleBase, name: str, accepted: Sequence[Fields]) -> Iterator[tuple[Fields, Finding]]:
    schema, steps = rule_base.product.schema, rule_base.dependencies.leading_to(name)
    fields = [schema.fields[step] for step in steps if step in schema.fields and step != name]
    numbers = _numbers(rule_base, steps)
    for turn, combination in enumerate(_combinations([_candidates(field, numbers) for field in fields])):
        chosen = dict(zip((field.name for field in fields), combination, strict=True))
        merged = {**accepted[turn % len(accepted)], **chosen, name: None}
        order = {key: value for key, value in merged.items() if value is not None}
        values = Derivation(rule_base.product, order, Meter())
        for step in steps:
            values.settle(step)
        if name in values.faults and not values.faults.keys() - {name}:
            (finding,) = values.faults[name].findings
            when = ", ".join(f"{key} {described(value)}" for key, value in chosen.items() if value is not None)
            yield order, replace(finding, message=f"{finding.message} It happens with {when or 'any order'}.")


def _numbers(rule_base: RuleBase, names: list[str]) -> set[float]:
    definitions = (definition for name in names for definition in rule_base.product.definitions[name])
    trees = (expression.tree for each in definitions for expression in each.rule.with_lets(*each.rule.conditions))
    constants = (node.value for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Constant))
    return {value for value in constants if isinstance(value, int | float)}


def _candidates(field: OrderField, numbers: set[float]) -> list[Value | None]:
    """None leaves the field to the rules."""
    left_out: list[Value | None] = [] if field.required or field.default is not None else [None]
    if not field.is_numeric:
        return [*(field.options or (field.default or "text",)), *left_out]
    (low, high), step = span(field), 1 if field.type == "integer" else 0.001
    spread = (round(low + (high - low) * n / 12) for n in range(1, 12))
    sizes = {low, high, *spread, *(number + offset for number in numbers for offset in (-step, 0, step))}
    return [*sorted(size for size in sizes if field.accepts(size)), *left_out]


def _combinations(candidates: list[list[Value | None]]) -> Iterator[Sequence[Value | None]]:
    if math.prod(map(len, candidates)) <= MAX_COMBINATIONS:
        return product(*candidates)
    draw = random.Random(0)
    return ([draw.choice(values) for values in candidates] for _ in range(MAX_COMBINATIONS))
