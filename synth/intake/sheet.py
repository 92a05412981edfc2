"""A table in a CSV, TSV or XLSX file: its header and its rows, for orders and for rule tables alike."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from synth.findings import InvalidInput
from synth.intake.cells import Cell, Grid, Row, check_extent, column_letters
from synth.intake.delimited import read_delimited
from synth.intake.numerals import read_numeral
from synth.intake.spelling import quoted
from synth.intake.text import decode, place_of, read_bytes

MAX_TITLE_ROWS = 50

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Sheet:
    """Every row has one cell for each heading. Title rows, comments and empty rows and columns are gone."""

    source: str
    header: Row
    rows: tuple[Row, ...]


def read_sheet(path: Path) -> Sheet:
    """The table in a file; of a workbook, on the first visible sheet that is not empty."""
    raw, place = read_bytes(path), place_of(path)
    grids = workbook_grids(raw, place) if is_workbook(raw) else [read_delimited(decode(raw, place).content, place)]
    grid = next((grid for grid in grids if not grid.hidden and not all(map(_is_comment, grid.rows))), None)
    if grid is None:
        raise InvalidInput(f"{place}: the file is empty. Give it a row of headings and rows of values.")
    sheet = sheet_below(grid, _header_index(grid.rows))
    if problems := _problems(sheet):
        raise InvalidInput(*problems[:10])
    return sheet


def is_workbook(raw: bytes) -> bool:
    return raw.startswith((_ZIP, _COMPOUND_FILE))


def workbook_grids(raw: bytes, place: str) -> list[Grid]:
    if raw.startswith(_COMPOUND_FILE):
        raise InvalidInput(f"{place}: an old XLS workbook, or one with a password. Save it as XLSX without one.")
    from synth.intake.workbook import read_workbook  # openpyxl is slow to import

    return read_workbook(raw, place)


def _is_comment(row: Row) -> bool:
    """Starts like "# a remark". A heading "#" or an id "#12" starts no comment."""
    first = row[0]
    return not first.problem and bool(re.match(r"#\s*[^\d\s]" if len(row) == 1 else r"# +[^\d\s]", first.text))


def sheet_below(grid: Grid, header_index: int) -> Sheet:
    """The table whose header is a given row. A column with values and no heading stays, under an empty heading."""
    header = grid.rows[header_index]
    rows = [header, *(row for row in grid.rows[header_index + 1 :] if not _is_comment(row))]
    columns = sorted({index for row in rows for index in _filled(row)})
    check_extent(grid.source, len(rows), len(columns), len(rows) * len(columns))
    header, *body = (tuple(_cell_at(row, index) for index in columns) for row in rows)
    return Sheet(grid.source, header, tuple(body))


def _cell_at(row: Row, index: int) -> Cell:
    if index < len(row):
        return row[index]
    first = row[0]
    return Cell("", first.source, first.line, column_letters(index) + first.address.removeprefix("A"))


def _filled(row: Row) -> set[int]:
    return {index for index, cell in enumerate(row) if not cell.is_empty}


def _header_index(rows: list[Row]) -> int:
    """The first row that spans most of the table, unless it has gaps and a row of words below has none."""
    top = dict(islice(((index, row) for index, row in enumerate(rows) if not _is_comment(row)), MAX_TITLE_ROWS))
    uses = Counter(column for row in top.values() for column in _filled(row))
    columns = {column for column, count in uses.items() if count > 1} or set(uses)
    spans = {index: len(_filled(row) & columns) for index, row in top.items()}
    first = next(index for index, span in spans.items() if 3 * span >= 2 * max(spans.values()))
    widest = max(spans, key=lambda index: spans[index])
    return first if any(read_numeral(cell.text) for cell in top[widest]) else widest


def _problems(sheet: Sheet) -> list[str]:
    problems, seen = [], dict[str, Cell]()
    for heading in sheet.header:
        if heading.text and (first := seen.setdefault(heading.text.casefold(), heading)) is not heading:
            problems.append(f"{heading.place}: {quoted(heading.text)} heads cell {first.address} too. Keep one.")
    for row in (sheet.header, *sheet.rows):
        for heading, cell in zip(sheet.header, row, strict=True):
            if cell.problem:
                problems.append(f"{cell.place}: {cell.problem}.")
            elif cell.text and heading.is_empty:
                problems.append(f"{cell.place}: {quoted(cell.text)} is under no heading. Add one or clear the cell.")
    return problems
