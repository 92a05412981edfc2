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

_DRAWS_FOR_OPTIONS = 4  # before a combination of options is given up
_SIZES = ("low", "high", *["even"] * 4, *["small"] * 4)

Fields = dict[str, Value]


class Sampler:
    """Most drawn orders are refused. They are repaired with the rules' own suggestions, which puts many on a limit."""

    def __init__(self, rule_base: RuleBase, seed: int) -> None:
        self.rule_base, self.schema, self.seed = rule_base, rule_base.product.schema, seed
        self.drawn = self.refused = 0
        self._random = random.Random(seed)
        self._decks: dict[str, list[Value | None]] = {}

    def orders(self, count: int) -> Iterator[Order]:
        """An order for which the rules fail counts as accepted, so that the failure is seen."""
        for number in range(1, count + 1):
            yield Order(f"sample-{self.seed}-{number}", self.schema.product, self._accepted())

    def _accepted(self) -> Fields:
        options: Fields = {}
        for draw in range(MAX_DRAWS):
            if draw % _DRAWS_FOR_OPTIONS == 0:
                options = self._draw(numeric=False)
            fields = self._draw(numeric=True) | options
            self.drawn += 1
            if not is_refused(self.rule_base, fields):
                return fields
            self.refused += 1
            if self._repair(fields, keep_options=draw % _DRAWS_FOR_OPTIONS < _DRAWS_FOR_OPTIONS - 1):
                return fields if self._random.random() < 0.4 else self._loosened(fields)
        raise InvalidInput(
            f"rules/{self.schema.product}: the rules refuse {MAX_DRAWS} drawn orders in a row, even when repaired. "
            'See that the requirements can be met together, and give them "change".'
        )

    def _draw(self, numeric: bool) -> Fields:
        drawn = {name: self._value(field) for name, field in self.schema.fields.items() if field.is_numeric == numeric}
        return {name: value for name, value in drawn.items() if value is not None}

    def _value(self, field: OrderField) -> Value | None:
        """Dealt from a shuffled deck, so that a small sample has every option and both bounds."""
        deck = self._decks.setdefault(field.name, [])
        if not deck:
            deck += _SIZES if field.is_numeric else field.choices or ((False, True) if field.type == "boolean" else ())
            if not field.required:
                deck += [None] * (len(deck) // 2 if field.is_numeric else field.default is None or not deck)
            self._random.shuffle(deck)
        card = deck.pop() if deck else "sample"
        if card is None:
            return field.default
        return self._size(field, str(card)) if field.is_numeric else card

    def _size(self, field: OrderField, how: str) -> float:
        low, high = span(field)
        if how in ("low", "high"):
            return low if how == "low" else high
        share = self._random.random()
        size = low * (high / low) ** share if how == "small" and low > 0 else low + share * (high - low)
        return min(max(round(size) if field.type == "integer" else round(size, 3), low), high)

    def _repair(self, fields: Fields, keep_options: bool) -> bool:
        for _ in range(MAX_REPAIRS):
            values = self.rule_base.deriver.derive(fields)
            if not values.refusing:
                return True
            advisor, requirement = Advisor(values, self.rule_base.dependencies), self._random.choice(values.refusing)
            suggestions, _ = advisor.suggestions(requirement)
            sizes = [suggestion for suggestion in suggestions if suggestion.field.is_numeric]
            optional = [
                name
                for name in advisor.fields(requirement)
                if name in fields and _is_optional(self.schema.fields[name])
            ]
            if suggestions := sizes or ([] if keep_options else suggestions):
                chosen = self._random.choice(suggestions)
                fields[chosen.field.name] = chosen.value
            elif optional := [name for name in optional if not keep_options or self.schema.fields[name].is_numeric]:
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
            target = self._size(field, "even")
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
