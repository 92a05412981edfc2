"""Checks that every name in a product's rules stands for exactly one thing, and that nothing depends on itself."""

from __future__ import annotations

import ast
from collections.abc import Collection, Iterable, Iterator, Mapping
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from synth.findings import InvalidInput, did_you_mean
from synth.knowledge.expressions import CONSTANTS, Expression, callee, cited, fault, is_builtin, place
from synth.knowledge.functions import FUNCTIONS
from synth.knowledge.product import Product
from synth.knowledge.rules import ADDED, Rule
from synth.schematic import KinematicPair, Origin


def name_problems(product: Product) -> Iterator[InvalidInput]:
    yield from _duplicates(product)
    for rule in product.rules:
        for expression in rule.expressions():
            yield from _unknown(product, expression, {*rule.lets, *rule.levels}, rule)
        for formula in rule.formulas.values():
            yield from _unknown(product, formula.body, formula.parameters, rule)
        yield from _unknown_words(product, rule)
        yield from _unbound(rule)
    yield from _circles(product)


def _duplicates(product: Product) -> Iterator[InvalidInput]:
    rules: dict[str, Rule] = {}
    formulas: dict[str, Origin] = {}
    for rule in product.rules:
        if (other := rules.setdefault(rule.name, rule)) is not rule:
            yield fault(rule.origin, f"the rule at {place(other.origin)} has the same name. Rename one")
        for name, formula in rule.formulas.items():
            origin = formula.body.origin
            if formulas.setdefault(name, origin) is not origin or is_builtin(name) or name in product.tables:
                yield fault(origin, f'there is a function or table "{name}" already. Rename one')
    for name, table in product.tables.items():
        if name in product.definitions or is_builtin(name):
            yield InvalidInput(f'{table.file}:1: there is a value or function "{name}" already. Rename the file.')


def _unknown(product: Product, expression: Expression, local: Collection[str], rule: Rule) -> Iterator[InvalidInput]:
    for name in expression.names:
        if name not in local and name not in product.definitions and name not in product.tables:
            fields = [f for p in rule.patterns if p.where is expression for f in product.fields.get(p.kind, ())]
            known = {*local, *product.definitions, *product.tables, *CONSTANTS, *fields}
            hint = did_you_mean(name, (other for other in known if not other.startswith(ADDED)))
            quote = " If it is text, put it in quotes." if isinstance(expression.tree, ast.Name) else ""
            yield fault(
                expression.origin, f'"{name}" is not known.{hint if "mean" in hint or not quote else ""}{quote}'
            )
    for call in expression.calls:
        if problem := _call_problem(product, call):
            yield fault(expression.origin, problem)


def _call_problem(product: Product, call: ast.Call) -> str | None:
    name, keywords = callee(call), [str(keyword.arg) for keyword in call.keywords]
    if name == "given":
        return _field_problem(product, ast.unparse(call.args[0]))
    if formula := product.formulas.get(name):
        fits = len(call.args) <= len(formula.parameters) and sorted(keywords) == sorted(
            formula.parameters[len(call.args) :]
        )
        return None if fits else f"call it as {name}({', '.join(formula.parameters)})"
    if table := product.tables.get(name):
        if not table.inputs:
            return f'{table.file} has no "if" or "along" column, so it is a list of rows and cannot be called'
        fits = len(call.args) == len(table.inputs) and keywords in ([], ["default"])
        return None if fits else f"call it as {name}({', '.join(table.inputs)})"
    return f'"{name}" is no function or table.{did_you_mean(name, {*FUNCTIONS, *product.formulas, *product.tables})}'


def _field_problem(product: Product, name: str) -> str | None:
    fields = product.schema.fields
    return None if name in fields else f'"{name}" is not a field of the order.{did_you_mean(name, fields)}'


def _unknown_words(product: Product, rule: Rule) -> Iterator[InvalidInput]:
    for pattern in (pattern for pattern in rule.patterns if pattern.kind not in product.fields):
        yield fault(pattern.origin, f'no rule adds a "{pattern.kind}".{did_you_mean(pattern.kind, product.fields)}')
    for name in (name for name in rule.shows if name not in product.definitions):
        yield fault(rule.origin, f'it shows "{name}", which is no value.{did_you_mean(name, product.definitions)}')
    for problem in filter(
        None, (_field_problem(product, name) for name in (rule.demand.change if rule.demand else ()))
    ):
        yield fault(rule.origin, problem)
    for actions, key, words in (
        (rule.connections, "pair", tuple(KinematicPair)),
        (rule.dimensions, "axis", tuple("xyz")),
    ):
        for expression in (action.keys[key] for action in actions):
            if isinstance(expression.tree, ast.Constant) and (word := expression.tree.value) not in words:
                yield fault(expression.origin, f'"{word!s}" is no {key}.{did_you_mean(str(word), words)}')


def _unbound(rule: Rule) -> Iterator[InvalidInput]:
    """Names that are read before the rule has bound them."""
    aliases = {alias for addition in rule.additions for alias in addition.aliases}
    bound = [*((p.name,) for p in rule.patterns), *(loop.names for loop in rule.loops)]
    readers = [(position + 1, pattern.where) for position, pattern in enumerate(rule.patterns)]
    readers += [(position, loop.source) for position, loop in enumerate(rule.loops, len(rule.patterns))]
    for position, expression in [*readers, *((len(bound), condition) for condition in rule.conditions)]:
        later = aliases.union(*bound[position:])
        for name in (name for name in (rule.reads(expression) if expression else ()) if name in later):
            yield fault(
                expression.origin if expression else rule.origin, f'"{name}" is read before it is bound. Move it up'
            )
    if circle := _circle({name: expression.names for name, expression in rule.lets.items()}):
        yield fault(rule.lets[circle[0]].origin, f"a let depends on itself: {' → '.join(circle)}. Rename or break it")


def _circles(product: Product) -> Iterator[InvalidInput]:
    if circle := _circle({name: map(callee, formula.body.calls) for name, formula in product.formulas.items()}):
        yield fault(product.formulas[circle[0]].body.origin, f"a function calls itself: {' → '.join(circle)}")
    if circle := _circle({name: product.inputs[name] for name in product.definitions}):
        origins = [
            next(
                d.expression.origin
                for d in product.definitions[name]
                if read in product.values_read(d.rule, d.expression)
            )
            for name, read in pairwise(circle)
        ]
        yield fault(
            origins[0],
            f"values depend on each other in a cycle: {' → '.join(circle)}, "
            f"through {', '.join(dict.fromkeys(map(cited, origins)))}. Give one of them another name or another source",
        )


def _circle(reads: Mapping[str, Iterable[str]]) -> list[str]:
    """Names of which each reads the next, ending with the first again."""
    try:
        TopologicalSorter(reads).prepare()
    except CycleError as error:
        return error.args[1][::-1]
    return []
