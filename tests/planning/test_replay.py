"""The separate replay must catch a bad plan."""

import cadquery as cq
import pytest

from benchmarks import replay
from synth.parts import Body, X, Z
from tests.assembly.bench import block
from tests.planning.rigs import Rig, bolted, faults, move_of


@pytest.fixture
def covered():
    cover = block((-5, 105), (0, 60), (20, 20.2))  # thin enough for a coarse stepping to miss
    cover.block((-5, 0), (0, 60), (-20, 20))
    rig = bolted(cover=cover).fix("base", "cover")
    return rig.plan(), rig.model


def test_steps_in_the_wrong_order_collide(tmp_path, covered):
    plan, model = covered
    plan.steps[1:] = plan.steps[:0:-1]
    plan.sequence = [name for step in plan.steps for name in step.instances]
    assert "Step 2, plate+base_bolt_1: plate+base_bolt_1 runs into cover." in faults(tmp_path, plan, model)
    assert replay.main([tmp_path]) == 1


@pytest.mark.parametrize(
    ("path", "fault"),
    [
        ([(0, -90, 0), (0, 0, 0)], "plate+base_bolt_1 runs into plate."),
        ([(0, 0, 3), (0, 0, 0)], "plate+base_bolt_1 does not start outside."),
        ([(0, 0, 90), (0, 0, 1)], "its path does not end in its place."),
    ],
)
def test_a_bad_path_is_caught(tmp_path, covered, path, fault):
    plan, model = covered
    move_of(plan, "plate+base_bolt_1").path = path
    assert f"Step 2, plate+base_bolt_1: {fault}" in faults(tmp_path, plan, model)


def test_a_round_face_that_grazes_is_caught(tmp_path):
    base, ball = block((-50, 50), (-50, 50), (-10, 0)), Body()
    base.block((30, 31), (-50, 50), (0, 0.5))
    ball.ball(20, Z * 10)
    rig = Rig(base=base, ball=ball).fix("base", "ball")
    plan = rig.plan(tmp_path)
    move_of(plan, "ball").path = [tuple(X * 90), (0, 0, 0)]
    assert faults(tmp_path, plan, rig.model) == ["Step 2, ball: ball runs into base."]


def test_a_part_left_out_is_caught(tmp_path, covered):
    plan, model = covered
    assert faults(tmp_path, plan.model_copy(update={"steps": plan.steps[:-1]}), model)
    assert faults(tmp_path, plan.model_copy(update={"sequence": plan.sequence[1:]}), model)


@pytest.mark.parametrize(("aside", "volume"), [(0, 0), (0.02, 2 * 5 * 0.02 * 30)])
def test_a_round_face_swept_a_rounding_error_off_its_normal_fits_its_hole(aside, volume):
    block = cq.Solid.makeBox(40, 40, 30, (-20, -20, 0)).cut(cq.Solid.makeCylinder(5, 30))
    face = cq.Face.makeFromWires(cq.Wire.makeCircle(5, (aside, 0, 0), (1e-8, 0, 1)))
    swept = replay.prism(face, 30)
    assert "CYLINDER" in {face.geomType() for face in swept.Faces()}
    assert replay.overlap(swept, block) == pytest.approx(volume, abs=0.01)
