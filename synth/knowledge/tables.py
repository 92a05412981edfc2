"""Tables in CSV or XLSX: lists of rows, and decision tables with ranges, wildcards and interpolation."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from synth.findings import InvalidInput
from synth.intake import Cell, read_sheet
from synth.knowledge.functions import NOTHING
from synth.knowledge.operations import Failure, Meter, close, described, equal, number

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx")

_HEADING = re.compile(r"(?:(?P<role>if|along)\s+)?(?P<name>.*?)\s*(?:[(\[].*[)\]])?", re.IGNORECASE | re.DOTALL)
_BETWEEN = re.compile(r"(?P<opens>[(\[]?)(?P<low>.*?)\.\.(?P<high>.*?)(?P<closes>[)\]]?)")
_BOUND = re.compile(r"(?P<sign>[<>]=?|[≤≥])(?P<end>.+)")


@dataclass(frozen=True)
class Interval:
    low: float = -math.inf
    high: float = math.inf
    has_low: bool = True
    has_high: bool = True

    def holds(self, value: float) -> bool:
        if close(value, self.low):
            return self.has_low
        return self.has_high if close(value, self.high) else self.low < value < self.high


@dataclass(frozen=True)
class Test:
    """One cell of an `if` column. With neither words nor intervals it fits anything."""

    words: frozenset[str | bool] = frozenset()
    intervals: tuple[Interval, ...] = ()

    def fits(self, value: Any) -> bool:
        if not self.words and not self.intervals:
            return True
        if isinstance(value, str | bool):
            return value in self.words
        return isinstance(value, int | float) and any(interval.holds(value) for interval in self.intervals)


@dataclass(frozen=True)
class Row:
    line: int
    record: dict[str, Any]
    tests: tuple[Test, ...]  # one for each input; that of the `along` column fits anything
    is_fallback: bool


@dataclass(frozen=True)
class Table:
    name: str
    file: str
    inputs: tuple[str, ...]
    along: str | None
    results: tuple[str, ...]
    rows: tuple[Row, ...]

    @cached_property
    def records(self) -> list[dict[str, Any]]:
        return [row.record for row in self.rows]

    def fitting(self, arguments: Sequence[Any]) -> list[Row]:
        rows = [row for row in self.rows if all(map(Test.fits, row.tests, arguments))]
        return [row for row in rows if not row.is_fallback] or rows

    def deciding(self, arguments: Sequence[Any]) -> list[Row]:
        """The row that gives the answer, or the two that it lies between."""
        rows = self.fitting(arguments)
        if self.along is None:
            return self._only(rows, arguments)
        along, at = self.along, number(arguments[self.inputs.index(self.along)])
        if on := [row for row in rows if close(row.record[along], at)]:
            return self._only(on, arguments)
        low = max((row.record[along] for row in rows if row.record[along] < at), default=None)
        high = min((row.record[along] for row in rows if row.record[along] > at), default=None)
        if low is None or high is None:
            return []
        return [self._only([row for row in rows if row.record[along] == end], arguments)[0] for end in (low, high)]

    def look_up(self, meter: Meter, arguments: Sequence[Any], default: Any = NOTHING) -> Any:
        meter.spend(len(self.rows))
        rows = self.deciding(arguments)
        if not rows:
            if default is NOTHING:
                raise Failure(f"no row of {self.file} fits {self.asked(arguments)}; add one, or refuse such orders")
            return default
        record = rows[0].record if len(rows) == 1 else self._between(rows[0].record, rows[1].record, arguments)
        return record[self.results[0]] if len(self.results) == 1 else record

    def agree(self, one: Row, other: Row) -> bool:
        return all(equal(one.record[name], other.record[name], Meter()) for name in self.results)

    def asked(self, arguments: Sequence[Any]) -> str:
        return ", ".join(f"{name} {described(value)}" for name, value in zip(self.inputs, arguments, strict=True))

    def _only(self, rows: list[Row], arguments: Sequence[Any]) -> list[Row]:
        for other in (row for row in rows[1:] if not self.agree(rows[0], row)):
            raise Failure(f"{self.file}:{rows[0].line} and :{other.line} both fit {self.asked(arguments)}, and differ")
        return rows[:1]

    def _between(self, low: dict[str, Any], high: dict[str, Any], arguments: Sequence[Any]) -> dict[str, Any]:
        along = str(self.along)
        share = (arguments[self.inputs.index(along)] - low[along]) / (high[along] - low[along])
        return {
            name: value + share * (high[name] - value) if _is_number(value) and _is_number(high[name]) else value
            for name, value in low.items()
        }


def read_table(path: Path, file: str) -> Table:
    sheet = read_sheet(path)
    headings = [_heading(cell) for cell in sheet.header]
    names = [name for _, name in headings]
    alongs = [name for role, name in headings if role == "along"]
    results = tuple(name for role, name in headings if not role)
    if len(set(names)) < len(names) or len(alongs) > 1 or not results:
        raise InvalidInput(
            f'{sheet.header[0].row_place}: a table needs distinct headings, a result and at most one "along".'
        )
    inputs = tuple(name for role, name in headings if role)
    rows = tuple(_row(cells, headings) for cells in sheet.rows)
    return Table(path.stem, file, inputs, alongs[0] if alongs else None, results, rows)


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _heading(cell: Cell) -> tuple[str, str]:
    found = _HEADING.fullmatch(cell.text)
    if not found or not found["name"]:
        raise InvalidInput(f"{cell.place}: the heading needs a name before its unit.")
    return (found["role"] or "").lower(), "_".join(found["name"].split())


def _row(cells: Sequence[Cell], headings: list[tuple[str, str]]) -> Row:
    record, tests, is_fallback = {}, [], False
    for cell, (role, name) in zip(cells, headings, strict=True):
        record[name] = _value(cell)
        if role == "along" and not _is_number(record[name]):
            raise InvalidInput(f'{cell.place}: expected one number, because "{name}" is interpolated along.')
        is_fallback |= role == "if" and cell.text.lower() == "otherwise"
        if role:
            tests.append(Test() if role == "along" or cell.text.lower() in ("", "*", "otherwise") else _test(cell))
    return Row(cells[0].line, record, tuple(tests), is_fallback)


def _value(cell: Cell) -> Any:
    if isinstance(cell.stored, bool):
        return cell.stored
    value = cell.number()
    return _word(cell.text) if value is None and cell.text else value


def _word(text: str) -> str | bool:
    return {"true": True, "false": False}.get(text.lower(), text)


def _test(cell: Cell) -> Test:
    if cell.stored is not None and _is_number(cell.stored):
        return Test(frozenset({cell.text}), (Interval(cell.stored, cell.stored),))
    words: set[str | bool] = set()
    intervals = []
    for piece in map(str.strip, cell.text.split("|")):
        if interval := _interval(cell, piece):
            intervals.append(interval)
            continue
        words.add(_word(piece))  # a number too, since a choice such as "2" is text
        if (value := cell.number(piece)) is not None:
            intervals.append(Interval(value, value))
    return Test(frozenset(words), tuple(intervals))


def _interval(cell: Cell, text: str) -> Interval | None:
    def end(piece: str) -> float:
        if (value := cell.number(piece.strip())) is None:
            raise InvalidInput(f'{cell.place}: "{text:.40}" is not a range. Write one such as 100..200 or <= 200.')
        return value

    if bound := _BOUND.fullmatch(text):
        at, included = end(bound["end"]), bound["sign"] not in ("<", ">")
        return Interval(high=at, has_high=included) if bound["sign"][0] in "<≤" else Interval(at, has_low=included)
    if between := _BETWEEN.fullmatch(text):
        low, high = end(between["low"]), end(between["high"])
        if low > high:
            raise InvalidInput(f'{cell.place}: the range "{text:.40}" runs backwards. Put the lower end first.')
        return Interval(low, high, between["opens"] != "(", between["closes"] != ")")
    if re.fullmatch(r"\d[\d.,]*\s*[-–]\s*\d[\d.,]*", text):
        raise InvalidInput(f'{cell.place}: write the range "{text:.40}" with two dots, such as 100..200.')
    return None
