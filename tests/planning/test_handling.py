"""Feeding, fixturing, grips, lifting, and room for tools."""

import cadquery as cq
import numpy as np
import pytest

from synth.parts import Body, Z, rectangle
from synth.planning import wording
from synth.planning.domains import faces_by_form, finger_domains
from tests.assembly.bench import block
from tests.planning.rigs import SETTINGS, Rig, bolted, move_of, step_of
from tests.shop.shapes import bought


def on_a_base(part, **others):
    return Rig(base=block((-400, 400), (-200, 200), (-5, 0)), part=part, **others).fix("base", "part")


def test_a_block_is_gripped_across_two_free_faces_near_its_centre():
    plan = on_a_base(block((-100, 100), (-20, 20), (0, 30))).plan()
    handling = move_of(plan, "part").handling
    (grip,) = handling.grips
    assert (grip.gripper, grip.form, grip.width) == ("hand", "stock", 40)
    assert sorted(pad[:2] for pad in grip.pads) == [(0, -20), (0, 20)]
    assert (handling.feeding_face.normal, handling.feeding_face.area) == ((0, 0, -1), 200 * 40)
    assert move_of(plan, "base").handling.fixture_face.centre == (0, 0, -5)


def test_fingers_keep_clear_of_what_is_in_place():
    base = block((-400, 400), (-200, 200), (-5, 0))
    base.block((-60, 300), (22, 60), (0, 40))  # 2 mm from the part, along all but its left end
    plan = Rig(base=base, part=block((-150, 150), (-20, 20), (0, 30))).fix("base", "part").plan()
    (grip,) = move_of(plan, "part").handling.grips
    assert grip.gripper == "hand" and all(pad[0] <= -60 - 18 / 2 for pad in grip.pads)


def test_a_thin_sheet_is_lifted_by_its_free_face():
    (grip,) = move_of(on_a_base(block((-200, 200), (-150, 150), (0, 1))).plan(), "part").handling.grips
    assert (grip.gripper, grip.pads, grip.width) == ("suction lifter", [(0, 0, 1)], None)


def test_a_part_that_sinks_flush_into_a_pocket_has_no_grip():
    base = Body()
    base.block((-50, 50), (-50, 50), (-20, 0)).face(Z).pocket(rectangle((-8, 8), (-8, 8)), 10)
    rig = Rig(base=base, part=block((-8, 8), (-8, 8), (-10, 0))).fix("base", "part")
    assert rig.plan().steps[1].notes == [rig.findings[0].message]
    assert [(f.code, f.is_error, f.components) for f in rig.findings] == [("no-grip", False, ("part",))]


@pytest.mark.parametrize(
    ("length", "lifter", "grips"), [(390, "one person", 1), (410, "two people", 2), (910, "chain hoist", 0)]
)
def test_mass_decides_who_lifts(length, lifter, grips):
    part = block((-length / 2, length / 2), (-40, 40), (0, 80))  # 0.0502 kg for each millimetre
    handling = move_of(on_a_base(part).plan(), "part").handling
    assert (handling.lifted_by, len(handling.grips)) == (lifter, grips)
    if grips == 2:
        assert handling.grips[0].pads[0][0] < -100 < 100 < handling.grips[1].pads[0][0]


def test_a_part_too_heavy_for_every_hoist_is_a_finding():
    rig = on_a_base(block((-500, 500), (-40, 40), (0, 80)))
    rig.plan(hoists=[{"name": "small hoist", "max_mass": 48}])
    assert rig.codes == ["no-grip"] and "50 kg" in rig.findings[0].message


def under_a_roof(height=None, wall=None):
    """The base itself reaches over the bolts' heads, or up beside the first one."""
    rig = bolted()
    base = rig.bodies["base"]
    base.block((0, 100), (-10, 0), (-20, 80))
    if height:
        base.block((0, 100), (0, 60), (height, height + 5))
    if wall:
        base.block((20, 40), (0, 30 - wall), (11, 30))
    return rig


@pytest.mark.parametrize(("height", "tool"), [(68, "13 mm socket"), (66, "13 mm spanner")])
def test_a_spanner_serves_where_a_socket_is_too_long(height, tool):
    rig = under_a_roof(height)  # the seat is at 11.6, and the socket is 55 long
    assert move_of(rig.plan(), "plate+base_bolt_1").tool == tool and rig.findings == []


def test_a_head_too_near_a_wall_has_no_tool_room():
    rig = under_a_roof(wall=9)  # the socket's radius is 9.5 and the ring's 10
    plan = rig.plan()
    assert [(f.code, f.is_error, f.components) for f in rig.findings] == [
        ("no-tool-room", False, ("plate+base_bolt_1", "base"))
    ]
    assert plan.assemblies[0].counts["no_tool_room"] == 1 and step_of(plan, "plate").notes


@pytest.mark.parametrize("exact_operations", [0, 10])
def test_a_part_that_would_crowd_the_tool_waits(exact_operations):
    rig = bolted(post=block((20, 40), (0, 21), (10, 200))).fix("plate", "post")
    plan = rig.plan(search={"exact_operations": exact_operations})
    assert plan.sequence[-1] == "post" and rig.findings == []


def test_a_bolt_of_a_size_with_no_spanner_is_a_finding():
    rig = bolted()
    rig.plan(spanners=[spanner.model_dump() for spanner in SETTINGS.spanners if spanner.bolt != 8])
    assert rig.codes == ["no-tool-room"] and "no spanner for Ø8" in rig.findings[0].message


@pytest.mark.parametrize(("proud", "codes"), [(8.5, []), (7.5, ["no-grip"])])
def test_a_key_that_stands_a_little_proud_is_held_by_the_fingertips(proud, codes):
    base = Body()
    base.block((-60, 60), (-40, 40), (-40, 0)).face(Z).pocket(rectangle((-10, 10), (-6, 6)), 30)
    rig = Rig(base=base, part=block((-10, 10), (-6, 6), (-30, proud))).fix("base", "part")
    grips = move_of(rig.plan(), "part").handling.grips
    assert rig.codes == codes  # a fingertip covers 8 mm
    assert [pad[2] for grip in grips for pad in grip.pads] == ([] if codes else [proud - 4] * 2)


def widths_for_a_hand(shape, degrees):
    part = bought(lambda _: shape.rotate((0, 0, 0), (1, 2, 3), degrees).translate((13, -70, 41.5)))
    return sorted(domain.width for domain in finger_domains(faces_by_form(part), SETTINGS.grippers[0]))


@pytest.mark.parametrize("degrees", range(0, 180, 23))
def test_a_size_at_a_grippers_limit_is_gripped_in_any_frame(degrees):
    lid = cq.Solid.makeBox(90, 70, 3)  # a hand opens to 90, and needs a face of 18 / 6
    assert widths_for_a_hand(lid, degrees) == pytest.approx([3, 70, 90])


@pytest.mark.parametrize("degrees", [0, 37, 110])
def test_a_part_without_flat_faces_is_gripped_across_its_own_sizes_in_any_frame(degrees):
    assert widths_for_a_hand(cq.Solid.makeTorus(20, 3), degrees) == pytest.approx([6, 46, 46], abs=1)


def test_a_grip_on_unnamed_faces_is_told_by_its_direction():
    part = Body()
    part.add(lambda cq: cq.Solid.makeBox(200, 40, 30, (-100, -20, 0)))
    handling = move_of(on_a_base(part).plan(), "part").handling
    assert np.ptp(handling.grips[0].pads, axis=0).tolist() == [0, 40, 0]
    assert wording.lifting("", handling) == "1.88 kg, one person; hand across 40 mm of part, front to rear."
