import math
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from synth.findings import Code, KernelFailure
from synth.geometry.frames import Frame
from synth.parts import Body, Catalogue, X, Y, Z, obround, rectangle
from synth.shop import derivation
from synth.shop.derivation import proved, rebuilt
from synth.shop.manufacturing import view_of
from synth.shop.workpiece import Workpiece
from synth.shop.workshop import Workshop, check_workshop
from synth.workspace import Workspace
from tests.shop.shapes import CHANNEL, TUBE, block, bought, channel, part_of, tray

SHOP = Workshop(k_factor=0.4)
either_frame = pytest.mark.parametrize("turned", [False, True], ids=["square", "askew"])


def summary(part):
    """Kinds and sizes, without the positions, of a view that is proved."""
    view = view_of(part, SHOP)
    assert view.is_proved
    return [(kind, {k: round(v, 2) for k, v in sizes.items() if k not in "xyz"}) for _, kind, sizes in view.features]


def from_step(body, turned):
    return bought(lambda _: part_of(body).solid.shape, turned)


def box(length, width, height):
    return "block", {"length": length, "width": width, "height": height}


@either_frame
def test_the_papers_block_becomes_stock_a_step_and_a_blind_hole(turned):
    design = Catalogue(Workspace.packaged()).part("stepped_block")
    assert [form.kind for form in design.forms] == ["stock", "boss", "hole"]
    view = view_of(bought(lambda _: design.solid.shape, turned), SHOP)
    assert view.process == "machined" and view.is_proved
    assert view.dimensions == {
        **{"stock.length": 100, "stock.width": 60, "stock.height": 30 + 15},
        **{"step.length": 60, "step.width": 50, "step.depth": 15},
        **{"blind_hole.diameter": 12, "blind_hole.depth": 20, "blind_hole.x": 75, "blind_hole.y": 30},
    }
    assert rebuilt(view).Volume() == pytest.approx(100 * 60 * 30 + 50 * 60 * 15 - math.pi * 36 * 20)


@either_frame
def test_each_kind_of_cut_in_the_order_of_making(turned):
    body, base = block(200, 80, 30)
    top = base.face(Z)
    top.hole((20, 40), 9)
    top.hole((20, 40), 15, depth=8)
    top.pocket(rectangle((50, 90), (25, 55)), 12)
    top.slot(rectangle((110, 124), (0, 80)), 6)
    top.cutout(obround((140, 40), (160, 40), 10))
    top.step(rectangle((180, 200), (0, 80)), 10)
    assert summary(from_step(body, turned)) == [
        box(200, 80, 30),
        ("step", {"length": 80, "width": 20, "depth": 10}),
        ("slot", {"length": 80, "width": 14, "depth": 6}),
        ("pocket", {"length": 40, "width": 30, "depth": 12}),
        ("cutout", {"length": 30, "width": 10, "depth": 30}),
        ("through_hole", {"diameter": 9, "depth": 22}),
        ("blind_hole", {"diameter": 15, "depth": 8}),
    ]


def test_features_that_cross_stay_whole():
    body, base = block(100, 60, 40)
    base.face(Z).step(rectangle((0, 100), (0, 15)), 5)
    base.face(Z).slot(rectangle((40, 50), (0, 60)), 12)
    base.face(Z).hole((75, 40), 12)
    base.face(X).hole((40, 15), 6)
    _, step, slot, *holes = summary(part_of(body))
    assert step == ("step", {"length": 100, "width": 15, "depth": 5})
    assert slot == ("slot", {"length": 60, "width": 10, "depth": 12})
    assert sorted((kind, *sizes.values()) for kind, sizes in holes) == [
        ("through_hole", 6, 100),
        ("through_hole", 12, 40),
    ]


def test_a_blind_hole_that_a_slot_opens_is_made_as_a_through_hole():
    body, base = block()
    base.face(Z).hole((50, 30), 10, depth=12)
    base.face(-Z).slot(rectangle((40, 60), (0, 60)), 9)
    assert summary(part_of(body))[2] == ("through_hole", {"diameter": 10, "depth": 11})


def test_a_keyway_is_apart_from_its_bore():
    body, base = block()
    base.face(Z).hole((50, 30), 20)
    base.face(Z).cutout(rectangle((47, 53), (30, 43)))
    keyway = {"length": 6, "width": round(13 - math.sqrt(10**2 - 3**2), 2), "depth": 20}
    assert summary(part_of(body))[1:] == [("cutout", keyway), ("through_hole", {"diameter": 20, "depth": 20})]


@either_frame
def test_a_turned_part_starts_from_bar(turned):
    body = Body()
    for diameter, span in ((30, (0, 40)), (22, (40, 46)), (30, (46, 90)), (20, (90, 120))):
        body.rod(diameter, X, span)
    assert summary(from_step(body, turned)) == [
        ("bar", {"diameter": 30, "length": 120}),
        ("step", {"diameter": 20, "depth": 30}),
        ("groove", {"diameter": 22, "width": 6}),
    ]


@either_frame
def test_cones_are_countersinks_drill_points_and_chamfers(turned):
    def pin(cq):
        blank = cq.Workplane().circle(10).extrude(60).faces("<Z").chamfer(1)
        bore = [(0, 60), (6, 60), (4, 58), (4, 40), (0, 36)]
        return blank.cut(cq.Workplane("XZ").polyline(bore).close().revolve(360, (0, 0, 0), (0, 1, 0)))

    assert summary(bought(pin, turned))[1:] == [
        ("blind_hole", {"diameter": 8, "depth": 18}),
        ("drill_point", {"diameter": 8, "depth": 4, "angle": 90}),
        ("countersink", {"diameter": 12, "depth": 2, "angle": 90}),
        ("chamfer", {"diameter": 20, "depth": 1, "angle": 45}),
    ]


@either_frame
def test_rounded_corners_and_undercuts_are_contours(turned):
    def table(cq):
        blank = cq.Workplane().box(80, 50, 30).edges("|Z").fillet(6)
        return blank.cut(cq.Workplane().box(90, 20, 8)).cut(cq.Workplane().box(90, 10, 20).translate((0, 0, 10)))

    cuts = [sizes for _, sizes in summary(bought(table, turned))[1:]]
    assert cuts.count({"length": 6, "width": 6, "depth": 30}) == 4
    assert len(cuts) == 5 and {"length": 20, "width": 19, "depth": 80} in cuts


@either_frame
@pytest.mark.parametrize(
    ("section", "size", "wall"),
    [(CHANNEL, {"width": 100, "height": 50, "area": 950}, 5), (TUBE, {"width": 40, "height": 40, "area": 444}, 3)],
)
def test_a_profile_is_a_section_a_length_and_its_holes(section, size, wall, turned):
    body = Body()
    bar = body.extrude(section, X, (0, 500))
    bar.face(Z).hole((100, 25), 9, to=bar.face(-Z))
    bar.face(Z).cutout(obround((300, 25), (330, 25), 9))
    part = from_step(body, turned)
    assert view_of(part, SHOP).process == "profile"
    assert summary(part) == [
        ("section", {"length": 500, **size}),
        ("cutout", {"length": 39, "width": 9, "depth": wall}),
        *[("through_hole", {"diameter": 9, "depth": wall})] * 2,
    ]


def test_a_tube_with_round_corners_is_not_taken_for_folded_sheet():
    def tube(cq):
        outer, inner = (cq.Workplane().rect(60 - t, 40 - t).extrude(300).edges("|Z").fillet(6 - t / 2) for t in (0, 6))
        return outer.cut(inner)

    area = round(60 * 40 - 54 * 34 - (4 - math.pi) * (6**2 - 3**2), 2)
    assert summary(bought(tube)) == [("section", {"length": 300, "width": 60, "height": 40, "area": area})]


@either_frame
def test_a_mitre_on_a_pipe(turned):
    def pipe(cq):
        saw = cq.Workplane("YZ").polyline([(-20, 300), (20, 260), (20, 300)]).close().extrude(30, both=True)
        return cq.Workplane().circle(20).circle(17).extrude(300).cut(saw)

    (kind, stock), mitre = summary(bought(pipe, turned))
    assert (kind, stock["length"], mitre) == ("section", 300, ("cutout", {"length": 40, "width": 40, "depth": 40}))


@either_frame
def test_folded_sheet_from_a_step_file_is_a_blank_with_bends(turned):
    body, web, *_ = channel(length=200, width=100, leg=40, thickness=2, radius=3)
    web.face(Z).hole((50, 50), 9)
    developed = round(100 + 2 * 40 - 4 * 5 + math.pi * (3 + 0.4 * 2), 2)
    assert summary(from_step(body, turned)) == [
        ("blank", {"length": 200, "width": developed, "thickness": 2}),
        ("hole", {"diameter": 9}),
        *[("bend up", {"angle": 90, "radius": 3, "length": 200, "flange": 40})] * 2,
    ]


def test_splines_are_seen_through():
    body, base = block()
    base.face(Z).hole((50, 30), 10, depth=12)
    base.face(Z).step(rectangle((80, 100), (0, 60)), 5)
    splines = bought(lambda _: part_of(body).solid.shape.toNURBS(), turned=True)
    assert {face.geomType() for face in splines.solid.shape.Faces()} == {"BSPLINE"}
    assert summary(splines) == summary(part_of(body))


@pytest.mark.parametrize(("thickness", "process"), [(6, "sheet"), (6.1, "machined")])
def test_a_plate_ten_times_as_wide_as_thick_is_cut_from_sheet(thickness, process):
    assert view_of(part_of(block(100, 60, thickness)[0]), SHOP).process == process


def test_a_small_shim_is_sheet_because_its_design_says_so():
    body = Body()
    body.sheet((0, 20), (0, 15), (0, 3))
    assert summary(part_of(body)) == [("blank", {"length": 20, "width": 15, "thickness": 3})]


def test_what_is_not_recognised_is_reported():
    body, _ = block()
    body.cup(20, (70, 30, 20))
    part = part_of(body)
    view = view_of(part, SHOP)
    (dish,) = view.unrecognised
    assert view.cuts == () and dish.is_surplus and dish.volume == pytest.approx(2 / 3 * math.pi * 10**3)
    assert dish.centre == pytest.approx((70, 30, 20 - 3 / 8 * 10), abs=1e-3)
    (finding,) = check_workshop(part, view, SHOP)
    assert (finding.code, finding.severity) == (Code.UNRECOGNISED, "warning")
    assert "2,094.4 mm³ to remove around (70, 30, 16.2" in finding.message


def test_a_stud_on_a_sheet_is_reported_and_makes_no_hole():
    body, web, *_ = channel()
    web.face(Z).pin((50, 50), 8, 10)
    web.face(-Z).pin((150, 50), 8, 10)
    view = view_of(part_of(body), SHOP)
    assert view.pattern.holes == []
    assert [(r.is_surplus, round(r.volume)) for r in view.unrecognised] == [(False, round(math.pi * 16 * 10))] * 2


def test_a_blind_hole_in_a_sheet_is_drilled_afterwards():
    body, floor = tray()
    floor.face(Z).hole((50, 50), 8, depth=1)
    assert summary(part_of(body))[-1] == ("blind_hole", {"diameter": 8, "depth": 1})


@pytest.mark.parametrize("error", [Z * 0.02, X * 0.02, Y * 5])
def test_the_proof_catches_a_view_that_is_slightly_wrong(error):
    body, base = block(2000, 600, 100)
    base.face(Z).hole((50, 30), 10, depth=12)
    part = part_of(body)
    view = view_of(part, SHOP)
    (hole,) = view.cuts
    wrong = replace(view, cuts=(replace(hole, prism=hole.prism.carried(Frame(error))),))
    assert view.is_proved and proved(wrong, part.solid).unrecognised != ()


def test_a_view_is_derived_once_for_each_shape_and_k_factor(monkeypatch):
    calls, derived = [], derivation.derived
    monkeypatch.setattr(derivation, "derived", lambda *arguments: calls.append(1) or derived(*arguments))
    first, again = (view_of(part_of(channel(length=217)[0], family), SHOP) for family in ("one", "other"))
    assert first == again and len(calls) == 1
    assert view_of(part_of(channel(length=217)[0]), Workshop(k_factor=0.5)).pattern.size > first.pattern.size


boxes = st.tuples(st.sampled_from([X, -X, Y, -Y, Z, -Z]), *[st.integers(-1, 5)] * 2, *[st.integers(1, 4)] * 3)


@settings(max_examples=25)
@given(st.lists(boxes, min_size=1, max_size=4))
def test_any_boxes_milled_from_any_sides_are_recognised(recesses):
    body, base = block(90, 80, 70)
    for side, u, v, length, width, depth in recesses:
        base.face(side).slot(rectangle((10 * u, 10 * (u + length) + 1), (10 * v, 10 * (v + width) + 1)), 7 * depth)
    part = part_of(body)
    view = view_of(part, SHOP)
    assert view.is_proved and rebuilt(view).Volume() == pytest.approx(part.solid.volume)


@pytest.mark.parametrize(("thickness", "kinds"), [(8, ["blank"]), (20, ["block", *["cutout"] * 4])])
def test_a_link_with_round_ends(thickness, kinds):
    body = Body()
    body.extrude(obround((0, 0), (200, 0), 48), Z, (0, thickness))
    assert [kind for kind, _ in summary(part_of(body))] == kinds


@pytest.mark.parametrize("y", [15, 5], ids=["touching the edge", "overhanging"])
def test_a_pin_at_the_edge_of_a_block(y):
    body, base = block()
    base.face(Z).pin((60, y), 30, 10)
    assert summary(part_of(body))[0] == box(100, 60 + 15 - y, 30)


def test_a_comparison_that_fails_is_no_proof(monkeypatch):
    def fail(*_):
        raise KernelFailure("The kernel gave up.")

    monkeypatch.setattr(derivation, "difference", fail)
    part = part_of(block(length := 123)[0])
    view = view_of(part, SHOP)
    assert view.dimensions["stock.length"] == length and not view.is_proved
    assert "is not proved. The kernel gave up." in check_workshop(part, view, SHOP)[0].message


def test_plain_holes_in_a_profile_cost_no_probing(monkeypatch):
    probes, meets = [], Workpiece.meets
    monkeypatch.setattr(Workpiece, "meets", lambda *arguments: probes.append(1) or meets(*arguments))
    body = Body()
    body.extrude(CHANNEL, X, (0, 500)).face(Z).holes([(10 + 10 * i, 30) for i in range(40)], 5)
    assert len(summary(part_of(body))) == 41 and len(probes) < 40
