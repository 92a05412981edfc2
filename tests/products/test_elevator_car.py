"""The shipped car, measured on the placed model against its order."""

import json
from functools import cache, partial

import numpy as np
import pytest

from synth import pipeline
from synth.assembly import match
from synth.checks.kinematics import check_kinematics
from synth.findings import Code, Status
from synth.geometry.frames import moved_box
from synth.schematic import SchematicModel
from tests.products.shipped import CATALOGUE, WORKSPACE, box, order_of, rules, sample

PRODUCT = "elevator_car"
SAMPLES = ["passenger_630", "bed_lift_1600", "goods_3000", "panoramic_1000"]
STANDARD = {"rated_load": 630, "width": 1100, "depth": 1400}
SMALLEST = {"rated_load": 225, "width": 600, "depth": 600, "height": 2000}
EXTREMES = {
    "smallest": {**SMALLEST, "door_type": "centre4", "handrails": 3, "shaft_gap": 600},
    "widest": {"car_type": "goods", "rated_load": 5000, "width": 3600, "depth": 2500, "door_height": 3600},
    "deepest": {"rated_load": 5000, "width": 1633, "depth": 5500, "entrances": "through", "trap_door": True},
    "odd": {"car_type": "panoramic", "rated_load": 451, "width": 1001, "depth": 1003, "rear_shape": "faceted"},
}


ordered = partial(order_of, PRODUCT)


def placed(outcome):
    model, findings = match(outcome.schematic, CATALOGUE)
    assert not findings
    return model


@cache
def checked(name):
    outcome = sample(name) if name in SAMPLES else ordered(**EXTREMES[name])
    return outcome.values, pipeline.check(outcome.schematic, WORKSPACE)


def named(model, name):
    return next(instance for instance in model.instances if instance.name == name)


def of_family(model, family, within=""):
    return [i for i in model.instances if i.part.family == family and i.name.startswith(within)]


def test_the_rules_are_clean_and_their_examples_fire_them_all():
    assert "0 errors, 0 warnings" in rules("check", PRODUCT)
    assert " 0 rules not fired, 0 failed" in rules("test", PRODUCT)


@pytest.mark.parametrize("name", [*SAMPLES, *EXTREMES])
def test_a_car_is_approved_without_a_warning(name):
    _, run = checked(name)
    assert not run.findings
    assert run.status is Status.APPROVED


def test_the_barest_car_is_still_a_whole_one():
    model = placed(ordered(**SMALLEST, handrails=0, mirror=False))
    assert len(model.instances) >= 300
    assert len(model.parts) >= 30


@pytest.mark.parametrize("name", [*SAMPLES, *EXTREMES])
def test_the_clear_space_is_the_orders_and_lies_about_the_origin(name):
    order, run = checked(name)
    left, right, header, floor, ceiling = (
        box(named(run.model, path))
        for path in (
            "cab/left_wall/panel_1",
            "cab/right_wall/panel_1",
            "cab/front_wall/header",
            "platform/floor_1",
            "roof/ceiling_1",
        )
    )
    rear = box(named(run.model, "cab/rear_wall/" + ("header" if order["entrances"] == "through" else "panel_1")))
    assert (left[1, 0], right[0, 0]) == pytest.approx((-order["width"] / 2, order["width"] / 2))
    assert (header[1, 1], rear[0, 1]) == pytest.approx((-order["depth"] / 2, order["depth"] / 2))
    levels = floor[1, 2], header[0, 2], ceiling[0, 2]
    assert levels == pytest.approx((0, order["door_height"], order["height"]), abs=1e-6)


@pytest.mark.parametrize("door_width", [600, 877, 1400])
@pytest.mark.parametrize(
    ("door_type", "door_hand", "leaves"),
    [("centre", "left", 2), ("centre4", "left", 4), ("side", "left", 2), ("side", "right", 2)],
)
def test_doors_close_the_entrance_and_open_to_its_full_width(door_type, door_hand, leaves, door_width):
    door = {"door_type": door_type, "door_hand": door_hand, "door_width": door_width, "entrances": "through"}
    model = placed(ordered(rated_load=1000, width=1400, depth=1600, **door))
    motions = {motion.joint.assembly[0]: motion for motion in check_kinematics(model).motions}
    for side in ("front", "rear"):
        left_jamb, right_jamb = box(named(model, f"cab/{side}_wall/header"))[:, 0]
        assert right_jamb - left_jamb == pytest.approx(door_width)

        motion = motions[f"{side}_door"]
        shifts = motion.at(max(motion.limits, key=abs))
        moving = [(model.instances[i], shift) for body, shift in zip(motion.bodies, shifts, strict=True) for i in body]
        panels = [(instance, shift) for instance, shift in moving if instance.part.family == "door_leaf"]
        assert len(panels) == leaves

        closed = np.array(sorted(tuple(box(leaf)[:, 0]) for leaf, _ in panels))
        assert closed[0, 0] <= left_jamb - 15
        assert closed[-1, 1] >= right_jamb + 15
        assert (closed[1:, 0] - closed[:-1, 1]).max() <= 6

        opened = [box(leaf, shift)[:, 0] for leaf, shift in panels]
        to_left = [high <= left_jamb + 1e-6 for _, high in opened]
        to_right = [low >= right_jamb - 1e-6 for low, _ in opened]
        expected = (leaves / 2,) * 2 if door_type != "side" else (leaves, 0) if door_hand == "left" else (0, leaves)
        assert (sum(to_left), sum(to_right)) == expected


def edited(edit):
    """The verdict on the standard car after a change to its rear wall."""
    data = json.loads(ordered(**STANDARD).schematic.to_json())
    cab = next(component for component in data["components"] if component["name"] == "cab")
    edit(next(component for component in cab["components"] if component["name"] == "rear_wall"))
    run = pipeline.check(SchematicModel.parse(data), WORKSPACE)
    assert run.status is Status.REJECTED
    return run.findings


def seam(wall):
    return next(connection for connection in wall["connections"] if connection["between"] == ["panel_1", "panel_2"])


def test_a_wall_1_mm_too_long_is_unsolvable():
    def lengthen(wall):
        wall["components"][0]["attributes"]["width"] += 1

    findings = edited(lengthen)
    assert {finding.code for finding in findings} == {Code.UNSOLVABLE}
    assert any("rear_wall" in name for finding in findings for name in finding.components)


def test_a_bolt_too_fat_for_its_hole_is_refused():
    findings = edited(lambda wall: seam(wall).update(fasten="M10"))
    assert findings[0].code is Code.NO_MATCH
    assert set(findings[0].components) == {"cab/rear_wall/panel_1", "cab/rear_wall/panel_2"}


def test_a_seam_declared_as_a_slide_is_refused():
    findings = edited(lambda wall: seam(wall).update(pair="prismatic", fasten=None))
    assert findings[0].code is Code.PAIR_MISMATCH
    assert set(findings[0].components) == {"cab/rear_wall/panel_1", "cab/rear_wall/panel_2"}


@pytest.mark.parametrize("name", [*SAMPLES, *EXTREMES])
def test_upper_and_lower_vents_are_each_a_hundredth_of_the_area(name):
    order, run = checked(name)
    areas = {"lower": 0, "upper": 0}
    for panel in of_family(run.model, "wall_panel"):
        for cutout in (form.volume for form in panel.part.forms if form.kind == "cutout"):
            low, high = moved_box(panel.pose, cutout.box)[:, 2]
            if high - low < 10:
                areas["lower" if high < 300 else "upper"] += cutout.outline.area
    assert min(areas.values()) >= order["car_area"] * 1e6 / 100


def test_an_accessible_car_has_its_fittings_within_reach():
    model = placed(ordered(**STANDARD, accessibility="type_2"))
    assert 875 <= box(named(model, "cab/right_wall/handrail"))[1, 2] <= 925
    controls = named(model, "cab/right_wall/operating_panel")
    buttons = np.array([moved_box(controls.pose, f.volume.box) for f in controls.part.forms if f.kind == "boss"])
    assert 900 <= buttons[..., 2].min() < buttons[..., 2].max() <= 1200
    assert np.abs(buttons[..., 1]).max() <= 1400 / 2 - 400


def test_the_balustrade_and_the_apron_have_their_heights():
    _, run = checked("goods_3000")
    roof = box(named(run.model, "roof/deck_1"))[1, 2]
    assert box(named(run.model, "roof/rear_balustrade_1/hand_rail"))[1, 2] == pytest.approx(roof + 1100)
    apron = named(run.model, "front_sill/apron")
    face, chamfer = (moved_box(apron.pose, f.volume.box) for f in apron.part.forms if f.name in ("face", "chamfer"))
    assert face[0, 2] <= -750
    assert chamfer[1, 1] - face[1, 1] >= 20


@pytest.mark.parametrize(
    ("fields", "least", "most"),
    [
        (STANDARD, 600, 900),
        ({"rated_load": 1000, "width": 1600, "depth": 1400, "height": 2300}, 900, 1300),
        ({"rated_load": 1600, "width": 1950, "depth": 1750, "height": 2400}, 1400, 2000),
    ],
)
def test_the_empty_mass_is_usual_for_the_load(fields, least, most):
    assert least <= sum(instance.part.mass for instance in placed(ordered(**fields)).instances) <= most


@pytest.mark.parametrize("name", [*SAMPLES, *EXTREMES])
def test_the_sling_was_chosen_for_no_less_than_the_car_weighs(name):
    order, run = checked(name)
    empty = sum(instance.part.mass for instance in run.model.instances)
    assert (order["rated_load"] + empty) * 9.81 / 1000 <= order["sling_load"]
