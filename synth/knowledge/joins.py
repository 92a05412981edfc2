"""Compiles the `when` of a rule into conditions for the network.

The network compares plain properties. So each side of an `==` becomes a property that is computed once for each fact,
and the network joins on those by hash.
"""

from __future__ import annotations

import ast
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from synth.findings import InvalidInput
from synth.knowledge.evaluation import Scope
from synth.knowledge.expressions import Expression
from synth.knowledge.network import MAX_TESTS, Condition
from synth.knowledge.operations import Fact, Meter, join_key
from synth.knowledge.rules import Pattern, Rule


@dataclass
class Slot:
    """One pattern of a rule, and the properties that a fact needs in order to fill it."""

    rule: Rule
    pattern: Pattern
    filters: list[Expression] = field(default_factory=list)  # the clauses that read no other fact
    properties: list[tuple[str, Expression, bool]] = field(default_factory=list)  # name, value, whether a truth

    def describe(self, fact: Fact, rule_scope: Scope, properties: dict[str, Hashable]) -> None:
        scope = rule_scope.child({self.pattern.name: fact}, self.rule.lets_by_level[1])
        key: Callable[[Any], Hashable] = partial(join_key, meter=scope.context.meter)
        try:
            for name, expression, is_truth in self.properties:
                properties[name] = expression.then(bool if is_truth else key, scope)
        except InvalidInput:
            if all(clause(scope) for clause in self.filters):  # else a clause guards what failed
                raise


class Join:
    def __init__(self, rule: Rule) -> None:
        self.rule = rule
        self.slots = [Slot(rule, pattern) for pattern in rule.patterns]
        self.remainder: list[Expression] = []  # clauses that are tested on each match
        self._positions = {pattern.name: position for position, pattern in enumerate(rule.patterns)}
        self.conditions = [self._condition(position) for position in range(len(self.slots))]

    def scope(self, facts: Sequence[Fact], rule_scope: Scope) -> Scope:
        return rule_scope.child(dict(zip(self._positions, facts, strict=False)), self.rule.lets_by_level[1])

    def _facts_read(self, expression: Expression) -> set[int]:
        return {self._positions[name] for name in self.rule.reads(expression) if name in self._positions}

    def _property(self, position: int, expression: Expression, is_truth: bool = False) -> str:
        slot = self.slots[position]
        name = f"{self.rule.name}/{position}/{len(slot.properties)}"
        slot.properties.append((name, expression, is_truth))
        return name

    def _condition(self, position: int) -> Condition:
        slot = self.slots[position]
        equals: list[tuple[str, Hashable]] = []
        joins: list[tuple[str, int, str]] = []
        for clause in slot.pattern.where.clauses() if slot.pattern.where else ():
            own, other = self._sides(clause, position)
            if is_filter := self._facts_read(clause) <= {position}:
                slot.filters.append(clause)
            if len(equals) + len(joins) == MAX_TESTS:
                self.remainder.append(clause)
            elif own and other and isinstance(other.tree, ast.Constant):
                equals.append((self._property(position, own), join_key(other.tree.value, Meter())))
            elif is_filter:
                equals.append((self._property(position, clause, is_truth=True), True))
            elif own and other and len(earlier := self._facts_read(other)) == 1 and max(earlier) < position:
                joins.append((self._property(position, own), max(earlier), self._property(max(earlier), other)))
            else:
                self.remainder.append(clause)
        if not equals and not joins:  # still a test, so that a rule whose `if` is false matches nothing
            equals.append((self._property(position, Expression(ast.Constant(True), slot.pattern.origin)), True))
        return Condition(slot.pattern.kind, tuple(equals), tuple(joins))

    def _sides(self, clause: Expression, position: int) -> tuple[Expression | None, Expression | None]:
        """Of an `==`, the side that reads only this pattern's fact, and the other."""
        if isinstance(clause.tree, ast.Compare) and isinstance(clause.tree.ops[0], ast.Eq):
            left, right = clause.part(clause.tree.left), clause.part(clause.tree.comparators[0])
            for own, other in ((left, right), (right, left)):
                if self._facts_read(own) == {position}:
                    return own, other
        return None, None
