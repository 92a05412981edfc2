"""What expressions compute with: numbers, text, lists, records and facts, at a cost that is counted."""

from __future__ import annotations

import ast
import math
import operator
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any

from synth.findings import did_you_mean
from synth.schematic import Origin

MAX_STEPS = 10_000_000
MAX_ITEMS = 100_000
TOLERANCE = 1e-9

_EXACT = 2**53


class Failure(Exception):
    """An operation has no answer. The expression around it adds the place."""


class Meter:
    """Counts the work that expressions do for one order."""

    __slots__ = ("left",)

    def __init__(self) -> None:
        self.left = MAX_STEPS

    def spend(self, steps: int) -> None:
        self.left -= steps
        if self.left < 0:
            raise Failure(f"the rules need more than {MAX_STEPS:,} steps for one order")

    def make(self, items: int) -> None:
        if items > MAX_ITEMS:
            raise Failure(f"a list or text would have more than {MAX_ITEMS:,} items")
        self.spend(max(items, 0))


@dataclass(eq=False, slots=True)
class Fact:
    kind: str
    fields: dict[str, Any]
    origin: Origin
    causes: dict[str, Any] = field(default_factory=dict)  # the facts and loop items of the firing that added it
    generation: int = 0
    attributes: dict[str, Any] = field(default_factory=dict)

    @property
    def path(self) -> str | None:
        """None for a helper."""
        return self.fields["path"]


def described(value: Any) -> str:
    """A value in a few words, for a message."""
    if isinstance(value, list | dict):
        return f"a {'list' if isinstance(value, list) else 'record'} of {len(value)}"
    if isinstance(value, Fact):
        return value.path or f"a {value.kind} fact"
    return f'"{value:.60}"' if isinstance(value, str) else as_text(value, Meter())


def as_text(value: Any, meter: Meter) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, bool) or value is None:
        return str(value).lower()
    if isinstance(value, int | float):
        return f"{value + 0:.12g}"
    if isinstance(value, Fact):
        return described(value)
    meter.spend(len(value))
    if isinstance(value, dict):
        return joined([f"{key}: {as_text(item, meter)}" for key, item in value.items()], ", ", meter)
    return joined([as_text(item, meter) for item in value], ", ", meter)


def joined(pieces: list[str], separator: str, meter: Meter) -> str:
    length = sum(map(len, pieces)) + len(separator) * len(pieces)
    if length > 200:  # names are short and many, and cost no more than any other step
        meter.make(length)
    return separator.join(pieces)


def number(value: Any) -> float:
    if not isinstance(value, int | float):
        raise Failure(f"expected a number, not {described(value)}")
    return value


def whole(value: Any) -> int:
    nearest = round(number(value))
    if not close(value, nearest):
        raise Failure(f"expected a whole number, not {described(value)}; use ceil, floor or round")
    return nearest


def items(value: Any) -> list[Any]:
    if not isinstance(value, list):
        raise Failure(f"expected a list, not {described(value)}")
    return value


def close(left: float, right: float) -> bool:
    if isinstance(left, int) and isinstance(right, int):
        return left == right
    return math.isclose(left, right, rel_tol=TOLERANCE, abs_tol=TOLERANCE)


def bounded(result: float) -> float:
    if -_EXACT < result < _EXACT:
        return result
    if not math.isfinite(result):
        raise OverflowError
    return float(result)  # an integer could grow without end


def stored(value: Any, meter: Meter, *, facts: bool = False) -> Any:
    """A value as it is kept, so that one quantity has one spelling however it was computed."""
    if isinstance(value, float):
        value = float(f"{value:.12g}")
        return int(value) if value.is_integer() and abs(value) < _EXACT else value
    if isinstance(value, list | dict):
        meter.spend(len(value))
        if isinstance(value, list):
            return [stored(item, meter, facts=facts) for item in value]
        return {key: stored(item, meter, facts=facts) for key, item in value.items()}
    if isinstance(value, str):
        meter.spend(len(value) // 10)  # a list can hold one long text many times over
    elif isinstance(value, Fact) and not facts:
        raise Failure("a part cannot take a fact as an attribute; move it under tags")
    return value


def join_key(value: Any, meter: Meter) -> Hashable:
    """The same for values that are `equal`."""
    if isinstance(value, float):
        return value if value.is_integer() else float(f"{round(value, 9):.10g}")
    if isinstance(value, list | dict):
        meter.spend(len(value))
        if isinstance(value, list):
            return tuple(join_key(item, meter) for item in value)
        return frozenset((key, join_key(item, meter)) for key, item in value.items())
    return value


def field_of(record: Any, name: str) -> Any:
    fields = record.fields if isinstance(record, Fact) else record
    if not isinstance(fields, dict):
        raise Failure(f'{described(record)} has no fields, so no "{name}"')
    if name not in fields:
        raise Failure(f'there is no field "{name}".{did_you_mean(name, fields)}')
    return fields[name]


def item_of(container: Any, index: Any) -> Any:
    if isinstance(container, dict | Fact):
        return field_of(container, index if isinstance(index, str) else described(index))
    sequence, position = container if isinstance(container, str) else items(container), whole(index)
    if not -len(sequence) <= position < len(sequence):
        raise Failure(f"there is no item {position} in {described(container)}; the first is item 0")
    return sequence[position]


def equal(left: Any, right: Any, meter: Meter) -> bool:
    if isinstance(left, int | float) and isinstance(right, int | float):
        return close(left, right)
    if isinstance(left, list) and isinstance(right, list):
        meter.spend(len(left))
        return len(left) == len(right) and all(equal(a, b, meter) for a, b in zip(left, right, strict=True))
    if isinstance(left, dict) and isinstance(right, dict):
        meter.spend(len(left))
        return left.keys() == right.keys() and all(equal(left[key], right[key], meter) for key in left)
    return left == right


def _equals(left: Any, right: Any, meter: Meter) -> bool:
    if isinstance(left, str) != isinstance(right, str) and left is not None and right is not None:
        raise Failure(f"{described(left)} cannot be compared with {described(right)}")
    return equal(left, right, meter)


def _less(left: Any, right: Any, meter: Meter) -> bool:
    if isinstance(left, str) and isinstance(right, str):
        return left < right
    return number(left) < number(right) and not close(left, right)


def _among(value: Any, container: Any, meter: Meter) -> bool:
    if isinstance(container, str | dict) and isinstance(value, str):
        meter.spend(len(container) // 100)
        return value in container
    meter.spend(len(items(container)))
    return any(equal(value, item, meter) for item in container)


def _add(left: Any, right: Any, meter: Meter) -> Any:
    if isinstance(left, str | list) and type(left) is type(right):
        meter.make(len(left) + len(right))
        return operator.add(left, right)
    return bounded(number(left) + number(right))


def _multiply(left: Any, right: Any, meter: Meter) -> Any:
    if isinstance(left, list) or isinstance(right, list):
        sequence, times = (left, whole(right)) if isinstance(left, list) else (right, whole(left))
        meter.make(len(sequence) * times)
        return sequence * times
    return bounded(number(left) * number(right))


def floor(value: float) -> int:
    nearest = round(value)
    return nearest if close(value, nearest) else math.floor(value)


def _remainder(left: float, right: float) -> float:
    taken = right * floor(left / right)
    return 0 if close(left, taken) else left - taken


Operator = Callable[[Any, Any, Meter], Any]


def _numeric(operation: Callable[[float, float], float]) -> Operator:
    return lambda left, right, meter: bounded(operation(number(left), number(right)))


OPERATORS: dict[type[ast.AST], Operator] = {
    ast.Add: _add,
    ast.Mult: _multiply,
    ast.Sub: _numeric(operator.sub),
    ast.Div: _numeric(operator.truediv),
    ast.FloorDiv: _numeric(lambda left, right: floor(left / right)),
    ast.Mod: _numeric(_remainder),
    ast.Pow: _numeric(math.pow),
    ast.Eq: _equals,
    ast.NotEq: lambda left, right, meter: not _equals(left, right, meter),
    ast.Lt: _less,
    ast.Gt: lambda left, right, meter: _less(right, left, meter),
    ast.LtE: lambda left, right, meter: not _less(right, left, meter),
    ast.GtE: lambda left, right, meter: not _less(left, right, meter),
    ast.In: _among,
    ast.NotIn: lambda left, right, meter: not _among(left, right, meter),
}
