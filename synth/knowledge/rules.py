"""A rule once it is read."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from synth.knowledge.evaluation import Scope
from synth.knowledge.expressions import Expression
from synth.schematic import Origin

FACT_FIELDS = ("name", "part", "parent", "path", "ground")
ADDED = "the added "  # before a kind, the name under which connections find what their own rule has added


@dataclass(frozen=True)
class Shown:
    """How a value appears on the order form."""

    label: str
    unit: str | None = None


@dataclass(frozen=True, eq=False)
class Formula:
    """A function that a rule defines."""

    parameters: tuple[str, ...]
    body: Expression


@dataclass(frozen=True, eq=False)
class Demand:
    """A rule's `require` or `prefer`."""

    condition: Expression
    message: Expression
    change: tuple[str, ...]
    refuses: bool


@dataclass(frozen=True, eq=False)
class Pattern:
    name: str
    kind: str
    where: Expression | None
    origin: Origin


@dataclass(frozen=True, eq=False)
class Loop:
    names: tuple[str, ...]
    source: Expression


@dataclass(frozen=True, eq=False)
class Action:
    """One entry of `connect` or `dimension`."""

    origin: Origin
    conditions: tuple[Expression, ...]
    keys: Mapping[str, Expression]
    ends: tuple[Expression, ...] = ()

    def expressions(self) -> Iterator[Expression]:
        yield from (*self.conditions, *self.keys.values(), *self.ends)


@dataclass(frozen=True, eq=False)
class Addition(Action):
    """One entry of `add`. Its `keys` are those that the language reserves."""

    kind: str = ""
    aliases: tuple[str, ...] = ()
    tags: Mapping[str, Expression] = field(default_factory=dict)
    attributes: Mapping[str, Expression] = field(default_factory=dict)

    def expressions(self) -> Iterator[Expression]:
        yield from (*super().expressions(), *self.tags.values(), *self.attributes.values())


@dataclass(frozen=True, eq=False)
class Rule:
    origin: Origin
    source: str | None = None
    conditions: tuple[Expression, ...] = ()
    lets: Mapping[str, Expression] = field(default_factory=dict)
    sets: Mapping[str, Expression] = field(default_factory=dict)
    defaults: Mapping[str, Expression] = field(default_factory=dict)
    shows: Mapping[str, Shown] = field(default_factory=dict)
    formulas: Mapping[str, Formula] = field(default_factory=dict)
    demand: Demand | None = None
    patterns: tuple[Pattern, ...] = ()
    loops: tuple[Loop, ...] = ()
    additions: tuple[Addition, ...] = ()
    connections: tuple[Action, ...] = ()
    dimensions: tuple[Action, ...] = ()

    @property
    def name(self) -> str:
        return self.origin.rule

    @property
    def actions(self) -> tuple[Action, ...]:
        return (*self.additions, *self.connections, *self.dimensions)

    @cached_property
    def levels(self) -> dict[str, int]:
        """When each name of the rule is bound: 1 by the match, then one more by each loop. Values are at 0."""
        levels = {pattern.name: 1 for pattern in self.patterns}
        levels |= {name: level for level, loop in enumerate(self.loops, 2) for name in loop.names}
        return levels | {alias: len(self.loops) + 1 for addition in self.additions for alias in addition.aliases}

    @cached_property
    def lets_by_level(self) -> list[dict[str, Expression]]:
        """Each `let` lives as far out as it can, so that it is computed once for all the firings that share it."""
        levels: list[dict[str, Expression]] = [{} for _ in range(len(self.loops) + 2)]
        for name, expression in self.lets.items():
            levels[self.level(expression)][name] = expression
        return levels

    @cached_property
    def conditions_by_level(self) -> list[list[Expression]]:
        """No clause moves ahead of an earlier one, which may be its guard."""
        levels: list[list[Expression]] = [[] for _ in range(len(self.loops) + 2)]
        level = 0
        for clause in (clause for condition in self.conditions for clause in condition.clauses()):
            level = max(level, self.level(clause))
            levels[level].append(clause)
        return levels

    def level(self, expression: Expression) -> int:
        return max((self.levels.get(name, 0) for name in self.reads(expression)), default=0)

    def with_lets(self, *expressions: Expression) -> list[Expression]:
        """Some expressions and every `let` behind them."""
        found, seen = list(expressions), set()
        for expression in found:
            for name in expression.names:
                if name in self.lets and name not in seen:
                    seen.add(name)
                    found.append(self.lets[name])
        return found

    def reads(self, *expressions: Expression) -> list[str]:
        """The names that some expressions read, looking through each `let`."""
        names = (name for expression in self.with_lets(*expressions) for name in expression.names)
        return [name for name in dict.fromkeys(names) if name not in self.lets]

    def scope(self, values: Scope) -> Scope:
        return values.child({}, self.lets_by_level[0]) if self.lets else values

    def applies(self, scope: Scope, level: int = 0) -> bool:
        return all(condition(scope) for condition in self.conditions_by_level[level])

    def expressions(self) -> Iterator[Expression]:
        """All but the bodies of its functions, which see none of the rule's names."""
        yield from (*self.conditions, *self.lets.values(), *self.sets.values(), *self.defaults.values())
        yield from (self.demand.condition, self.demand.message) if self.demand else ()
        yield from (pattern.where for pattern in self.patterns if pattern.where)
        yield from (loop.source for loop in self.loops)
        yield from (expression for action in self.actions for expression in action.expressions())
