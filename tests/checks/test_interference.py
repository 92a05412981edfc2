"""Findings, declared fits, the kernel's failures, and the work that a large model costs."""

from types import SimpleNamespace

import cadquery as cq
import numpy as np
import pytest

from synth.checks import scene
from synth.checks.interference import MAX_FINDINGS, check_interference
from synth.checks.sweep import check_motions
from synth.findings import Code, KernelFailure
from synth.geometry.frames import Frame, Vector, X, Y, Z, rotation
from synth.geometry.kernel import penetration
from synth.geometry.volumes import Prism
from synth.parts import Body, circle, hexagon, rectangle
from synth.parts.features import Overlap
from tests.checks.rigs import (
    Slide,
    at,
    ball,
    block,
    blockers,
    boxed,
    drilled,
    model,
    motion,
    opaque,
    part,
    random_pose,
    rod,
    shaped,
    slide,
    turn,
)

CUBE = block((0, 10), (0, 10), (0, 10))
FRAME = random_pose(np.random.default_rng(4))


def pairs(findings):
    return [finding.components for finding in findings]


def bolt(diameter=8):
    body = Body()
    body.extrude(hexagon(13), Z, (0, 5)).face(-Z).pin((0, 0), diameter, 20)
    return part(body)


def nut():
    body = Body()
    body.extrude(hexagon(13), Z, (0, 6)).face(Z).hole((0, 0), 8)
    return part(body)


def bolted_channel(count, disguise=lambda known: known):
    """A folded channel on a bar, with a bolt and a nut at each hole."""
    body, places, length = Body(), [(20 + 30 * k, 0) for k in range(count)], (0, 30 * count + 10)
    web = body.sheet(length, (-25, 25), (0, 2))
    web.flange(Y, Z, 20)
    web.flange(-Y, Z, 20, angle=50)
    web.face(Z).holes(places, 9)
    bar, one_bolt, one_nut = (disguise(p) for p in (drilled(8, places, length, (-40, 40), (-5, 0)), bolt(), nut()))
    placed = [(part(body), at()), (bar, at())]
    for x, y in places:
        placed += [(one_bolt, at(x, y, 2) @ rotation(Z, x)), (one_nut, at(x, y, -11))]
    return placed


@pytest.fixture
def booleans(monkeypatch):
    calls, measured = [], scene.measured
    monkeypatch.setattr(scene, "measured", lambda *arguments: calls.append(arguments) or measured(*arguments))
    return calls


def test_a_finding_says_who_how_deep_and_where():
    (finding,) = check_interference(model((CUBE, at(100)), (CUBE, at(109, 4, 2))))
    assert (finding.code, finding.components) == (Code.INTERFERENCE, ("p0", "p1"))
    assert "p0 and p1 overlap by 1 mm at (109.5, 7, 6)" in finding.message
    (finding,) = check_interference(model((CUBE, at()), (rod(2, (2, 4)), at(5, 5))))
    assert "one lies inside the other" in finding.message


@pytest.mark.parametrize(("count", "disguise"), [(2000, lambda known: known), (20, opaque)])
def test_bolted_and_folded_parts_need_no_boolean(booleans, count, disguise):
    assert check_interference(model(*bolted_channel(count, disguise), frame=FRAME)) == []
    assert booleans == []


def test_one_fat_bolt_among_many_is_found():
    placed = bolted_channel(30)
    placed[40] = bolt(8.02), placed[40][1]
    assert pairs(check_interference(model(*placed, frame=FRAME))) == [("p1", "p40"), ("p40", "p41")]


def test_like_clashes_are_measured_once_and_listed_up_to_a_limit(booleans):
    findings = check_interference(model(*((CUBE, at(9 * k)) for k in range(500)), frame=FRAME))
    assert len(booleans) == 1
    assert pairs(findings[:-1]) == [(f"p{k}", f"p{k + 1}") for k in range(MAX_FINDINGS)]
    assert "more clashes" in findings[-1].message


def pressed(ends, owner, depth=0.02, span=(-10, 0)):
    zone = Prism(Frame(Vector(0, 0, span[0])), circle(9).without(circle(7)), span[1] - span[0])
    features = [SimpleNamespace(overlap=Overlap("press", depth, zone) if end == owner else None) for end in ends]
    return SimpleNamespace(ends=ends, mate=SimpleNamespace(features=features))


@pytest.mark.parametrize("owner", [0, 1])
@pytest.mark.parametrize(
    ("diameter", "span", "count"), [(8.04, (-10, 0), 0), (8.06, (-10, 0), 1), (8.04, (-9.5, 0), 1), (8.008, (-5, 0), 0)]
)
def test_a_press_fit_allows_overlap_in_its_zone_to_its_depth(owner, diameter, span, count):
    placed = (drilled(8), at()), (rod(diameter, (-15, 5)), rotation(Z, 40))
    findings = check_interference(model(*placed, associations=[pressed((1, 0), owner, span=span)], frame=FRAME))
    assert pairs(findings) == [("p0", "p1")] * count


def test_a_press_fit_allows_nothing_to_a_like_pair_or_a_third_part():
    plate, pin = drilled(8), rod(8.04, (-15, 5))
    placed = (plate, at()), (pin, at()), (plate, at(50)), (pin, at(50)), (rod(0.2, (-6, -4)), at(4.2))
    findings = check_interference(model(*placed, associations=[pressed((0, 1), 0)]))
    assert pairs(findings) == [("p0", "p4"), ("p2", "p3")]


def test_a_fit_holds_through_a_travel_and_excuses_nothing_else():
    rig = model((drilled(8), at()), (bolt(8.04), at(z=3)), associations=[pressed((0, 1), 0)], frame=FRAME)
    assert check_motions(rig, [motion((0, 90), ((1,), turn(Z)), frame=FRAME)]) == []
    assert check_motions(rig, [motion((-3, 30), ((1,), slide(Z)), frame=FRAME)]) == []
    assert pairs(check_motions(rig, [motion((-4, 30), ((1,), slide(Z)), frame=FRAME)])) == [("p1", "p0")]
    assert pairs(check_motions(rig, [motion((0, 0.1), ((1,), slide(X)), frame=FRAME)])) == [("p1", "p0")]


@pytest.mark.parametrize(("size", "offset"), [(11, 0), (12, 11.99), (13, 6)])
def test_an_overlap_that_the_boolean_loses_is_still_found(monkeypatch, size, offset):
    monkeypatch.setattr(penetration, "_fuzzy_common", lambda *_: cq.Compound.makeCompound([]))
    cube = boxed(block((0, size), (0, size), (0, size)))
    assert [f.code for f in check_interference(model((cube, at()), (cube, at(offset))))] == [Code.INTERFERENCE]


def failing(*_):
    raise KernelFailure("No result.")


@pytest.mark.parametrize("fault", [failing, lambda *_: cq.Solid(cq.Solid.makeBox(1, 1, 1).wrapped.Reversed())])
def test_a_kernel_failure_is_a_finding(monkeypatch, fault):
    monkeypatch.setattr(penetration, "_fuzzy_common", fault)
    rig = model((boxed(drilled(7)), at()), (boxed(rod(7, (-15, 5))), at()))
    for findings in (check_interference(rig), check_motions(rig, [motion((0, 5), ((1,), slide(Z)))])):
        assert [(f.code, set(f.components), f.is_error) for f in findings] == [
            (Code.KERNEL_FAILURE, {"p0", "p1"}, True)
        ]


@pytest.mark.parametrize(("offset", "count"), [(2e-5, 0), (3e-4, 0), (0.003, 0), (0.008, 1)])
def test_a_spline_shank_slightly_off_its_spline_hole(offset, count):
    plate, pin = (shaped(f"spline {p.digest}", p.solid.shape.toNURBS) for p in (drilled(10), rod(10, (-15, 5))))
    findings = check_interference(model((plate, at()), (pin, at(0.6 * offset, 0.8 * offset)), frame=FRAME))
    assert [finding.code for finding in findings] == [Code.INTERFERENCE] * count


def test_a_ball_comes_straight_out_of_a_half_cup_and_no_other_way():
    body = Body()
    body.rod(80, Z, (-16, 0))
    body.cup(20)
    rig = model((part(body), at()), (ball(20), at()))
    assert blockers(rig, [Slide(1, Z * 50), Slide(1, Z * -1), Slide(1, Vector(20, 0, 50))]) == [[], [0], [0]]


def test_blockers_of_many_slides_at_once():
    body = Body()
    body.block((-20, 20), (-20, 20), (40, 42)).face(Z).cutout(rectangle((-5, 5), (-5, 5)))
    placed = (drilled(8), at()), (bolt(), at()), (nut(), at(z=-16)), (part(body), at())
    rig = model(*placed)
    slides = [Slide(1, Z * 35), Slide(1, Z * 36), Slide(1, Z * -1), Slide(2, Z * -99), Slide(1, X * 9, start=X * 90)]
    assert blockers(rig, slides) == [[], [3], [0], [], [0, 2]]
    assert blockers(rig, slides, among={2}) == [[], [], [], [], [2]]
    assert blockers(rig, []) == []
