import math
import random
from dataclasses import replace

import ezdxf
import numpy as np
import openpyxl
import pytest
import shapely
from openpyxl.utils.escape import unescape
from pypdf import PdfReader

from synth.findings import InvalidInput
from synth.geometry.frames import rotation
from synth.parts import Body, X, Z, circle, datum, feature
from synth.schematic import Dimension
from synth.shop.drawing.dxf import literal
from synth.shop.drawing.lettering import runs, wrapped
from synth.shop.drawing.measuring import measure
from synth.shop.drawing.page import Page, Pen
from tests.shop.shapes import CHANNEL, block, channel, covering_itself, part_of
from tests.shop.sheets import balloons, faults, model_of, shop_files, words


def brick(*size):
    return part_of(block(*size)[0])


def between(axis, *ends, label="Gap"):
    return Dimension(label=label, axis=axis, between=[{"component": c, "at": at} for c, at in ends])


def assert_clean(shop):
    assert [fault for page in (*shop.arrangement, *shop.parts) for fault in faults(page)] == []


def test_the_checker_finds_overlapping_crossed_and_clipped_text():
    page = Page("A3")
    for at in (50, 50), (52, 51), (405, 100), (100, 100):
        page.write("Sample", at)
    page.line(Pen.VISIBLE, (103, 90), (103, 110))
    assert [fault[0] for fault in faults(page)] == ["overlap", "outside", "crossed"]


def test_a_turned_bar_is_measured_on_its_surface_and_not_on_its_box():
    body = Body()
    body.extrude(circle(40), Z, (0, 100))
    sizes = measure(model_of({"bar": (part_of(body), rotation(Z, 45) @ rotation(X, 30))}), ())
    assert sizes[2].value == pytest.approx(100 * math.cos(math.pi / 6) + 40 * 0.5, abs=1e-4)
    assert sizes[0].value == pytest.approx(100 * 0.5 * math.sqrt(0.5) + 40 * math.sqrt(1 - 0.125), abs=1e-4)


@pytest.fixture
def pair():
    body, _ = block(10, 20, 30)
    body.offer("pin", feature("pin", "male", datum("axis:align", (4, 5, 0), Z), datum("plane:align", (0, 0, 25), Z)))
    part = part_of(body)
    return model_of({"left/post": part, "left_2": (part, (100, 0, 0))})


@pytest.mark.parametrize(
    ("dimension", "value"),
    [
        (between("x", ("left", "max"), ("left_2", "min")), 90),
        (between("x", ("", "max"), ("left/post", "pin")), 106),
        (between("z", ("", "min"), ("left_2", "pin")), 25),
    ],
)
def test_dimensions_between_components_and_features(pair, dimension, value):
    assert measure(pair, [dimension])[0].value == pytest.approx(value)


@pytest.mark.parametrize(
    ("end", "cure"),
    [(("left/pots", "min"), 'mean "left/post"'), (("left_2", "pinn"), 'mean "pin"'), (("left", "pin"), "min or max")],
)
def test_a_dimension_that_names_nothing_is_refused(pair, end, cure):
    with pytest.raises(InvalidInput, match=f'Dimension "Gap".*{cure}'):
        measure(pair, [between("x", ("", "min"), end)])


def test_one_part_gets_overall_sizes_a_balloon_and_a_title_block(tmp_path):
    shop = shop_files(tmp_path, model_of({"only": brick(100, 60, 20)}), revision=3)
    (page,) = shop.arrangement
    assert {"Overall width 100", "D3: 20", "S-1", "3", "0.942 kg", "1:2"} <= set(words(page))
    assert len(balloons(page)) == 1
    assert_clean(shop)
    lines = ezdxf.readfile(tmp_path / "arrangement.dxf").modelspace().query('LWPOLYLINE[layer=="VISIBLE"]')
    spans = {tuple(round(max(v) - min(v), 1) for v in zip(*line.get_points("xy"), strict=True)) for line in lines}
    assert {(100, 20), (60, 20), (100, 60)} <= spans  # the DXF file measures true


def test_the_dxf_file_has_every_line_of_the_page(tmp_path):
    (page,) = shop_files(tmp_path, model_of({"a": part_of(channel()[0])})).arrangement
    lines = ezdxf.readfile(tmp_path / "arrangement.dxf").modelspace().query('LWPOLYLINE[layer=="VISIBLE"]')
    written = shapely.MultiLineString([np.array(line.get_points("xy")) * page.scale for line in lines])
    drawn = shapely.MultiLineString(page.lines[Pen.VISIBLE])
    assert written.length == pytest.approx(drawn.length) and written.hausdorff_distance(drawn) < 1e-3


def test_a_part_within_another_is_ballooned_in_a_section(tmp_path):
    walls = {"floor": brick(200, 200, 10), "lid": (brick(200, 200, 10), (0, 0, 110))}
    walls |= {f"x{x}": (brick(10, 200, 100), (x, 0, 10)) for x in (0, 190)}
    walls |= {f"y{y}": (brick(180, 10, 100), (10, y, 10)) for y in (0, 190)}
    outside, inside = shop_files(tmp_path, model_of(walls | {"core": (brick(60, 60, 70), (70, 70, 10))})).arrangement
    assert (len(balloons(outside)), len(balloons(inside))) == (3, 1)


def test_a_folded_part_has_its_blank_bends_and_holes(tmp_path):
    body, web, *_ = channel(length=200, width=100, leg=40, thickness=2, radius=3)
    web.face(Z).hole((30, 50), 9)
    (page,) = shop_files(tmp_path, model_of({"a": part_of(body)})).parts
    allowance = math.pi / 2 * (3 + 0.4 * 2)
    width, line = 90 + 2 * 35 + 2 * allowance, 35 + allowance / 2
    assert {f"{width:.2f}", f"Y = {line:.2f}", f"{width / 2:.2f}", "Ø9", "90°", "40", "B2"} <= set(words(page))
    assert faults(page) == []


def test_a_profile_has_its_section_and_cut_length(tmp_path):
    body = Body()
    body.extrude(CHANNEL, Z, (0, 900))
    (page,) = shop_files(tmp_path, model_of({"a": part_of(body)})).parts
    assert {"Section 100 × 50, 950 mm². Cut length 900.", "Section (1:2)", "95", "5"} <= set(words(page))


def test_a_machined_part_lists_its_holes(tmp_path):
    body, base = block(100, 60, 30)
    base.face(Z).hole((50, 30), 8, depth=12, thread="M8")
    (page,) = shop_files(tmp_path, model_of({"a": part_of(body)})).parts
    assert "M8 tapped, 12 deep" in " ".join(words(page))
    assert {"50", "30"} <= set(words(page)) and page.lines[Pen.HIDDEN]


def test_long_tables_go_on_to_further_sheets(tmp_path):
    body, plate = block(400, 200, 2)
    for number in range(120):
        plate.face(Z).hole((20 + number % 15 * 25, 20 + number // 15 * 20), 5)
    blocks = {
        f"b{n}": (replace(brick(10, 10, 10 + n), bought=True), (n % 14 * 25, n // 14 * 18, 2)) for n in range(130)
    }
    model = model_of({"plate": part_of(body)} | blocks)
    shop = shop_files(tmp_path, model)
    assert set(model.parts) <= set(words(*shop.arrangement))
    assert words(*shop.parts).count("Ø5") == 120
    assert "2 of 2" in words(shop.parts[1])
    assert_clean(shop)


def test_bought_in_parts_alone_have_no_part_sheets(tmp_path):
    shop = shop_files(tmp_path, model_of({"a": replace(brick(10, 10, 10), bought=True)}))
    assert "Every part of this order is bought in." in words(*shop.parts)


@pytest.mark.parametrize("seed", range(12))
def test_sheets_are_clean_whatever_the_proportions(tmp_path, seed):
    dice = random.Random(seed)
    placed, x = {}, 0.0
    for number in range(dice.randint(1, 4)):
        size = [round(10 ** dice.uniform(0, 1 + seed / 3), 2) for _ in range(3)]
        placed[f"p{number}"], x = (brick(*size), (x, 0, 0)), x + size[0]
    ends = [(name, at) for name in placed for at in ("min", "max")]
    dimensions = [between(dice.choice("xyz"), *dice.sample(ends, 2), label="Long " * n) for n in range(seed * 2)]
    assert_clean(shop_files(tmp_path, model_of(placed), dimensions))


TEXTS = [
    "=SUM(A1:A9)",
    "$x^2$ (a) \\P %%d \\U+0041",
    "Лифт Ωμέγα",
    "電梯 エレベーター 승강기",
    "ลิฟต์ 🛗",
    "_x0041_ <b>&",
]


@pytest.mark.parametrize("text", TEXTS)
def test_users_text_stays_text(tmp_path, text):
    part = replace(brick(100, 60, 20), description=text)
    shop = shop_files(tmp_path, model_of({text: part}), id=text, order={"product": "thing", "customer": text})
    assert_clean(shop)
    for name in "arrangement.pdf", "parts.pdf":
        (page,) = PdfReader(tmp_path / name).pages
        assert text in page.extract_text() or text.encode("utf-16-be").hex().encode() in page.get_contents().get_data()
    drawing = ezdxf.readfile(tmp_path / "arrangement.dxf")
    assert literal(text) in [entity.dxf.text for entity in drawing.modelspace().query("TEXT")]
    assert not drawing.audit().has_errors
    cells = [cell for sheet in openpyxl.load_workbook(tmp_path / "bom.xlsx") for row in sheet for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert text in [unescape(str(cell.value)) for cell in cells]  # as the format has every reader do


def test_control_codes_of_dxf_are_spelled_out():
    assert literal(r"5% %%d a^J \U+0041 C:\P") == r"5% %%%%%%d a^ J \U+005CU+0041 C:\P"


def test_hebrew_runs_from_the_right_and_arabic_letters_join():
    assert runs("אב")[0][1] == "בא"
    assert runs("بب")[0][1] == "\N{ARABIC LETTER BEH FINAL FORM}\N{ARABIC LETTER BEH INITIAL FORM}"


def test_endless_text_and_control_characters_stay_in_their_cells(tmp_path):
    text = "W" * 300 + "\n\x00\x1b" + " word" * 5000
    part = replace(brick(100, 60, 20), description=text, material=text, family="W" * 80)
    dimensions = [between("x", ("", "min"), ("", "max"), label=text)]
    order = {"product": text, "customer": text}
    assert_clean(shop_files(tmp_path, model_of({"a": part}), dimensions, id="W" * 120, order=order))
    assert wrapped(text, 50, 2, 3)[-1].endswith("…")


def test_the_same_order_gives_the_same_drawings(tmp_path):
    for name in "ab":
        shop_files(tmp_path / name, model_of({"a": part_of(channel()[0])}))
    for name in "arrangement.pdf", "arrangement.dxf", "parts.pdf":
        assert (tmp_path / "a" / name).read_bytes() == (tmp_path / "b" / name).read_bytes()


def test_a_blank_that_covers_itself_is_not_drawn_or_priced(tmp_path):
    body = covering_itself()
    shop = shop_files(tmp_path, model_of({"a": part_of(body)}))
    assert "CANNOT BE CUT" in " ".join(words(*shop.parts)) and "Blank" not in words(*shop.parts)
    assert {"workshop-limit", "missing-price"} <= {finding.code for finding in shop.findings}


def test_what_the_manufacturing_view_misses_is_said_on_the_sheet_and_left_unpriced(tmp_path):
    body = Body()
    body.ball(40)
    shop = shop_files(tmp_path, model_of({"ball": part_of(body)}))
    assert "THE TABLES DO NOT DESCRIBE ALL OF THIS PART." in " ".join(words(*shop.parts))
    assert [finding.code for finding in shop.findings] == ["unrecognised", "missing-price"]
    assert_clean(shop)
