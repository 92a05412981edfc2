"""An empty order sheet for a desk to fill in."""

from __future__ import annotations

import io
import re
from pathlib import Path
from typing import TYPE_CHECKING

from synth.findings import InvalidInput
from synth.intake.cells import MAX_ROWS, column_letters
from synth.intake.schema import OrderField, OrderSchema
from synth.intake.spelling import key

if TYPE_CHECKING:
    from openpyxl.worksheet.datavalidation import DataValidation
    from openpyxl.worksheet.worksheet import Worksheet

_PREPARED_ROWS = 200  # programs that ignore a column's format still honour a cell's
_LISTS = "_choices"
_TEXT = "@"
_REQUIRED, _OPTIONAL = "1F3A5F", "5B6B7F"


def write_template(schema: OrderSchema, path: Path) -> None:
    """Write an XLSX workbook with a column for each field, its unit, its help and its drop-down."""
    from openpyxl import Workbook

    workbook = Workbook()
    orders = workbook.worksheets[0]
    orders.title = re.sub(r"[][:*?/\\']", " ", schema.product)[:31]
    orders.freeze_panes = "B2"
    guide, lists = workbook.create_sheet("_guide"), workbook.create_sheet(_LISTS)
    lists.sheet_state = "hidden"
    for index, (heading, field) in enumerate(_columns(schema)):
        letter = column_letters(index)
        _add_column(orders, letter, heading, field)
        orders.add_data_validation(_validation(field, letter, lists))
        for column, text in zip("AB", (heading, _advice(field)), strict=True):
            _put(guide, f"{column}{index + 1}", text)
    guide.column_dimensions["A"].width, guide.column_dimensions["B"].width = 32, 140
    content = io.BytesIO()
    workbook.save(content)
    try:
        path.write_bytes(content.getvalue())
    except OSError as error:
        raise InvalidInput(f"{path} cannot be written ({error.strerror}). Choose another path.") from error


def _columns(schema: OrderSchema) -> list[tuple[str, OrderField]]:
    identifier = OrderField(name="id", type="text", required=True, help="Names the order and its result folder.")
    product = OrderField(name="product", type="choice", choices=(schema.product,), default=schema.product)
    extra = OrderField(name="extra", type="text", label="The desk's own column")
    fields = sorted(schema.fields.values(), key=lambda field: not field.required)
    return [
        ("ID", identifier),
        *(
            (field.name.replace("_", " ").capitalize() + (f" ({field.unit})" if field.unit else ""), field)
            for field in (product, *fields)
        ),
        *(
            (name, extra)
            for name in schema.extra_columns
            if schema.headings[key(name)] == name and name not in schema.fields
        ),
    ]


def _put(sheet: Worksheet, address: str, text: str) -> None:
    sheet[address] = text
    sheet[address].data_type = "s"  # text that starts with = is not a formula


def _add_column(sheet: Worksheet, letter: str, heading: str, field: OrderField) -> None:
    from openpyxl.styles import Font, PatternFill

    _put(sheet, f"{letter}1", heading)
    sheet[f"{letter}1"].font = Font(name="Calibri", size=11, bold=True, color="FFFFFF")
    sheet[f"{letter}1"].fill = PatternFill("solid", fgColor=_REQUIRED if field.required else _OPTIONAL)
    sheet.column_dimensions[letter].width = 4 + max(10, len(heading), *map(len, field.choices))
    if field.type in ("text", "choice"):  # else a spreadsheet makes 7 of 007, and a date of 1-2
        sheet.column_dimensions[letter].number_format = _TEXT
        for row in range(2, 2 + _PREPARED_ROWS):
            sheet[f"{letter}{row}"].number_format = _TEXT


def _validation(field: OrderField, letter: str, lists: Worksheet) -> DataValidation:
    from openpyxl.worksheet.datavalidation import DataValidation

    validation = DataValidation(allow_blank=True, showInputMessage=True, showErrorMessage=True)
    validation.add(f"{letter}2:{letter}{MAX_ROWS}")
    validation.promptTitle, validation.prompt = field.label[:32], _advice(field)[:255]  # the format's own limits
    validation.error = f"Give {field.expected}."[:255]
    if field.is_numeric:
        validation.type, validation.operator = "whole" if field.type == "integer" else "decimal", "between"
        validation.formula1, validation.formula2 = map(str, field.bounds)
        validation.errorStyle = "warning"  # "1.1 m" is a good value that a spreadsheet cannot check
    elif field.type != "text":
        validation.type, validation.formula1 = "list", _drop_down(field.choices or ("yes", "no"), letter, lists)
    return validation


def _drop_down(choices: tuple[str, ...], letter: str, lists: Worksheet) -> str:
    """A list within the formula where it fits there, else a range of the hidden sheet."""
    inline = ",".join(choices)
    if len(inline) < 250 and all(re.fullmatch(r"[^\W\d][\w .-]*", choice) for choice in choices):
        return f'"{inline}"'
    for row, choice in enumerate(choices, start=1):
        _put(lists, f"{letter}{row}", choice)
    return f"'{_LISTS}'!${letter}$1:${letter}${len(choices)}"


def _advice(field: OrderField) -> str:
    default = ("yes" if field.default else "no") if isinstance(field.default, bool) else field.default
    if field.required:
        need = "Required."
    else:
        need = "May be left empty." if default in (None, "") else f"Empty means {default}."
    return " ".join(filter(None, (need, "" if field.type == "text" else f"Give {field.expected}.", field.help)))
