"""All that is known about one product, indexed by name: its values, tables, functions and kinds of fact."""

from __future__ import annotations

import ast
import copy
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from synth.intake import OrderSchema
from synth.knowledge.expressions import Expression, callee, free_names
from synth.knowledge.rules import FACT_FIELDS, Addition, Demand, Pattern, Rule
from synth.knowledge.tables import Table


@dataclass(frozen=True, eq=False)
class Definition:
    """One `set` or `default` of a value."""

    rule: Rule
    expression: Expression
    is_default: bool


@dataclass(frozen=True, eq=False)
class Requirement:
    rule: Rule
    demand: Demand

    @cached_property
    def clauses(self) -> list[Expression]:
        return self.demand.condition.clauses()


def given(field: str) -> str:
    """Among the inputs of a value, whether the order has a field."""
    return f"given({field})"


class Product:
    def __init__(self, schema: OrderSchema, rules: Iterable[Rule], tables: Mapping[str, Table]) -> None:
        rules = sorted(rules, key=lambda rule: rule.name)  # so that nothing depends on where a rule is written
        self.schema, self.tables = schema, tables
        self.formulas = {name: formula for rule in rules for name, formula in rule.formulas.items()}
        self.definitions: dict[str, list[Definition]] = {name: [] for name in schema.fields}
        self.additions: dict[str, list[tuple[Rule, Addition]]] = defaultdict(list)
        for rule in rules:
            for is_default, values in ((False, rule.sets), (True, rule.defaults)):
                for name, expression in values.items():
                    self.definitions.setdefault(name, []).append(Definition(rule, expression, is_default))
            for addition in rule.additions:
                self.additions[addition.kind].append((rule, addition))
        self.additions = dict(self.additions)
        self.fields = {kind: _fields(addition for _, addition in pairs) for kind, pairs in self.additions.items()}
        self.rules = [self._qualified(rule) if rule.patterns else rule for rule in rules]

    @cached_property
    def requirements(self) -> list[Requirement]:
        """The rules' own, and for each `set` of an order's field, that the order does not say otherwise."""
        return [Requirement(rule, rule.demand) for rule in self.rules if rule.demand] + [
            self._agreement(name, definition)
            for name in self.schema.fields
            for definition in self.definitions[name]
            if not definition.is_default
        ]

    @cached_property
    def inputs(self) -> dict[str | Requirement, list[str]]:
        """The values that each value and each requirement reads."""
        inputs: dict[str | Requirement, list[str]] = {
            name: list(dict.fromkeys(read for d in definitions for read in self.values_read(d.rule, d.expression)))
            for name, definitions in self.definitions.items()
        }
        return inputs | {each: self.values_read(each.rule, each.demand.condition) for each in self.requirements}

    def values_read(self, rule: Rule, *expressions: Expression) -> list[str]:
        """By some expressions of a rule and by its `if`, looking through `let` and functions."""
        pending = [(e, rule.lets.keys() | rule.levels.keys()) for e in rule.with_lets(*expressions, *rule.conditions)]
        names, called = [], set()
        for expression, local in pending:
            names += [name for name in expression.names if name in self.definitions and name not in local]
            for call in expression.calls:
                if callee(call) == "given":
                    names.append(given(ast.unparse(call.args[0])))
                elif (formula := self.formulas.get(callee(call))) and formula not in called:
                    called.add(formula)
                    pending.append((formula.body, set(formula.parameters)))
        return list(dict.fromkeys(names))

    def is_open(self, kind: str) -> bool:
        """Whether facts of a kind can have fields that are known only when the rules run."""
        records = (addition.keys.get("attributes") for _, addition in self.additions.get(kind, ()))
        return any(record and not isinstance(record.tree, ast.Dict) for record in records)

    def _agreement(self, name: str, definition: Definition) -> Requirement:
        field, wanted = self.schema.fields[name], definition.expression
        is_given = Expression(ast.Call(ast.Name("given"), [ast.Name(name)], []), wanted.origin)
        rule = replace(definition.rule, conditions=(is_given, *definition.rule.conditions))
        unit = f" {field.unit}" if field.unit else ""
        before, after = f"{field.label} must be ", f"{unit} for this order, because {rule.name}."
        message = ast.JoinedStr([ast.Constant(before), ast.FormattedValue(wanted.tree, -1), ast.Constant(after)])
        condition = ast.Compare(ast.Name(name), [ast.Eq()], [wanted.tree])
        return Requirement(rule, Demand(wanted.part(condition), wanted.part(message), (name,), refuses=True))

    def _qualified(self, rule: Rule) -> Rule:
        return replace(rule, patterns=tuple(self._qualified_pattern(rule, pattern) for pattern in rule.patterns))

    def _qualified_pattern(self, rule: Rule, pattern: Pattern) -> Pattern:
        """Writes `index` in a `where` as `panel.index`."""
        if pattern.where is None:
            return pattern
        tree = copy.deepcopy(pattern.where.tree)
        owners = {node.value for node in ast.walk(tree) if isinstance(node, ast.Attribute)}
        elsewhere = {*rule.lets, *rule.levels, *self.definitions, *self.tables}

        def is_field(node: ast.Name) -> bool:
            if node in owners and rule.levels.get(node.id) == 1:
                return False
            return node.id in self.fields.get(pattern.kind, ()) or (
                self.is_open(pattern.kind) and node.id not in elsewhere
            )

        qualified = _Qualifier(pattern.name, set(filter(is_field, free_names(tree)))).visit(tree)
        return replace(pattern, where=pattern.where.part(qualified))


class _Qualifier(ast.NodeTransformer):
    def __init__(self, owner: str, fields: set[ast.Name]) -> None:
        self.owner, self.fields = owner, fields

    def visit_Name(self, node: ast.Name) -> ast.expr:
        return ast.Attribute(ast.Name(self.owner), node.id) if node in self.fields else node


def _fields(additions: Iterable[Addition]) -> dict[str, None]:
    """Every field that a kind has, with the value that it takes where it is not given."""
    names = list(FACT_FIELDS)
    for addition in additions:
        names += [*addition.tags, *addition.attributes]
        if (record := addition.keys.get("attributes")) and isinstance(record.tree, ast.Dict):
            names += [str(key.value) for key in record.tree.keys if isinstance(key, ast.Constant)]
    return dict.fromkeys(names)
