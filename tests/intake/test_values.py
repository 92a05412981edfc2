from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from synth.intake import OrderSchema, read_mapping
from tests.intake.samples import CLEAN, GIVEN, refusal


@pytest.mark.parametrize(
    ("name", "written", "value"),
    [
        *(("width", text, 1100) for text in ("1100", " 1100 ", "1100.0", "1100,00", "1 100", "1'100", "1.1E+03")),
        *(
            ("width", text, 1100)
            for text in ("1.1 m", "1,1m", "110 CM", "1.100 m", "1.1 metres", "１１００", "1,100.0")
        ),
        ("width", 1.1 * 1000, 1100),
        ("width", Decimal("1100.00"), 1100),
        ("width", "50 in", 1270),
        ("width", "5 ft", 1524),
        ("rated_load", "630kg", 630),
        ("rated_load", "1,6 t", 1600),
        ("rated_load", "1,600 kg", 1600),
        ("speed", "1.600", 1.6),
        ("speed", "90 m/min", 1.5),
        ("speed", "200 fpm", 1.016),
        ("gap", "1.234,5", 1234.5),
        ("gap", "0,125", 0.125),
        *(("mirror", word, True) for word in ("Yes", "y", "TRUE", "x", "Ja", 1, True)),
        *(("mirror", word, False) for word in ("no", "N", "False", "nein", 0, "", None)),
        ("door_type", "Center", "centre"),
        ("door_type", "CENTER 4", "centre4"),
        ("door_type", "Telescopic", "side"),
        *(("product", name, "elevator_car") for name in ("Elevator Car", "ELEVATOR-CAR", "Lift car")),
        ("id", 1001, "1001"),
        ("customer", "Mu\u0308ller\u00a0AG\u200b", "Müller AG"),
    ],
)
def test_values_as_people_write_them(schemas, name, written, value):
    entry = read_mapping(GIVEN | {name: written}, schemas)
    assert entry.findings == ()
    assert entry.order.as_dict() == CLEAN | {name: value}
    assert type(entry.order.as_dict()[name]) is type(value)


def test_inches_are_rounded_aloud(schemas):
    entry = read_mapping(GIVEN | {"width": "43 in"}, schemas)
    assert entry.order.fields["width"] == round(43 * 25.4)
    (warning,) = entry.findings
    assert not warning.is_error
    assert "1092.2 mm" in warning.message


@pytest.mark.parametrize(
    ("name", "written", "cause"),
    [
        ("width", "1.100", "ambiguous: it could be 1.1 mm or 1100 mm"),
        ("gap", "1,250", "ambiguous"),
        ("width", -1100, "too small"),
        ("gap", -1, "too small"),
        ("width", 99_999, "from 800 to 3500 mm"),
        ("gap", "1e99", "far too large"),
        ("width", 1100.5, "not a whole number"),
        ("width", "1100 kg", "converts to mm"),
        ("width", "1100 or 1200", "not one number"),
        ("width", "11 00", "not a number"),
        ("gap", "10²", "converts to mm"),
        ("gap", "1½", "converts to mm"),
        *(("gap", value, "not a number") for value in (True, "wide", "nan", ".inf", "1,2,3")),
        *(("gap", value, "not a finite number") for value in (float("nan"), float("inf"))),
        ("width", [1100], "flat"),
        ("width", None, "missing"),
        ("mirror", "perhaps", "yes or no"),
        ("door_type", "sied", 'Did you mean "side"?'),
        ("product", "elevater_car", 'Did you mean "elevator_car"?'),
        ("product", "", "missing"),
        ("customer", "\x1b[31mred", r'"\x1b"'),
        ("customer", "x" * 2001, "limit is 2,000"),
    ],
)
def test_a_bad_value_gets_one_message_and_keeps_the_id(schemas, name, written, cause):
    entry = read_mapping(GIVEN | {name: written}, schemas, "the form")
    assert cause in refusal(entry)
    assert refusal(entry).startswith("the form: ")
    assert (entry.id, entry.findings[0].field) == ("007", name)


def test_a_value_out_of_bounds_suggests_the_bound(schemas):
    assert read_mapping(GIVEN | {"width": "4 m"}, schemas).findings[0].suggestion == 3500


@pytest.mark.parametrize("identifier", ["../up", "a/b", "a\\b", ".", "NUL", "a\0b", "a\nb", "x" * 201, "", True, [1]])
def test_an_unsafe_id_is_no_id(schemas, identifier):
    entry = read_mapping(GIVEN | {"id": identifier}, schemas)
    assert "id " in refusal(entry)
    assert entry.id is None


@pytest.mark.parametrize(
    ("heading", "written"),
    [
        *((heading, 1100) for heading in ("WIDTH", " Width* ", "Clear Width", "Width (mm):", "width_mm")),
        *((heading, 1.1) for heading in ("Width [m]", "Width\n(m)", "Width in m", "Width, m", "widthM")),
        ("Width [m]", "1.100"),
        ("Width [m]", "1100 mm"),
        ('Width (")', 1100 / 25.4),
    ],
)
def test_headings(schemas, heading, written):
    data = {"Order No.": "007", "Product": "elevator_car", "Capacity (kg)": 630, heading: written, "Mirror (y/n)": "n"}
    assert read_mapping(data, schemas).order.as_dict() == CLEAN


@pytest.mark.parametrize(
    ("right", "wrong"),
    [("width", "widht"), ("width", "Widht (mm)"), ("width", "Width (shaft)"), ("product", "prodcut")],
)
def test_a_misspelt_field_is_named_once(schemas, right, wrong):
    entry = read_mapping({wrong if name == right else name: value for name, value in GIVEN.items()}, schemas)
    assert f'Did you mean "{right}"?' in refusal(entry)


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        ({"heigth": 2200}, 'Did you mean "height"?'),
        ({"colour": "red"}, "extra_columns"),
        ({"length": 5000}, "a field of conveyor"),
        ({"Width [m]": 1.1}, "given twice"),
        ({"Height (kg)": 2200}, "converts to mm"),
    ],
)
def test_no_key_is_dropped(schemas, more, cause):
    assert cause in refusal(read_mapping(GIVEN | more, schemas))


def test_every_fault_is_reported(schemas):
    entry = read_mapping(GIVEN | {"width": 1, "rated_load": "heavy"}, schemas)
    assert {finding.field for finding in entry.findings} == {"width", "rated_load"}


def test_a_normalised_order_reads_back(schemas):
    order = read_mapping(GIVEN | {"gap": 1.125, "Customer": "=1+1"}, schemas).order
    assert order.extras == {"customer": "=1+1"}
    assert read_mapping(order.as_dict(), schemas).order == order


@given(st.integers(1, 10**8), st.sampled_from([(",", "."), (".", ","), (" ", ","), ("'", "."), ("", ",")]))
def test_any_grouping_of_any_number(hundredths, marks):
    schema = OrderSchema(product="p", title="P", fields={"size": {"type": "number"}})
    text = f"{hundredths / 100:,.2f}".translate({ord(","): marks[0], ord("."): marks[1]})
    entry = read_mapping({"id": "1", "product": "p", "size": text}, {"p": schema})
    assert entry.order.fields == {"size": hundredths / 100}
