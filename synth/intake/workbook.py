"""XLSX workbooks: what each cell holds, and what the person who saved it saw."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from bisect import bisect
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import Any

from openpyxl import load_workbook
from openpyxl.utils import column_index_from_string, get_column_letter

from synth.findings import InvalidInput
from synth.intake.cells import MAX_CELLS, Cell, Grid, Row, check_extent
from synth.intake.numerals import decimal_mark
from synth.intake.spelling import quoted, tidy

MAX_UNPACKED_BYTES = 50_000_000
MAX_SHEETS = 100

_LAST_ROW = 1_048_576
_PADDED = re.compile(r'(?:"[^"]*"|\\.|[-0 ])*')  # formats such as 0000 and "E-"0000
_FORMAT_PIECE = re.compile(r'"([^"]*)"|\\(.)|(.)')
_ESCAPE = re.compile(r"_x(000D|005F)_")
_ROW_WITH_VALUES = re.compile(rb"</c>(?:<c [^<>]*/>)*+</row>")
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")


def read_workbook(raw: bytes, place: str) -> list[Grid]:
    try:
        with warnings.catch_warnings(action="ignore"):  # openpyxl remarks on every extension it does not keep
            has_formulas = _inspect(raw, place)
            return _grids(raw, place, _formulas(raw, place) if has_formulas else set())
    except InvalidInput:
        raise
    except Exception as error:  # a damaged archive comes out of openpyxl as almost any exception
        raise InvalidInput(f"{place}: not a readable XLSX workbook. Open it and save it again as XLSX.") from error


def _inspect(raw: bytes, place: str) -> bool:
    """Refuses what would be slow to parse. Says whether there may be formulas."""
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        members = archive.infolist()
        if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
            raise InvalidInput(
                f"{place}: unpacks to more than {MAX_UNPACKED_BYTES:,} bytes, which is the limit. Split the workbook."
            )
        parts = [archive.read(member) for member in members if member.filename.endswith((".xml", ".rels"))]
    if any(b"<!DOCTYPE" in part[:100_000].replace(b"\0", b"") or b"<!ENTITY" in part for part in parts):
        raise InvalidInput(f"{place}: declares XML entities, which no spreadsheet does. Save it again as XLSX.")
    rows = sum(len(_ROW_WITH_VALUES.findall(part)) for part in parts)
    check_extent(place, rows, 0, sum(part.count(b"</c>") for part in parts))
    return any(_FORMULA.search(part) for part in parts)


def _filled(raw: bytes, place: str, *, results: bool) -> Iterator[tuple[Any, list[list[Any]]]]:
    """Each worksheet with its rows, each row as the openpyxl cells that the file stores."""
    with closing(load_workbook(io.BytesIO(raw), read_only=True, data_only=results, keep_links=False)) as workbook:
        if len(workbook.worksheets) > MAX_SHEETS:
            raise InvalidInput(f"{place}: more than {MAX_SHEETS} sheets, which is the limit. Split the workbook.")
        row_count = cell_count = visited = 0
        for sheet in workbook.worksheets:
            sheet.reset_dimensions()  # some writers state the used range wrongly
            rows = []
            for number, row in enumerate(sheet.iter_rows(), start=1):
                if number > _LAST_ROW or (visited := visited + 1 + len(row)) > 5 * MAX_CELLS:
                    raise InvalidInput(f"{place}: too many empty cells are stored. Delete the unused rows and columns.")
                cells: list[Any] = [cell for cell in row if cell.value is not None or cell.data_type == "str"]
                if cells:  # the type "str" without a value is a formula whose result is empty text
                    row_count, cell_count = row_count + 1, cell_count + cells[-1].column
                    check_extent(place, row_count, cells[-1].column, cell_count)
                    rows.append(cells)
            yield sheet, rows


def _formulas(raw: bytes, place: str) -> set[tuple[str, int, int]]:
    return {
        (sheet.title, cell.row, cell.column)
        for sheet, rows in _filled(raw, place, results=False)
        for row in rows
        for cell in row
        if cell.data_type == "f"
    }


def _grids(raw: bytes, place: str, formulas: set[tuple[str, int, int]]) -> list[Grid]:
    grids = []
    for sheet, rows in _filled(raw, place, results=True):
        source = f"{place}[{quoted(sheet.title)[1:-1]}]"
        mark = decimal_mark(cell.value for row in rows for cell in row if isinstance(cell.value, str))
        cells = {(cell.row, cell.column): _cell(cell, source, mark) for row in rows for cell in row}
        problem = "the formula has no saved result. Open the workbook in a spreadsheet program and save it"
        for title, row, column in formulas:
            if title == sheet.title and (row, column) not in cells:
                cells[row, column] = Cell("", source, row, _address(row, column), problem=problem)
        _fill_merged(cells, sheet, source)
        grids.append(Grid(source, _rows(cells, source), sheet.title, hidden=sheet.sheet_state != "visible"))
    return grids


def _fill_merged(cells: dict[tuple[int, int], Cell], sheet: Any, source: str) -> None:
    """A cell merged down several rows belongs to each of them, but is stored in the first alone."""
    with sheet._get_source() as part:  # openpyxl offers merged ranges only in its far slower editing mode
        ranges = {
            (column_index_from_string(a.decode()), int(top)): int(end) for a, top, end in _MERGED.findall(part.read())
        }
    used = sorted({row for row, _ in cells})
    for (column, top), bottom in ranges.items():
        for row in used[bisect(used, top) : bisect(used, bottom)] if (top, column) in cells else ():
            if (row, column) in cells:
                break
            cells[row, column] = replace(cells[top, column], line=row, address=_address(row, column))
        check_extent(source, 0, 0, len(cells))


def _address(row: int, column: int) -> str:
    return f"{get_column_letter(column)}{row}"


def _rows(cells: dict[tuple[int, int], Cell], source: str) -> list[Row]:
    widths = {row: column for (row, column), cell in sorted(cells.items()) if not cell.is_empty}
    return [
        tuple(
            cells.get((row, column)) or Cell("", source, row, _address(row, column)) for column in range(1, width + 1)
        )
        for row, width in widths.items()
    ]


def _cell(cell: Any, source: str, mark: str | None) -> Cell:
    value, where = cell.value, (source, cell.row, cell.coordinate)
    if cell.data_type == "e":
        return Cell(str(value), *where, problem=f"the cell shows the error {quoted(str(value))}. Correct its formula")
    if isinstance(value, bool):
        return Cell(str(value).lower(), *where, stored=value)
    if isinstance(value, int | float):
        if not abs(value) < 1e100:
            return Cell("", *where, problem="the number is far too large. Correct it")
        number = value if isinstance(value, int) else _as_displayed(value)
        return Cell(_shown(number, cell.number_format), *where, stored=number)
    if isinstance(value, date | time | timedelta):
        return Cell(str(value.date() if isinstance(value, datetime) and value.time() == time() else value), *where)
    return Cell(tidy(_ESCAPE.sub(lambda code: chr(int(code[1], 16)), value or "")), *where, decimal_mark=mark)


def _as_displayed(value: float) -> int | float:
    """A spreadsheet shows 15 digits; the rest is the noise of its arithmetic."""
    number = float(f"{value:.15g}")
    return int(number) if number.is_integer() else number


def _shown(number: int | float, number_format: str) -> str:
    """A number with the zeros, prefix or unit that its format adds: 7 as 0007, 1.1 as 1.1 m."""
    pieces = _pieces(number_format)
    if isinstance(number, int) and number >= 0 and None in pieces and _PADDED.fullmatch(number_format):
        places = pieces.count(None)
        digits = str(number).zfill(places)
        shown = iter([digits[: len(digits) - places + 1], *digits[len(digits) - places + 1 :]])
        return "".join(next(shown) if piece is None else piece for piece in pieces).strip()
    if "%" in re.sub(r'"[^"]*"|\\.', "", number_format):
        return f"{number * 100:.15g} %"
    suffix = re.fullmatch(r'(?:General|[#0,.]+)((?:"[^"]*"|\\.| )+)', number_format.split(";")[0])
    return f"{number} {''.join(filter(None, _pieces(suffix[1]))).strip()}".strip() if suffix else str(number)


@lru_cache(maxsize=256)
def _pieces(number_format: str) -> list[str | None]:
    """The literal texts of a format, with None for each digit."""
    return [
        None if bare == "0" else text or escaped or bare for text, escaped, bare in _FORMAT_PIECE.findall(number_format)
    ]
