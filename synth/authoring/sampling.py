"""Seeded orders that a product's rules accept, spread over its options and sizes."""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Iterator

from synth.findings import InvalidInput
from synth.intake import Order, OrderField, Value
from synth.knowledge import RuleBase
from synth.knowledge.refusals import Advisor

MAX_DRAWS = 40  # for one order
MAX_REPAIRS = 16  # of one draw
MAX_SHRINKS = 40  # orders tried to simplify one failure

# Most sizes of one order share a scale. Were they all independent, repair would make nearly every order a large one.
_SIZES = ("low", "high", *["any"] * 2, *["scaled"] * 8)

Fields = dict[str, Value]


class Sampler:
    """Most drawn orders are refused. They are repaired with the rules' own suggestions, which puts many on a limit."""

    def __init__(self, rule_base: RuleBase, seed: int, reach: float = 1) -> None:
        """`reach` is how much of each size's range to draw from, starting at its low end."""
        self.rule_base, self.schema, self.seed, self.reach = rule_base, rule_base.product.schema, seed, reach
        self.drawn = self.refused = 0
        self._random = random.Random(seed)
        self._decks: dict[str, list[Value | None]] = {}

    def orders(self, count: int) -> Iterator[Order]:
        """An order for which the rules fail counts as accepted, so that the failure is seen."""
        for number in range(1, count + 1):
            yield Order(f"sample-{self.seed}-{number}", self.schema.product, self._accepted())

    def _accepted(self) -> Fields:
        for _ in range(MAX_DRAWS):
            fields = self._draw()
            self.drawn += 1
            if not is_refused(self.rule_base, fields):
                return fields
            self.refused += 1
            if self._repair(fields):
                return fields if self._random.random() < 0.4 else self._loosened(fields)
        raise InvalidInput(
            f"rules/{self.schema.product}: the rules refuse {MAX_DRAWS} drawn orders in a row, even when repaired. "
            'See that the requirements can be met together, and give them "change".'
        )

    def _draw(self) -> Fields:
        scale = self._random.random() ** 1.5
        drawn = {name: self._value(field, scale) for name, field in self.schema.fields.items()}
        return {name: value for name, value in drawn.items() if value is not None}

    def _value(self, field: OrderField, scale: float) -> Value | None:
        """Dealt from a shuffled deck, so that a small sample has every option and both bounds."""
        deck = self._decks.setdefault(field.name, [])
        if not deck:
            deck += _SIZES if field.is_numeric else field.options
            if not field.required:
                deck += [None] * (len(deck) // 2 if field.is_numeric else field.default is None or not deck)
            self._random.shuffle(deck)
        card = deck.pop() if deck else "sample"
        if card is None:
            return field.default
        if not field.is_numeric:
            return card
        shares = {"low": 0, "high": 1, "any": self._random.random(), "scaled": scale * self._random.uniform(0.7, 1.3)}
        return _size(field, self.reach * shares[str(card)])

    def _repair(self, fields: Fields) -> bool:
        """Changes a size if that will do, else an option: most often a late one, as schemas put the main ones first."""
        for _ in range(MAX_REPAIRS):
            values = self.rule_base.deriver.derive(fields)
            if not values.refusing:
                return True
            advisor, requirement = Advisor(values, self.rule_base.dependencies), self._random.choice(values.refusing)
            optional = [n for n in advisor.fields(requirement) if n in fields and _is_optional(self.schema.fields[n])]
            if sizes := [each for each in advisor.suggestions(requirement)[0] if each.field.is_numeric]:
                chosen = self._random.choice(sizes)
                fields[chosen.field.name] = chosen.value
            elif changes := advisor.changes(requirement):
                positions = [1 + list(self.schema.fields).index(each.field.name) for each in changes]
                (chosen,) = self._random.choices(changes, positions)
                fields[chosen.field.name] = chosen.value
            elif optional:
                del fields[self._random.choice(optional)]
            else:
                return False
        return False

    def _loosened(self, fields: Fields) -> Fields:
        """Moves each size off its limit, as far as the rules allow."""
        for name in [name for name in fields if self.schema.fields[name].is_numeric]:
            field, start = self.schema.fields[name], float(fields[name])
            if start in span(field):
                continue
            target = _size(field, self.reach * self._random.uniform(0, 1) ** 2)
            for share in (1, 1 / 3, 1 / 9):
                size = start + share * (target - start)
                moved = fields | {name: round(size) if field.type == "integer" else round(size, 3)}
                if field.accepts(moved[name]) and not is_refused(self.rule_base, moved):
                    fields = moved
                    break
        return fields


def span(field: OrderField) -> tuple[float, float]:
    """The bounds to draw between. Where the schema sets none, sizes of a likely order."""
    low, high = field.bounds
    if field.min is None and low < 0:
        low = high - 1000
    if field.max is None:
        high = 10 * max(low, float(field.default or 100))
    return (math.ceil(low), math.floor(high)) if field.type == "integer" else (low, high)


def _size(field: OrderField, share: float) -> float:
    low, high = span(field)
    size = low + share * (high - low)
    return high if share >= 1 else min(max(round(size) if field.type == "integer" else round(size, 3), low), high)


def is_refused(rule_base: RuleBase, fields: Fields) -> bool:
    return bool(rule_base.deriver.derive(fields).refusing)


def _is_optional(field: OrderField) -> bool:
    return not field.required and field.default is None


def shrunk(order: Order, rule_base: RuleBase, fails: Callable[[Order], bool]) -> Order:
    """A simpler order that the rules accept and that still `fails`: fewer options, then smaller and rounder sizes."""
    tries = 0

    def adopt(fields: Fields) -> bool:
        nonlocal order, tries
        if fields == order.fields or tries >= MAX_SHRINKS or is_refused(rule_base, fields):
            return False
        tries += 1
        if still_fails := fails(candidate := Order(order.id, order.product, fields)):
            order = candidate
        return still_fails

    def drop(group: list[OrderField]) -> None:
        kept = {name: value for name, value in order.fields.items() if name not in {field.name for field in group}}
        if not adopt(kept | {f.name: f.default for f in group if f.default is not None}) and len(group) > 1:
            drop(group[: len(group) // 2])
            drop(group[len(group) // 2 :])

    fields = list(rule_base.product.schema.fields.values())
    drop([field for field in fields if not field.required and order.fields.get(field.name) != field.default])
    for field in (field for field in fields if order.fields.get(field.name, field.default) != field.default):
        any(adopt(order.fields | {field.name: value}) for value in _simpler(field, order.fields[field.name]))
    return order


def _simpler(field: OrderField, value: Value) -> list[Value]:
    """The simplest first."""
    if isinstance(value, str | bool):
        return [*field.choices[:1]] if isinstance(value, str) else [False]
    low = span(field)[0]
    smaller = [low, *(round(low + share * (value - low), -2) for share in (0.25, 0.5, 0.75))]
    sizes = [*(size for size in smaller if size < value), round(value, -2), round(value, -1), round(value)]
    return [int(size) if size == int(size) else size for size in dict.fromkeys(sizes) if field.accepts(size)]
