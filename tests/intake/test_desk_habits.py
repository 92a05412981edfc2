from pathlib import Path

import pytest

from synth.intake import OrderSchema, load_schemas, read_mapping
from synth.workspace import Workspace
from tests.intake.samples import CLEAN, GIVEN, HEADER, ROW, book, orders, refusal


@pytest.mark.parametrize(
    "content",
    [
        *(f"{name},product,rated_load,width\n{ROW}" for name in ("Order #", "Order", "Order Ref.", "Order Nr")),
        *(f"id,{name},rated_load,width\n{ROW}" for name in ("Product Type", "Product name")),
        "id,product,rated_load,Width（m）\n007,elevator_car,630,1.1",
        f",{HEADER}\n0,{ROW}",
        f"#,{HEADER}\n1,{ROW}",
        f"{HEADER}\n007,elevator_car,'630,1_100",
        f"{HEADER},height,door_type\n{ROW},-,N/A",
        *(f"{HEADER},mirror\n{ROW},{no}" for no in ("0.0", "☐", "No.", "without")),
    ],
)
def test_reads_as_the_clean_file(read, content):
    entries = read("orders.csv", content)
    assert orders(entries) == [CLEAN]
    assert entries[0].findings == ()


@pytest.mark.parametrize(
    ("written", "inches"),
    [
        *((text, 43) for text in ("3 ft 7 in", "3' 7\"", "3'-7\"", "3′7″")),
        *((text, 43.5) for text in ("43 1/2 in", '43-1/2"', '43½"', "3 ft 7.5 in")),
    ],
)
def test_feet_inches_and_fractions(schemas, written, inches):
    assert read_mapping(GIVEN | {"gap": written}, schemas).order.fields["gap"] == pytest.approx(25.4 * inches)


@pytest.mark.parametrize(
    ("name", "written", "cause"),
    [
        *(("gap", text, "not one number") for text in ("1100-1200", "3 ft 14 in", "1100?")),
        ("gap", "43 9/8 in", "not a number"),
        ("mirror", "-", "yes or no"),  # it may mean "no"
        ("gap", "n/a", "not a number"),  # it may mean 0
        ("width", "-", "not a number"),
        ("id", "Summary.html", "the batch's summary"),
    ],
)
def test_what_stays_in_doubt_is_refused(schemas, name, written, cause):
    assert cause in refusal(read_mapping(GIVEN | {name: written}, schemas))


@pytest.mark.parametrize("written", ["1.000", "1.100", "1.000 kg"])
def test_a_thousand_is_not_taken_for_one(workspace, read, written):
    fields = "fields: {load: {type: integer, unit: kg, min: 1, max: 1500}}"
    (workspace.rules / "conveyor/order.yaml").write_text(fields)
    (entry,) = read("orders.csv", f"id,product,load\nC1,conveyor,{written}")
    assert "cell C2" in refusal(entry)
    assert "ambiguous" in refusal(entry)


def test_a_products_own_field_goes_before_a_heading_for_the_product():
    schema = OrderSchema(product="p", title="P", fields={"product_type": {"type": "text"}})
    entry = read_mapping({"id": "1", "Product type": "heavy", "product": "p"}, {"p": schema})
    assert entry.order.fields == {"product_type": "heavy"}


def test_remarks_go_by_several_names(workspace, read):
    (workspace.root / "configs/desk.yaml").write_text("extra_columns: [remarks]")
    assert orders(read("orders.csv", f"{HEADER},Notes\n{ROW},rush")) == [CLEAN | {"remarks": "rush"}]


def test_a_column_without_a_heading_is_dropped_only_if_it_counts_the_rows(read):
    (entry,) = read("orders.csv", f",{HEADER}\n2200,{ROW}")
    assert "under no heading" in refusal(entry)


def test_a_footer_is_no_order(read):
    (entry,) = read("orders.csv", f"{HEADER}\n{ROW}\n\nPrinted on 1 May\nPage 1 of 1\n")
    assert entry.order.as_dict() == CLEAN
    (warning,) = entry.findings
    assert 'cell A4: the text from "Printed on 1 May"' in warning.message


@pytest.mark.parametrize("ending", ["Job 12", "\nE-12", "\nE-12; Elevator Car; 630; 1100"])
def test_an_unfinished_order_is_no_footer(read, ending):
    assert orders(read("orders.csv", f"{HEADER}\n{ROW}\n{ending}\n")) == [CLEAN, None]


def test_headings_down_the_side_get_one_message(read):
    (entry,) = read("form.xlsx", book(*GIVEN.items()))
    assert "down a column" in refusal(entry)


def test_the_shipped_desk_knows_the_trades_words():
    given = {"Order #": "1", "Product": "Lift car", "Rated capacity": 630, "Cab width": 1100, "Inside depth": 1400}
    schemas = load_schemas(Workspace(Path(__file__).parents[2]))
    order = read_mapping(given | {"Door type": "Central", "Remarks": "rush"}, schemas).order.as_dict()
    names = ("rated_load", "width", "depth", "door_type", "remarks")
    assert [order[name] for name in names] == [630, 1100, 1400, "centre", "rush"]
