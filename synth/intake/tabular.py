"""Orders in sheets: which sheets hold them, where the header is, and which rows are orders."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from synth.findings import Code, Finding, InvalidInput
from synth.intake.cells import Grid, Row
from synth.intake.entries import ANY_PRODUCT
from synth.intake.headings import read_heading
from synth.intake.numerals import read_numeral
from synth.intake.records import Record
from synth.intake.schema import OrderSchema, schema_named
from synth.intake.sheet import MAX_TITLE_ROWS, Sheet, sheet_below
from synth.intake.spelling import key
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
    records = [record for table in chosen for record in _records(table, schemas)]
    if records and (warnings := tuple(_passed_over(table.grid) for table in tables if table not in chosen)):
        records[0] = replace(records[0], findings=records[0].findings + warnings)
    return records


def _passed_over(grid: Grid) -> Finding:
    reason = "is hidden" if grid.hidden else 'has no column "id" or "product"'
    return Finding(Code.INVALID_INPUT, f"{grid.source}: this sheet {reason} and was not read.", severity="warning")


def _table(grid: Grid, schemas: Mapping[str, OrderSchema]) -> _Table:
    """The header is the first of the top rows with the most known headings."""

    def names(row: Row) -> set[str]:
        readings = (read_heading(cell.text, schema) for cell in row for schema in (ANY_PRODUCT, *schemas.values()))
        return {heading.name for heading in readings if heading}

    candidates = (_Table(grid, index, names(row)) for index, row in enumerate(grid.rows[:MAX_TITLE_ROWS]))
    return max(candidates, key=lambda table: len(table.names))


def _records(table: _Table, schemas: Mapping[str, OrderSchema]) -> Iterator[Record]:
    sheet = sheet_below(table.grid, table.header_index)
    header, rows = _with_units(sheet, {field.unit for schema in schemas.values() for field in schema.fields.values()})
    named = schema_named(table.grid.title, schemas) if table.grid.title else None
    for row in rows:
        pairs = tuple((heading, cell) for heading, cell in zip(header, row, strict=True) if not cell.is_empty)
        repeats_header = all(a.text == b.text and not b.problem for a, b in zip(sheet.header, row, strict=True))
        if not repeats_header and not _is_total(row) and not _is_ruling(row):
            yield Record(row[0].row_place, pairs, product=named.product if named else None)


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
    first, *rest = (cell for cell in row if not cell.is_empty)
    return key(first.text) in _TOTALS and all(cell.problem or read_numeral(cell.text) for cell in rest)
