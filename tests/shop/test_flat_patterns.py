import math
import os
import subprocess
import sys

import ezdxf
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from synth.parts import Body, Y, Z, obround, rectangle
from synth.shop.derivation import proved
from synth.shop.flat_dxf import write_flat_patterns
from synth.shop.layout import laid_out
from synth.shop.manufacturing import view_of
from synth.shop.view import View
from synth.shop.workshop import Workshop
from tests.shop.shapes import block, bought, channel, covering_itself, part_of, tray

K = 0.4
SHOP = Workshop(k_factor=K)


def deduction(angle, radius, thickness, k=K):
    """Two outside setbacks less the bend allowance."""
    turn = math.radians(angle)
    return 2 * (radius + thickness) * math.tan(turn / 2) - turn * (radius + k * thickness)


def pattern_of(body, workshop=SHOP):
    view = view_of(part_of(body), workshop)
    assert view.is_proved
    return view.pattern


def drawing_of(body, folder):
    (path,) = write_flat_patterns(folder / "flat", [part_of(body)], SHOP)
    return ezdxf.readfile(path)


@settings(max_examples=20)
@given(st.integers(5, 135), st.sampled_from([0.8, 1.5, 3]), st.sampled_from([1, 2.5, 6]), st.sampled_from([0.3, 0.5]))
def test_developed_length_and_hole_position_follow_the_formula(angle, thickness, radius, k):
    body = Body()
    flange = body.sheet((0, 400), (0, 90), (0, thickness), radius=radius).flange(Y, Z, 60, angle=angle)
    face, turn = flange.face(flange.prism.frame.z), math.radians(angle)
    face.hole((200, 90 + 45 * math.cos(turn), 45 * math.sin(turn)), 6)  # 45 from the corner, along the outside
    pattern = pattern_of(body, Workshop(k_factor=k))
    (hole,), (bend,), width = pattern.holes, pattern.bends, 90 + 60 - deduction(angle, radius, thickness, k)
    assert pattern.size == pytest.approx((400, width))
    assert min(hole.centre[1], width - hole.centre[1]) == pytest.approx(60 - 45)
    assert abs(hole.centre[1] - bend.start[1]) == pytest.approx(45 - deduction(angle, radius, thickness, k) / 2)
    assert (bend.angle, bend.radius, *sorted(pattern.legs(bend))) == pytest.approx((angle, radius, 60, 90))


def test_a_z_section_bends_up_and_down():
    body = Body()
    web = body.sheet((0, 300), (0, 100), (0, 2))
    web.flange(-Y, Z, 30)
    web.flange(Y, -Z, 45)
    pattern = pattern_of(body)
    assert sorted(bend.direction for bend in pattern.bends) == ["down", "up"]
    assert pattern.size == pytest.approx((300, 175 - 2 * deduction(90, 2, 2)))


def test_the_pattern_is_not_the_mirror_image(tmp_path):
    """Seen from the side that the flange rises to, with the flange ahead, the hole is on the left."""
    body = Body()
    base = body.sheet((0, 300), (0, 100), (0, 2))
    base.flange(Y, Z, 30)
    base.face(Z).hole((40, 50), 9)
    space = drawing_of(body, tmp_path).modelspace()
    (hole,), (line,), (label,) = (space.query(q) for q in ("CIRCLE", "LINE", 'TEXT[layer=="BEND"]'))
    is_ahead, is_left = line.dxf.start.y > hole.dxf.center.y, hole.dxf.center.x < 150
    assert (is_ahead == is_left) == label.dxf.text.startswith("UP")


@pytest.mark.parametrize("inset", [17, 15], ids=["lips apart", "lips touching"])
def test_a_tray_with_lips(inset):
    pattern = pattern_of(tray(lip=20, inset=(inset, inset))[0])
    rim = 2 * (40 + 20 - 2 * deduction(90, 2, 2))
    assert pattern.size == pytest.approx((300 + rim, 200 + rim))
    assert sorted(pattern.legs(bend)[1] for bend in pattern.bends) == pytest.approx([20] * 4 + [40] * 4)
    assert pattern.can_be_cut and pattern.outline.openings == ()


def test_a_hem_from_a_step_file():
    def hem(cq):
        side = cq.Workplane().moveTo(0, 0).lineTo(80, 0).threePointArc((83, 3), (80, 6)).lineTo(60, 6).lineTo(60, 4)
        return side.lineTo(80, 4).threePointArc((81, 3), (80, 2)).lineTo(0, 2).close().extrude(200)

    view = view_of(bought(hem, turned=True), SHOP)
    assert view.is_proved and view.dimensions["bend.angle"] == 180 and view.dimensions["bend.flange"] == 23
    assert view.pattern.size == pytest.approx((200, 80 + 20 + math.pi * (1 + K * 2)))


def notched():
    body, web, near, far = channel()
    web.face(-Z).cutout(rectangle((50, 70), (-1, 20)), to=near.face(Z))
    web.face(Z).cutout(obround((100, 50), (140, 50), 10))
    far.face(Y).holes([(30, 25), (170, 25)], 9)
    return body


def test_the_solid_and_the_design_give_the_same_pattern():
    part, flange = part_of(notched()), 40 - 5 + math.pi / 2 * (3 + K * 2)
    area = 200 * (90 + 2 * flange) - 20 * (15 + flange) - (400 + math.pi * 25) - 2 * math.pi * 4.5**2
    for pattern in (view_of(bought(lambda _: part.solid.shape), SHOP).pattern, laid_out(part, K)):
        assert pattern.outline.area == pytest.approx(area)
        assert sorted(bend.length for bend in pattern.bends) == pytest.approx([50, 130, 200])
        assert proved(View(pattern), part.solid).is_proved


def test_the_dxf_has_closed_cuts_true_circles_and_labelled_bends(tmp_path):
    drawing = drawing_of(notched(), tmp_path)
    audit, space = drawing.audit(), drawing.modelspace()
    assert not audit.has_errors and not audit.has_fixes
    assert (drawing.header["$INSUNITS"], drawing.header["$MEASUREMENT"]) == (4, 1)
    cuts = space.query('*[layer=="CUT"]')
    assert sorted(entity.dxftype() for entity in cuts) == ["CIRCLE", "CIRCLE", "LWPOLYLINE", "LWPOLYLINE"]
    slot, edge = cuts.query("LWPOLYLINE")
    assert slot.closed and edge.closed and len(edge) == 8
    assert sorted(bulge for *_, bulge in slot.get_points("xyb")) == [0, 0, 1, 1]
    width = 180 - 2 * deduction(90, 3, 2)
    assert max(edge.get_points("xy")) == pytest.approx((200, width))
    holes = sorted(
        (c.dxf.center.x, min(c.dxf.center.y, width - c.dxf.center.y), c.dxf.radius) for c in cuts.query("CIRCLE")
    )
    assert holes == [pytest.approx((x, 40 - 25, 4.5)) for x in (30, 170)]
    for line in space.query('LINE[layer=="BEND"]'):
        assert min(line.dxf.start.y, width - line.dxf.end.y) == pytest.approx(40 - deduction(90, 3, 2) / 2)
    assert [text.dxf.text for text in space.query('TEXT[layer=="BEND"]')] == ["UP 90° R3"] * 3


def test_a_tapped_hole_is_cut_at_the_size_of_its_core(tmp_path):
    body, web, near, _ = channel(thickness=4, radius=4)
    near.face(-Y).hole((50, 25), 8, thread="M8")
    web.face(Z).hole((50, 50), 8)
    space = drawing_of(body, tmp_path).modelspace()
    assert sorted(2 * circle.dxf.radius for circle in space.query("CIRCLE")) == [8 - 1.25, 8]
    assert len(space.query('TEXT[text=="TAP M8"]')) == 1


def test_one_file_for_each_distinct_made_sheet_part(tmp_path):
    purchase = channel(length=150)[0]
    purchase.bought = True
    parts = [part_of(body) for body in (channel()[0], channel()[0], block()[0], purchase)]
    assert write_flat_patterns(tmp_path, parts, SHOP) == [tmp_path / f"{parts[0].number}.dxf"] == [*tmp_path.iterdir()]


def test_the_same_part_gives_the_same_bytes_in_any_process(tmp_path):
    script = """
import sys, pathlib
from tests.shop.test_flat_patterns import SHOP, notched, part_of, write_flat_patterns
write_flat_patterns(pathlib.Path(sys.argv[1]), [part_of(notched())], SHOP)
"""
    (here,) = write_flat_patterns(tmp_path / "here", [part_of(notched())], SHOP)
    for seed in "14":
        subprocess.run(
            [sys.executable, "-c", script, tmp_path / seed], env=os.environ | {"PYTHONHASHSEED": seed}, check=True
        )
        assert (tmp_path / seed / here.name).read_bytes() == here.read_bytes()


def test_a_blank_that_covers_itself_gets_no_file(tmp_path):
    body = covering_itself()
    assert not view_of(part_of(body), SHOP).pattern.can_be_cut
    assert write_flat_patterns(tmp_path, [part_of(body)], SHOP) == []
