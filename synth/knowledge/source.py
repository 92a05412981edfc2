"""Rule files as trees that remember each line, and whether a word was in quotes."""

from __future__ import annotations

import json
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from typing import Any

from ruamel.yaml import YAML, events
from ruamel.yaml.error import YAMLError

from synth.findings import InvalidInput, did_you_mean

MAX_BYTES = 5_000_000
MAX_NODES = 1_000_000
MAX_NESTING = 32


@dataclass(frozen=True, slots=True)
class Node:
    value: str | list[Node] | dict[str, Node]
    file: str
    line: int  # of a mapping's value, the line of its key
    quoted: bool = False
    size: int = 1  # with every alias written out

    @property
    def is_empty(self) -> bool:
        return not self.quoted and self.value in ("", "~", "null")

    def error(self, problem: str) -> InvalidInput:
        return InvalidInput(f"{self.file}:{self.line}: {problem}")

    def text(self, what: str) -> str:
        if not isinstance(self.value, str) or not self.value.strip():
            hint = " Put text that starts with a brace in quotes." if isinstance(self.value, dict) else ""
            raise self.error(f"expected {what}.{hint}")
        return self.value

    def entries(self) -> list[Node]:
        """The items of a list; anything else is a list of one."""
        return self.value if isinstance(self.value, list) else [self]

    def mapping(self, what: str, keys: Collection[str] | None = None, needs: Collection[str] = ()) -> dict[str, Node]:
        if not isinstance(self.value, dict):
            raise self.error(f'expected {what}, written as "key: value".')
        for key, node in self.value.items():
            if keys is not None and key not in keys:
                raise node.error(f'"{key}" is not a key of {what}.{did_you_mean(key, keys)}')
        for key in (key for key in needs if key not in self.value):
            raise self.error(f'{what} needs the key "{key}".')
        return self.value


def read_nodes(content: bytes, file: str) -> list[Node]:
    """The entries of the list that a file holds, over all its documents."""
    if len(content) > MAX_BYTES:
        raise InvalidInput(f"{file}: the file has {len(content):,} bytes and the limit is {MAX_BYTES:,}. Split it.")
    try:
        documents = _compose(YAML(typ="safe").parse(content.decode(json.detect_encoding(content))), file)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InvalidInput(f"{file}:{line}: this is not Unicode text. Save the file as UTF-8.") from error
    except YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        line = mark.line + 1 if mark else content.count(b"\n", 0, getattr(error, "position", 0)) + 1
        raise InvalidInput(
            f"{file}:{line}: not valid YAML ({getattr(error, 'problem', None) or getattr(error, 'reason', '')}). "
            "Check the indentation, quote text that has braces, and write an expression with brackets or quotes "
            'in a block after ">".'
        ) from error
    return [entry for document in documents if not document.is_empty for entry in document.entries()]


def _compose(stream: Iterator[Any], file: str) -> list[Node]:
    """From the parser's events, because its own composer recurses without a limit."""
    documents: list[Node] = []
    open_collections: list[tuple[Any, list[Node]]] = [(None, documents)]
    anchors: dict[str, Node] = {}
    for event in stream:
        node = Node("", file, event.start_mark.line + 1)
        if isinstance(event, events.CollectionStartEvent):
            if len(open_collections) > MAX_NESTING:
                raise node.error(f"nested more than {MAX_NESTING} deep. Flatten it.")
            open_collections.append((event, []))
            continue
        if isinstance(event, events.CollectionEndEvent):
            event, children = open_collections.pop()
            node = _collection(event, children, file)
        elif isinstance(event, events.ScalarEvent):
            node = Node(event.value, file, node.line, event.style in ("'", '"'))
        elif isinstance(event, events.AliasEvent):
            if event.anchor not in anchors:
                raise node.error(f"no anchor &{event.anchor} comes before this line.")
            node = anchors[event.anchor]
        else:
            continue
        if getattr(event, "tag", None):
            raise node.error('YAML tags are not used here. Write "not" instead of "!".')
        if event.anchor:
            anchors[event.anchor] = node
        open_collections[-1][1].append(node)
    return documents


def _collection(start: Any, children: list[Node], file: str) -> Node:
    is_mapping = isinstance(start, events.MappingStartEvent)
    if start.flow_style:
        children = _rejoined(children, is_mapping)
    node = Node(children, file, start.start_mark.line + 1, size=1 + sum(child.size for child in children))
    if node.size > MAX_NODES:
        raise node.error(f"more than {MAX_NODES:,} entries once the aliases are written out. Use let or a table.")
    return replace(node, value=_pairs(children)) if is_mapping else node


def _pairs(children: list[Node]) -> dict[str, Node]:
    merged: dict[str, Node] = {}
    pairs: dict[str, Node] = {}
    for key, value in zip(children[::2], children[1::2], strict=True):
        name = key.text("a plain word as the key")
        if name == "<<":
            for other in reversed(value.entries()):
                merged |= other.mapping("keys to merge")
        elif name in pairs:
            raise key.error(f'the key "{name}" is given twice. Keep one, or make a list.')
        else:
            pairs[name] = value if value.line == key.line else replace(value, line=key.line)
    return merged | pairs


def _rejoined(children: list[Node], is_mapping: bool) -> list[Node]:
    """Undoes YAML's split of `{n: max(a, b)}` at the comma."""
    joined: list[Node] = []
    pieces = iter(children)
    for node in pieces:
        last = joined[-1] if joined else None
        is_open = (
            last and not last.quoted and isinstance(last.value, str) and last.value.count("(") > last.value.count(")")
        )
        if last and is_open and isinstance(node.value, str) and not (is_mapping and len(joined) % 2):
            if is_mapping and not next(pieces).is_empty:
                raise last.error("this expression lacks a closing bracket.")
            joined[-1] = replace(last, value=f"{last.value}, {repr(node.value) if node.quoted else node.value}")
        else:
            joined.append(node)
    return joined
