"""Units of measure as exact ratios, so that 1.1 m is 1100 mm and not a hair more."""

from __future__ import annotations

import unicodedata
from dataclasses import dataclass
from fractions import Fraction
from math import pi

_INCH = Fraction("25.4")
_POUND = Fraction("0.45359237")
_GRAVITY = Fraction("9.80665")


@dataclass(frozen=True)
class Unit:
    dimension: str
    size: Fraction
    decimal: bool = True  # whether whole numbers of the dimension's usual unit can be written exactly in this one


def _spelled(dimension: str, size: Fraction | int | str, names: str, *, decimal: bool = True) -> dict[str, Unit]:
    return dict.fromkeys(names.split(), Unit(dimension, Fraction(size), decimal))


_UNITS = {
    **_spelled("length", 1, "mm millimetre millimeter"),
    **_spelled("length", 10, "cm centimetre centimeter"),
    **_spelled("length", 100, "dm"),
    **_spelled("length", 1000, "m metre meter"),
    **_spelled("length", _INCH, "in inch inches \" ” ′′ ''", decimal=False),
    **_spelled("length", 12 * _INCH, "ft foot feet ' ’ ′", decimal=False),
    **_spelled("mass", "0.001", "g gram"),
    **_spelled("mass", 1, "kg kgs kilo kilogram kilogramme"),
    **_spelled("mass", 1000, "t tonne"),
    **_spelled("mass", _POUND, "lb lbs pound", decimal=False),
    **_spelled("force", 1, "n newton"),
    **_spelled("force", 1000, "kn kilonewton"),
    **_spelled("force", _POUND * _GRAVITY, "lbf", decimal=False),
    **_spelled("angle", 1, "° deg degree"),
    **_spelled("angle", Fraction(180 / pi), "rad radian", decimal=False),
    **_spelled("time", 1, "s sec second"),
    **_spelled("time", 60, "min minute"),
    **_spelled("time", 3600, "h hr hour"),
    **_spelled("power", 1, "w watt"),
    **_spelled("power", 1000, "kw kilowatt"),
    **_spelled("length/time", 12 * _INCH / 60, "fpm", decimal=False),
}


def unit_named(name: str) -> Unit | None:
    """A unit of the table, its square or cube, or a quotient of two such as kg/m²."""
    name = unicodedata.normalize("NFKC", name).casefold().replace(" per ", "/").replace(" ", "").rstrip(".")
    over, slash, under = name.partition("/")
    if not slash:
        return _power(name)
    top, bottom = _power(over), _power(under)
    if top and bottom:
        return Unit(f"{top.dimension}/{bottom.dimension}", top.size / bottom.size, top.decimal and bottom.decimal)
    return None


def _power(name: str) -> Unit | None:
    if name.endswith(("2", "3")) and (base := _UNITS.get(name[:-1].rstrip("^"))):
        return Unit(base.dimension + name[-1], base.size ** int(name[-1]), base.decimal)
    return _UNITS.get(name) or (_UNITS.get(name.removesuffix("s")) if len(name) > 3 else None)


def ratio(written: str, wanted: str | None) -> Fraction | None:
    """How many of `wanted` make one `written`; None if they measure different things.

    A unit outside the table, such as "persons", equals itself and nothing else.
    """
    if wanted is None:
        return None
    if written.casefold() == wanted.casefold():
        return Fraction(1)
    source, target = unit_named(written), unit_named(wanted)
    return source.size / target.size if source and target and source.dimension == target.dimension else None


def needs_rounding(written: str, wanted: str | None) -> bool:
    """Whether whole numbers of `wanted` cannot in general be written in `written`, as with millimetres in inches."""
    source, target = unit_named(written), unit_named(wanted or "")
    return bool(source and target and source != target and not (source.decimal and target.decimal))
