"""Example orders with what they must give, kept beside the rules."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from synth.findings import Code, InvalidInput, did_you_mean, listed
from synth.intake import Order, read_mapping
from synth.knowledge import RuleBase
from synth.knowledge.loading import example_files
from synth.knowledge.operations import Meter, as_text, equal
from synth.knowledge.refusals import Advisor
from synth.knowledge.rule_base import Trace
from synth.knowledge.source import Node, read_nodes
from synth.workspace import Workspace

EXAMPLE_KEYS = ("test", "order", "values", "parts", "components", "refused", "warned", "suggests")


@dataclass(frozen=True)
class Example:
    name: str
    place: str
    order: Order
    values: dict[str, Any]
    parts: dict[str, Any]
    components: list[str]
    refused: list[str]
    warned: list[str]
    suggests: dict[str, Any]


def read_examples(workspace: Workspace, rule_base: RuleBase) -> list[Example]:
    files = example_files(workspace, rule_base.product.schema.product)
    return [_example(node, rule_base) for file, content in files.items() for node in read_nodes(content, file)]


def _example(node: Node, rule_base: RuleBase) -> Example:
    keys, schema = node.mapping("an example", EXAMPLE_KEYS, needs=["test", "order"]), rule_base.product.schema
    place, known = f"{node.file}:{node.line}", [rule.name for rule in rule_base.product.rules]

    def mapping(key: str) -> dict[str, Any]:
        return {name: _data(value) for name, value in keys[key].mapping(f'"{key}"').items()} if key in keys else {}

    def texts(key: str) -> list[str]:
        return [" ".join(entry.text("a name").split()) for entry in keys[key].entries()] if key in keys else []

    for key in ("refused", "warned"):
        for name in (name for name in texts(key) if name not in known):
            raise keys[key].error(f'there is no rule "{name}".{did_you_mean(name, known)}')
    entry = read_mapping(
        {"id": "example", "product": schema.product} | mapping("order"), {schema.product: schema}, place
    )
    if entry.order is None:
        raise InvalidInput(*entry.findings)
    return Example(
        keys["test"].text("the example's name"),
        place,
        entry.order,
        mapping("values"),
        mapping("parts"),
        texts("components"),
        texts("refused"),
        texts("warned"),
        mapping("suggests"),
    )


def _data(node: Node) -> Any:
    """Plain data: here a bare word is text, as it is in an order."""
    if isinstance(node.value, dict):
        return {key: _data(value) for key, value in node.value.items()}
    if isinstance(node.value, list):
        return [_data(item) for item in node.value]
    if node.quoted:
        return node.value
    for number in (int, float) if node.value.strip("+-.")[:1].isdigit() else ():
        try:
            return number(node.value)
        except ValueError:
            continue
    return {"true": True, "false": False, "null": None, "~": None, "": None}.get(node.value.lower(), node.value)


def mismatches(example: Example, trace: Trace, rule_base: RuleBase) -> Iterator[str]:
    """How what the rules gave differs from what an example expects."""
    if faults := [finding.message for finding in trace.outcome.findings if finding.code is Code.INVALID_INPUT]:
        yield from faults
        return
    yield from _verdict_mismatches(example, trace)
    for name, expected in example.values.items():
        if name not in trace.values:
            yield f'there is no value "{name}".{did_you_mean(name, trace.values)}'
        elif not _agrees(found := trace.values[name], expected):
            yield f"{name} is {_spelled(found)}, not {_spelled(expected)}."
    if example.suggests:
        advisor = Advisor(trace.values, rule_base.dependencies)
        offered = [(s.field.name, s.value) for unmet in trace.values.unmet for s in advisor.suggestions(unmet)[0]]
        for name, expected in example.suggests.items():
            if not any(name == field and _agrees(value, expected) for field, value in offered):
                said = listed(f"{field} {_spelled(value)}" for field, value in offered) or "nothing"
                yield f"it suggests {said}, not {name} {_spelled(expected)}."
    components = dict(trace.outcome.schematic.walk()) if trace.outcome.schematic else {}
    counts = Counter(getattr(component, "part", None) for component in components.values())
    yield from (f"it has {counts[part]} of {part}, not {n}." for part, n in example.parts.items() if counts[part] != n)
    paths = ["/".join(path) for path in components]
    yield from (f'it has no "{path}".{did_you_mean(path, paths)}' for path in example.components if path not in paths)


def _verdict_mismatches(example: Example, trace: Trace) -> Iterator[str]:
    refusing = {requirement.rule.name for requirement in trace.values.refusing}
    warning = {requirement.rule.name for requirement in trace.values.unmet} - refusing
    if unexpected := sorted(refusing - set(example.refused)):
        reasons = " ".join(finding.message for finding in trace.outcome.findings if finding.is_error)
        yield f'it is refused by "{listed(unexpected)}": {reasons}'
    yield from (f'"{name}" does not refuse it.' for name in example.refused if name not in refusing)
    yield from (f'"{name}" does not warn.' for name in example.warned if name not in warning)


def _agrees(found: Any, expected: Any) -> bool:
    """A fraction need agree only to the decimals that are written, if they are at least two."""
    if isinstance(found, float) and isinstance(expected, float):
        return (
            equal(round(found, max(2, len(repr(expected).partition(".")[2]))), expected, Meter()) or found == expected
        )
    return equal(found, expected, Meter()) or (isinstance(found, str) and found == str(expected))


def _spelled(value: Any) -> str:
    return f"{as_text(value, Meter()):.200}"
