"""One feature on another: every row of the paper's Table 2, and the settling of what they leave free."""

import numpy as np
import pytest

from synth.assembly.freedom import Kind
from synth.assembly.mating import mate
from synth.geometry.frames import Frame, Vector, inverse, rotation, translation
from synth.parts import X, Y, Z, datum, feature
from synth.schematic import KinematicPair as Pair
from tests.assembly.bench import ORIGIN, close, random_pose, reframed

C, F, AXIS, EDGE = "plane:coplanar", "plane:align", "axis:align", "edge:align"
POINT, ANGLE, TANGENT = "point:coincidence", "surface:angle", "surface:tangent"
SKEW = Vector(1, 2, 0.5)

TABLE_2 = {
    "three coplanar": ("rigid", [(C, ORIGIN, X), (C, (5, 6, 7), Y), (C, ORIGIN, Z)]),
    "two coplanar, one align": ("rigid", [(C, ORIGIN, X), (C, ORIGIN, Y), (F, (1, 2, 3), Z)]),
    "one coplanar, two align": ("rigid", [(C, ORIGIN, X), (F, ORIGIN, SKEW), (F, ORIGIN, Z)]),
    "three edges": ("rigid", [(EDGE, ORIGIN, X), (EDGE, (0, 9, 0), Z), (EDGE, (4, 0, 4), Y)]),
    "a face and two holes": ("rigid", [(C, ORIGIN, Z), (AXIS, (10, 0, 0), Z), (AXIS, (50, 20, 0), Z)]),
    "three points": ("rigid", [(POINT, ORIGIN, None), (POINT, (9, 0, 0), None), (POINT, (3, 7, 1), None)]),
    "an axis and a point beside it": ("rigid", [(AXIS, ORIGIN, Z), (POINT, (9, 0, 4), None)]),
    "two coplanar": ("prismatic", [(C, ORIGIN, Y), (C, ORIGIN, Z)]),
    "two edges": ("prismatic", [(EDGE, ORIGIN, X), (EDGE, (0, 20, 0), X)]),
    "a plane and an edge": ("prismatic", [(C, ORIGIN, Z), (EDGE, (0, 20, 0), X)]),
    "an axis": ("cylindrical", [(AXIS, ORIGIN, Z)]),
    "axis and angle": ("angular", [(AXIS, ORIGIN, Z), (ANGLE, ORIGIN, X)]),
    "edge and angle": ("angular", [(EDGE, ORIGIN, Z), (ANGLE, ORIGIN, X)]),
    "axis, angle and stop": ("angular", [(AXIS, ORIGIN, Z), (ANGLE, ORIGIN, X), (F, ORIGIN, Z)]),
    "coplanar and axis": ("insert", [(C, ORIGIN, Z), (AXIS, ORIGIN, Z)]),
    "align and axis": ("insert", [(F, ORIGIN, Z), (AXIS, ORIGIN, Z)]),
    "a point": ("spherical", [(POINT, ORIGIN, None)]),
    "tangent planes": ("contact", [(TANGENT, ORIGIN, Z)]),
}


def halves(entities):
    """Two features that mate where they lie."""
    opposed = [(label, at, -d if label in (C, TANGENT) else d) for label, at, d in entities]
    return (feature("p", "neutral", *(datum(*entity) for entity in own)) for own in (entities, opposed))


def pair_of(first, second):
    return feature("p", "male", *first), feature("p", "female", *second)


@pytest.mark.parametrize("name", TABLE_2)
def test_each_combination_leaves_its_pair_and_no_other_in_any_frames(name):
    declared, entities = TABLE_2[name]
    alike = {"insert": {"angular"}, "cylindrical": {"angular"}}.get(declared, set())
    if declared == "angular":
        alike = {"insert" if len(entities) == 3 else "cylindrical"}
    random = np.random.default_rng(1)
    for _ in range(10):
        frames = random_pose(random), random_pose(random)
        first, second = map(reframed, halves(entities), frames)
        mated = mate(first, second, Pair(declared))
        assert not mated.conflict
        assert {pair for pair in Pair if mated.freedom.suits(pair)} == {declared} | alike
        drawn = inverse(frames[0]) @ mated.pose @ frames[1]
        assert close(drawn[:3, 3], 0)
        if declared in ("rigid", "prismatic", "angular"):
            assert close(drawn, np.eye(4))


@pytest.mark.parametrize(
    ("name", "motion"),
    [
        ("two coplanar", translation((25, 0, 0))),  # Y × Z
        ("two edges", translation((25, 0, 0))),
        ("an axis", translation((0, 0, 25))),
        ("axis and angle", rotation(Z, 25)),
        ("axis, angle and stop", rotation(Z, 25)),
    ],
)
def test_position_runs_along_or_about_the_first_line(name, motion):
    declared, entities = TABLE_2[name]
    mated = mate(*halves(entities), Pair(declared), 25)
    assert close(mated.pose, motion)
    assert mated.travel.position(mated.pose) == pytest.approx(25)


def test_the_order_of_two_planes_gives_the_sense_of_travel():
    assert close(mate(*halves([(C, ORIGIN, Z), (C, ORIGIN, Y)]), Pair.PRISMATIC, 5).pose[:3, 3], (-5, 0, 0))


@pytest.mark.parametrize("direction", [X, Y, Z, SKEW.unit()])
def test_exactly_opposed_directions_give_a_half_turn_and_no_mirror(direction):
    entities = [datum(C, ORIGIN, direction), datum(AXIS, ORIGIN, direction)]
    mated = mate(*pair_of(entities, entities), Pair.INSERT)
    assert close(mated.pose[:3, :3] @ direction, -direction)
    assert np.linalg.det(mated.pose) == pytest.approx(1)


def test_an_axis_agrees_unless_a_plane_requires_the_opposite():
    alone = mate(*pair_of([datum(AXIS, ORIGIN, Z)], [datum(AXIS, ORIGIN, -Z)]), Pair.CYLINDRICAL)
    assert close(alone.pose[:3, :3] @ -Z, Z)
    stopped = mate(*pair_of(*([datum(AXIS, ORIGIN, d), datum(F, ORIGIN, Z)] for d in (Z, -Z))), Pair.INSERT)
    assert close(stopped.pose, np.eye(4))


def test_a_free_turn_brings_the_first_points_together():
    first, second = ([datum(F, at, Z), datum(AXIS, ORIGIN, Z)] for at in ((0, 8, 0), (5, 0, 0)))
    assert close(mate(*pair_of(first, second), Pair.INSERT).pose, rotation(Z, 90))


@pytest.mark.parametrize("roller_first", [False, True])
def test_a_roller_lies_on_a_plane(roller_first):
    plane, roller = [datum(TANGENT, (7, 8, 0), Z)], [datum(TANGENT, ORIGIN, SKEW, radius=10)]
    mated = mate(*(pair_of(roller, plane) if roller_first else pair_of(plane, roller)), Pair.CONTACT)
    frame = Frame.of(inverse(mated.pose) if roller_first else mated.pose)
    assert close(frame.origin, (7, 8, 10))
    assert frame.direction(*SKEW).z == pytest.approx(0)
    assert (mated.freedom.kind, len(mated.freedom)) == (Kind.LINE, 4)


def test_two_rollers_touch_from_outside():
    mated = mate(*pair_of([datum(TANGENT, ORIGIN, Z, radius=4)], [datum(TANGENT, ORIGIN, X, radius=6)]), Pair.CONTACT)
    assert np.hypot(*mated.pose[:2, 3]) == pytest.approx(10)
    assert close(mated.pose[:3, :3] @ X, Z)
    assert mated.freedom.suits(Pair.CONTACT)


def test_a_roller_finds_the_bottom_of_a_vee():
    vee = [datum(TANGENT, ORIGIN, (1, 0, 1)), datum(TANGENT, ORIGIN, (-1, 0, 1))]
    mated = mate(*pair_of(vee, [datum(TANGENT, ORIGIN, (1, 1, 1), radius=10)] * 2), Pair.CYLINDRICAL)
    assert close(mated.pose[:3, 3], (0, 0, 10 * 2**0.5))
    assert mated.freedom.suits(Pair.CYLINDRICAL)


def test_repeating_a_label_takes_no_more_freedom():
    mated = mate(*halves([(C, ORIGIN, Z), (C, (9, 0, 0), Z), (F, (0, 0, 4), Z)]), Pair.RIGID)
    assert mated.freedom.kind == Kind.PLANAR


def test_a_contradiction_names_the_constraint_and_the_gap():
    near, far = ([datum(EDGE, ORIGIN, X), datum(EDGE, (0, y, 0), X)] for y in (20, 21.5))
    assert mate(*pair_of(near, far), Pair.PRISMATIC).conflict == "edge:align is off by 1.5 mm"
    square, leaning = ([datum(F, ORIGIN, X), datum(F, ORIGIN, d)] for d in (Y, Y.turned(Z, 2)))
    assert mate(*pair_of(square, leaning), Pair.PRISMATIC).conflict == "plane:align is off by 2°"
