import pytest

from synth.findings import Code, InvalidInput
from synth.parts import Body, Y, Z, rectangle
from synth.shop.manufacturing import view_of
from synth.shop.workshop import Workshop, check_workshop
from synth.workspace import Workspace
from tests.shop.shapes import block, channel, covering_itself, part_of

SHOP = Workshop(
    k_factor=0.4,
    sheet_sizes=((1000, 2000), (3000, 500)),
    bend_length=2500,
    least_flange=4,
    hole_to_bend=2,
    drills=(6.8, 9, 12),
)


def warnings(body, workshop=SHOP):
    part = part_of(body)
    findings = check_workshop(part, view_of(part, workshop), workshop)
    assert all((f.code, f.severity) == (Code.WORKSHOP_LIMIT, "warning") and part.number in f.message for f in findings)
    return "\n".join(finding.message for finding in findings)


@pytest.mark.parametrize(("x", "y", "fits"), [(1000, 2000, True), (3000, 500, True), (2001, 501, False)])
def test_a_blank_must_fit_one_of_the_sheets_either_way_round(x, y, fits):
    body = Body()
    body.sheet((0, x), (0, y), (0, 2))
    assert ("fits no sheet" not in warnings(body)) == fits


def test_bend_length():
    assert warnings(channel(length=2500)[0]) == ""
    assert "a bend is 2501.0 mm long, and the press takes 2500" in warnings(channel(length=2501)[0])


def test_least_flange():
    assert warnings(channel(leg=8, thickness=2)[0]) == ""
    assert "a flange is 7.9 mm long, and this sheet needs 8" in warnings(channel(leg=7.9, thickness=2)[0])


@pytest.mark.parametrize("is_round", [True, False])
@pytest.mark.parametrize("gap", [4, 3.9])
def test_hole_to_bend(gap, is_round):
    body, web, *_ = channel(thickness=2, radius=3)
    edge, face = 2 + 3 + gap, web.face(Z)
    face.hole((50, edge + 3.5), 7) if is_round else face.cutout(rectangle((40, 60), (edge, 30)))
    assert warnings(body) == "" if gap == 4 else "too close to a bend: 3.9 mm, and this sheet needs 4" in warnings(body)


def test_only_drilled_holes_need_a_drill():
    body, base = block()
    for x, diameter, thread in ((15, 9, None), (35, 8, "M8"), (70, 30, None)):
        base.face(Z).hole((x, 30), diameter, thread=thread)
    assert warnings(body) == ""
    base.face(Y).hole((50, 10), 8, depth=5)
    assert "there is no drill of 8 mm; the nearest is 9" in warnings(body)


def test_a_blank_that_covers_itself():
    body = covering_itself()
    assert "covers itself" in warnings(body)


def test_a_limit_that_is_left_out_is_not_checked():
    assert warnings(channel(length=9000, leg=6)[0], Workshop(k_factor=0.4)) == ""


def test_a_workspace_has_its_own_limits_or_the_packaged_ones(tmp_path):
    assert (4000, 2000) in Workshop.of(Workspace(tmp_path)).sheet_sizes
    (tmp_path / "configs").mkdir()
    (tmp_path / "configs/workshop.yaml").write_text("k_factor: 44")
    with pytest.raises(InvalidInput, match=r"workshop\.yaml: k_factor: .* less than or equal to 1"):
        Workshop.of(Workspace(tmp_path))
