"""The nearest value of one field of an order that passes some requirements."""

from __future__ import annotations

import ast
import math
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from graphlib import TopologicalSorter
from typing import Any

from synth.findings import InvalidInput
from synth.intake import OrderField, Value
from synth.knowledge.derivation import Derivation
from synth.knowledge.expressions import Expression
from synth.knowledge.operations import Meter, floor, stored
from synth.knowledge.product import Product, Requirement, given

MAX_HOPS = 12

_ROUND_STEPS = (5, 10, 25, 50, 100)
_MAX_LANDMARKS = 24

Subject = str | Requirement


@dataclass(frozen=True)
class Suggestion:
    field: OrderField
    value: Value
    onwards: int  # -1 or 1 if values further down or up pass too, else 0


@dataclass(frozen=True)
class _Obstacle:
    """A clause that is false, or without one, a value or requirement that cannot be computed."""

    subject: Subject
    clause: Expression | None = None


class Dependencies:
    """What depends on what, so that trying a value recomputes little."""

    def __init__(self, product: Product) -> None:
        self.product = product
        order = TopologicalSorter[Subject](product.inputs).static_order()
        self._rank = {subject: rank for rank, subject in enumerate(order)}
        self._downstream: dict[str, dict[Subject, None]] = {}
        self._between: dict[tuple[str, Subject], list[Subject]] = {}

    def upstream(self, subject: Subject) -> list[str]:
        """The nearest first."""
        found = list(self.product.inputs[subject])
        seen = set(found)
        for name in found:
            fresh = [other for other in self.product.inputs.get(name, ()) if other not in seen]
            seen.update(fresh)
            found += fresh
        return found

    def leading_to(self, name: str) -> list[str]:
        """A value and all that it depends on, each after its inputs."""
        return sorted({name, *self.upstream(name)} & self.product.definitions.keys(), key=self._rank.__getitem__)

    def downstream(self, field: str) -> dict[Subject, None]:
        """The field and all that depends on it, each after its inputs."""
        if field not in self._downstream:
            changed: dict[Subject, None] = {field: None}
            for subject in self._rank:
                if any(name in changed or name == given(field) for name in self.product.inputs.get(subject, ())):
                    changed[subject] = None
            self._downstream[field] = changed
        return self._downstream[field]

    def between(self, field: str, subject: Subject) -> list[Subject]:
        if (field, subject) not in self._between:
            needed = {subject, *self.upstream(subject)}
            self._between[field, subject] = [step for step in self.downstream(field) if step in needed]
        return self._between[field, subject]


class _Trial:
    """The order with one field changed. It is derived only as far as it is asked."""

    def __init__(self, search: Search, value: Value) -> None:
        base, self._name = search.base, search.field.name
        self._dependencies = search.dependencies
        self._settled: set[Subject] = set()
        self.values = Derivation(base.product, {**base.fields, self._name: value}, search.meter)
        self.values.update(search.unchanged)
        self.values.faults.update(search.unchanged_faults)

    def _settle(self, subject: Subject) -> None:
        for step in self._dependencies.between(self._name, subject):
            if step not in self._settled:
                self._settled.add(step)
                self.values.settle(step)

    def obstacle(self, subject: Subject) -> _Obstacle | None:
        self._settle(subject)
        if subject in self.values.faults:
            return _Obstacle(subject)
        if isinstance(subject, str) or not subject.demand.refuses or self.values.verdicts.get(subject, True):
            return None
        return self.unmet(subject)

    def unmet(self, requirement: Requirement) -> _Obstacle | None:
        self._settle(requirement)
        if self.values.verdicts.get(requirement, requirement not in self.values.faults):
            return None
        false = (clause for clause in requirement.clauses if not self.read(requirement, clause))
        return _Obstacle(requirement, next(false, None))

    def clears(self, obstacle: _Obstacle) -> bool:
        subject = obstacle.subject
        self._settle(subject)
        if obstacle.clause is None or isinstance(subject, str):
            return subject not in self.values.faults
        return self.values.verdicts.get(subject, subject not in self.values.faults) or bool(
            len(subject.clauses) > 1 and self.read(subject, obstacle.clause)
        )

    def read(self, requirement: Requirement, expression: Expression) -> Any:
        try:
            return expression(requirement.rule.scope(self.values.scope))
        except InvalidInput:
            return None


class Search:
    """Moves one field of an order from obstacle to obstacle, so that it finds even a narrow window between two."""

    def __init__(self, base: Derivation, dependencies: Dependencies, field: OrderField, meter: Meter) -> None:
        self.base, self.dependencies, self.field, self.meter = base, dependencies, field, meter
        self._changed = dependencies.downstream(field.name)
        self.unchanged = {name: value for name, value in base.items() if name not in self._changed}
        self.unchanged_faults = {key: error for key, error in base.faults.items() if key not in self._changed}
        self._trials: dict[Value, _Trial] = {}
        self._crossings: dict[tuple[_Obstacle, int, int], int | None] = {}
        low, high = field.bounds
        span = min(high - low, max(abs(self._current or 1), 1) * 10) or 1
        self._unit = 1 if field.type == "integer" else min(1, 10 ** (math.floor(math.log10(span)) - 3))
        self._ends = {-1: -floor(-low / self._unit), 1: floor(high / self._unit)}

    @property
    def _current(self) -> float:
        value = self.base.get(self.field.name)
        return value if isinstance(value, int | float) else self.field.bounds[0]

    def nearest(self, meets: Collection[Requirement], ignoring: Collection[Subject] | None) -> Suggestion | None:
        """A value that `meets` some requirements and breaks no other but those in `ignoring`; None ignores all."""
        if any(requirement not in self._changed for requirement in meets):
            return None
        others = [] if ignoring is None else [subject for subject in self._changed if subject not in ignoring]
        others.sort(key=lambda subject: isinstance(subject, str))  # a requirement says more than the fault it guards

        def obstacle(value: Value) -> _Obstacle | None:
            trial = self._trial(value)
            return next(filter(None, map(trial.unmet, meets)), None) or next(
                filter(None, map(trial.obstacle, others)), None
            )

        if not self.field.is_numeric:
            passing = (option for option in self.field.options if not obstacle(option))
            return next((Suggestion(self.field, option, 0) for option in passing), None)
        found = [(at, way) for way in (-1, 1) if (at := self._walk(way, obstacle)) is not None]
        if not found:
            return None
        at, way = min(found, key=lambda pair: abs(self._value(pair[0]) - self._current))
        goes_on = at != self._ends[way] and not obstacle(self._value(at + way))
        return Suggestion(self.field, self._value(at), way if goes_on else 0)

    def _value(self, steps: int) -> float:
        return stored(steps * self._unit, self.meter)

    def _trial(self, value: Value) -> _Trial:
        if value not in self._trials:
            self._trials[value] = _Trial(self, value)
        return self._trials[value]

    def _walk(self, way: int, obstacle: Callable[[Value], _Obstacle | None]) -> int | None:
        at: int | None = min(max(way * -floor(-way * self._current / self._unit), self._ends[-1]), self._ends[1])
        for _ in range(MAX_HOPS):
            if at is None or not (blocking := obstacle(self._value(at))):
                return at
            if (blocking, at, way) not in self._crossings:
                self._crossings[blocking, at, way] = self._past(blocking, at, way)
            at = self._crossings[blocking, at, way]
        return None

    def _past(self, obstacle: _Obstacle, start: int, way: int) -> int | None:
        """The first step that clears one obstacle: strides that double and likely landmarks, then bisection."""

        def clears(distance: int) -> bool:
            return self._trial(self._value(start + way * distance)).clears(obstacle)

        room = (self._ends[way] - start) * way
        marks = sorted({d for mark in self._landmarks(obstacle, start, way) if 0 < (d := (mark - start) * way) < room})
        blocked = 0
        for free in sorted({*marks[:_MAX_LANDMARKS], *(2**n for n in range(room.bit_length())), room} - {0}):
            if clears(free):
                while free - blocked > 1:
                    middle = (blocked + free) // 2
                    blocked, free = (blocked, middle) if clears(middle) else (middle, free)
                return start + way * free
            blocked = free
        return None

    def _landmarks(self, obstacle: _Obstacle, start: int, way: int) -> Iterator[int]:
        """Where a test that few values pass is likely to: the numbers that it compares with, and round ones."""
        if obstacle.clause is None or isinstance(obstacle.subject, str):
            return
        trial, clause = self._trial(self._value(start)), obstacle.clause
        for node in ast.walk(clause.tree):
            if isinstance(node, ast.Compare):
                for side in (node.left, *node.comparators):
                    found = trial.read(obstacle.subject, clause.part(side))
                    numbers = (x for x in (found if isinstance(found, list) else [found]) if isinstance(x, int | float))
                    yield from (round(x / self._unit) for x in numbers if abs(x) < 1e15)
            elif isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mod):
                found = trial.read(obstacle.subject, clause.part(node.right))
                steps = (
                    (round(found / self._unit),) if isinstance(found, int | float) and found < 1e15 else _ROUND_STEPS
                )
                yield from (way * step * (way * start // step + 1) for step in steps if step > 0)
