"""Gaps and overlaps in decision tables, found by trying one point of every region that the cells mark out."""

from __future__ import annotations

import ast
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, islice, pairwise
from typing import Any

from synth.findings import Code, Finding, did_you_mean
from synth.intake import OrderField
from synth.knowledge.expressions import callee
from synth.knowledge.operations import described
from synth.knowledge.product import Product
from synth.knowledge.tables import Row, Table

MAX_REPORTED = 10  # of each sort, for one table
MAX_TESTS = 2_000_000


@dataclass(frozen=True)
class _Region:
    point: Any
    words: str


def table_findings(product: Product) -> Iterator[Finding]:
    calls: dict[str, list[ast.Call]] = {}
    for rule in product.rules:
        for expression in (*rule.expressions(), *(formula.body for formula in rule.formulas.values())):
            for call in expression.calls:
                calls.setdefault(callee(call), []).append(call)
    for table in product.tables.values():
        yield from islice(_stray_words(table), MAX_REPORTED)
    for table in (table for table in product.tables.values() if table.inputs):
        own = calls.get(table.name, [])
        fields = [_field_passed(product, table, own, column) for column in range(len(table.inputs))]
        yield from _unknown_choices(table, fields)
        survey = _Survey(table, fields)
        yield from islice(survey.overlaps(), MAX_REPORTED)
        if not own or not all(call.keywords for call in own):  # a default= closes every gap
            yield from islice(survey.gaps(), MAX_REPORTED)
        if survey.tests_left < 0:
            yield _warning(f"{table.file}:1: the table has too many combinations to check them all. Split it.")


def _warning(message: str) -> Finding:
    return Finding(Code.INVALID_INPUT, message, severity="warning")


def _stray_words(table: Table) -> Iterator[Finding]:
    """Text in a column that is mostly numbers, like 15O or 12 mm."""
    for name in table.results:
        words = [row for row in table.rows if isinstance(row.record[name], str)]
        numbers = sum(isinstance(row.record[name], int | float) for row in table.rows)
        for row in words if len(words) < numbers else ():
            problem = f'{described(row.record[name])} is text, but the column "{name}" holds numbers. Correct it.'
            yield _warning(f"{table.file}:{row.line}: {problem}")


def _field_passed(product: Product, table: Table, calls: list[ast.Call], column: int) -> OrderField | None:
    """The order's field that every call passes for a column, whose schema then says what the column must cover."""
    names = {ast.unparse(call.args[column]) for call in calls} or {table.inputs[column]}
    return product.schema.fields.get(names.pop()) if len(names) == 1 else None


def _unknown_choices(table: Table, fields: Sequence[OrderField | None]) -> Iterator[Finding]:
    for row in table.rows:
        for test, field in zip(row.tests, fields, strict=True):
            for word in sorted(map(str, test.words - set(field.choices))) if field and field.choices else ():
                problem = (
                    f'"{word}" is not a choice of {field.name}.{did_you_mean(word, field.choices)}' if field else ""
                )
                yield Finding(Code.INVALID_INPUT, f"{table.file}:{row.line}: {problem}")


class _Survey:
    def __init__(self, table: Table, fields: Sequence[OrderField | None]) -> None:
        self.table, self.tests_left = table, MAX_TESTS
        self._fields = fields
        self._cells = list(self._split(list(table.rows), (), table.rows[0].line if table.rows else 1))

    def overlaps(self) -> Iterator[Finding]:
        table, seen = self.table, set()
        for regions, rows, _ in self._cells:
            levels: dict[Any, list[Row]] = {}
            for row in [row for row in rows if not row.is_fallback] or rows:
                levels.setdefault(row.record.get(table.along or ""), []).append(row)
            for one, other in (pair for level in levels.values() for pair in combinations(level, 2)):
                if (one.line, other.line) not in seen:
                    seen.add((one.line, other.line))
                    overlap = (
                        f"{table.file}:{other.line}: this row overlaps line {one.line} at {self._words(regions, one)}"
                    )
                    if table.agree(one, other):
                        yield _warning(f"{overlap}. They agree, but keep only one.")
                    else:
                        yield Finding(
                            Code.INVALID_INPUT, f'{overlap}, and they differ. Narrow one, or use "otherwise".'
                        )

    def gaps(self) -> Iterator[Finding]:
        for regions, rows, line in self._cells:
            gap = self._beyond(regions, rows) if rows else self._words(regions)
            if gap:
                yield _warning(f"{self.table.file}:{line}: there is a gap at {gap}. Add a row, or refuse such orders.")

    def _beyond(self, regions: tuple[_Region, ...], rows: list[Row]) -> str | None:
        """Where the schema allows more than the rows to interpolate between cover."""
        along = self.table.along
        if along is None or not (field := self._fields[self.table.inputs.index(along)]):
            return None
        low, high = min(row.record[along] for row in rows), max(row.record[along] for row in rows)
        sides = [f"below {low:g}"] * (field.bounds[0] < low) + [f"above {high:g}"] * (field.bounds[1] > high)
        return ", ".join(filter(None, (self._words(regions), f"{along} {' and '.join(sides)}"))) if sides else None

    def _words(self, regions: tuple[_Region, ...], row: Row | None = None) -> str:
        along = self.table.along
        words = [
            f"{name} {region.words}" for name, region in zip(self.table.inputs, regions, strict=False) if region.words
        ]
        words += [f"{along} {row.record[along]:g}"] if row and along else []
        return ", ".join(words) or ("every input" if row or not along else "")

    def _split(
        self, rows: list[Row], regions: tuple[_Region, ...], line: int
    ) -> Iterator[tuple[tuple[_Region, ...], list[Row], int]]:
        """Each cell of the input space, with the rows that fit it and the line of a row nearby."""
        column = len(regions)
        if not rows or column == len(self.table.inputs):
            yield regions, rows, line
            return
        for region in self._regions(rows, column):
            self.tests_left -= len(rows)
            if self.tests_left < 0:
                return
            fitting = [row for row in rows if row.tests[column].fits(region.point)]
            line = fitting[-1].line if fitting else line
            yield from self._split(fitting, (*regions, region), line)

    def _regions(self, rows: list[Row], column: int) -> list[_Region]:
        field, tests = self._fields[column], [row.tests[column] for row in rows]
        if not any(test.words or test.intervals for test in tests):
            return [_Region(None, "")]
        everywhere = [row.tests[column] for row in self.table.rows]
        words = {word for test in everywhere for word in test.words if not test.intervals or len(test.words) > 1}
        if field and not field.is_numeric:
            words = {*field.options} or words
        elif any(test.intervals for test in everywhere):
            ends = {end for test in tests for interval in test.intervals for end in (interval.low, interval.high)}
            is_list = all(each.low == each.high for test in everywhere for each in test.intervals)
            return list(_number_regions(sorted(filter(math.isfinite, ends)), field, is_list))
        elif words and all(isinstance(word, bool) for word in words):
            words = {False, True}
        return [_Region(word, described(word)) for word in sorted(words, key=str)]


def _number_regions(ends: list[float], field: OrderField | None, is_list: bool) -> Iterator[_Region]:
    """Each end and each stretch between two. Without a field, only within the table's own span."""
    if field:
        low, high = field.bounds
        ends = sorted({low, high, *(end for end in ends if low < end < high)})
    is_whole = bool(field and field.type == "integer")
    for end, following in pairwise([*ends, ends[-1]] if ends else []):
        if not is_whole or end == int(end):
            yield _Region(end, f"{end:.12g}")
        inside = math.floor(end) + 1 if is_whole else (end + following) / 2
        if end < inside < following and (field or not is_list):  # a list of sizes is not meant to cover what is between
            yield _Region(inside, f"between {end:.12g} and {following:.12g}")
