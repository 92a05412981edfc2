"""Joints are cleared over their whole travel. Positions of contact are worked out by hand."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest

from synth.assembly.mechanism import Jammed
from synth.checks import skins
from synth.checks.interference import check_interference
from synth.checks.sweep import check_motions
from synth.findings import Code
from synth.geometry import facets
from synth.geometry.frames import Vector, X, Y, Z, rotation
from synth.parts import Body, circle, obround, rectangle
from tests.checks.rigs import (
    at,
    ball,
    block,
    boxed,
    drilled,
    model,
    motion,
    opaque,
    part,
    random_pose,
    rod,
    slide,
    turn,
)

FRAME = random_pose(np.random.default_rng(5))
TRACK = block((-50, 1100), (-20, 20), (-10, 0))
SHOE = block((0, 30), (-10, 10), (0, 20))
LID = block((0, 100), (0, 60), (0, 3))
CHEST = block((0, 100), (0, 60), (-40, 0))
ARM = block((20, 200), (-1, 0), (0, 5))


@pytest.fixture(params=[lambda known: known, opaque, boxed], ids=["features", "layers", "skins"])
def disguise(request):
    return request.param


@pytest.fixture
def swept(disguise):
    def run(placed, limits, *moves, **options):
        rig = model(*((disguise(one), pose) for one, pose in placed), frame=FRAME)
        assert not check_interference(rig)
        return check_motions(rig, [motion(limits, *moves, frame=FRAME, **options)])

    return run


def onset(findings, *names):
    (finding,) = findings
    assert (finding.code, set(finding.components)) == (Code.MOTION_INTERFERENCE, set(names))
    return float(re.search(r"runs into .* joint at (-?[\d.]+)", finding.message)[1])


def channel():
    body = Body()
    body.block((-50, 400), (-15, 15), (-10, 15)).face(Z).slot(rectangle((-50, 400), (-10, 10)), 15)
    return part(body)


def test_a_shoe_runs_along_and_off_its_track(swept):
    assert swept([(TRACK, at()), (SHOE, at())], (-200, 1200), ((1,), slide(X))) == []
    assert swept([(channel(), at()), (SHOE, at())], (-200, 600), ((1,), slide(X))) == []


@pytest.mark.parametrize("steady", [True, False])
def test_a_foil_cannot_be_stepped_over(swept, steady):
    foil = block((0, 0.02), (-5, 5), (0, 30))
    placed = [(TRACK, at()), (block((0, 0.05), (-10, 10), (0, 20)), at()), (foil, at(637.35))]
    assert onset(swept(placed, (0, 1000), ((1,), slide(X)), steady=steady), "p1", "p2") == pytest.approx(637.3, abs=0.1)


@pytest.mark.parametrize(("depth", "count"), [(0, 0), (0.004, 0), (0.01, 1)])
def test_grazing_is_judged_by_depth(swept, depth, count):
    for obstacle in ((SHOE, at(500, 0, 20 - depth)), (ball(2), at(500, 0, 21 - depth)), (SHOE, at(1030 - depth))):
        findings = swept([(SHOE, at()), obstacle], (0, 1000), ((0,), slide(X)))
        assert ["runs into" in finding.message for finding in findings] == [True] * count


@pytest.mark.parametrize("depth", [0, 0.004])
def test_moving_into_what_it_rests_against(swept, depth):
    placed = [(SHOE, at()), (block((0, 200), (-20, 20), (-5, 30)), at(30 - depth))]
    assert swept(placed, (-50, 0), ((0,), slide(X))) == []
    assert onset(swept(placed, (-50, 100), ((0,), slide(X))), "p0", "p1") == 0


@pytest.mark.parametrize("steady", [True, False])
def test_a_pin_turns_and_slides_in_its_bore(swept, steady):
    body = Body()
    body.rod(14, Z, (0, 4)).face(-Z).pin((0, 0), 8, 30)
    placed = [(drilled(8), at()), (part(body), at())]
    assert swept(placed, (-180, 180), ((1,), turn(Z)), steady=steady) == []
    assert swept(placed, (0, 50), ((1,), slide(Z)), steady=steady) == []
    assert swept(placed, (0, 400), ((1,), turn(Z)._replace(millimetres=0.01)), steady=steady) == []
    assert onset(swept(placed, (-1, 50), ((1,), slide(Z)), steady=steady), "p0", "p1") == 0


def test_a_pin_runs_the_length_of_its_slot(swept):
    body = Body()
    body.block((-20, 80), (-20, 20), (-10, 0)).face(Z).cutout(obround((0, 0), (50, 0), 8))
    placed = [(part(body), at()), (rod(8, (-15, 5)), at())]
    assert swept(placed, (0, 50), ((1,), slide(X))) == []
    assert onset(swept(placed, (0, 51), ((1,), slide(X))), "p0", "p1") == 50


@pytest.mark.parametrize("steady", [True, False])
def test_a_lid_hinged_on_its_edge(swept, steady):
    placed, hinge = [(CHEST, at()), (LID, at())], ((1,), turn(X))
    assert swept(placed, (0, 180), hinge, steady=steady) == []
    assert onset(swept(placed, (0, 200), hinge, steady=steady), "p0", "p1") == pytest.approx(180.1, abs=0.15)
    assert onset(swept(placed, (-1, 90), hinge, steady=steady), "p0", "p1") == 0


@pytest.mark.parametrize("steady", [True, False])
def test_an_arm_meets_a_wire(swept, steady):
    placed = [(rod(0.8, (-5, 10)), rotation(Z, 61.7) @ at(150)), (ARM, at())]
    touch = 61.7 - math.degrees(math.asin(0.4 / 150))
    assert onset(swept(placed, (0, 170), ((1,), turn(Z)), steady=steady), "p0", "p1") == pytest.approx(touch, abs=0.11)
    assert swept(placed, (-200, touch), ((1,), turn(Z)), steady=steady) == []


@pytest.mark.parametrize(("depth", "count"), [(0, 0), (0.01, 1)])
def test_the_tip_of_an_arm_grazes_a_wall(swept, depth, count):
    wall = block((0, 10), (-80, 80), (-5, 10))
    placed = [(wall, rotation(Z, 33) @ at(math.hypot(200, 1) - depth)), (ARM, at())]
    assert ["runs into" in f.message for f in swept(placed, (0, 90), ((1,), turn(Z)))] == [True] * count


def test_a_ball_turns_in_its_cup(swept):
    body = Body()
    body.block((-20, 20), (-20, 20), (-20, 0))
    body.cup(12)
    assert swept([(part(body), at()), (ball(12), at())], (0, 720), ((1,), turn(Vector(1, 2, 2).unit()))) == []


def test_a_ring_turns_in_its_groove(swept):
    body, ring = Body(), Body()
    body.block((-40, 40), (-40, 40), (-10, 0)).face(Z).pocket(circle(60).without(circle(40)), 5)
    ring.extrude(circle(60).without(circle(40)), Z, (-5, 5))
    assert swept([(part(body), at()), (part(ring), at())], (0, 90), ((1,), turn(Z))) == []


def test_coupled_leaves_are_cleared_against_each_other(swept):
    placed, leaves = [(SHOE, at(10)), (SHOE, at(-40))], (((0,), slide(X)), ((1,), slide(X, -1)))
    assert swept(placed, (-10, 400), *leaves) == []
    assert onset(swept(placed, (-100, 400), *leaves), "p0", "p1") == -10
    assert swept(placed, (0, 400), ((0,), slide(X, 2)), ((1,), slide(X))) == []


def test_riders_are_swept_and_not_cleared_against_each_other(swept):
    placed = [(SHOE, at()), (SHOE, at(z=20)), (SHOE, at(300, 0, 25))]
    assert onset(swept(placed, (0, 500), ((0, 1), slide(X)), rest=100), "p1", "p2") == 370


def test_the_links_of_a_parallelogram_stay_clear(disguise):
    def link(pins):
        body = Body()
        top = body.extrude(obround((0, 0), (80, 0), 20), Z, (0, 5)).face(Z)
        for x in (0, 80):
            top.pin((x, 0), 8, 5) if pins else top.hole((x, 0), 8)
        return part(body)

    def displacements(angle):
        tip = rotation(Z, angle)[:3, 1] * 80 - (0, 80, 0)
        return [FRAME @ pose @ np.linalg.inv(FRAME) for pose in (rotation(Z, angle), at(*tip))]

    placed = [(link(True), rotation(Z, 90)), (link(False), at(0, 80, 5)), (rod(6, (5, 10)), at(110, 20))]
    rig = model(*((disguise(one), pose) for one, pose in placed), frame=FRAME)
    linkage = replace(motion((-40, 60), ((0,), turn(Z)), ((1,), slide(Y)), steady=False), at=displacements)
    assert check_motions(rig, [linkage]) == []
    touch = -math.degrees(math.acos(33 / 80))  # until the coupler's edge, 10 below its pin, is on the rod, 23 high
    assert onset(check_motions(rig, [replace(linkage, limits=(-80, 60))]), "p1", "p2") == pytest.approx(touch, abs=0.11)


def test_clearance_that_cannot_be_proved_is_an_error(monkeypatch):
    monkeypatch.setattr(facets, "MAX_TESTS", 1)
    monkeypatch.setattr(skins, "_STAGES", skins._STAGES[:1])
    rig = model((boxed(drilled(20)), at()), (boxed(rod(8, (-15, 5))), at(5.9)))
    (finding,) = check_motions(rig, [motion((0, 90), ((1,), turn(Z, (0.01, 0, 0))))])
    assert finding.is_error and "could not be shown to clear" in finding.message


def test_endless_screwing_is_refused():
    rig = model((drilled(8), at()), (rod(8, (-15, 5)), at()))
    (finding,) = check_motions(rig, [motion((0, 1e6), ((1,), turn(Z)._replace(millimetres=1e-6)))])
    assert "too many times" in finding.message
    assert check_motions(rig, [motion((0, 1e6), ((1,), turn(Z)))]) == []


def test_a_linkage_that_jams_between_its_stations_is_a_locked_joint():
    def jam(_):
        raise Jammed(3.0)

    cube = block((0, 10), (0, 10), (0, 10))
    led = replace(motion((0, 5), ((1,), slide(Z)), steady=False), at=jam)
    (finding,) = check_motions(model((cube, at()), (cube, at(10))), [led])
    assert (finding.code, "near 3" in finding.message) == (Code.LOCKED_JOINT, True)
