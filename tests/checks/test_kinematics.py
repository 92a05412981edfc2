from dataclasses import replace

import pytest

from synth.checks.kinematics import check_kinematics
from synth.geometry.frames import rotation, translation
from synth.parts import X, Z, datum, feature
from tests.assembly.bench import ORIGIN, Bench, assembly, close, join, pivot, seat, socket, track


@pytest.fixture
def bench():
    bench = Bench()
    ways = {"way": track("female"), "far_way": track("female", (0, 50, 0), port="far")}
    hinges = {"hinge": pivot("female", (10, 0, 0), angle=True), "top": pivot("female", (10, 0, 90), port="top")}
    bench.add("base", **ways, **hinges, seat=seat("female"), hole=socket("female"))
    bench.add(
        "slider",
        shoe=track("male"),
        far=track("male", (0, 50, 0), port="far"),
        foot=seat("male"),
        top=seat("female", (0, 0, 5), port="load"),
        way=track("female", port="upper"),
    )
    bench.add("load", under=seat("male", port="load"))
    bench.add("stage", shoe=track("male", port="upper"))
    bench.add("door", hinge=pivot("male", angle=True), top=pivot("male", (0, 0, 90), port="top"))
    bench.add("pin", shank=socket("male"))
    return bench


def moving(bench, motion, position):
    shifts = zip(motion.bodies, motion.at(position), strict=True)
    return {bench.model.instances[index].name: shift for body, shift in shifts for index in body}


@pytest.mark.parametrize("pair", ["rigid", "prismatic", "cylindrical", "spherical", "contact"])
def test_a_wrongly_declared_pair_states_both_freedoms_and_names_the_parts(bench, pair):
    assert bench.run(["base", "pin"], join("base", "pin", pair)).errors == ["pair-mismatch"]
    assert f"declared {pair}" in bench.message
    assert "its features leave one rotation" in bench.message
    assert bench.findings[0].components == ("base", "pin")


def test_a_pose_that_has_drifted_is_caught_by_measuring_again(bench):
    model = bench.run(["base", "pin"], join("base", "pin", "insert")).model
    for drift, gap in ((translation((0, 0, 2e-6)), "2e-06 mm"), (rotation(X, 0.001), "0.001°")):
        drifted = replace(model, instances=(model.instances[0], replace(model.instances[1], pose=drift)))
        (finding,) = check_kinematics(drifted).findings
        assert finding.code == "unsolvable"
        assert gap in finding.message


def test_a_second_connection_on_the_same_axis_does_not_make_it_rigid(bench):
    connections = join("base", "door", "rigid", port="top"), join("base", "door", "angular", port="pivot")
    assert bench.run(["base", "door"], *connections).errors == ["pair-mismatch"]


def test_a_parent_assembly_can_lock_a_rigid_connection_of_its_child(bench):
    bench.add("arm", shank=socket("male"), tip=replace(seat("male", (50, 0, 0), port="tip"), external=True))
    bench.add("hub", hole=socket("female"), foot=replace(seat("male"), external=True))
    bench.add("table", seat=seat("female"), tip=seat("female", (50, 0, 0), port="tip"))
    unit = assembly("unit", ["hub", "arm"], join("hub", "arm"))
    assert bench.run(["table", unit], join("table", "unit", port="seat")).errors == ["pair-mismatch"]
    assert not bench.run(["table", unit], *(join("table", "unit", port=port) for port in ("seat", "tip"))).findings


def test_a_joint_with_limits_that_others_lock_is_refused(bench):
    slide, bolted = join("base", "slider", "prismatic", port="track"), join("base", "slider", port="seat")
    assert not bench.run(["base", "slider"], slide, bolted).findings
    assert bench.run(["base", "slider"], {**slide, "limits": [0, 10]}, bolted).errors == ["locked-joint"]


def test_a_shaft_that_can_turn_but_not_slide_is_locked_along_its_travel(bench):
    bench.add("block", hole=socket("female"), bore=feature("bore", "female", datum("axis:align", ORIGIN, Z)))
    bench.add("shaft", shank=socket("male"), journal=feature("bore", "male", datum("axis:align", ORIGIN, Z)))
    connections = join("block", "shaft", "insert"), join("block", "shaft", "cylindrical", limits=[0, 5])
    assert bench.run(["block", "shaft"], *connections).errors == ["locked-joint"]


@pytest.mark.parametrize("sense", [1, -1])
def test_what_rides_on_a_slider_moves_with_it(bench, sense):
    ends = ["base", "slider"][::sense]
    slide = join(*ends, "prismatic", port="track", position=10, limits=[0, 50])
    bench.run(
        ["base", "slider", "load"], slide, join("slider", "load"), join("base", "slider", "prismatic", port="far")
    )
    (motion,) = bench.kinematics.motions
    assert close(bench.point("load"), (10 * sense, 0, 5))
    assert moving(bench, motion, 50).keys() == {"slider", "load"}
    assert close(moving(bench, motion, 50)["load"], translation((40 * sense, 0, 0)))
    assert bench.kinematics.mobility["degrees_of_freedom"] == 1


def test_a_door_swings_on_two_hinges(bench):
    swing = join("base", "door", "angular", position=30, limits=[0, 90], port="pivot")
    bench.run(["base", "door"], swing, join("base", "door", "insert", port="top"))
    (motion,) = bench.kinematics.motions
    assert close(moving(bench, motion, 90)["door"] @ bench.pose("door"), translation((10, 0, 0)) @ rotation(Z, 90))


def test_a_follower_moves_at_its_ratio_on_top_of_what_it_rides_on(bench):
    lead = join("base", "slider", "prismatic", port="track", name="lead", limits=[0, 50])
    follow = join("slider", "stage", "prismatic", follows={"joint": "lead", "ratio": 2})
    (motion,) = bench.run(["base", "slider", "stage"], lead, follow).kinematics.motions
    assert close(moving(bench, motion, 50)["stage"], translation((150, 0, 0)))
    assert sorted(screw.millimetres for screw in motion.screws) == [1, 3]
    assert bench.run(["base", "slider", "stage"], lead, {**follow, "limits": [0, 99]}).errors == ["locked-joint"]
    assert "led to 100" in bench.message
