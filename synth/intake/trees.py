"""YAML and JSON as trees of cells. Scalars keep their spelling, so `007` and `no` stay what was written."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from ruamel.yaml import YAML, events
from ruamel.yaml.error import YAMLError

from synth.findings import InvalidInput
from synth.intake.cells import MAX_CELLS, MAX_ROWS, Cell
from synth.intake.spelling import printable, tidy

MAX_LEVELS = 8

_DOCUMENT_START = re.compile(r"^(?:%.*\n){0,4}---(?=\s|\Z)", re.MULTILINE)
_JSON_TOKEN = re.compile(r'\s*+(?:[,:]\s*+)?("(?:[^"\\]|\\.)*+"|[][{}]|[^][{},:\s]++)', re.DOTALL)
_JSON_DECODER = json.JSONDecoder(parse_int=str, parse_float=str, strict=False)
_SPACE = re.compile(r"\s*")
_NULLS = ("", "~", "null", "Null", "NULL")
_PLAIN_TAGS = {
    None,
    "!",
    *(f"tag:yaml.org,2002:{t}" for t in ("str", "int", "float", "bool", "null", "timestamp", "map", "seq")),
}


@dataclass(eq=False)
class Branch:
    """A list, or a mapping with its keys and values in turn. An alias shares a branch, so none is ever expanded."""

    start: Cell
    is_mapping: bool
    anchored: bool = False
    children: list[Node] = field(default_factory=list)

    @property
    def pairs(self) -> Iterator[tuple[Node, Node]]:
        return zip(self.children[::2], self.children[1::2], strict=True)


Node = Cell | Branch


class _Tree:
    """Grows without recursion, and stops at the limits."""

    def __init__(self, source: str) -> None:
        self.source, self.roots, self._open, self._size = source, list[Node](), list[Branch](), 0

    def add(self, node: Node) -> None:
        self._size += 1
        if self._size > MAX_CELLS:
            raise InvalidInput(
                f"{self.source}: more than {MAX_CELLS:,} keys and values, which is the limit. Split the file."
            )
        siblings = self._open[-1].children if self._open else self.roots
        siblings.append(node)
        if len(siblings) > MAX_ROWS:
            raise InvalidInput(f"{self.source}: a list of more than {MAX_ROWS:,} rows, which is the limit. Split it.")

    def open(self, branch: Branch) -> None:
        if len(self._open) == MAX_LEVELS:
            raise _too_deep(branch.start.place)
        self.add(branch)
        self._open.append(branch)

    def close(self) -> None:
        self._open.pop()


def _too_deep(place: str) -> InvalidInput:
    return InvalidInput(
        f"{place}: nested deeper than {MAX_LEVELS} levels, which is the limit. An order's keys are flat."
    )


def yaml_documents(text: str) -> Iterator[tuple[str, int]]:
    """Each document and its first line. They are parsed apart, so that a broken one does not stop the rest."""
    starts = [0, *(found.start() for found in _DOCUMENT_START.finditer(text)), len(text)]
    line = 1
    for start, end in pairwise(starts):
        if document := text[start:end]:
            yield document, line
            line += document.count("\n")


def parse_yaml(text: str, source: str, first_line: int) -> list[Node]:
    tree, anchors = _Tree(source), dict[str, Node]()
    try:
        for event in YAML(typ="safe").parse(text):
            if isinstance(event, events.CollectionEndEvent):
                tree.close()
            elif isinstance(event, events.NodeEvent):
                _add_event(event, first_line + event.start_mark.line, tree, anchors)
    except YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        place = f"{source}:{first_line + mark.line}" if mark else source
        problem = getattr(error, "problem", None) or getattr(error, "reason", "unreadable")
        raise InvalidInput(
            f'{place}: not valid YAML ({printable(str(problem))}). Write one "key: value" a line, indent with spaces, '
            "and quote text that holds a colon or a bracket."
        ) from error
    return tree.roots


def _add_event(event: Any, line: int, tree: _Tree, anchors: dict[str, Node]) -> None:
    here = Cell("", tree.source, line)
    if isinstance(event, events.AliasEvent):
        if event.anchor not in anchors:
            raise InvalidInput(
                f"{here.place}: *{printable(event.anchor)} refers to no anchor above. Quote it if it is text."
            )
        tree.add(anchors[event.anchor])
        return
    if event.tag not in _PLAIN_TAGS:
        raise InvalidInput(f"{here.place}: the tag {printable(event.tag[:60])} has no meaning in an order. Remove it.")
    node: Node
    if isinstance(event, events.ScalarEvent):
        is_null = not event.style and event.value in _NULLS
        tree.add(node := here if is_null else Cell(tidy(event.value), tree.source, line, decimal_mark="."))
    else:
        tree.open(node := Branch(here, isinstance(event, events.MappingStartEvent), anchored=bool(event.anchor)))
    if event.anchor:
        anchors[event.anchor] = node


def parse_json(text: str, source: str, first_line: int) -> list[Node]:
    """One JSON value, or several in a row. The json module judges the syntax; it keeps no lines or repeated keys."""
    _check_json(text, source, first_line)
    tree, line, position = _Tree(source), first_line, 0
    while found := _JSON_TOKEN.match(text, position):
        token, line = found[1], line + text.count("\n", position, found.start(1))
        if token in ("{", "["):
            tree.open(Branch(Cell("", source, line), token == "{"))
        elif token in ("}", "]"):
            tree.close()
        else:
            tree.add(_json_cell(token, source, line))
        line, position = line + token.count("\n"), found.end()
    return tree.roots


def _check_json(text: str, source: str, first_line: int) -> None:
    position = 0
    try:
        while (space := _SPACE.match(text, position)) and space.end() < len(text):
            _, position = _JSON_DECODER.raw_decode(text, space.end())
    except json.JSONDecodeError as error:
        place = f"{source}:{first_line + error.lineno - 1}"
        raise InvalidInput(f"{place}: not valid JSON ({error.msg}, column {error.colno}). Correct it there.") from error
    except RecursionError as error:
        raise _too_deep(f"{source}:{first_line}") from error


def _json_cell(token: str, source: str, line: int) -> Cell:
    if token.startswith('"'):
        return Cell(tidy(_JSON_DECODER.decode(token) if "\\" in token else token[1:-1]), source, line, decimal_mark=".")
    if token in ("true", "false"):
        return Cell(token, source, line, stored=token == "true")
    if token == "null":
        return Cell("", source, line)
    if not token[-1].isdigit():  # NaN and Infinity
        return Cell(token, source, line, problem=f"{token} stands for no value. Give one or leave the key out")
    try:
        number = float(token)
    except ValueError as error:
        raise InvalidInput(f"{source}:{line}: not valid JSON (two values run together). Separate them.") from error
    return Cell(token, source, line, stored=number if math.isfinite(number) else None)
