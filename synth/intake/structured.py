"""Orders in YAML, JSON and JSON Lines, and in mappings that a program hands over."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import date
from itertools import islice
from numbers import Number

from synth.findings import InvalidInput
from synth.intake.cells import MAX_COLUMNS, MAX_ROWS, Cell, check_extent
from synth.intake.records import Record
from synth.intake.spelling import quoted, tidy
from synth.intake.trees import Branch, Node, parse_json, parse_yaml, yaml_documents

_NOT_FLAT = "it is a list or a mapping, and an order's keys are flat. Give one value"
_NOT_AN_ORDER = 'expected an order: keys such as "id" and "product", each with its value'


def yaml_records(text: str, source: str) -> list[Record]:
    return _records(parse_yaml, yaml_documents(text.replace("\u00a0", " ")), source)


def json_records(text: str, source: str) -> list[Record]:
    return _records(parse_json, [(text, 1)], source)


def json_lines_records(text: str, source: str) -> list[Record]:
    if text.lstrip().startswith("[") or text.lstrip().partition("\n")[0].strip() == "{":  # indented, despite its suffix
        return json_records(text, source)
    return _records(parse_json, ((line, n) for n, line in enumerate(text.split("\n"), 1) if line.strip()), source)


def mapping_record(data: object, place: str) -> Record:
    if not isinstance(data, Mapping) or not 0 < len(data) <= MAX_COLUMNS:
        return _no_order(place, f"{_NOT_AN_ORDER}, {MAX_COLUMNS} at most")
    return Record(place, tuple((_given(name, place), _given(value, place)) for name, value in data.items()))


def _given(value: object, place: str) -> Cell:
    if value is None or isinstance(value, str | date):
        return Cell(tidy(str(value or "")), place)
    if isinstance(value, bool):
        return Cell(str(value).lower(), place, stored=value)
    if isinstance(value, int | float):
        if (isinstance(value, float) and not math.isfinite(value)) or abs(value) > 10**100:
            return Cell("", place, problem="it is not a finite number. Give one")
        return Cell(str(value), place, stored=value)
    return (
        Cell(str(value), place, decimal_mark=".") if isinstance(value, Number) else Cell("", place, problem=_NOT_FLAT)
    )


def _records(
    parse: Callable[[str, str, int], list[Node]], pieces: Iterable[tuple[str, int]], source: str
) -> list[Record]:
    """A piece that cannot be parsed costs that piece alone."""
    pieces = list(islice(pieces, MAX_ROWS + 1))
    check_extent(source, len(pieces), 0, 0)
    records, cells = list[Record](), 0
    for text, line in pieces:
        try:
            nodes = [node for root in parse(text, source, line) for node in _orders(root)]
        except InvalidInput as error:
            records.append(Record(f"{source}:{line}", findings=error.findings))
            continue
        check_extent(source, len(records) + len(nodes), 0, 0)
        for node in nodes:
            records.append(_record(node))
            check_extent(source, 0, 0, cells := cells + len(records[-1].pairs))
    return records


def _orders(root: Node) -> list[Node]:
    """A document is an order, a list of orders, or such a list under the key "orders"."""
    if isinstance(root, Cell):
        return [] if root.is_empty else [root]
    if not root.is_mapping:
        return root.children
    listings = [value for name, value in root.pairs if isinstance(name, Cell) and name.text.casefold() == "orders"]
    if len(listings) != 1 or not isinstance(listing := listings[0], Branch) or listing.is_mapping:
        return [root]
    for name, value in root.pairs:
        heading = _flat(name)
        if value is not listing and heading.text != "$schema" and not (isinstance(value, Branch) and value.anchored):
            raise InvalidInput(
                f'{heading.place}: {quoted(heading.text)} stands beside "orders". Move it into each order.'
            )
    return listing.children


def _record(node: Node) -> Record:
    place = _flat(node).place
    if isinstance(node, Cell) or not node.is_mapping or not node.children:
        return _no_order(place, _NOT_AN_ORDER)
    try:
        pairs = tuple(pair for pair in _merged(node, iter(range(MAX_COLUMNS))) if pair[0].text != "$schema")
    except InvalidInput as error:
        return Record(place, findings=error.findings)
    return Record(place, pairs) if pairs else _no_order(place, _NOT_AN_ORDER)


def _merged(mapping: Branch, allowance: Iterator[int]) -> list[tuple[Cell, Cell]]:
    """A mapping's own pairs, then those it takes over with `<<`. Each key and merge uses up some `allowance`."""
    pairs, inherited = [], []
    for name, value in mapping.pairs:
        is_merge = _flat(name).text == "<<" and isinstance(value, Branch)
        for item in value.children if is_merge and isinstance(value, Branch) and not value.is_mapping else [value]:
            if next(allowance, None) is None:
                raise InvalidInput(
                    f"{mapping.start.place}: more than {MAX_COLUMNS} keys, which is the limit. Remove some."
                )
            if is_merge and isinstance(item, Branch) and item.is_mapping:
                inherited.append(_merged(item, allowance))
            else:
                pairs.append((_flat(name), _flat(item)))
    for base in inherited:
        taken = {name.text for name, _ in pairs}
        pairs += [pair for pair in base if pair[0].text not in taken]
    return pairs


def _flat(node: Node) -> Cell:
    return node if isinstance(node, Cell) else replace(node.start, problem=_NOT_FLAT)


def _no_order(place: str, reason: str) -> Record:
    return Record(place, findings=InvalidInput(f"{place}: {reason}.").findings)
