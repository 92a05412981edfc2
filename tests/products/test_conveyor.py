"""The shipped conveyor, measured on the placed model against its order."""

from functools import cache, partial

import numpy as np
import pytest

from synth import pipeline
from synth.assembly import match
from synth.findings import Code, Status
from synth.schematic import KinematicPair, SchematicModel
from tests.products.shipped import CATALOGUE, WORKSPACE, box, order_of, rules, sample

PRODUCT = "roller_conveyor"
SAMPLES = ["conveyor_cartons", "conveyor_pallets"]
EXTREMES = {
    "smallest": {"length": 1000, "width": 200, "height": 400, "pitch": 55, "guard_height": 100},
    "sparsest": {"length": 3055, "width": 201, "height": 771, "pitch": 300, "guides": "left"},
    "largest": {"length": 3092, "width": 1500, "height": 2000, "load": 1500, "pitch": 150, "item_length": 800},
    "roller over a knee": {"length": 1100, "width": 600, "height": 800, "load": 300, "pitch": 77},
    "odd": {"length": 10007, "width": 733, "height": 641, "load": 333, "pitch": 97, "guard_height": 800},
}
ALL = [*SAMPLES, *EXTREMES]


ordered = partial(order_of, PRODUCT)


@cache
def checked(name):
    outcome = sample(name) if name in SAMPLES else ordered(**EXTREMES[name])
    return outcome.values, pipeline.check(outcome.schematic, WORKSPACE)


def boxes(model, family):
    """Indexed by instance, then low or high, then axis."""
    return np.array([box(instance) for instance in model.instances if instance.part.family == family])


def test_the_rules_are_clean_and_their_examples_fire_them_all():
    assert "0 errors, 0 warnings" in rules("check", PRODUCT)
    assert " 0 rules not fired, 0 failed" in rules("test", PRODUCT)


@pytest.mark.parametrize("name", ALL)
def test_a_conveyor_is_approved_without_a_warning(name):
    _, run = checked(name)
    assert not run.findings
    assert run.status is Status.APPROVED


@pytest.mark.parametrize("name", ALL)
def test_length_width_and_height_are_the_orders(name):
    order, run = checked(name)
    frames, tubes, pads = (boxes(run.model, family) for family in ("side_frame", "roller_tube", "foot_pad"))
    assert (frames[..., 0].min(), frames[..., 0].max()) == pytest.approx((0, order["length"]), abs=1e-6)
    assert (frames[:, 1, 1].min(), frames[:, 0, 1].max()) == pytest.approx((0, order["width"]), abs=1e-6)
    assert np.subtract.outer(tubes[:, 1, 2], pads[:, 0, 2]) == pytest.approx(order["height"])


@pytest.mark.parametrize("name", ALL)
def test_the_pitch_holds_across_the_splices_and_no_further_roller_fits(name):
    order, run = checked(name)
    tubes = np.sort(boxes(run.model, "roller_tube")[..., 0], axis=0)
    assert np.diff(tubes, axis=0) == pytest.approx(order["pitch"])
    first, last = tubes.min(), order["length"] - tubes.max()
    assert first == pytest.approx(last)
    assert 0 < first < order["pitch"] / 2 + 2


@pytest.mark.parametrize("name", ALL)
def test_nothing_stands_in_the_loads_way(name):
    order, run = checked(name)
    level = boxes(run.model, "roller_tube")[0, 1, 2]
    low, high = np.array([box(instance) for instance in run.model.instances]).swapaxes(0, 1)
    is_over_bed = (high[:, 1] > 1e-6) & (low[:, 1] < order["width"] - 1e-6) & (high[:, 2] > level + 1e-6)
    assert list(low[is_over_bed, 2] - level) == pytest.approx([order["guard_height"]] * order["guard"])
    assert boxes(run.model, "guide_angle")[:, 1, 2] - level == pytest.approx(order["guide_height"])


def test_the_left_guide_is_on_the_left_of_the_flow():
    order, run = checked("sparsest")
    assert boxes(run.model, "guide_angle")[:, 0, 1] == pytest.approx(order["width"])


def test_the_open_hood_leaves_the_whole_width_free():
    _, run = checked("conveyor_cartons")
    (motion,) = (motion for motion in run.motions if motion.name.endswith("hood"))
    (((hood,),), (shift,)) = motion.bodies, motion.at(motion.limits[1])
    assert box(run.model.instances[hood], shift)[1, 1] < 0


def test_a_hood_that_opens_too_far_runs_into_its_side():
    data = ordered(**EXTREMES["smallest"]).schematic.model_dump(mode="json", exclude_none=True)
    guard = next(component for component in data["components"][0]["components"] if component["name"] == "guard")
    next(connection for connection in guard["connections"] if "limits" in connection)["limits"] = [0, 170]
    findings = pipeline.check(SchematicModel.parse(data), WORKSPACE).findings
    assert (Code.MOTION_INTERFERENCE, {"section_1/guard/hood", "section_1/guard/side"}) in [
        (finding.code, set(finding.components)) for finding in findings
    ]


def test_only_rollers_feet_and_the_hood_can_move():
    order, run = checked("conveyor_cartons")
    feet = 4 * order["sections"]
    assert run.mobility["degrees_of_freedom"] == order["rollers"] + (2 + 3) * feet + 1


def test_a_longer_conveyor_needs_no_more_kinds_of_part():
    short, long = (
        match(ordered(length=length, width=600, height=800).schematic, CATALOGUE)[0] for length in (12_000, 36_000)
    )
    assert set(long.parts) == set(short.parts)
    assert len(long.instances) > 2.9 * len(short.instances)


def test_the_two_products_use_all_seven_pairs():
    models = (match(sample(name).schematic, CATALOGUE)[0] for name in ("conveyor_cartons", "goods_3000"))
    joints = (joint for model in models for joint in model.associations if not joint.is_agent)
    assert {joint.connection.pair for joint in joints} == set(KinematicPair)
