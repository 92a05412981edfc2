"""Parts that are hard to get in, and parts that cannot be."""

import numpy as np
import pytest

from synth.parts import Body, X, Y, Z, datum, feature, rectangle
from synth.parts.library import press_fit, threaded
from synth.planning.planner import make_plan
from tests.assembly.bench import Bench, assembly, block, join
from tests.planning.rigs import SETTINGS, Rig, bolted, faults, move_of, shell

INSIDE = (0, 200), (0, 100), (0, 80)


def boxed(window=None):
    """A 20 mm cube in a one-piece box, which may have a square window high in its far wall."""
    box, outer = shell(*INSIDE)
    if window:
        outer.face(Y).pocket(rectangle((150, 150 + window), (45, 45 + window)), 5)
    return Rig(box=box, cube=block((10, 30), (10, 30), (0, 20))).fix("box", "cube")


def test_a_part_sealed_in_a_one_piece_box_is_refused():
    rig = boxed()
    assert rig.plan() is None
    (finding,) = rig.findings
    assert (finding.code, finding.is_error, finding.components) == ("unassemblable", True, ("cube", "box"))


@pytest.mark.parametrize("window", [20, 26])
def test_a_part_finds_its_way_out_through_a_window(tmp_path, window):
    path = np.array(move_of(boxed(window).plan(tmp_path), "cube").path)
    assert len(path) >= 4 and path[0, 1] > 95
    assert 140 <= path[0, 0] <= 120 + window and 45 <= path[0, 2] <= 25 + window


def test_a_part_too_big_for_the_window_is_trapped():
    rig = boxed(19.9)
    assert rig.plan() is None
    assert [(f.code, f.components) for f in rig.findings] == [("unassemblable", ("cube", "box"))]


def test_running_out_of_search_is_not_called_proof():
    rig = boxed(26)
    assert rig.plan(search={"path_trials": 10}) is None
    (finding,) = rig.findings
    assert (finding.code, finding.is_error) == ("search-limit", False) and "does not prove" in finding.message


def test_a_ring_on_a_one_piece_dumbbell_is_trapped():
    bar, ring = Body(), Body()
    bar.rod(10, X, (0, 100))
    bar.rod(40, X, (-10, 0))
    bar.rod(40, X, (100, 110))
    ring.rod(30, X, (40, 50)).face(X).hole((0, 0), 10.5)
    rig = Rig(bar=bar, ring=ring).fix("bar", "ring")
    assert rig.plan() is None and rig.findings[0].components == ("ring", "bar") and rig.findings[0].is_error


def fork():
    body = block((-10, 110), (-30, 30), (-40, -30))
    body.block((-10, 0), (-30, 30), (-30, 20))
    body.block((100, 110), (-30, 30), (-30, 20))
    return body


def test_a_wheel_is_put_on_its_axle_before_both_go_between_the_cheeks(tmp_path):
    axle, wheel = Body(), Body()
    axle.rod(10, X, (0, 100))
    wheel.rod(40, X, (40, 60)).face(X).hole((0, 0), 10)
    plan = Rig(fork=fork(), axle=axle, wheel=wheel).fix("fork", "axle").fix("axle", "wheel").plan(tmp_path)
    assert [step.assembly for step in plan.steps] == ["", "(axle + wheel)", "(axle + wheel)", ""]
    assert plan.steps[-1].moves[0].instances == ["axle", "wheel"]


def test_a_sub_assembly_that_cannot_go_in_whole_is_built_in_place(tmp_path):
    wall, bolt, collar = Body(), Body(), Body()
    wall.block((0, 10), (-50, 50), (-50, 50)).face(X).hole((0, 0), 10)
    bolt.rod(20, X, (-5, 0)).face(X).pin((0, 0), 10, 30)
    collar.rod(20, X, (10, 20)).face(X).hole((0, 0), 10)
    rig = Rig(wall=wall, pin=bolt, collar=collar).fix("wall", "unit/pin").fix("unit/pin", "unit/collar")
    plan = rig.plan(tmp_path)
    assert plan.sequence == ["wall", "unit/pin", "unit/collar"] and {step.assembly for step in plan.steps} == {""}
    assert plan.assemblies[0].built_in_place == ["unit/pin", "unit/collar"]
    assert "unit cannot go in as one piece, because of wall" in plan.steps[1].notes[0]


def test_only_the_component_in_the_way_is_left_off_a_sub_assembly(tmp_path):
    wall, pin, collar = Body(), Body(), Body()
    wall.block((0, 10), (-50, 50), (-50, 50)).face(X).hole((0, 0), 10)
    pin.rod(20, X, (-5, 0)).face(X).pin((0, 0), 10, 30)
    collar.rod(20, X, (10, 14)).face(X).hole((0, 0), 10)
    rig = Rig(wall=wall, pin=pin, knob=block((-35, -5), (-15, 15), (-8, 8)), collar=collar)
    plan = rig.fix("wall", "unit/pin").fix("unit/pin", "unit/knob").fix("unit/pin", "unit/collar").plan(tmp_path)
    assert move_of(plan, "unit").instances == ["unit/pin", "unit/knob"]
    assert plan.assemblies[-1].built_in_place == ["unit/collar"]


def test_a_bolt_steps_round_what_stands_over_it(tmp_path):
    rig = bolted()
    base = rig.bodies["base"]  # a hood with three walls, and a sill across its mouth
    base.block((-10, 110), (-40, 70), (120, 125))
    for x, y in (((-10, 0), (-40, 70)), ((100, 110), (-40, 70)), ((0, 100), (60, 70))):
        base.block(x, y, (-20, 120))
    base.block((0, 100), (-40, 0), (-20, 30))
    path = move_of(rig.plan(tmp_path), "plate+base_bolt_1").path
    assert path[0][1] < -70 and 30 + 8.4 <= path[0][2] <= 120 - 16.9  # its tip is at −8.4 and its head ends at 16.9


def test_a_bayonet_goes_in_turned(tmp_path):
    plate, key = Body(), Body()
    plate.block((-40, 40), (-40, 40), (0, 5)).face(Z).cutout(rectangle((-16, 16), (-5, 5)))
    key.rod(50, Z, (5, 10)).face(-Z).pin((0, 0), 8, 5)
    key.block((-4, 4), (-15, 15), (-4, 0))
    rig = Rig(plate=plate, key=key)
    hinge = [datum(label, (0, 0, 5), d) for label, d in (("axis:align", Z), ("surface:angle", X), ("plane:align", Z))]
    move = move_of(rig.connect("plate", "key", "angular", hinge, hinge, limits=[0, 90]).plan(tmp_path), "key")
    assert (move.turn.degrees, move.turn.direction) == (90, (0, 0, 1))


@pytest.mark.parametrize(
    ("hole", "declared", "motion"),
    [(9.8, lambda f: press_fit(f, 0.1, (0, 15)), "press"), (8.4, lambda f: threaded(f, "M10", (0, 15)), "screw")],
)
def test_a_declared_overlap_does_not_block_its_own_insertion(tmp_path, hole, declared, motion):
    base, pin = Body(), Body()
    bore = base.block((-20, 20), (-20, 20), (-20, 0)).face(Z).hole((0, 0), hole)
    base.offer("hole", bore.socket("dowel", diameter=10))
    pin.offer("shank", declared(pin.rod(16, Z, (0, 8)).face(-Z).pin((0, 0), 10, 15).socket("dowel")))
    rig = Rig(base=base, pin=pin)
    rig.connections.append(([], join("base", "pin", "insert"), (["base"], ["pin"])))
    plan = rig.plan(tmp_path)
    assert move_of(plan, "pin").fine_motion == motion and move_of(plan, "pin").path[-2] == (0, 0, 16)


def test_like_sub_assemblies_are_planned_once(tmp_path):
    bodies = {"base": block((0, 200), (0, 50), (-10, 0)), "foot": block((0, 30), (0, 30), (0, 10))}
    bodies["cap"] = block((0, 20), (0, 20), (10, 15))
    rig = Rig(**bodies).fix("base", "one/foot").fix("one/foot", "one/cap")
    planes = [datum("plane:align", (100, 0, 0), axis) for axis in (X, Y, Z)]
    bodies["base"].offer("second", feature("joint_0", "female", *planes))
    bench = Bench()
    for name, body in bodies.items():
        bench.add(name, body)
    units = [assembly(name, ["foot", "cap"], rig.connections[1][1]) for name in ("one", "two")]
    bench.run(["base", *units], rig.connections[0][1], join("base", "two", "rigid", "second", "joint_0"))
    plan, _ = make_plan(bench.model, SETTINGS)
    assert faults(tmp_path, plan, bench.model) == []
    assert [step.same_as for step in plan.steps] == [None, None, None, 2, 3, None]
    centres = [move_of(plan, f"{name}/cap").handling.centre for name in ("one", "two")]
    assert centres == [(10, 10, 12.5), (110, 10, 12.5)]
