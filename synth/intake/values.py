"""From a cell to a field's value, or to the reason why it is none."""

from __future__ import annotations

import re
from dataclasses import dataclass
from fractions import Fraction

from synth.findings import did_you_mean
from synth.intake.cells import Cell
from synth.intake.numerals import Numeral, read_inches, read_numeral
from synth.intake.schema import MAX_MAGNITUDE, OrderField, Value
from synth.intake.spelling import quoted, truth
from synth.intake.units import needs_rounding, ratio, unit_named

_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_NOISE = Fraction(1, 10**9)  # what binary arithmetic leaves on a whole number
_NOT_APPLICABLE = ("-", "--", "–", "—", "n/a", "n.a.", "na")


class BadValue(ValueError):
    """Its text goes on from the field's name, and ends with the cure."""

    def __init__(self, reason: str, suggestion: Value | None = None) -> None:
        super().__init__(reason)
        self.suggestion = suggestion


@dataclass(frozen=True)
class Reading:
    value: Value
    warning: str | None = None


def is_not_applicable(cell: Cell) -> bool:
    return not cell.problem and cell.text.casefold() in _NOT_APPLICABLE


def is_left_out(cell: Cell, field: OrderField) -> bool:
    """Empty, or a dash or "n/a" in an optional field where that cannot stand for "no", "none" or zero."""
    if field.required or not is_not_applicable(cell):
        return cell.is_empty
    if field.type == "choice":
        return not any(field.choice_named(word) for word in (cell.text, "none", "no", "without", "0"))
    return field.is_numeric and not field.accepts(0)


def read_value(cell: Cell, field: OrderField, column_unit: str | None) -> Reading:
    text = read_text(cell)
    if field.is_numeric:
        return _quantity(cell, field, column_unit)
    if field.type == "text":
        return Reading(text)
    value = truth(cell.text) if field.type == "boolean" else _choice(cell, field)
    if value is None:
        hint = did_you_mean(cell.text[:100], field.choices) if field.choices else " Give yes or no."
        raise BadValue(f"cannot be {quoted(cell.text)}.{hint}")
    return Reading(value)


def read_text(cell: Cell) -> str:
    if cell.problem:
        raise BadValue(f"cannot be read: {cell.problem}.")
    if found := _CONTROL.search(cell.text):
        raise BadValue(f"holds the control character {quoted(found[0])}. Remove it.")
    return cell.text


def _choice(cell: Cell, field: OrderField) -> str | None:
    if choice := field.choice_named(cell.text):
        return choice
    if (meaning := truth(cell.text)) is not None:  # a spreadsheet turns the choice "true" into its own word for it
        alike = [choice for choice in field.choices if choice in ("yes", "no", "true", "false")]
        return next((choice for choice in alike if truth(choice) == meaning), None)
    return field.choice_named(re.sub(r"[.,]0{1,2}$", "", cell.text))


def _quantity(cell: Cell, field: OrderField, column_unit: str | None) -> Reading:
    numeral = _numeral(cell, field)
    unit = numeral.unit or column_unit
    written = quoted(cell.text if numeral.unit or not unit else f"{cell.text} {unit}")
    scale = ratio(unit, field.unit) if unit else Fraction(1)
    if scale is None:
        if numeral.unit and re.search(r"[0-9].|[014-9?]", numeral.unit):  # as in "1100-1200"
            raise BadValue(f"{written} is not one number. Give {field.expected}.")
        wanted = f"in a unit that converts to {field.unit}" if field.unit else "a plain number"
        raise BadValue(f"{written} is not {wanted}. Give {field.expected}.")
    amounts = {mark: reading * scale for mark, reading in numeral.readings.items()}
    if numeral.is_ambiguous:
        amount = _settled(amounts, cell, field, has_unit=bool(numeral.unit), is_converted=scale != 1)
    else:
        amount = numeral.value * scale
    if field.type == "integer" and abs(amount - round(amount)) < _NOISE:
        amount = Fraction(round(amount))
    if field.type == "integer" and amount.denominator > 1 and unit and needs_rounding(unit, field.unit):
        value = _checked(Fraction(round(amount)), field, written)
        return Reading(value, f"{written} is {_said(amount, field)} and was rounded to {value} {field.unit}.")
    return Reading(_checked(amount, field, written))


def _numeral(cell: Cell, field: OrderField) -> Numeral:
    numeral = read_numeral(cell.text)
    if cell.stored is not None and not isinstance(cell.stored, bool):
        shows_unit = numeral and (unit_named(numeral.unit) or ratio(numeral.unit, field.unit))
        if numeral and shows_unit and "." in numeral.readings:
            return Numeral({".": numeral.readings["."]}, numeral.unit)
        return Numeral({".": Fraction(str(cell.stored))})
    # A spreadsheet's mark for a number kept as text may survive an export.
    numeral = read_inches(cell.text) or numeral or read_numeral(cell.text.removeprefix("'"))
    if numeral is None:
        raise BadValue(f"{quoted(cell.text)} is not a number. Give {field.expected}.")
    return numeral


def _settled(
    amounts: dict[str, Fraction], cell: Cell, field: OrderField, *, has_unit: bool, is_converted: bool
) -> Fraction:
    """What 1.100 or 1,100 means, where the bounds, the unit and the rest of the file leave no doubt."""
    low, high = field.bounds
    fitting = {mark: amount for mark, amount in amounts.items() if low <= amount <= high}
    smaller, larger = sorted(amounts.values(), key=abs)
    if not fitting:
        return amounts[cell.decimal_mark or "."]  # refused for its size either way
    if len(fitting) == 1 and (smaller in fitting.values() or has_unit or is_converted):
        return next(iter(fitting.values()))
    # A point is never taken to group thousands on the file's word alone: 1.100 is too often metres.
    if cell.decimal_mark in fitting:
        has_decimals = fitting[cell.decimal_mark] == smaller
        # Nor is a whole number of the field's own unit often written with three decimals.
        if (field.type != "integer" or is_converted) if has_decimals else cell.decimal_mark == ".":
            return fitting[cell.decimal_mark]
    raise BadValue(
        f"{quoted(cell.text)} is ambiguous: it could be {_said(smaller, field)} or {_said(larger, field)}. "
        "Write it without a thousands separator, or with more or fewer than three decimals."
    )


def _checked(amount: Fraction, field: OrderField, written: str) -> int | float:
    if abs(amount) > MAX_MAGNITUDE:
        raise BadValue(f"{written} is far too large. Give {field.expected}.")
    value = int(amount) if amount.denominator == 1 and field.type == "integer" else float(amount)
    if field.accepts(value):
        return value
    low, high = field.bounds
    fault = "too small" if value < low else "too large" if value > high else "not a whole number"
    nearest = min(max(round(value) if field.type == "integer" else value, low), high)
    raise BadValue(f"{written} is {fault}. Give {field.expected}.", nearest if field.accepts(nearest) else None)


def _said(amount: Fraction, field: OrderField) -> str:
    return f"{float(amount):.10g} {field.unit or ''}".rstrip()
