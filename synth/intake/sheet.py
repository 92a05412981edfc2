"""A table in a CSV, TSV or XLSX file: its header and its rows, for orders and for rule tables alike."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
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
    grids = [grid for grid in read_grids(path) if not grid.hidden and any(not is_comment(row) for row in grid.rows)]
    if not grids:
        raise InvalidInput(f"{place_of(path)}: the file is empty. Give it a row of headings and rows of values.")
    sheet = sheet_below(grids[0], _header_index(grids[0].rows))
    if problems := _problems(sheet):
        raise InvalidInput(*problems[:10])
    return sheet


def is_workbook(raw: bytes) -> bool:
    return raw.startswith((_ZIP, _COMPOUND_FILE))


def read_grids(path: Path) -> list[Grid]:
    raw, place = read_bytes(path), place_of(path)
    return workbook_grids(raw, place) if is_workbook(raw) else [read_delimited(decode(raw, place).content, place)]


def workbook_grids(raw: bytes, place: str) -> list[Grid]:
    if raw.startswith(_COMPOUND_FILE):
        raise InvalidInput(f"{place}: an old XLS workbook, or one with a password. Save it as XLSX without one.")
    from synth.intake.workbook import read_workbook  # openpyxl is slow to import

    return read_workbook(raw, place)


def is_comment(row: Row) -> bool:
    """Starts with "# ", or is one cell that starts with "#". A heading "#" or an id "#12" starts no comment."""
    first = row[0]
    return not first.problem and (first.text.startswith("# ") or (first.text.startswith("#") and len(row) == 1))


def sheet_below(grid: Grid, header_index: int) -> Sheet:
    """The table whose header is a given row. A column with values and no heading stays, under an empty heading."""
    header = grid.rows[header_index]
    rows = [header, *(row for row in grid.rows[header_index + 1 :] if not is_comment(row))]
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
    """Of the top rows that span most of the table, the first with the most words. Titles are narrower."""
    top = {index: row for index, row in enumerate(rows[: MAX_TITLE_ROWS + 1]) if not is_comment(row)}
    top = top or {next((index, row) for index, row in enumerate(rows) if not is_comment(row))[0]: ()}
    uses = Counter(column for row in top.values() for column in _filled(row))
    columns = {column for column, count in uses.items() if count > 1} or set(uses)

    def likeness(index: int) -> tuple[bool, int]:
        spanned = _filled(top[index]) & columns
        return 3 * len(spanned) >= 2 * len(columns), sum(not read_numeral(top[index][i].text) for i in spanned)

    return max(top, key=likeness)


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
