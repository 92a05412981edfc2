"""Expressions and text templates: how they are read, what they read, and how they fail."""

from __future__ import annotations

import ast
import math
import re
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any, TypeVar

from synth.findings import InvalidInput
from synth.knowledge.evaluation import QUERIES, Scope, evaluator, size, target_names
from synth.knowledge.functions import FUNCTIONS
from synth.knowledge.operations import Failure, described
from synth.knowledge.source import Node
from synth.schematic import Origin

T = TypeVar("T")

MAX_LENGTH = 4000
MAX_DEPTH = 100
CONSTANTS: dict[str, Any] = {"true": True, "false": False, "none": None, "null": None, "pi": math.pi}

_CAUSES = {
    ZeroDivisionError: "division by zero",
    OverflowError: "the number is too large",
    ValueError: "the operation has no result for these numbers",
    TypeError: "these values cannot be ranked together",
    RecursionError: "lists or rules are nested too deeply",
}
_FAILURES = (Failure, *_CAUSES)
_BRACE = re.compile(r"\{\{|\}\}|\{")
_TOKEN = re.compile(r"""'[^']*'|"[^"]*"|.""", re.DOTALL)


def place(origin: Origin) -> str:
    return f"{origin.file}:{origin.line}"


def cited(origin: Origin) -> str:
    return f'"{origin.rule}" ({place(origin)})'


def fault(origin: Origin, problem: str) -> InvalidInput:
    stop = "" if problem.endswith((".", "?")) else "."
    return InvalidInput(f'{place(origin)}: rule "{origin.rule}": {problem}{stop}')


class Expression:
    """Called with a scope. Whatever goes wrong becomes an `InvalidInput` with the rule, file and line."""

    def __init__(self, tree: ast.expr, origin: Origin) -> None:
        self.tree, self.origin = tree, origin
        try:
            self._evaluate = evaluator(tree)
        except _FAILURES as error:
            raise fault(origin, _CAUSES.get(type(error)) or str(error)) from error

    def __str__(self) -> str:
        if isinstance(self.tree, ast.JoinedStr):
            return '"' + "".join(_piece_as_written(piece) for piece in self.tree.values) + '"'
        return ast.unparse(self.tree)

    def __call__(self, scope: Scope) -> Any:
        try:
            return self._evaluate(scope)
        except _FAILURES as error:
            raise self._fault(error, scope) from error

    def then(self, convert: Callable[[Any], T], scope: Scope) -> T:
        """The value, passed through something that may refuse it."""
        try:
            return convert(self._evaluate(scope))
        except _FAILURES as error:
            raise self._fault(error, scope) from error

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The names it reads, from left to right."""
        return tuple(dict.fromkeys(node.id for node in free_names(self.tree)))

    @cached_property
    def calls(self) -> tuple[ast.Call, ...]:
        """Its calls of anything but the built-in functions."""
        nodes = (node for node in ast.walk(self.tree) if isinstance(node, ast.Call))
        return tuple(node for node in nodes if callee(node) not in FUNCTIONS and callee(node) != "known")

    @cached_property
    def size(self) -> int:
        return size(self.tree)

    def part(self, tree: ast.expr) -> Expression:
        return self if tree is self.tree else Expression(tree, self.origin)

    def clauses(self) -> list[Expression]:
        """Conditions that all hold exactly when this one does."""
        return [self.part(tree) for tree in _clauses(self.tree)]

    def readings(self, scope: Scope) -> dict[str, Any]:
        """The value of each name it reads, as far as they are computed."""
        found = {}
        for name in self.names:
            holder: Any = scope
            while isinstance(holder, Scope) and name not in holder:
                holder = holder.parent
            if name in holder:
                found[name] = holder[name]
        return found

    def _fault(self, error: Exception, scope: Scope) -> InvalidInput:
        readings = ", ".join(f"{name} = {described(value)}" for name, value in self.readings(scope).items())
        cause = _CAUSES.get(type(error)) or str(error)
        return fault(self.origin, f"{self!s:.200} fails{f' with {readings}' if readings else ''}: {cause}")


def callee(call: ast.Call) -> str:
    return getattr(call.func, "id", "")


def free_names(tree: ast.AST, bound: frozenset[str] = frozenset()) -> Iterator[ast.Name]:
    """The names that an expression takes from outside itself."""
    if isinstance(tree, ast.Name):
        if tree.id not in bound:
            yield tree
    elif isinstance(tree, ast.ListComp | ast.GeneratorExp):
        for loop in tree.generators:
            yield from free_names(loop.iter, bound)
            bound = bound.union(target_names(loop.target))
            for test in loop.ifs:
                yield from free_names(test, bound)
        yield from free_names(tree.elt, bound)
    elif isinstance(tree, ast.Call):
        for argument in () if callee(tree) == "given" else (*tree.args, *tree.keywords):
            yield from free_names(argument, bound)
    else:
        for child in ast.iter_child_nodes(tree):
            yield from free_names(child, bound)


def is_builtin(name: str) -> bool:
    return name in FUNCTIONS or name in QUERIES


def _clauses(tree: ast.expr) -> Iterator[ast.expr]:
    if isinstance(tree, ast.BoolOp) and isinstance(tree.op, ast.And):
        for value in tree.values:
            yield from _clauses(value)
    elif isinstance(tree, ast.Compare) and len(tree.ops) > 1:
        for left, op, right in zip((tree.left, *tree.comparators), tree.ops, tree.comparators, strict=False):
            yield ast.Compare(left, [op], [right])
    else:
        yield tree


def _piece_as_written(piece: ast.expr) -> str:
    return (
        "{" + ast.unparse(piece.value) + "}"
        if isinstance(piece, ast.FormattedValue)
        else str(getattr(piece, "value", ""))
    )


class _Constants(ast.NodeTransformer):
    def visit_Name(self, node: ast.Name) -> ast.expr:
        return ast.Constant(CONSTANTS[node.id]) if node.id in CONSTANTS else node


def parse_expression(text: str, node: Node) -> ast.expr:
    if len(text) > MAX_LENGTH:
        raise node.error(f"the expression is longer than {MAX_LENGTH:,} characters. Split it with let.")
    try:
        tree = ast.parse(f"({text.strip()}\n)", mode="eval").body  # in brackets it may span lines
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        raise node.error(
            f'"{" ".join(text.split()):.100}" is not an expression ({getattr(error, "msg", "it cannot be read")}). '
            "Compare with ==, and put text in quotes."
        ) from error
    level: list[ast.AST] = [tree]
    for _ in range(MAX_DEPTH):
        if not (level := [child for parent in level for child in ast.iter_child_nodes(parent)]):
            return _Constants().visit(tree)
    raise node.error(f"the expression nests more than {MAX_DEPTH} deep. Split it with let.")


def parse_text(text: str, node: Node) -> ast.expr:
    """Text with expressions in braces."""
    pieces: list[ast.expr] = []
    position = 0
    while brace := _BRACE.search(text, position):
        pieces.append(ast.Constant(text[position : brace.start()] + brace[0][1:]))
        position = brace.end()
        if brace[0] == "{":
            inside, spec, position = _braced(text, position, node)
            formatted = ast.JoinedStr([ast.Constant(spec)]) if spec else None
            pieces.append(ast.FormattedValue(parse_expression(inside, node), -1, formatted))
    pieces.append(ast.Constant(text[position:]))
    if all(isinstance(piece, ast.Constant) for piece in pieces):
        return ast.Constant("".join(map(_piece_as_written, pieces)))
    return ast.JoinedStr([piece for piece in pieces if getattr(piece, "value", None) != ""])


def _braced(text: str, start: int, node: Node) -> tuple[str, str, int]:
    """The expression after an opening brace, its format, and where the text goes on."""
    depth, colon = 0, None
    for token in _TOKEN.finditer(text, start):
        if token[0] == "}" and depth == 0 and text[start : token.start()].strip():
            end = token.start()
            return text[start : colon or end], text[colon + 1 : end] if colon else "", token.end()
        if token[0] == ":" and depth == 0:
            colon = colon or token.start()
        depth += (token[0] in "([{") - (token[0] in ")]}")
    raise node.error(f'a brace in "{text:.100}" is empty or not closed. Write {{{{ for a plain brace.')


def parse_value(node: Node) -> ast.expr:
    """Bare words are an expression and quoted ones are text; lists and mappings hold more of the same."""
    if isinstance(node.value, dict):
        return ast.Dict([ast.Constant(key) for key in node.value], [parse_value(v) for v in node.value.values()])
    if isinstance(node.value, list):
        elements = [parse_value(item) for item in node.value]
        is_comprehension = len(elements) == 1 and isinstance(elements[0], ast.GeneratorExp)
        return elements[0] if is_comprehension else ast.List(elements)
    if node.quoted:
        return parse_text(node.value, node)
    return ast.Constant(None) if node.value == "~" else parse_expression(node.text("a value"), node)
