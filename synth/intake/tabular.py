"""Orders in sheets: which sheets hold them, where the header is, and which rows are orders."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

from synth.findings import Code, Finding, InvalidInput
from synth.intake.cells import Cell, Grid, Row
from synth.intake.entries import ANY_PRODUCT
from synth.intake.headings import read_heading
from synth.intake.numerals import read_numeral
from synth.intake.records import Record
from synth.intake.schema import OrderSchema, schema_named
from synth.intake.sheet import MAX_TITLE_ROWS, Sheet, sheet_below
from synth.intake.spelling import key, quoted
from synth.intake.units import unit_named

_TOTALS = {"total", "totals", "subtotal", "grandtotal", "sum", "summe", "gesamt"}


@dataclass(frozen=True)
class _Table:
    grid: Grid
    header_index: int
    names: set[str]  # what its headings mean


def sheet_records(grids: list[Grid], schemas: Mapping[str, OrderSchema], place: str) -> list[Record]:
    """The rows of every visible sheet of orders. Sheets of notes and look-up lists are passed over."""
    tables = [_table(grid, schemas) for grid in grids if grid.rows]
    tables = [table for table in tables if len(table.names) > 1] or [t for t in tables if t.names & {"id", "product"}]
    visible = [table for table in tables if not table.grid.hidden]
    chosen = [table for table in visible if table.names & {"id", "product"}] or visible
    if not chosen and any(grid.rows for grid in grids):
        raise InvalidInput(
            f"{place}: no header found. One of the first {MAX_TITLE_ROWS} rows of a visible sheet must have "
            'headings such as "id" and "product", separated by commas, semicolons or tabs.'
        )
    for table in chosen:
        _refuse_sideways(table, schemas)
    records = [record for table in chosen for record in _records(table, schemas)]
    if records and (warnings := tuple(_passed_over(table.grid) for table in tables if table not in chosen)):
        records[0] = replace(records[0], findings=records[0].findings + warnings)
    return records


def _passed_over(grid: Grid) -> Finding:
    reason = "is hidden" if grid.hidden else 'has no column "id" or "product"'
    return Finding(Code.INVALID_INPUT, f"{grid.source}: this sheet {reason} and was not read.", severity="warning")


def _table(grid: Grid, schemas: Mapping[str, OrderSchema]) -> _Table:
    """The header is the first of the top rows with the most known headings."""
    top = enumerate(grid.rows[:MAX_TITLE_ROWS])
    return max((_Table(grid, index, _names(row, schemas)) for index, row in top), key=lambda table: len(table.names))


def _names(cells: Iterable[Cell], schemas: Mapping[str, OrderSchema]) -> set[str]:
    readings = (read_heading(cell.text, schema) for cell in cells for schema in (ANY_PRODUCT, *schemas.values()))
    return {heading.name for heading in readings if heading}


def _refuse_sideways(table: _Table, schemas: Mapping[str, OrderSchema]) -> None:
    """Read by rows, a form with its headings down the side would give an order for each heading."""
    side = [cell for row in table.grid.rows[:MAX_TITLE_ROWS] for cell in _filled(row)[:1]]
    if len(table.names) == 1 and len(_names(side, schemas)) > 2:
        raise InvalidInput(
            f"{table.grid.source}: the headings run down a column. Put them in a row, with one order a row below "
            "(copy, then paste transposed)."
        )


def _filled(row: Row) -> list[Cell]:
    return [cell for cell in row if not cell.is_empty]


def _records(table: _Table, schemas: Mapping[str, OrderSchema]) -> Iterator[Record]:
    sheet = sheet_below(table.grid, table.header_index)
    sheet, footer = _without_footer(_without_row_numbers(sheet))
    header, rows = _with_units(sheet, {field.unit for schema in schemas.values() for field in schema.fields.values()})
    named = schema_named(table.grid.title, schemas) if table.grid.title else None
    for row in rows:
        pairs = tuple((heading, cell) for heading, cell in zip(header, row, strict=True) if not cell.is_empty)
        repeats_header = all(a.text == b.text and not b.problem for a, b in zip(sheet.header, row, strict=True))
        if not repeats_header and not _is_total(row) and not _is_ruling(row):
            yield Record(row[0].row_place, pairs, footer, product=named.product if named else None)
            footer = ()


def _without_row_numbers(sheet: Sheet) -> Sheet:
    """Data frames and reports number their rows in a first column that has no heading, or "#"."""
    numbers = [row[0].text for row in sheet.rows]
    is_counted = any(numbers == [str(start + index) for index in range(len(numbers))] for start in (0, 1))
    if is_counted and sheet.header[0].text in ("", "#") and all(_filled(row[1:]) for row in sheet.rows):
        return Sheet(sheet.source, sheet.header[1:], tuple(row[1:] for row in sheet.rows))
    return sheet


def _without_footer(sheet: Sheet) -> tuple[Sheet, tuple[Finding, ...]]:
    """Sentences set apart below the table, such as "Printed on 1 May", are no orders."""
    rows = sheet.rows
    end = max((index + 1 for index, row in enumerate(rows) if not _is_sentence(row)), default=len(rows))
    if end == len(rows) or rows[end][0].line == rows[end - 1][0].line + 1:
        return sheet, ()
    first = _filled(rows[end])[0]
    message = f"{first.place}: the text from {quoted(first.text)} on was taken for a footer and not read."
    return replace(sheet, rows=rows[:end]), (Finding(Code.INVALID_INPUT, message, severity="warning"),)


def _is_sentence(row: Row) -> bool:
    """One cell of words. With many separators it is more likely an order that was pasted into one cell."""
    first, *rest = _filled(row)
    return not rest and not first.problem and " " in first.text and sum(map(first.text.count, ",;\t|")) < 2


def _with_units(sheet: Sheet, known: set[str | None]) -> tuple[Row, tuple[Row, ...]]:
    """The header and the rows, where a row of units under the header has gone into the headings."""
    if not sheet.rows:
        return sheet.header, ()
    below = zip(sheet.header, sheet.rows[0], strict=True)
    units = ["" if cell.text == heading.text else cell.text.strip("()[]- ") for heading, cell in below]
    if not any(units) or not all(unit_named(unit) or unit in known for unit in units if unit):
        return sheet.header, sheet.rows
    header = (replace(h, text=f"{h.text} [{unit}]") if unit else h for h, unit in zip(sheet.header, units, strict=True))
    return tuple(header), sheet.rows[1:]


def _is_ruling(row: Row) -> bool:
    return not any(cell.problem or cell.text.strip("-–—=_:[]() ") for cell in row)


def _is_total(row: Row) -> bool:
    """A closing row such as "Total" followed by sums and nothing else."""
    first, *rest = _filled(row)
    return key(first.text) in _TOTALS and all(cell.problem or read_numeral(cell.text) for cell in rest)
