"""Loops that must close, loops that take up freedom, and the mobility that is left."""

import math

import numpy as np
import pytest

from synth.assembly import mobility, placement
from synth.findings import SynthError
from synth.geometry.frames import inverse, rotation, translation
from synth.parts import X, Y, Z, datum, feature
from tests.assembly.bench import ORIGIN, block, close, join, pivot, random_pose, reframed, seat, socket, track


def square_frame(bench, last):
    for name, length in (("beam", 3000), ("last", last)):
        bench.add(name, tail=seat("male"), head=seat("female", (length, 0, 0), Y, -X))
    names = ["a:beam", "b:beam", "c:beam", "d:last"]
    return bench.run(names, *(join(*ends, "rigid", "head", "tail") for ends in ("ab", "bc", "cd", "da")))


def test_a_rigid_loop_closes(bench):
    assert not square_frame(bench, 3000).findings
    assert close(bench.point("d"), (0, 3000, 0))


@pytest.mark.parametrize(("last", "gap"), [(3001, "1 mm"), (3000.00001, "1e-05 mm")])
def test_a_loop_that_is_too_long_names_its_parts_and_the_gap(bench, last, gap):
    assert square_frame(bench, last).errors == ["unsolvable"]
    assert f"is off by {gap}" in bench.message
    assert set(bench.findings[0].components) == set("abcd")
    assert len(bench.model.instances) == 4  # for the diagnosis


def two_hole_mount(bench, second, frame=None, pair="insert", hints=True):
    frame = np.eye(4) if frame is None else frame
    bench.add("base", a=socket("female", (10, 10, 0)), b=socket("female", second))
    bench.add("strap", a=reframed(socket("male"), frame), b=reframed(socket("male", (50, 0, 0)), frame))
    return bench.run(["base", "strap"], *(join("base", "strap", pair, *([end, end] if hints else [])) for end in "ab"))


@pytest.mark.parametrize("degrees", [0, 37, 90, 180, 250])
@pytest.mark.parametrize("pair", ["insert", "rigid"])
def test_a_second_hole_takes_up_the_turn(bench, degrees, pair):
    expected = translation((10, 10, 0)) @ rotation(Z, degrees)
    for frame in (np.eye(4), random_pose(np.random.default_rng(degrees))):
        assert not two_hole_mount(bench, (expected @ [50, 0, 0, 1])[:3], frame, pair).findings
        assert close(bench.pose("strap"), expected @ inverse(frame))
        assert bench.kinematics.mobility == {"degrees_of_freedom": 0, "joints": []}


def test_holes_at_the_wrong_pitch_give_the_whole_gap(bench):
    assert two_hole_mount(bench, (10, 62, 0)).errors == ["unsolvable"]
    assert "axis:align is off by 2 mm" in bench.message


def test_an_unhinted_strap_could_go_either_way_round(bench):
    assert two_hole_mount(bench, (10, 60, 0), hints=False).errors == ["ambiguous-match"]


def test_three_uneven_holes_need_no_hints(bench):
    places = [(0, 0, 0), (50, 0, 0), (10, 30, 0)]
    pose = translation((5, 6, 0)) @ rotation(Z, 140)
    bench.add("base", **{f"h{k}": reframed(socket("female", at), pose) for k, at in enumerate(reversed(places))})
    bench.add("plate", **{f"p{k}": socket("male", at) for k, at in enumerate(places)})
    assert not bench.run(["base", "plate"], *[join("base", "plate", "insert")] * 3).findings
    assert close(bench.pose("plate"), pose)


def test_many_like_spacers_between_two_plates(bench):
    places = [(37 * k, 11 * k * k % 90, 0) for k in range(12)]
    bench.add("base", **{f"h{k}": socket("female", at) for k, at in enumerate(places)})
    bench.add("spacer", foot=socket("male"), head=socket("female", (0, 0, 20), port="top"))
    bench.add("top", **{f"h{k}": socket("male", at, port="top") for k, at in enumerate(reversed(places))})
    spacers = [f"s{k}" for k in range(12)]
    connections = [join(*ends, "insert") for s in spacers for ends in (("base", s), (s, "top"))]
    assert not bench.run(["base", "top", *(f"{s}:spacer" for s in spacers)], *connections).findings
    assert close(bench.pose("top"), translation((0, 0, 20)))
    assert bench.kinematics.mobility["degrees_of_freedom"] == 12


def test_three_contacts_in_three_connections_hold_a_block_in_a_corner(bench):
    frame = random_pose(np.random.default_rng(3))
    normals = {"x": X, "y": Y, "z": Z}
    bench.add("corner", **{n: feature(n, "female", datum("surface:tangent", (9, 9, 9), d)) for n, d in normals.items()})
    faces = {
        n: feature(n, "male", datum("surface:tangent", (Z.cross(d) + d.cross(X)) * 7, -d)) for n, d in normals.items()
    }
    bench.add("block", **{n: reframed(face, frame) for n, face in faces.items()})
    assert not bench.run(["corner", "block"], *(join("corner", "block", "contact", port=n) for n in normals)).findings
    assert close(bench.pose("block") @ frame, translation((9, 9, 9)))


def test_another_connection_may_require_axes_to_be_opposed(bench):
    def axis(gender, at, direction, port):
        return feature(port, gender, datum("axis:align", at, direction))

    face = feature("face", "female", datum("plane:coplanar", ORIGIN, Z))
    bench.add("base", a=axis("female", ORIGIN, Z, "a"), b=axis("female", (0, 50, 0), Z, "b"), face=face)
    under = feature("face", "male", datum("plane:coplanar", ORIGIN, -Z))
    bench.add("lid", a=axis("male", ORIGIN, -Z, "a"), b=axis("male", (50, 0, 0), -Z, "b"), face=under)
    connections = [join("base", "lid", "cylindrical", port=port) for port in "ab"]
    assert not bench.run(["base", "lid"], *connections, join("base", "lid", "contact", port="face")).findings
    assert close(bench.pose("lid"), rotation(Z, 90))


def test_freedom_left_by_a_loop_is_shared_between_its_connections(bench):
    def axis(gender, z, port):
        return feature(port, gender, datum("axis:align", (0, 0, z), Z))

    bench.add("frame", a=axis("female", 0, "a"), b=axis("female", 100, "b"))
    bench.add("shaft", a=axis("male", 0, "a"), b=axis("male", 90, "b"))
    first, second = (join("frame", "shaft", "cylindrical", port=port) for port in "ab")
    assert close(bench.run(["frame", "shaft"], first, second).point("shaft"), (0, 0, 5))
    assert bench.kinematics.mobility["degrees_of_freedom"] == 2
    assert close(bench.run(["frame", "shaft"], first, {**second, "position": 3}).point("shaft"), (0, 0, 13))


def four_bar(bench, lengths=(100, 30, 90, 70), clashes=None, elbow="insert", **crank):
    names = ["ground", "crank", "coupler", "rocker"]
    for k, (name, length) in enumerate(zip(names, lengths, strict=True)):
        ends = {"a": pivot("neutral", angle=k < 2), "b": pivot("neutral", (length, 0, 0))}
        bench.add(name, block((0, length), (-2, 2)), **ends)
    return bench.run(
        names,
        join("ground", "crank", "angular", "a", "a", **crank),
        join("crank", "coupler", "insert", "b", "a"),
        join("coupler", "rocker", elbow, "b", "b"),
        join("rocker", "ground", "insert", "a", "b"),
        clashes=clashes,
    )


def elbows(degrees, ground=100, crank=30, coupler=90, rocker=70):
    """Where two circles cross."""
    tip = crank * complex(math.cos(math.radians(degrees)), math.sin(math.radians(degrees)))
    span = abs(ground - tip)
    along = (span**2 + coupler**2 - rocker**2) / (2 * span)
    points = (tip + (ground - tip) / span * complex(along, side * math.sqrt(coupler**2 - along**2)) for side in (1, -1))
    return [(point.real, point.imag, 0) for point in points]


@pytest.mark.parametrize("degrees", [0, 60, 180, -100])
def test_a_four_bar_closes_and_warns_of_its_other_elbow(bench, degrees):
    assert not four_bar(bench, position=degrees).errors
    assert any(close(bench.point("rocker", (70, 0, 0)), elbow) for elbow in elbows(degrees))
    assert [(f.code, f.severity) for f in bench.findings] == [("ambiguous-match", "warning")]
    assert bench.kinematics.mobility["degrees_of_freedom"] == 1
    assert [joint["freedom"] for joint in bench.kinematics.mobility["joints"]] == [1] * 4


@pytest.mark.parametrize("side", [0, 1])
def test_interference_chooses_the_elbow(bench, side):
    def wrong_side(_, first_pose, second, second_pose):
        return second.family == "rocker" and (second_pose[1, 0] > 0) == side

    assert not four_bar(bench, position=60, clashes=wrong_side).findings
    assert close(bench.point("rocker", (70, 0, 0)), elbows(60)[side])


def test_a_four_bar_that_cannot_reach_gives_the_shortfall(bench):
    assert four_bar(bench, (100, 30, 20, 40), position=0).errors == ["unsolvable"]
    assert "is off by 10 mm" in bench.message


def test_a_crank_leads_its_linkage_round_on_one_branch(bench):
    four_bar(bench, position=60, limits=[0, 360])
    (motion,) = bench.kinematics.motions
    rocker = next(k for k, body in enumerate(motion.bodies) if bench.model.instances[body[0]].name == "rocker")
    side = int(close(bench.point("rocker", (70, 0, 0)), elbows(60)[1]))
    for degrees in (0, 133.3, 270, 360):
        assert close((motion.at(degrees)[rocker] @ bench.pose("rocker") @ [70, 0, 0, 1])[:3], elbows(degrees)[side])


def test_a_linkage_that_jams_within_its_limits_is_locked(bench):
    """Coupler and rocker reach 100 together, which the crank's tip exceeds past acos(0.15) = 81.4°."""
    assert four_bar(bench, (100, 30, 50, 50), position=20, limits=[0, 120]).errors == ["locked-joint"]
    assert "near 80" in bench.message


def test_a_joint_at_a_dead_point_is_not_rigid(bench):
    """With the crank along the ground, coupler and rocker are for an instant still against each other."""
    assert four_bar(bench, position=0, elbow="rigid").errors == ["pair-mismatch"]


def run_slider_crank(bench, angle, **slide):
    bench.run(
        ["ground", "crank", "rod", "piston"],
        join("ground", "crank", "angular", position=angle),
        join("crank", "rod", "insert", "b", "a"),
        join("rod", "piston", "insert", "b", "pin"),
        join("ground", "piston", "prismatic", **slide),
    )


def test_a_loop_sets_a_slider_that_has_no_position(bench):
    bench.add("ground", pivot=pivot("neutral", angle=True), way=track("female"))
    bench.add("crank", a=pivot("neutral", angle=True), b=pivot("neutral", (30, 0, 0)))
    bench.add("rod", a=pivot("neutral"), b=pivot("neutral", (50, 0, 0)))
    bench.add("piston", pin=pivot("neutral"), shoe=track("male"))
    run_slider_crank(bench, 90)
    assert not bench.errors
    assert close(abs(bench.point("piston")), (40, 0, 0))


def test_loops_past_the_limits_are_refused(bench, monkeypatch):
    monkeypatch.setattr(mobility, "MAX_RATES", 3)
    with pytest.raises(SynthError, match="More than 3 freedoms"):
        four_bar(bench)
    monkeypatch.setattr(placement, "MAX_BODIES", 2)
    assert four_bar(bench).errors == ["search-limit"]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("start", "expected"), [(10, 40), (-10, -40)])
def test_closeness_chooses_the_side_of_a_slider(bench, seed, start, expected):
    """A crank of 30 at right angles and a rod of 50 put the piston 40 from the pivot, on either side."""
    rod, piston = (random_pose(np.random.default_rng([seed, part])) for part in range(2))
    bench.add("ground", pivot=pivot("neutral", angle=True), way=track("female", (start, 0, 0)))
    bench.add("crank", a=pivot("neutral", angle=True), b=pivot("neutral", (30, 0, 0)))
    bench.add("rod", a=reframed(pivot("neutral"), rod), b=reframed(pivot("neutral", (50, 0, 0)), rod))
    bench.add("piston", pin=reframed(pivot("neutral"), piston), shoe=reframed(track("male"), piston))
    run_slider_crank(bench, 90)
    assert not bench.errors
    assert close(bench.point("piston", piston[:3, 3]), (expected, 0, 0))


def test_a_slider_leads_its_crank_right_up_to_both_dead_points(bench):
    bench.add("ground", pivot=pivot("neutral", angle=True), way=track("female", (80, 0, 0)))
    bench.add("crank", a=pivot("neutral", angle=True), b=pivot("neutral", (20, 0, 0)))
    bench.add("rod", a=pivot("neutral"), b=pivot("neutral", (80, 0, 0)))
    bench.add("piston", pin=pivot("neutral"), shoe=track("male"))
    run_slider_crank(bench, 50, limits=[-20, 20])
    (motion,) = bench.kinematics.motions
    crank = next(k for k, body in enumerate(motion.bodies) if bench.model.instances[body[0]].name == "crank")
    for position in (-19.99, -19.9, 19.9, 19.99):
        x = ((80 + position) ** 2 + 20**2 - 80**2) / (2 * (80 + position))
        tip = motion.at(position)[crank] @ bench.pose("crank") @ [20, 0, 0, 1]
        assert close(tip[:2], (x, math.sqrt(20**2 - x**2)))
