"""The second phase: rules match facts and add more, until none is left to fire."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from synth.findings import InvalidInput, listed
from synth.knowledge.derivation import Derivation
from synth.knowledge.evaluation import Scope, unpacked
from synth.knowledge.expressions import cited, fault
from synth.knowledge.joins import Join, Slot
from synth.knowledge.network import MAX_MATCHES, Network, TooManyMatches
from synth.knowledge.operations import Fact, Failure, Meter, described, items, stored
from synth.knowledge.product import Product
from synth.knowledge.rules import Action, Addition, Rule
from synth.schematic import Origin

MAX_FACTS = 50_000
MAX_LINKS = 200_000
MAX_GENERATIONS = 1_000


@dataclass(frozen=True, eq=False, slots=True)
class Link:
    """A connection or dimension as a rule gave it, between two paths."""

    origin: Origin
    ends: tuple[str, ...]
    keys: dict[str, Any]
    causes: dict[str, Any]


@dataclass
class Memory:
    """What the rules have made for one order."""

    facts: list[Fact] = field(default_factory=list)
    connections: list[Link] = field(default_factory=list)
    dimensions: list[Link] = field(default_factory=list)


class Chainer:
    def __init__(self, product: Product) -> None:
        self.rules = [rule for rule in product.rules if rule.actions]
        self.joins = [Join(rule) for rule in self.rules if rule.patterns]
        self.network = Network([join.conditions for join in self.joins])

    def chain(self, values: Derivation, memory: Memory) -> None:
        """Fills `memory`, as far as it gets."""
        try:
            _Run(self, values, memory).finish()
        except TooManyMatches as error:
            raise fault(
                self.joins[error.production].rule.origin,
                f"the rules match more than {MAX_MATCHES:,} combinations of facts, most of them here. "
                "Join the patterns with ==, and see that the rule does not feed on its own facts",
            ) from error


class _Run:
    def __init__(self, chainer: Chainer, values: Derivation, memory: Memory) -> None:
        self.chainer, self.memory, self.meter = chainer, memory, values.meter
        self.blanks = values.product.fields
        self.keep = partial(stored, meter=self.meter)
        self.keep_facts = partial(stored, meter=self.meter, facts=True)
        self.scopes = {rule: scope for rule in chainer.rules if rule.applies(scope := rule.scope(values.scope))}
        self.slots: dict[str, list[Slot]] = defaultdict(list)
        for slot in (slot for join in chainer.joins if join.rule in self.scopes for slot in join.slots):
            self.slots[slot.pattern.kind].append(slot)
        self.agenda: list[Fact] = []

    def finish(self) -> None:
        for rule, scope in self.scopes.items():
            if not rule.patterns:
                self._fire(rule, scope.child({}, rule.lets_by_level[1]), {})
        with self.chainer.network.session() as session:
            while self.agenda:
                fact = self.agenda.pop()  # the newest first, so that a runaway shows by its depth before its size
                properties: dict[str, Hashable] = {}
                for slot in self.slots[fact.kind]:
                    slot.describe(fact, self.scopes[slot.rule], properties)
                for index, facts in session.tell(fact.kind, fact, properties):
                    join = self.chainer.joins[index]
                    scope = join.scope(facts, self.scopes[join.rule])
                    causes = dict(scope)
                    if all(clause(scope) for clause in join.remainder):
                        self._fire(join.rule, scope, causes)

    def _fire(self, rule: Rule, scope: Scope, causes: dict[str, Any], level: int = 1) -> None:
        if not rule.applies(scope, level):
            return
        if level <= len(rule.loops):
            loop = rule.loops[level - 1]
            for names in loop.source.then(partial(_turns, loop.names, self.meter), scope):
                self._fire(rule, scope.child(names, rule.lets_by_level[level + 1]), causes | names, level + 1)
            return
        for addition in rule.additions:
            fact = self._add(addition, scope, causes) if _holds(addition, scope) else None
            for alias in addition.aliases:
                earlier = scope.get(alias)
                scope[alias] = [earlier, fact] if earlier and fact else earlier or fact
        for actions, links in ((rule.connections, self.memory.connections), (rule.dimensions, self.memory.dimensions)):
            links += [self._link(action, scope, causes) for action in actions if _holds(action, scope)]
            if len(links) > MAX_LINKS:
                raise fault(rule.origin, f"the rules make more than {MAX_LINKS:,} connections or dimensions")

    def _link(self, action: Action, scope: Scope, causes: dict[str, Any]) -> Link:
        keys = {key: expression.then(self.keep, scope) for key, expression in action.keys.items()}
        return Link(action.origin, tuple(end.then(_path, scope) for end in action.ends), keys, causes)

    def _add(self, addition: Addition, scope: Scope, causes: dict[str, Any]) -> Fact:
        keys = addition.keys
        attributes = {name: value.then(self.keep, scope) for name, value in addition.attributes.items()}
        if "attributes" in keys:
            attributes |= keys["attributes"].then(lambda record: self.keep(_record(record)), scope)
        part = keys["part"].then(_word, scope) if "part" in keys else None
        name = keys["name"].then(_word, scope) if "name" in keys else part and addition.kind
        parent = keys["parent"].then(_path, scope) if "parent" in keys else ""
        fields = {
            **self.blanks[addition.kind],
            **attributes,
            **{tag: value.then(self.keep_facts, scope) for tag, value in addition.tags.items()},
            "name": name,
            "part": part,
            "parent": parent,
            "path": f"{parent}/{name}" if parent and name else name,
            "ground": "ground" in keys and bool(keys["ground"](scope)),
        }
        generation = 1 + max((cause.generation for cause in causes.values() if isinstance(cause, Fact)), default=0)
        fact = Fact(addition.kind, fields, addition.origin, causes, generation, attributes)
        self.memory.facts.append(fact)
        if generation > MAX_GENERATIONS or len(self.memory.facts) > MAX_FACTS:
            raise _runaway(fact, self.memory)
        if self.slots.get(fact.kind):
            self.agenda.append(fact)
        return fact


def _holds(action: Action, scope: Scope) -> bool:
    return all(condition(scope) for condition in action.conditions)


def _turns(names: tuple[str, ...], meter: Meter, source: Any) -> list[dict[str, Any]]:
    meter.spend(20 * len(items(source)))  # a turn costs about as much as this many steps of an expression
    return [unpacked(names, item) for item in source]


def _record(value: Any) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise Failure(f"expected a record, not {described(value)}")
    return value


def _word(value: Any) -> str:
    if not isinstance(value, str) or not value.strip() or "/" in value or len(value) > 255 or not value.isprintable():
        raise Failure(f'{described(value)} cannot be a name; use printable text without "/", and "parent" for the path')
    return value


def _path(value: Any) -> str:
    if isinstance(value, str):
        return value.strip("/")
    if isinstance(value, Fact) and value.path:
        return value.path
    if isinstance(value, list):
        raise Failure('it stands for several things; tell added facts apart with "as"')
    raise Failure(f"{described(value)} is not a component; it was not added, or it has neither a part nor a name")


def _ancestors(fact: Fact | None) -> Iterator[Fact]:
    while fact:
        yield fact
        causes = (cause for cause in fact.causes.values() if isinstance(cause, Fact))
        fact = max(causes, key=lambda cause: cause.generation, default=None)


def _runaway(last: Fact, memory: Memory) -> InvalidInput:
    repeated = [origin for origin, count in Counter(fact.origin for fact in _ancestors(last)).items() if count > 1]
    if repeated:
        circle = sorted(repeated, key=lambda origin: origin.rule)
        return fault(
            circle[0],
            f"chaining does not stop. After {last.generation:,} rounds these rules still feed each other: "
            f'{listed(map(cited, circle))}. End it with "where" or "if"',
        )
    busiest = [origin for origin, _ in Counter(fact.origin for fact in memory.facts).most_common(3)]
    return fault(
        busiest[0],
        f"the rules add more than {MAX_FACTS:,} facts or chain more than {MAX_GENERATIONS:,} deep. "
        f"Most come from {listed(map(cited, busiest))}",
    )
