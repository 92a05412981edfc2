"""The one adapter to durable-rules, whose Rete network matches and joins the facts.

Its traps, and the guard for each:

- It takes facts whose ids hash alike for duplicates. Ids are sequential, and a refused one is replaced.
- A fact may match 64 sibling conditions, a node may hold 512 equality tests, and a fact 255 properties. Rules are
  spread over shards that stay below all three, and a shard is sent only the properties that it tests.
- It cannot read numbers in exponent form, and quotes and long text are risky. Every value travels as a small integer.
- A missing property fails silently. Every property is always sent; one that is absent gets a code that equals no other.
- It swallows exceptions from actions. No action runs inside it: matches are handed back to the caller.
- A fact that no rule matches is reported as an error. That is expected here.
- Each `durable.engine.Host` leaves timer threads behind. The engine under it is driven directly, and needs none.
- Deleting a state in which no rule ever fired frees uninitialised pointers. Each state begins by firing a rule.
- Partial matches pile up without a limit. Rules that combine too many facts are stopped first.
"""

from __future__ import annotations

import json
import math
import threading
import weakref
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import durable_rules_engine as engine

T = TypeVar("T")

MAX_CONDITIONS = 8  # of a production; the engine's frames hold 16 facts
MAX_TESTS = 12  # of a condition
MAX_MATCHES = 500_000

_SHARD_CONDITIONS = 56
_SHARD_PROPERTIES = 240
_SID = "1"
_OBSERVED = 2  # the engine's answer when it has seen a fact's id before


@dataclass(frozen=True)
class Condition:
    """Matches one fact of a kind."""

    kind: str
    equals: tuple[tuple[str, Hashable], ...] = ()  # property, value
    joins: tuple[tuple[str, int, str], ...] = ()  # property, an earlier condition, its property


Production = Sequence[Condition]


class TooManyMatches(Exception):
    def __init__(self, production: int) -> None:
        super().__init__(production)
        self.production = production


def _properties(production: Production) -> Iterator[tuple[str, str]]:
    """The kind and name of each property that a production tests."""
    for condition in production:
        yield from ((condition.kind, name) for name, _ in condition.equals)
        for name, earlier, other in condition.joins:
            yield condition.kind, name
            yield production[earlier].kind, other


class _Shard:
    """One ruleset of the engine."""

    def __init__(self, productions: Mapping[int, Production], codes: dict[Hashable, int]) -> None:
        kinds = dict.fromkeys(condition.kind for production in productions.values() for condition in production)
        self.kinds = {kind: code for code, kind in enumerate(kinds, 1)}
        self.properties: dict[str, dict[str, str]] = {kind: {} for kind in kinds}  # with the names that they travel by
        for kind, name in (pair for production in productions.values() for pair in _properties(production)):
            self.properties[kind].setdefault(name, f"p{len(self.properties[kind])}")
        rules = {str(index): self._rule(production, codes) for index, production in productions.items()}
        self.handle = engine.create_ruleset("synth", json.dumps({"open": {"all": [{"m": {"kind": 0}}]}, **rules}))
        weakref.finalize(self, engine.delete_ruleset, self.handle).atexit = False

    def _rule(self, production: Production, codes: dict[Hashable, int]) -> dict[str, Any]:
        conditions = []
        for position, condition in enumerate(production):
            names = self.properties[condition.kind]
            tests: list[dict[str, Any]] = [{"kind": self.kinds[condition.kind]}]
            tests += [{names[name]: codes.setdefault(value, len(codes))} for name, value in condition.equals]
            tests += [
                {names[name]: {f"m{earlier}": self.properties[production[earlier].kind][other]}}
                for name, earlier, other in condition.joins
            ]
            conditions.append({f"m{position}": {"$and": tests} if len(tests) > 1 else tests[0]})
        return {"all": conditions}


def _packed(productions: Sequence[Production]) -> Iterator[dict[int, Production]]:
    """Productions on like kinds share a shard, since each shard keeps its own copy of a fact."""
    shard: dict[int, Production] = {}
    conditions = properties = 0
    for index in sorted(range(len(productions)), key=lambda i: [condition.kind for condition in productions[i]]):
        production = productions[index]
        needs = len(set(_properties(production)))
        if conditions + len(production) > _SHARD_CONDITIONS or properties + needs > _SHARD_PROPERTIES:
            yield shard
            shard, conditions, properties = {}, 0, 0
        shard[index] = production
        conditions, properties = conditions + len(production), properties + needs
    if shard:
        yield shard


class Network:
    """Productions compiled once, for any number of orders and threads."""

    def __init__(self, productions: Sequence[Production]) -> None:
        self.productions = productions
        self.codes: dict[Hashable, int] = {}
        self.shards: dict[str, list[_Shard]] = defaultdict(list)
        for shard in [_Shard(packed, self.codes) for packed in _packed(productions)]:
            for kind in shard.kinds:
                self.shards[kind].append(shard)
        self.unjoined: dict[str, list[tuple[int, int]]] = defaultdict(list)  # conditions that multiply partial matches
        for index, production in enumerate(productions):
            for position, condition in enumerate(production):
                if len(production) > 2 and not condition.joins:
                    self.unjoined[condition.kind].append((index, position))
        self._lock = threading.Lock()

    @contextmanager
    def session(self) -> Iterator[Session[Any]]:
        with self._lock:
            session: Session[Any] = Session(self)
            try:
                yield session
            finally:
                session.close()


class Session(Generic[T]):
    """The working memory of one order."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._codes = dict(network.codes)
        self._facts: list[T] = []
        self._open: set[_Shard] = set()
        self._last_id = 0
        self._matches: Counter[int] = Counter()
        self._total = 0
        self._candidates: dict[int, Counter[int]] = defaultdict(Counter)

    def tell(self, kind: str, fact: T, properties: Mapping[str, Hashable]) -> list[tuple[int, tuple[T, ...]]]:
        """Adds a fact. Gives each production that it completes, with the facts of the match."""
        self._count_candidates(kind, properties)
        number, matches = len(self._facts), []
        self._facts.append(fact)
        for shard in self._network.shards.get(kind, ()):
            if shard not in self._open:
                self._open.add(shard)
                list(self._assert(shard, '"kind":0'))
            body = f'"kind":{shard.kinds[kind]},"fact":{number}' + "".join(
                f',"{short}":{self._code(properties, name)}' for name, short in shard.properties[kind].items()
            )
            matches += [self._match(answer) for answer in self._assert(shard, body)]
        return matches

    def close(self) -> None:
        while self._open:
            engine.delete_state(self._open.pop().handle, _SID)

    def _code(self, properties: Mapping[str, Hashable], name: str) -> int:
        if name in properties:
            return self._codes.setdefault(properties[name], len(self._codes))
        self._last_id += 1
        return -self._last_id

    def _assert(self, shard: _Shard, body: str) -> Iterator[str]:
        status = _OBSERVED
        while status == _OBSERVED:
            self._last_id += 1
            status, state = engine.assert_fact(shard.handle, f'{{"sid":{_SID},"id":{self._last_id},{body}}}')
        started = engine.start_action_for_state(shard.handle, state)
        answer = started and started[1]
        while answer:
            yield answer
            answer = engine.complete_and_start_action(shard.handle, state)

    def _match(self, answer: str) -> tuple[int, tuple[T, ...]]:
        ((name, frame),) = json.loads(answer).items()
        self._matches[int(name)] += 1
        self._total += 1
        if self._total > MAX_MATCHES:
            raise TooManyMatches(self._matches.most_common(1)[0][0])
        return int(name), tuple(self._facts[frame[f"m{position}"]["fact"]] for position in range(len(frame)))

    def _count_candidates(self, kind: str, properties: Mapping[str, Hashable]) -> None:
        for index, position in self._network.unjoined.get(kind, ()):
            tests = self._network.productions[index][position].equals
            if all(name in properties and properties[name] == value for name, value in tests):
                self._candidates[index][position] += 1
                if math.prod(self._candidates[index].values()) > MAX_MATCHES:
                    raise TooManyMatches(index)
