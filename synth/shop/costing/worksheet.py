"""A table on a worksheet, ready to read and to print. Text is always text."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.properties import Outline, PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

Value = str | int | float | None

MISSING = "NO PRICE"
MONEY, KILOGRAMS, MILLIMETRES = "#,##0.00", "#,##0.000", "0.0"

_BOLD = Font(name="Calibri", size=11, bold=True)
_GREY, _RED = PatternFill("solid", fgColor="DDE2E8"), PatternFill("solid", fgColor="FFC7CE")
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_HEADING_ROW = 4
_DEEPEST_GROUP = 7


class Heading(NamedTuple):
    text: str
    width: float
    number_format: str = "General"


class Row(NamedTuple):
    values: Sequence[Value]
    bold: bool = False
    level: int = 0
    """How far the row is folded into a group, and its second cell indented."""


def add_sheet(
    workbook: Workbook, name: str, remarks: Sequence[str], headings: Sequence[Heading], rows: Iterable[Row]
) -> None:
    sheet: Worksheet = workbook.create_sheet(name)
    for line, remark in enumerate(remarks, 1):
        _put(sheet, line, 1, remark).font = _BOLD
    for column, heading in enumerate(headings, 1):
        cell = _put(sheet, _HEADING_ROW, column, heading.text)
        cell.font, cell.fill, cell.alignment = _BOLD, _GREY, Alignment(wrap_text=True, vertical="top")
        sheet.column_dimensions[get_column_letter(column)].width = heading.width
    for line, row in enumerate(rows, _HEADING_ROW + 1):
        _add_row(sheet, line, headings, row)
    sheet.freeze_panes = f"A{_HEADING_ROW + 1}"
    sheet.print_title_rows = f"1:{_HEADING_ROW}"
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.sheet_properties.outlinePr = Outline(summaryBelow=False)


def _add_row(sheet: Worksheet, line: int, headings: Sequence[Heading], row: Row) -> None:
    for column, (heading, value) in enumerate(zip(headings, row.values, strict=False), 1):
        if value is None or value == "":
            continue
        cell = _put(sheet, line, column, value)
        if isinstance(value, float):
            cell.number_format = heading.number_format
        if value == MISSING:
            cell.fill = _RED
        if row.bold:
            cell.font = _BOLD
    if row.level:
        sheet.cell(line, 2).alignment = Alignment(indent=row.level)
        sheet.row_dimensions[line].outlineLevel = min(row.level, _DEEPEST_GROUP)


def _put(sheet: Worksheet, line: int, column: int, value: str | float) -> Cell:
    cell = sheet.cell(line, column)
    assert isinstance(cell, Cell)
    if isinstance(value, str):  # a spreadsheet reads _x0041_ as A, and what starts with = as a formula
        cell.value = re.sub("_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", _NOT_IN_XML.sub(" ", value))
        cell.data_type = "s"
        if value.lstrip().startswith(tuple("=+-@")):
            cell.quotePrefix = True
    else:
        cell.value = value
    return cell
