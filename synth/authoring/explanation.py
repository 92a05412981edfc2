"""`synth rules explain`: why a value, component or connection is there, down to the fields of the order."""

from __future__ import annotations

import ast
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from synth.authoring.near_miss import near_miss
from synth.findings import InvalidInput, did_you_mean, listed
from synth.knowledge.chaining import Link
from synth.knowledge.derivation import Derivation
from synth.knowledge.evaluation import Scope
from synth.knowledge.expressions import Expression, cited
from synth.knowledge.operations import Fact, Meter, as_text, described
from synth.knowledge.rule_base import Trace
from synth.knowledge.rules import Action, Rule
from synth.knowledge.structure import natural

MAX_SHOWN = 5  # of the things that one name stands for
MAX_DEPTH = 40


@dataclass
class Reason:
    text: str
    because: list[Reason] = field(default_factory=list)

    def lines(self, depth: int = 0) -> Iterator[str]:
        yield "  " * depth + self.text
        for reason in self.because:
            yield from reason.lines(depth + 1)


class _Recorder(Derivation):
    """Stands in for an order's values and notes which of them, and which rows of tables, are really read."""

    def __init__(self, values: Derivation) -> None:
        super().__init__(values.product, values.fields, Meter())
        self._values = values
        self.read: dict[str, None] = {}
        self.rows: dict[str, None] = {}

    def __missing__(self, name: str) -> Any:
        self.read[name] = None
        return self._values[name]

    def call(self, name: str, arguments: list[Any], keywords: dict[str, Any]) -> Any:
        result = super().call(name, arguments, keywords)
        if table := self.product.tables.get(name):
            lines = " and ".join(f"{table.file}:{row.line}" for row in table.deciding(arguments))
            self.rows[f"{name}({table.asked(arguments)}) = {_spelled(result)}, from {lines or 'its default'}"] = None
        return result


class Explainer:
    def __init__(self, trace: Trace) -> None:
        self.trace, self.values, self.product = trace, trace.values, trace.values.product
        self._rules = {rule.name: rule for rule in self.product.rules}
        self._actions = {id(action.origin): action for rule in self.product.rules for action in rule.actions}
        self._told: set[object] = set()
        self._depth = 0

    def overview(self) -> list[Reason]:
        """Every value with its source, then what each rule made."""
        reasons = [Reason(self._headline(name)) for name in self.trace.outcome.values]
        memory, made = self.trace.memory, dict[str, list[str]]()
        for fact in sorted((fact for fact in memory.facts if fact.path), key=lambda fact: natural(str(fact.path))):
            made.setdefault(fact.origin.rule, []).append(str(fact.path))
        for link in memory.connections:
            made.setdefault(link.origin.rule, []).append(",".join(link.ends))
        return reasons + [
            Reason(f"{cited(self._rules[rule].origin)} made {listed(made[rule], 3)}") for rule in sorted(made)
        ]

    def about(self, name: str) -> list[Reason]:
        """All that goes by a name: a value, a rule, components or facts, or connections as `end,end`."""
        memory = self.trace.memory
        facts = [fact for fact in memory.facts if _is_called(fact.path, name)]
        facts = facts or [fact for fact in memory.facts if name in (fact.kind, fact.fields["part"])]
        links = [link for link in memory.connections if link.keys.get("name") == name or _joins(link, name)]
        reasons = [self._value(name)] if name in self.product.definitions else []
        reasons += [self._rule(self._rules[name])] if name in self._rules else []
        reasons += [self._component(fact) for fact in facts[:MAX_SHOWN]] + [self._link(k) for k in links[:MAX_SHOWN]]
        if more := len(facts[MAX_SHOWN:]) + len(links[MAX_SHOWN:]):
            reasons.append(Reason(f"{more} more go by this name. Give a full path to see one of them."))
        reasons = reasons or [self._rule(rule) for rule in self.product.rules if _would_add(rule, name)]
        if not reasons:
            known = {*self.product.definitions, *self._rules, *(fact.path or fact.kind for fact in memory.facts)}
            raise InvalidInput(
                f'This order has no value, component, connection or rule "{name}".{did_you_mean(name, known)}'
            )
        return reasons

    def _headline(self, name: str) -> str:
        if name in self.values.faults:
            return f"{name} cannot be computed: {self.values.faults[name]}"
        if name not in self.values:
            return f"{name} has no value"
        if name in self.values.fields:
            is_default = self.values[name] == self.product.schema.fields[name].default
            return f"{name} = {_spelled(self.values[name])}, from the order{' or its default' * is_default}"
        definition = self.values.decided_by[name][0]
        verb = "the default of" if definition.is_default else "set by"
        return f"{name} = {_spelled(self.values[name])}, {verb} {cited(definition.expression.origin)}"

    def _value(self, name: str) -> Reason:
        reason = Reason(self._headline(name))
        if name in self.values.fields or not self._is_new(name, reason):
            return reason
        if name in self.values.decided_by:
            definition = self.values.decided_by[name][0]
            reason.because = self._workings(definition.rule, {}, {"as": definition.expression})
        else:
            reason.because = [self._rule(definition.rule) for definition in self.product.definitions[name]]
        return reason

    def _is_new(self, subject: object, reason: Reason) -> bool:
        if subject in self._told or self._depth > MAX_DEPTH:
            reason.text += " (see above)" if subject in self._told else " (ask for it by name to go further)"
            return False
        self._told.add(subject)
        return True

    def _component(self, fact: Fact) -> Reason:
        reason = self._fact(fact)
        if joined := [",".join(link.ends) for link in self.trace.memory.connections if fact.path in link.ends]:
            reason.because.append(Reason(f"its connections: {' '.join(joined[:20])}{' …' * (len(joined) > 20)}"))
        return reason

    def _fact(self, fact: Fact, called: str = "") -> Reason:
        what = fact.fields["part"] or ("a sub-assembly" if fact.path else "a helper")
        reason = Reason(f"{called}{described(fact)} ({what}), added by {cited(fact.origin)}")
        if self._is_new(fact, reason):
            addition: Any = self._actions[id(fact.origin)]
            fields = {**addition.attributes, **addition.tags}
            shown = {f"{name} = {_spelled(fact.fields[name])}, as": expression for name, expression in fields.items()}
            reason.because = self._firing(addition, fact.causes, shown)
        return reason

    def _link(self, link: Link) -> Reason:
        action = self._actions[id(link.origin)]
        shown = {
            f"{key} = {_spelled(link.keys[key])}, as": value for key, value in action.keys.items() if key != "pair"
        }
        headline = f"{link.ends[0]} is joined to {link.ends[1]} ({link.keys['pair']}) by {cited(link.origin)}"
        return Reason(headline, self._firing(action, link.causes, shown))

    def _firing(self, action: Action, causes: dict[str, Any], shown: dict[str, Expression]) -> list[Reason]:
        rule = self._rules[action.origin.rule]
        loops = {
            f"{', '.join(f'{n} = {_spelled(causes[n])}' for n in loop.names)}, from": loop.source for loop in rule.loops
        }
        wheres = {f"{pattern.name} where": pattern.where for pattern in rule.patterns if pattern.where}
        reasons = self._workings(rule, causes, {**wheres, **loops, **shown}, action)
        self._depth += 1
        reasons += [self._fact(causes[pattern.name], f"{pattern.name} is ") for pattern in rule.patterns]
        self._depth -= 1
        return reasons

    def _workings(
        self, rule: Rule, causes: dict[str, Any], shown: dict[str, Expression], action: Action | None = None
    ) -> list[Reason]:
        """Some expressions of a rule that fired, with its conditions, and then all that they read."""
        conditions = [*rule.conditions, *(action.conditions if action else ())]
        reasons = [Reason(f"if {condition}") for condition in conditions]
        reasons += [Reason(_with_formula(label, expression)) for label, expression in shown.items()]
        read = [*conditions, *shown.values(), *(action.expressions() if action else ())]
        return [reason for reason in reasons if reason.text] + self._inputs(rule, causes, read)

    def _inputs(self, rule: Rule, causes: dict[str, Any], expressions: Iterable[Expression]) -> list[Reason]:
        recorder = _Recorder(self.values)
        scope: Scope = recorder.scope.child(causes, rule.lets)
        for expression in expressions:
            with suppress(InvalidInput):  # it may read a fact that its own rule added, or be what failed
                expression(scope)
        reasons = [
            Reason(_with_formula(f"let {n} = {_spelled(scope[n])}, as", e)) for n, e in rule.lets.items() if n in scope
        ]
        reasons += map(Reason, list(recorder.rows)[:MAX_SHOWN])
        self._depth += 1
        for name in recorder.read:
            if table := self.product.tables.get(name):
                reasons.append(Reason(f"{name} is the table {table.file}"))
            elif name in self.product.definitions:
                reasons.append(self._value(name))
        self._depth -= 1
        return reasons

    def _rule(self, rule: Rule) -> Reason:
        if rule.name not in self.trace.fired:
            miss = near_miss(rule, self.trace)
            reason = Reason(f"{cited(rule.origin)} did not fire: {miss.text}")
            reason.because = self._inputs(rule, miss.causes, miss.expressions) if self._is_new(rule, reason) else []
            return reason
        memory, reason = self.trace.memory, Reason(f"{cited(rule.origin)} fired")
        decided = [n for n, by in self.values.decided_by.items() if any(each.rule.name == rule.name for each in by)]
        reason.because += map(self._value, decided)
        for unmet in (unmet for unmet in self.values.unmet if unmet.rule.name == rule.name):
            headline = (
                f"it {'refuses the order' if unmet.demand.refuses else 'warns'}: {unmet.demand.condition} is false"
            )
            reason.because.append(Reason(headline, self._workings(rule, {}, {"": unmet.demand.condition})))
        if facts := [described(fact) for fact in memory.facts if fact.origin.rule == rule.name]:
            reason.because.append(Reason(f"it added {listed(facts, 12)}"))
        if links := [",".join(link.ends) for link in memory.connections if link.origin.rule == rule.name]:
            reason.because.append(Reason(f"it joined {listed(links, 12)}"))
        return reason


def _spelled(value: Any) -> str:
    text = described(value) if isinstance(value, str | Fact) else as_text(value, Meter())
    text = f"[{text}]" if isinstance(value, list) else f"{{{text}}}" if isinstance(value, dict) else text
    return text if len(text) <= 100 else text[:99] + "…"


def _with_formula(label: str, expression: Expression) -> str:
    """A constant needs no formula."""
    if not label or isinstance(expression.tree, ast.Constant):
        return label.removesuffix("as").removesuffix(", ")
    return f"{label} {expression}"


def _is_called(path: str | None, name: str) -> bool:
    return f"/{path}".endswith(f"/{name.strip().strip('/')}") if path else False


def _joins(link: Link, name: str) -> bool:
    """Each of the two names is an end or a sub-assembly that holds it."""
    names = [f"/{piece.strip().strip('/')}/" for piece in name.split(",")]
    ends = [f"/{end}/" for end in link.ends]
    return len(names) == 2 and any(names[0] in one and names[1] in other for one, other in (ends, ends[::-1]))


def _would_add(rule: Rule, name: str) -> bool:
    words = (
        getattr(key.tree, "value", None)
        for each in rule.additions
        for key in map(each.keys.get, ("name", "part"))
        if key
    )
    return name.rpartition("/")[2] in {*words, *(addition.kind for addition in rule.additions)}
