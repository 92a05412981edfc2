import math
import subprocess
import sys
from dataclasses import replace

import openpyxl
import pytest

from synth.findings import InvalidInput
from synth.parts import Body, Z
from synth.shop.costing.prices import Prices
from synth.workspace import Workspace
from tests.shop.shapes import TUBE, block, channel, part_of
from tests.shop.sheets import model_of, shop_files, table

PRICES = """
currency: CHF
materials: {steel: {sheet: 2, profile: 3, machined: 4}}
cutting: {sheet: {steel: {1: 9, 2: 0.5, 5: 7}}, pierce: 0.1, saw: {500: 1.5, 5000: 6}, hole: 0.7, thread: 0.2}
bends: {100: 8, 1000: 1.25}
bought_in:
  motor: [{when: {power: 2}, each: 500}, {each: 100, per_kg: 10, per_metre: 50}]
"""
STEEL = 7850e-9


def workspace(folder, prices=PRICES):
    (folder / "configs").mkdir()
    (folder / "configs/prices.yaml").write_text(prices)
    return Workspace(folder)


def bought(family, **attributes):
    return replace(part_of(block(100, 60, 20)[0], family), bought=True, given_mass=2.0, attributes=attributes)


def folded():
    body, web, *_ = channel(length=200, width=100, leg=40, thickness=2, radius=3)
    web.face(Z).hole((30, 50), 10)
    return part_of(body, "channel")


def tube():
    body = Body()
    body.extrude(TUBE, Z, (0, 500))
    return part_of(body, "tube")


def test_costs_follow_the_tables(tmp_path):
    body, base = block(100, 60, 30)
    base.face(Z).hole((50, 30), 8, depth=12, thread="M8")
    parts = {"a/one": folded(), "a/two": folded(), "a/b/tube": tube(), "motor": bought("motor"), "c": part_of(body)}
    shop = shop_files(tmp_path / "shop", model_of(parts), workspace=workspace(tmp_path))
    width = 90 + 2 * 35 + math.pi * (3 + 0.4 * 2)
    sheet = [200 * width * 2 * STEEL * 2, (400 + 2 * width + 10 * math.pi) / 1000 * 0.5 + 2 * 0.1, 2 * 1.25]
    profile, machined, motor = 444 * 500 * STEEL * 3 + 1.5, 180_000 * STEEL * 4 + 6 + 0.7 + 0.2, 100 + 20 + 5
    *lines, total = table(shop.folder, "Flat BOM")
    assert [lines[0][f"{kind} cost"] for kind in ("Material", "Cutting", "Bends")] == pytest.approx(sheet)
    assert [line["Total cost"] for line in lines] == pytest.approx([2 * sum(sheet), machined, profile, motor])
    assert [line["Make or buy"] for line in lines] == ["make", "make", "make", "buy"]
    assert total["Total cost"] == pytest.approx(2 * sum(sheet) + profile + machined + motor)
    assert (total["Remark"], shop.findings) == (None, [])

    tree = table(shop.folder, "Indented BOM")
    assert [(row["Level"], row["Name"], row["Quantity"]) for row in tree] == [
        (0, "sample", 1),
        (1, "motor", 1),
        (1, "c", 1),
        (1, "a", 1),
        (2, "one and 1 more", 2),
        (2, "b", 1),
        (3, "tube", 1),
    ]
    assert tree[3]["Total cost"] == pytest.approx(2 * sum(sheet) + profile)
    assert tree[5]["Total mass (kg)"] == pytest.approx(444 * 500 * STEEL)
    cuts = {row["Stock"]: (row["Quantity"], row["Length"]) for row in table(shop.folder, "Cut list")}
    assert cuts == {"Flat 60 × 30": (1, 100), "Hollow section 40 × 40, 444 mm²": (1, 500), "Sheet 2 mm": (2, 200)}
    assert openpyxl.load_workbook(shop.folder / "bom.xlsx")["Summary"]["A2"].value == "Costs in CHF"


def test_a_missing_price_is_flagged_and_never_zero(tmp_path):
    model = model_of({"a/channel": folded(), "a/motor": bought("motor"), "b/brake": bought("brake")})
    shop = shop_files(tmp_path / "shop", model, workspace=workspace(tmp_path, PRICES.replace(", 1000: 1.25", "")))
    assert [(f.code, f.severity, f.components) for f in shop.findings] == [
        ("missing-price", "warning", ("a/channel",)),
        ("missing-price", "warning", ("b/brake",)),
    ]
    assert "bought_in.brake in configs/prices.yaml" in shop.findings[1].message
    sheet, brake, motor, total = table(shop.folder, "Flat BOM")
    assert sheet["Bends cost"] == sheet["Total cost"] == brake["Unit cost"] == "NO PRICE"
    assert motor["Unit cost"] == pytest.approx(125)
    assert total["Remark"] == "INCOMPLETE: prices are missing for 2 parts"
    assemblies = [row for row in table(shop.folder, "Indented BOM") if row["Description"] == "Assembly"]
    assert all("INCOMPLETE" in row["Remark"] for row in assemblies) and assemblies[-1]["Total cost"] == "NO PRICE"
    summary = {row["Figure"]: row for row in table(shop.folder, "Summary")}
    assert summary["Bends cost"]["Value"] == "NO PRICE" and "INCOMPLETE" in summary["Total cost"]["Remark"]


def test_the_packaged_prices_are_labelled_as_samples(tmp_path):
    shop_files(tmp_path, model_of({"a": tube()}))
    sheets = openpyxl.load_workbook(tmp_path / "bom.xlsx")
    assert [sheet.title for sheet in sheets if "SAMPLE PRICES" not in sheet["A2"].value] == ["Cut list"]


def test_a_part_number_comes_before_attributes_and_those_before_the_family(tmp_path):
    special = replace(bought("motor", power=2), colour="#ff0000")
    prices = Prices.of(workspace(tmp_path, f"{PRICES}  {special.number}: 7\n  brake:\n"))
    parts = special, bought("motor", power=2.0), bought("motor", power=3), bought("brake")
    assert [prices.of_bought(part) for part in parts] == [7, 500, pytest.approx(125), None]


@pytest.mark.parametrize("entry", ["0", "-3", "'12,50'", "{when: {size: M8}}", "{eech: 3}", ".nan", "true"])
def test_what_is_no_price_is_refused_with_its_place(tmp_path, entry):
    with pytest.raises(InvalidInput, match=r"prices\.yaml: bought_in\.brake"):
        Prices.of(workspace(tmp_path, f"{PRICES}  brake: {entry}\n"))


def test_workshop_limits_are_reported_with_their_components(tmp_path):
    (finding,) = shop_files(tmp_path, model_of({"a/short": part_of(channel(leg=7)[0])})).findings
    assert (finding.code, finding.components) == ("workshop-limit", ("a/short",))


def test_edits_need_none_of_the_libraries_for_drawings():
    script = "import sys, synth.shop.edits; assert not {'reportlab', 'openpyxl', 'ezdxf', 'OCP'} & set(sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
