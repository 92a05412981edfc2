"""Why a rule did not fire: the furthest that any combination of facts got through its conditions."""

from __future__ import annotations

import ast
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from synth.findings import InvalidInput
from synth.knowledge.evaluation import Scope, unpacked
from synth.knowledge.expressions import Expression, cited
from synth.knowledge.operations import Fact, described
from synth.knowledge.rule_base import Trace
from synth.knowledge.rules import Loop, Pattern, Rule

MAX_TRIES = 50_000

_Step = Expression | Pattern | Loop


@dataclass(frozen=True)
class Miss:
    text: str
    expressions: tuple[Expression, ...] = ()  # whose inputs say more
    causes: dict[str, Any] = field(default_factory=dict)


def near_miss(rule: Rule, trace: Trace) -> Miss:
    try:
        scope = trace.values.scope.child({}, rule.lets)
        for clause in (clause for clause in rule.conditions_by_level[0] if not clause(scope)):
            return _false(clause, scope, {})
        if not rule.actions:
            return _overruled(rule, trace)
        if trace.values.refusing or trace.values.faults:
            return Miss("the order is refused, or a value cannot be computed, so no facts were added")
        return _furthest(rule, trace)
    except InvalidInput as error:
        return Miss(str(error))


def _overruled(rule: Rule, trace: Trace) -> Miss:
    values, reasons = trace.values, []
    for name in (*rule.sets, *rule.defaults):
        if name in values.fields:
            reasons.append(f"the order gives {name}")
        elif name in values.decided_by:
            reasons.append(f"{name} is set by {cited(values.decided_by[name][0].expression.origin)}")
        else:
            reasons.append(str(values.faults.get(name, f"{name} has no value")))
    reasons += [f"nothing calls {name}" for name in rule.formulas]
    if rule.demand is None:
        return Miss("; ".join(reasons) or "what it shows has no value")
    condition = rule.demand.condition
    condition(rule.scope(values.scope))  # raises what it failed with, if it did
    return Miss("; ".join([*reasons, f"{condition} holds, so it has nothing to say"]), (condition,))


def _furthest(rule: Rule, trace: Trace) -> Miss:
    steps: list[_Step] = []
    for pattern in rule.patterns:
        steps += [pattern, *(pattern.where.clauses() if pattern.where else ())]
    steps += rule.conditions_by_level[1]
    for loop, clauses in zip(rule.loops, rule.conditions_by_level[2:], strict=True):
        steps += [loop, *clauses]
    stack, best = [(0, dict[str, Any]())], (0, dict[str, Any]())
    for _ in range(MAX_TRIES):
        if not stack or best[0] == len(steps):
            break
        depth, causes = state = stack.pop()
        best = max(best, state, key=lambda pair: pair[0])
        if depth < len(steps):
            scope = trace.values.scope.child(causes, rule.lets)
            stack += [(depth + 1, causes | more) for more in _passing(steps[depth], scope, causes, trace)][::-1]
    depth, causes = best
    scope = trace.values.scope.child(causes, rule.lets)
    if depth < len(steps):
        return _stopped(steps[depth], scope, causes)
    gates = (clause for action in rule.actions for condition in action.conditions for clause in condition.clauses())
    return next((_false(c, scope, causes) for c in gates if not c(scope)), Miss("another rule failed before its turn"))


def _passing(step: _Step, scope: Scope, causes: dict[str, Any], trace: Trace) -> Iterator[dict[str, Any]]:
    if isinstance(step, Pattern):
        yield from ({step.name: f} for f in trace.memory.facts if f.kind == step.kind and f not in causes.values())
    elif isinstance(step, Loop):
        yield from step.source.then(lambda source: [unpacked(step.names, item) for item in source], scope)
    elif step(scope):
        yield {}


def _stopped(step: _Step, scope: Scope, causes: dict[str, Any]) -> Miss:
    if isinstance(step, Pattern):
        is_taken = any(isinstance(cause, Fact) and cause.kind == step.kind for cause in causes.values())
        return Miss(f'this order has no {"other " * is_taken}"{step.kind}" fact for {step.name}')
    if isinstance(step, Loop):
        return Miss(f"{step.source} is empty", (step.source,), causes)
    return _false(step, scope, causes)


def _false(clause: Expression, scope: Scope, causes: dict[str, Any]) -> Miss:
    fields = (node for node in ast.walk(clause.tree) if isinstance(node, ast.Attribute))
    read = {ast.unparse(node): clause.part(node)(scope) for node in fields if getattr(node.value, "id", "") in causes}
    facts = ", ".join(f"{name} = {described(value)}" for name, value in (causes | read).items())
    return Miss(f"{clause} is false" + (f"; the nearest try had {facts}" if facts else ""), (clause,), causes)
