"""The functions that every expression can call. Each takes the meter first."""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from synth.knowledge.operations import (
    Failure,
    Meter,
    as_text,
    bounded,
    described,
    field_of,
    floor,
    items,
    join_key,
    number,
    whole,
)

NOTHING: Any = object()  # no `default=` was given; none is a default like any other


@dataclass(frozen=True)
class Function:
    call: Callable[..., Any]
    gives: str | None  # the type of the result, if it is always the same
    lazy: bool = False  # reads a comprehension only as far as it needs

    def accepts(self, arguments: int, keywords: Iterable[str]) -> bool:
        try:
            inspect.signature(self.call).bind(None, *[None] * arguments, **dict.fromkeys(keywords))
        except TypeError:
            return False
        return True


def _counted(meter: Meter, values: Any) -> list[Any]:
    meter.spend(len(items(values)))
    return values


def _lazily(meter: Meter, values: Any) -> Iterable[Any]:
    return values if isinstance(values, Iterator) else _counted(meter, values)


def _of_one(operation: Callable[[float], float]) -> Function:
    return Function(lambda meter, x, /: bounded(operation(number(x))), "number")


def _of_angle(operation: Callable[[float], float]) -> Function:
    return _of_one(lambda angle: round(operation(math.radians(angle)), 15))  # so that cos(90) is 0


def _angle_of(operation: Callable[[float], float]) -> Function:
    return _of_one(lambda ratio: math.degrees(operation(ratio)))


def _floor(meter: Meter, x: Any, /, step: Any = 1) -> float:
    return bounded(floor(number(x) / number(step)) * step)


def _ceil(meter: Meter, x: Any, /, step: Any = 1) -> float:
    return -_floor(meter, -number(x), step)


def _round(meter: Meter, x: Any, /, digits: Any = 0) -> float:
    scale = math.pow(10, whole(digits))
    return math.copysign(floor(abs(number(x)) * scale + 0.5) / scale, x) + 0


def _clamp(meter: Meter, x: Any, /, low: Any, high: Any) -> float:
    if number(low) > number(high):
        raise Failure(f"the low end {described(low)} is above the high end {described(high)}")
    return min(max(number(x), low), high)


def _range(meter: Meter, first: Any, second: Any = None, step: Any = 1, /) -> list[int]:
    steps = range(whole(first)) if second is None else range(whole(first), whole(second), whole(step))
    meter.make(len(steps))
    return list(steps)


def _len(meter: Meter, value: Any, /) -> int:
    return len(value if isinstance(value, str | dict) else items(value))


def _ranking(meter: Meter, values: list[Any], by: Any) -> Callable[[int], Any]:
    """Ranks the positions of a list."""
    keys = [join_key(value if by is None else field_of(value, as_text(by, meter)), meter) for value in values]
    if not any(all(isinstance(key, kind) for key in keys) for kind in (int | float, str, tuple)):
        raise Failure('only numbers, texts or lists of one sort can be ranked; rank records with by="field"')
    return keys.__getitem__


def _extreme(choose: Callable[..., int]) -> Function:
    def call(meter: Meter, first: Any, /, *more: Any, by: Any = None, default: Any = NOTHING) -> Any:
        values = [first, *more] if more else _counted(meter, first)
        if not values:
            return _first(meter, values, default=default)
        return values[choose(range(len(values)), key=_ranking(meter, values, by))]

    return Function(call, None)


def _sorted(meter: Meter, values: Any, /, *, by: Any = None) -> list[Any]:
    return [values[index] for index in sorted(range(len(_counted(meter, values))), key=_ranking(meter, values, by))]


def _first(meter: Meter, values: Any, /, default: Any = NOTHING) -> Any:
    if (found := next(iter(_lazily(meter, values)), default)) is NOTHING:
        raise Failure("there is nothing to choose from; refuse such orders with require, or give default=")
    return found


def _zip(meter: Meter, first: Any, /, *more: Any) -> list[list[Any]]:
    return [list(group) for group in zip(*(_counted(meter, values) for values in (first, *more)), strict=False)]


def _enumerate(meter: Meter, values: Any, /, start: Any = 0) -> list[list[Any]]:
    return [[index, value] for index, value in enumerate(_counted(meter, values), whole(start))]


def _unique(meter: Meter, values: Any, /) -> list[Any]:
    return list({join_key(value, meter): value for value in _counted(meter, values)}.values())


FUNCTIONS: dict[str, Function] = {
    "abs": _of_one(abs),
    "sqrt": _of_one(math.sqrt),
    "exp": _of_one(math.exp),
    "log": _of_one(math.log),
    "int": _of_one(lambda x: floor(x) if x >= 0 else -floor(-x)),
    "sin": _of_angle(math.sin),
    "cos": _of_angle(math.cos),
    "tan": _of_angle(math.tan),
    "asin": _angle_of(math.asin),
    "acos": _angle_of(math.acos),
    "atan": _angle_of(math.atan),
    "atan2": Function(lambda meter, y, x, /: math.degrees(math.atan2(number(y), number(x))), "number"),
    "hypot": Function(lambda meter, *sides: bounded(math.hypot(*map(number, sides))), "number"),
    "floor": Function(_floor, "number"),
    "ceil": Function(_ceil, "number"),
    "round": Function(_round, "number"),
    "clamp": Function(_clamp, "number"),
    "len": Function(_len, "number"),
    "sum": Function(lambda meter, values, /: bounded(sum(map(number, _counted(meter, values)))), "number"),
    "min": _extreme(min),
    "max": _extreme(max),
    "first": Function(_first, None, lazy=True),
    "any": Function(lambda meter, values, /: any(_lazily(meter, values)), "boolean", lazy=True),
    "all": Function(lambda meter, values, /: all(_lazily(meter, values)), "boolean", lazy=True),
    "range": Function(_range, "list"),
    "list": Function(lambda meter, values=None, /: [] if values is None else items(values), "list"),
    "sorted": Function(_sorted, "list"),
    "reversed": Function(lambda meter, values, /: _counted(meter, values)[::-1], "list"),
    "zip": Function(_zip, "list"),
    "enumerate": Function(_enumerate, "list"),
    "unique": Function(_unique, "list"),
    "dict": Function(lambda meter, /, **fields: fields, "record"),
    "str": Function(lambda meter, value, /: as_text(value, meter), "text"),
}
