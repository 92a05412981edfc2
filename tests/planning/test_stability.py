"""Stability, against statics worked out by formula."""

import math

import numpy as np
import pytest

from synth.geometry.frames import Vector
from synth.parts import Body, X, Y, Z, datum, polygon
from synth.planning.statics import FIXED, Support, Weight, movements
from tests.assembly.bench import block
from tests.planning.rigs import Rig, bolted, step_of

WIDE = (0, 20)


def table():
    return block((0, 100), WIDE, (-50, 0))


def holds(plan):
    return {hold.component: hold for step in plan.steps for hold in step.holds}


def feet(xs, z):
    return np.array([(x, y, z, 0, 0, 1, 0, 0, 0) for x in xs for y in (-1, 1)], float)


def test_a_block_slides_down_a_slope():
    wedge, top = Body(), Body()
    wedge.extrude(polygon((0, -10), (80, -10), (80, 0), (0, 60)), Y, WIDE)
    top.extrude(polygon((20, 45), (60, 15), (66, 23), (26, 53)), Y, WIDE)
    rig = Rig(wedge=wedge, top=top).rest("wedge", "top", (40, 10, 30), Vector(0.6, 0, 0.8))
    hold = holds(rig.plan())["top"]
    assert (hold.motion, hold.until) == ("slides", None)
    assert hold.axis.direction == pytest.approx((0.8, 0, -0.6), abs=1e-3)
    assert rig.findings == []


@pytest.mark.parametrize(("centre", "tips"), [(99, False), (101, True)])
def test_a_plank_tips_when_its_centre_passes_the_edge(centre, tips):
    rig = Rig(table=table(), plank=block((centre - 40, centre + 40), WIDE, (0, 5))).rest("table", "plank", (80, 10, 0))
    found = holds(rig.plan())
    assert list(found) == ["plank"] * tips
    if tips:
        assert found["plank"].motion == "tips"
        assert found["plank"].axis.direction == pytest.approx(Y, abs=1e-3)
        assert found["plank"].axis.point[0] == pytest.approx(100, abs=0.5)


def seesaw(load_at, **others):
    """The plank has 120 × 10 of section, 20 inside the edge; the load has 20 × 40, so it balances 30 outside."""
    bodies = {"plank": block((20, 140), WIDE, (0, 10)), "load": block((load_at - 10, load_at + 10), WIDE, (10, 50))}
    rig = Rig(table=table(), **bodies, **others)
    return rig.rest("table", "plank", (50, 10, 0)).rest("plank", "load", (load_at, 10, 10))


@pytest.mark.parametrize(("load_at", "held"), [(129, []), (131, ["plank"])])
def test_a_load_that_stands_well_can_tip_what_it_stands_on(load_at, held):
    plan = seesaw(load_at).plan()
    assert [hold.component for hold in step_of(plan, "load").holds] == held
    assert step_of(plan, "plank").holds == []


def test_a_counterweight_goes_on_first_and_a_bystander_does_not_count():
    others = {"weight": block((20, 40), WIDE, (10, 20)), "bystander": block((0, 15), WIDE, (0, 90))}
    rig = seesaw(135, **others).rest("plank", "weight", (30, 10, 10)).rest("table", "bystander", (5, 10, 0))
    plan = rig.plan()  # 1200 × 20 + 200 × 70 against 800 × 35
    assert plan.sequence.index("weight") < plan.sequence.index("load") and holds(plan) == {}
    alone = seesaw(135, bystander=block((0, 15), WIDE, (0, 90))).rest("table", "bystander", (5, 10, 0))
    assert list(holds(alone.plan())) == ["plank"]


def test_a_hold_lasts_until_the_step_that_steadies_it():
    bodies = {"plank": block((70, 150), WIDE, (0, 10)), "weight": block((70, 90), WIDE, (10, 60))}
    rig = Rig(table=table(), **bodies).rest("table", "plank", (80, 10, 0)).rest("plank", "weight", (80, 10, 10))
    assert [(hold.component, hold.until) for hold in step_of(rig.plan(), "plank").holds] == [("plank", 3)]


def test_stacks_stand_if_the_centre_of_all_above_each_joint_is_over_it():
    random, verdicts = np.random.default_rng(2), set()
    for _ in range(60):
        centres, masses = np.cumsum(random.uniform(-30, 30, 4)), random.uniform(1, 5, 4)
        joints = [(max(a, b) - 40, min(a, b) + 40) for a, b in zip([0, *centres], centres, strict=False)]
        above = [masses[n:] @ centres[n:] / masses[n:].sum() for n in range(4)]
        margin = min(min(x - low, high - x) for x, (low, high) in zip(above, joints, strict=True))
        weights = [Weight(masses[n], np.array([centres[n], 0, 10 * n + 5]), 23) for n in range(4)]
        supports = [Support(n, n - 1 if n else FIXED, feet(joints[n], 10 * n)) for n in range(4)]
        if abs(margin) > 0.5:
            verdicts.add(margin > 0)
            assert (movements(weights, supports) == {}) == (margin > 0)
    assert verdicts == {True, False}


@pytest.mark.parametrize(("thread", "held"), [(None, ["stem"]), ("M12", [])])
def test_a_stem_drops_out_of_a_plain_hole_but_not_a_tapped_one(thread, held):
    plate, stem = Body(), Body()
    hole = plate.block((-30, 30), (-30, 30), (0, 15)).face(Z).hole((0, 0), 12, thread=thread)
    rig = Rig(plate=plate, stem=stem)
    rig.connect("plate", "stem", "cylindrical", [hole.axis()], [stem.rod(12, -Z, (-15, 40)).axis()])
    assert list(holds(rig.plan())) == held


def test_a_steep_vee_holds_a_body_and_parallel_walls_do_not():
    weight = [Weight(1, np.zeros(3), 10)]
    for degrees, moves in ((5, False), (0, True)):
        c, s = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
        walls = np.array([(-c, 0, -s, c, 0, s, 0, 0, 0), (c, 0, -s, -c, 0, s, 0, 0, 0)])
        assert bool(movements(weight, [Support(0, FIXED, walls)])) == moves


def test_a_part_on_a_wall_is_held_until_it_is_joined():
    rig = Rig(table=table(), bracket=block((100, 120), WIDE, (-30, -10))).fix("table", "bracket")
    assert [(hold.motion, hold.until) for hold in rig.plan().steps[1].holds] == [("falls", 2)]
    assert holds(bolted().plan()) == {}


@pytest.mark.parametrize(("limits", "held"), [([-10, 90], ["lid"]), ([0, 90], [])])
def test_a_lid_swings_unless_it_is_at_its_stop(limits, held):
    rig = Rig(table=table(), lid=block((0, 100), (0, 60), (20, 25)))
    hinge = [datum(label, (0, 0, 20), d) for label, d in (("axis:align", X), ("surface:angle", Z), ("plane:align", X))]
    assert list(holds(rig.connect("table", "lid", "angular", hinge, hinge, limits=limits).plan())) == held


def test_a_tiny_part_stands_on_its_whole_underside():
    chip = block((10, 10.4), (5, 5.3), (0, 0.2))
    plan = Rig(table=table(), chip=chip).fix("table", "chip").plan()
    (contact,) = step_of(plan, "chip").moves[0].connection.contacts
    assert contact.area == pytest.approx(0.4 * 0.3, abs=0.03) and not holds(plan)
