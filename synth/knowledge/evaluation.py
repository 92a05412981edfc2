"""Turns a syntax tree into closures. Only the forms in `_FORMS` exist, so no expression can reach Python."""

from __future__ import annotations

import ast
import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any, Protocol

from synth.knowledge.functions import FUNCTIONS
from synth.knowledge.operations import (
    OPERATORS,
    Failure,
    Meter,
    as_text,
    bounded,
    described,
    field_of,
    item_of,
    items,
    joined,
    number,
    whole,
)

QUERIES = ("known", "given")  # take a name, not its value

_FORMAT = re.compile(r"\+?0?\d{0,2},?(d|(\.\d{1,2})?[efg%]?)")


class Absent(Failure):
    """A name has no value for this order."""


class Context(Protocol):
    """What all the scopes of one order share."""

    meter: Meter

    def is_given(self, field: str) -> bool: ...
    def call(self, name: str, arguments: list[Any], keywords: dict[str, Any]) -> Any: ...


class Scope(dict[str, Any]):
    """Names and their values. A `let` is computed when it is first read."""

    __slots__ = ("context", "lets", "parent")

    def __init__(self, parent: Mapping[str, Any], context: Context, lets: Mapping[str, Evaluator] | None = None):
        self.parent, self.context, self.lets = parent, context, lets

    def __missing__(self, name: str) -> Any:
        if self.lets and name in self.lets:
            value = self[name] = self.lets[name](self)
            return value
        return self.parent[name]

    def child(self, names: Mapping[str, Any], lets: Mapping[str, Evaluator] | None = None) -> Scope:
        scope = Scope(self, self.context, lets)
        scope.update(names)
        return scope


Evaluator = Callable[[Scope], Any]


def evaluator(tree: ast.AST) -> Evaluator:
    """Raises `Failure` for a form that the language does not have."""
    if type(tree) not in _FORMS:
        raise Failure(f'"{ast.unparse(tree):.60}" is not part of the rule language')
    return _FORMS[type(tree)](tree)


def size(tree: ast.AST) -> int:
    return sum(isinstance(node, ast.expr) for node in ast.walk(tree))


def unpacked(names: tuple[str, ...], value: Any) -> dict[str, Any]:
    if len(names) == 1:
        return {names[0]: value}
    if len(items(value)) != len(names):
        raise Failure(f"{', '.join(names)} needs lists of {len(names)}, not {described(value)}")
    return dict(zip(names, value, strict=True))


def target_names(target: ast.expr) -> tuple[str, ...]:
    parts = target.elts if isinstance(target, ast.Tuple) else [target]
    names = tuple(part.id for part in parts if isinstance(part, ast.Name))
    if len(names) < len(parts):
        raise Failure(f'"for" takes plain names, not "{ast.unparse(target):.60}"')
    return names


def _operator(node: ast.AST) -> Callable[[Any, Any, Meter], Any]:
    if type(node) not in OPERATORS:
        raise Failure('this operator is not in the rule language; use ** for powers, "and", "or", and == for "is"')
    return OPERATORS[type(node)]


def _constant(node: ast.Constant) -> Evaluator:
    if not isinstance(node.value, int | float | str | None):
        raise Failure(f'"{ast.unparse(node):.60}" is neither a number nor text')
    value = bounded(node.value) if isinstance(node.value, int | float) else node.value
    return lambda scope: value


def _name(node: ast.Name) -> Evaluator:
    name = node.id
    return lambda scope: scope[name]


def _attribute(node: ast.Attribute) -> Evaluator:
    record, name = evaluator(node.value), node.attr
    return lambda scope: field_of(record(scope), name)


def _subscript(node: ast.Subscript) -> Evaluator:
    container = evaluator(node.value)
    if not isinstance(node.slice, ast.Slice):
        index = evaluator(node.slice)
        return lambda scope: item_of(container(scope), index(scope))
    ends = [evaluator(end) if end else None for end in (node.slice.lower, node.slice.upper, node.slice.step)]

    def sliced(scope: Scope) -> Any:
        value, positions = container(scope), [whole(end(scope)) if end else None for end in ends]
        piece = (value if isinstance(value, str) else items(value))[slice(*positions)]
        scope.context.meter.spend(len(piece))
        return piece

    return sliced


def _binary(node: ast.BinOp) -> Evaluator:
    left, operation, right = evaluator(node.left), _operator(node.op), evaluator(node.right)
    return lambda scope: operation(left(scope), right(scope), scope.context.meter)


def _unary(node: ast.UnaryOp) -> Evaluator:
    operand = evaluator(node.operand)
    if isinstance(node.op, ast.Not):
        return lambda scope: not operand(scope)
    if isinstance(node.op, ast.Invert):
        raise Failure('~ is not in the rule language; use "not"')
    sign = -1 if isinstance(node.op, ast.USub) else 1
    return lambda scope: sign * number(operand(scope))


def _logical(node: ast.BoolOp) -> Evaluator:
    operands, decisive = [evaluator(value) for value in node.values], isinstance(node.op, ast.Or)

    def decided(scope: Scope) -> Any:
        for operand in operands:
            if bool(value := operand(scope)) is decisive:
                break
        return value

    return decided


def _comparison(node: ast.Compare) -> Evaluator:
    first = evaluator(node.left)
    links = [(_operator(op), evaluator(right)) for op, right in zip(node.ops, node.comparators, strict=True)]

    def compared(scope: Scope) -> bool:
        left = first(scope)
        for holds, operand in links:
            right = operand(scope)
            if not holds(left, right, scope.context.meter):
                return False
            left = right
        return True

    return compared


def _conditional(node: ast.IfExp) -> Evaluator:
    test, then, otherwise = evaluator(node.test), evaluator(node.body), evaluator(node.orelse)
    return lambda scope: then(scope) if test(scope) else otherwise(scope)


def _list(node: ast.List | ast.Tuple) -> Evaluator:
    elements = [evaluator(element) for element in node.elts]
    return lambda scope: [element(scope) for element in elements]


def _record(node: ast.Dict) -> Evaluator:
    if None in node.keys:
        raise Failure("** cannot spread a record; name its fields")
    pairs = [(evaluator(key), evaluator(value)) for key, value in zip(node.keys, node.values, strict=True) if key]
    return lambda scope: {as_text(key(scope), scope.context.meter): value(scope) for key, value in pairs}


def _generator(node: ast.ListComp | ast.GeneratorExp) -> Callable[[Scope], Iterator[Any]]:
    element, cost = evaluator(node.elt), size(node)
    loops = [(target_names(g.target), evaluator(g.iter), [evaluator(test) for test in g.ifs]) for g in node.generators]

    def generate(scope: Scope, depth: int = 0) -> Iterator[Any]:
        names, source, tests = loops[depth]
        inner, meter = scope.child({}), scope.context.meter
        for item in items(source(scope)):
            meter.spend(cost)
            inner.update(unpacked(names, item))
            if tests and not all(test(inner) for test in tests):
                continue
            if depth + 1 < len(loops):
                yield from generate(inner, depth + 1)
            else:
                yield element(inner)

    return generate


def _comprehension(node: ast.ListComp | ast.GeneratorExp) -> Evaluator:
    generate = _generator(node)
    return lambda scope: list(generate(scope))


def _text(node: ast.JoinedStr) -> Evaluator:
    pieces = [evaluator(value) for value in node.values]
    return lambda scope: joined([piece(scope) for piece in pieces], "", scope.context.meter)


def _formatted(node: ast.FormattedValue) -> Evaluator:
    value = evaluator(node.value)
    if node.format_spec is None:
        return lambda scope: as_text(value(scope), scope.context.meter)
    spec = "".join(str(getattr(piece, "value", "?")) for piece in getattr(node.format_spec, "values", ()))
    if not _FORMAT.fullmatch(spec):
        raise Failure(f'":{spec:.20}" is not a number format; use one such as :.2f, :02d or :,.0f')
    convert = whole if spec.endswith("d") else lambda x: float(number(x))
    return lambda scope: format(convert(value(scope)), spec if spec[-1:] in "defg%" or "." in spec else spec + ".12g")


def _query(node: ast.Call, query: str) -> Evaluator:
    if len(node.args) != 1 or node.keywords or (query == "given" and not isinstance(node.args[0], ast.Name)):
        raise Failure(f"{query} takes one name, without quotes")
    name, read = ast.unparse(node.args[0]), evaluator(node.args[0])

    def known(scope: Scope) -> bool:
        try:
            return read(scope) is not None
        except Absent:
            return False

    return known if query == "known" else lambda scope: scope.context.is_given(name)


def _call(node: ast.Call) -> Evaluator:
    if not isinstance(node.func, ast.Name) or any(keyword.arg is None for keyword in node.keywords):
        raise Failure(f'"{ast.unparse(node.func):.60}" cannot be called like this; call a function or table by name')
    name = node.func.id
    if name in QUERIES:
        return _query(node, name)
    function = FUNCTIONS.get(name)
    arguments = [
        _generator(argument)
        if function and function.lazy and index == 0 and isinstance(argument, ast.GeneratorExp)
        else evaluator(argument)
        for index, argument in enumerate(node.args)
    ]
    keywords = {str(keyword.arg): evaluator(keyword.value) for keyword in node.keywords}
    if function and not function.accepts(len(arguments), keywords):
        raise Failure(f"{name} does not take these arguments")

    def called(scope: Scope) -> Any:
        given = [argument(scope) for argument in arguments]
        named = {key: value(scope) for key, value in keywords.items()} if keywords else {}
        return (
            function.call(scope.context.meter, *given, **named) if function else scope.context.call(name, given, named)
        )

    return called


_FORMS: dict[type[ast.AST], Callable[[Any], Evaluator]] = {
    ast.Constant: _constant,
    ast.Name: _name,
    ast.Attribute: _attribute,
    ast.Subscript: _subscript,
    ast.BinOp: _binary,
    ast.UnaryOp: _unary,
    ast.BoolOp: _logical,
    ast.Compare: _comparison,
    ast.IfExp: _conditional,
    ast.List: _list,
    ast.Tuple: _list,
    ast.Dict: _record,
    ast.ListComp: _comprehension,
    ast.GeneratorExp: _comprehension,
    ast.JoinedStr: _text,
    ast.FormattedValue: _formatted,
    ast.Call: _call,
}
