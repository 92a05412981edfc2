import io
import zipfile
from datetime import datetime

import pytest
from openpyxl import load_workbook

from synth.findings import InvalidInput
from synth.intake import read_orders, read_sheet, write_template
from tests.intake.samples import CLEAN, GIVEN, book, orders, refusal

SHEET = "xl/worksheets/sheet1.xml"


def edited(workbook, old, new):
    """A workbook with something in its sheet's XML that openpyxl does not write."""
    saved, result = io.BytesIO(), io.BytesIO()
    workbook.save(saved)
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED) as target:
        assert old in source.read(SHEET)
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new) if name == SHEET else source.read(name))
    return result.getvalue()


@pytest.mark.parametrize(
    ("name", "stored", "number_format", "value"),
    [
        ("id", 7, "0000", "0007"),
        ("id", 12345, "0000", "12345"),
        ("id", 7, '"E-"000', "E-007"),
        ("id", 26007, "00\\-000", "26-007"),
        ("id", 1001.0, "#,##0.00", "1001"),
        ("width", 1100, "00000", 1100),
        ("width", 1.105, '0.0" m"', 1105),
        ("width", 1100, '0" wide"', 1100),
        ("width", "1100", "@", 1100),
        ("gap", 1.125, "General", 1.125),
        ("gap", 0.1 + 0.2, "General", 0.3),
        ("mirror", True, "General", True),
        ("due", datetime(2027, 3, 14), "dd/mm/yyyy", "2027-03-14"),
    ],
)
def test_a_cell_means_what_it_shows(read, name, stored, number_format, value):
    given = GIVEN | {name: stored}
    workbook = book(given, given.values())
    workbook.active.cell(2, list(given).index(name) + 1).number_format = number_format
    assert orders(read("o.xlsx", workbook)) == [CLEAN | {name: value}]


@pytest.mark.parametrize(
    ("stored", "cause"),
    [("=2*1100", "no saved result"), ("#REF!", "#REF!"), (datetime(2027, 1, 2), "2027-01-02"), (True, "not a number")],
)
def test_a_cell_without_a_usable_value(read, stored, cause):
    message = refusal(read("o.xlsx", book([*GIVEN, "height"], [*GIVEN.values(), stored]))[0])
    assert "o.xlsx[Sheet]:2, cell E2: height" in message
    assert cause in message


@pytest.mark.parametrize(
    ("saved", "fields"), [(b'"E2"><f>X</f><v>2200</v>', {"height": 2200}), (b'"E2" t="str"><f>X</f><v></v>', {})]
)
def test_a_formula_gives_its_saved_result(read, saved, fields):
    workbook = book([*GIVEN, "height"], [*GIVEN.values(), "placeholder"])
    workbook.active["E2"] = 1
    assert orders(read("o.xlsx", edited(workbook, b'"E2" t="n"><v>1</v>', saved))) == [CLEAN | fields]


def test_a_merged_cell_serves_each_of_its_rows(read):
    workbook = book([*GIVEN, "door_type"], [*GIVEN.values(), "side"], *([n, "elevator_car", 630, 1100] for n in "BC"))
    workbook.active.merge_cells("E2:E3")
    assert [entry.order.fields["door_type"] for entry in read("o.xlsx", workbook)] == ["side", "side", "centre"]


def test_every_visible_sheet_of_orders_is_read(read):
    workbook = book(["Read me first"])
    for title in ("May", "June", "Old"):
        sheet = workbook.create_sheet(title)
        for row in (["Orders"], [], [None, *GIVEN], [None, title, "elevator_car", 630, 1100]):
            sheet.append(row)
    sheet.sheet_state = "hidden"
    entries = read("o.xlsx", workbook)
    assert orders(entries) == [CLEAN | {"id": "May"}, CLEAN | {"id": "June"}]
    assert "[Old]: this sheet is hidden" in entries[0].findings[0].message


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (b"<sheetData>", lambda: b"<sheetData>" + b" " * 50_000_001, "unpacks to more than"),
        (b"<worksheet", lambda: b'<!DOCTYPE w [<!ENTITY a "b">]><worksheet', "XML entities"),
        (b"<sheetData>", lambda: b"<sheetData>" + b"<row><c><v>1</v></c></row>" * 50_001, "50,000 rows"),
        (b'<row r="2"', lambda: b'<row r="2000000000"', "too many empty cells"),
        (b'r="D2"', lambda: b'r="XFD2"', "256 columns"),
        (b"</sheetData>", lambda: b"", "not a readable XLSX"),
    ],
)
def test_a_swollen_or_damaged_workbook(read, old, new, cause):
    assert cause in refusal(read("o.xlsx", edited(book(GIVEN, GIVEN.values()), old, new()))[0])


def test_too_many_sheets(read):
    workbook = book()
    for _ in range(100):
        workbook.create_sheet()
    assert "more than 100 sheets" in refusal(read("o.xlsx", workbook)[0])


def test_a_rule_table_in_a_workbook(tmp_path):
    book(["Areas"], ["load", "area"], [630, 1.125], ["1000", "2,4"]).save(tmp_path / "t.xlsx")
    rows = read_sheet(tmp_path / "t.xlsx").rows
    assert [[cell.number() for cell in row] for row in rows] == [[630, 1.125], [1000, 2.4]]


@pytest.fixture
def template(schemas, tmp_path):
    write_template(schemas["elevator_car"], tmp_path / "template.xlsx")
    return load_workbook(tmp_path / "template.xlsx")


def test_the_template_has_units_and_drop_downs(template):
    sheet = template.active
    assert [cell.value for cell in sheet[1]][:4] == ["ID", "Product", "Rated load (kg)", "Width (mm)"]
    checks = {sheet[f"{str(v.sqref)[0]}1"].value: v for v in sheet.data_validations.dataValidation}
    assert checks["Door type"].formula1 == '"centre,side,centre4"'
    assert checks["Mirror"].formula1 == '"yes,no"'
    assert (checks["Width (mm)"].formula1, checks["Width (mm)"].formula2) == ("800", "3500")
    assert checks["Roping"].formula1 == "'_choices'!$J$1:$J$2"
    assert [cell.value for cell in template["_choices"]["J"]] == ["1:1", "2:1"]
    assert sheet["A2"].number_format == sheet.column_dimensions["A"].number_format == "@"


def test_a_filled_template_reads_back(template, read):
    for address, value in {"A2": "007", "C2": 630, "D2": "1.1 m", "K2": "Acme"}.items():
        template.active[address] = value
    (entry,) = read("filled.xlsx", template)
    assert (entry.order.as_dict(), entry.findings) == (CLEAN | {"customer": "Acme"}, ())


def test_an_empty_template_holds_no_order(template, workspace, tmp_path):
    assert "holds no order" in refusal(read_orders([tmp_path / "template.xlsx"], workspace)[0])


def test_a_template_that_cannot_be_written(schemas, tmp_path):
    with pytest.raises(InvalidInput, match="cannot be written"):
        write_template(schemas["conveyor"], tmp_path / "missing" / "t.xlsx")
