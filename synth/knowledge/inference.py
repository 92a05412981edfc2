"""Finds type errors before any order runs. It reports only what is certain; what it cannot tell, it lets pass."""

from __future__ import annotations

import ast
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from synth.findings import InvalidInput, did_you_mean
from synth.intake import OrderField
from synth.knowledge.evaluation import target_names
from synth.knowledge.expressions import Expression, callee, fault
from synth.knowledge.functions import FUNCTIONS
from synth.knowledge.product import Product
from synth.knowledge.rules import ADDED, FACT_FIELDS, Rule
from synth.knowledge.tables import Table

_MAX_DEPTH = 12  # of names behind names, so that a long chain of values cannot exhaust the stack


@dataclass(frozen=True)
class Type:
    name: str | None = None  # number, boolean, text, list, record, fact or none; None if it cannot be told
    words: frozenset[str] | None = None  # all the texts that it can be
    is_choice: bool = False  # the words come from the order's schema
    item: Type | None = None
    fields: Mapping[str, Type] | None = field(default=None, hash=False)
    kind: str | None = None
    places: tuple[Type, ...] = ()  # of each item, if the list is written out

    @property
    def family(self) -> str | None:
        return {"boolean": "number", "none": None}.get(self.name or "", self.name)

    def __str__(self) -> str:
        return {"text": "text", "boolean": "true or false"}.get(self.name or "", f"a {self.name}")


ANY, NUMBER, BOOLEAN, TEXT, NONE = Type(), Type("number"), Type("boolean"), Type("text"), Type("none")

Lookup = Callable[[str], Type]


def union(types: Iterable[Type]) -> Type:
    some = [each for each in types if each.name != "none"]
    if not some or any(each.name != some[0].name for each in some):
        return ANY
    if all(each == some[0] for each in some):
        return some[0]
    known = [each.words for each in some if each.words is not None]
    is_even = len({len(each.places) for each in some}) == 1
    places = tuple(map(union, zip(*(each.places for each in some), strict=True))) if is_even else ()
    return Type(some[0].name, frozenset().union(*known) if len(known) == len(some) else None, places=places)


def _unpacked(source: Type, count: int) -> tuple[Type, ...]:
    """The types of the `count` names that a loop gives each item of `source`."""
    item = source.item or ANY
    return (item,) if count == 1 else item.places if len(item.places) == count else (ANY,) * count


def literal(value: Any) -> Type:
    if isinstance(value, str):
        return Type("text", frozenset({value}))
    return NONE if value is None else BOOLEAN if isinstance(value, bool) else NUMBER


def _of_field(order_field: OrderField) -> Type:
    if order_field.choices:
        return Type("text", frozenset(order_field.choices), is_choice=True)
    return NUMBER if order_field.is_numeric else Type(order_field.type)


def _of_row(table: Table) -> Type:
    names = (*table.inputs, *table.results)
    return Type("record", fields={name: union(literal(row[name]) for row in table.records) for name in names})


class TypeCheck:
    def __init__(self, product: Product) -> None:
        self.product = product
        self.errors: list[InvalidInput] = []
        self.doubts: list[InvalidInput] = []  # conditions that can never hold
        self._rows = {name: _of_row(table) for name, table in product.tables.items()}
        self._known: dict[Hashable, Type] = {}
        self._depth = 0
        for rule in product.rules:
            self._check_rule(rule)

    def of(self, expression: Expression, rule: Rule) -> Type:
        return self._once(
            expression, lambda: _Reading(self, expression).of(expression.tree, lambda n: self._local(n, rule))
        )

    def of_value(self, name: str) -> Type:
        if name in self.product.schema.fields:
            return _of_field(self.product.schema.fields[name])
        if name in self._rows:
            return Type("list", item=self._rows[name])
        return union(self.of(each.expression, each.rule) for each in self.product.definitions.get(name, ()))

    def of_fact_field(self, kind: str, name: str) -> Type:
        if name in FACT_FIELDS:
            return BOOLEAN if name == "ground" else TEXT
        sources = [
            (rule, {**each.tags, **each.attributes}.get(name), each) for rule, each in self.product.additions[kind]
        ]
        if any("attributes" in each.keys for _, _, each in sources):
            return ANY
        return union(self.of(expression, rule) for rule, expression, _ in sources if expression)

    def of_call(self, name: str) -> Type:
        if table := self.product.tables.get(name):
            row = self._rows[name]
            return (row.fields or {})[table.results[0]] if len(table.results) == 1 else row
        if formula := self.product.formulas.get(name):
            body, parameters = formula.body, formula.parameters
            return self._once(
                body, lambda: _Reading(self, body).of(body.tree, lambda n: ANY if n in parameters else self.of_value(n))
            )
        return BOOLEAN if name in ("known", "given") else ANY

    def _once(self, key: Hashable, infer: Callable[[], Type]) -> Type:
        if key not in self._known and self._depth < _MAX_DEPTH:
            self._known[key] = ANY  # for a fact that is made from one of its own kind
            self._depth += 1
            self._known[key] = infer()
            self._depth -= 1
        return self._known.get(key, ANY)

    def _local(self, name: str, rule: Rule) -> Type:
        if name in rule.lets:
            return self.of(rule.lets[name], rule)
        kinds = [p.kind for p in rule.patterns if p.name == name] + [
            a.kind for a in rule.additions if name in a.aliases
        ]
        if kinds:
            return (
                Type("fact", kind=kinds[0]) if kinds[0] in self.product.fields and not name.startswith(ADDED) else ANY
            )
        for loop in (loop for loop in rule.loops if name in loop.names):
            return _unpacked(self.of(loop.source, rule), len(loop.names))[loop.names.index(name)]
        return self.of_value(name)

    def _check_rule(self, rule: Rule) -> None:
        for expression in rule.expressions():
            self.of(expression, rule)
        for name in rule.formulas:
            self.of_call(name)
        for loop in rule.loops:
            self._expect(loop.source, rule, Type("list"), "for_each")
        for action in rule.actions:
            for key, wanted in (("ground", BOOLEAN), ("cut", BOOLEAN), ("position", NUMBER), ("limits", Type("list"))):
                if key in action.keys:
                    self._expect(action.keys[key], rule, wanted, key)
        for name, expression in (*rule.sets.items(), *rule.defaults.items()):
            if order_field := self.product.schema.fields.get(name):
                self._expect(expression, rule, _of_field(order_field), name)

    def _expect(self, expression: Expression, rule: Rule, wanted: Type, what: str) -> None:
        found = self.of(expression, rule)
        if found.family and found.family != wanted.family:
            hint = " Remove the quotes to make it an expression." if found.name == "text" else ""
            self.errors.append(fault(expression.origin, f"{what} must be {wanted}, but {expression} is {found}.{hint}"))
        elif (
            wanted.words
            and isinstance(expression.tree, ast.Constant)
            and found.words
            and not found.words <= wanted.words
        ):
            hint = did_you_mean(min(found.words), wanted.words)
            self.errors.append(fault(expression.origin, f"{expression} is not a choice of {what}.{hint}"))


class _Reading:
    """The types within one expression."""

    def __init__(self, check: TypeCheck, expression: Expression) -> None:
        self.check, self.origin = check, expression.origin

    def of(self, node: ast.expr, names: Lookup) -> Type:
        match node:
            case ast.Constant(value):
                return literal(value)
            case ast.Name(name):
                return names(name)
            case ast.Attribute(owner, name):
                return self._field(owner, self.of(owner, names), name)
            case ast.BinOp():
                return self._arithmetic(node, names)
            case ast.Compare():
                return self._comparison(node, names)
            case ast.Call():
                return self._call(node, names)
            case ast.ListComp() | ast.GeneratorExp():
                return self._comprehension(node, names)
        return self._composite(node, [self.of(c, names) for c in ast.iter_child_nodes(node) if isinstance(c, ast.expr)])

    def _composite(self, node: ast.expr, parts: list[Type]) -> Type:
        match node:
            case ast.UnaryOp(op, operand):
                return BOOLEAN if isinstance(op, ast.Not) else self._number(operand, parts[0])
            case ast.BoolOp():
                return union(parts)
            case ast.IfExp():
                return union(parts[1:])
            case ast.List() | ast.Tuple():
                return Type("list", item=union(parts), places=tuple(parts))
            case ast.Subscript(_, index) if parts[0].name == "list":
                return replace(parts[0], places=()) if isinstance(index, ast.Slice) else parts[0].item or ANY
            case ast.FormattedValue() if parts[0].name == "text":
                return parts[0]
            case ast.JoinedStr() if len(parts) == 1 and parts[0].name == "text":
                return parts[0]
        return {ast.JoinedStr: TEXT, ast.Dict: Type("record")}.get(type(node), ANY)

    def _error(self, problem: str) -> Type:
        self.check.errors.append(fault(self.origin, problem))
        return ANY

    def _number(self, node: ast.expr, found: Type) -> Type:
        if found.family not in (None, "number"):
            self._error(f"{ast.unparse(node):.60} is {found}, where a number is needed")
        return NUMBER

    def _field(self, node: ast.expr, owner: Type, name: str) -> Type:
        product = self.check.product
        known = product.fields[owner.kind] if owner.kind and not product.is_open(owner.kind) else owner.fields
        if known is not None and name not in known:
            return self._error(f'{ast.unparse(node):.60} has no field "{name}".{did_you_mean(name, known)}')
        if owner.family not in (None, "record", "fact"):
            return self._error(f'{ast.unparse(node):.60} is {owner}, so it has no field "{name}"')
        return self.check.of_fact_field(owner.kind, name) if owner.kind else (owner.fields or {}).get(name, ANY)

    def _arithmetic(self, node: ast.BinOp, names: Lookup) -> Type:
        left, right = self.of(node.left, names), self.of(node.right, names)
        families = {left.family, right.family}
        if isinstance(node.op, ast.Add) and families - {None} in ({"text"}, {"list"}, set()):
            return Type(left.family or right.family)
        if isinstance(node.op, ast.Mult) and families & {"list", None}:
            return Type("list") if "list" in families else ANY
        self._number(node.left, left)
        return self._number(node.right, right)

    def _comparison(self, node: ast.Compare, names: Lookup) -> Type:
        sides = [(side, self.of(side, names)) for side in (node.left, *node.comparators)]
        for (one, left), op, (other, right) in zip(sides, node.ops, sides[1:], strict=False):
            if isinstance(op, ast.In | ast.NotIn):
                right = right.item or ANY
            if left.family and right.family and left.family != right.family:
                self._error(
                    f"{ast.unparse(one):.60} is {left} and cannot be compared with {ast.unparse(other):.60} ({right})"
                )
            elif not isinstance(op, ast.Lt | ast.LtE | ast.Gt | ast.GtE):
                self._words(one, left, other, right)
                self._words(other, right, one, left)
        return BOOLEAN

    def _words(self, subject: ast.expr, possible: Type, other: ast.expr, written: Type) -> None:
        entries = other.elts if isinstance(other, ast.List | ast.Tuple) else [other]
        if "none" in (possible.words or ()) and any(isinstance(e, ast.Constant) and e.value is None for e in entries):
            problem = f'a bare none means no value, but {ast.unparse(subject):.60} can be the word "none". Quote it'
            self.check.doubts.append(fault(self.origin, problem))
        if (
            isinstance(other, ast.Constant | ast.List | ast.Tuple)
            and possible.words
            and not isinstance(subject, ast.Constant)
        ):
            for word in sorted((written.words or frozenset()) - possible.words):
                problem = f'{ast.unparse(subject):.60} is never "{word}".{did_you_mean(word, possible.words)}'
                (self.check.errors if possible.is_choice else self.check.doubts).append(fault(self.origin, problem))

    def _call(self, node: ast.Call, names: Lookup) -> Type:
        name, arguments = callee(node), [self.of(argument, names) for argument in node.args]
        defaults = [found for k in node.keywords if (found := self.of(k.value, names)) and k.arg == "default"]
        if name not in FUNCTIONS:
            self._check_inputs(node, arguments)
            return union([self.check.of_call(name), *defaults])
        gives = FUNCTIONS[name].gives
        if gives == "number" and name not in ("len", "sum"):
            for argument, found in zip(node.args, arguments, strict=True):
                self._number(argument, found)
        if name in ("list", "sorted", "reversed", "unique") and arguments:
            return Type("list", item=arguments[0].item)
        if gives is None and (name == "first" or len(arguments) == 1):
            return union([arguments[0].item or ANY, *arguments[1:], *defaults])
        return union(arguments) if gives is None else replace(Type(gives), item=NUMBER if name == "range" else None)

    def _check_inputs(self, node: ast.Call, arguments: list[Type]) -> None:
        table = self.check.product.tables.get(callee(node))
        for column, (name, argument, found) in enumerate(
            zip(table.inputs, node.args, arguments, strict=False) if table else ()
        ):
            tests = [row.tests[column] for row in table.rows] if table else []
            if table and (name == table.along or any(test.intervals and not test.words for test in tests)):
                self._number(argument, found)
            elif found.name == "number" and any(test.words and not test.intervals for test in tests):
                self._error(
                    f'{ast.unparse(argument):.60} is a number, but the column "{name}" of {callee(node)} holds words'
                )

    def _comprehension(self, node: ast.ListComp | ast.GeneratorExp, outer: Lookup) -> Type:
        bound: dict[str, Type] = {}

        def names(name: str) -> Type:
            return bound[name] if name in bound else outer(name)

        for loop in node.generators:
            source, targets = self.of(loop.iter, names), target_names(loop.target)
            if source.family not in (None, "list"):
                self._error(f'{ast.unparse(loop.iter):.60} is {source}, but "for" needs a list')
            bound |= dict(zip(targets, _unpacked(source, len(targets)), strict=True))
            for test in loop.ifs:
                self.of(test, names)
        return Type("list", item=self.of(node.elt, names))
