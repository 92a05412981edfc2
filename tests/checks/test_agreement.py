"""The quick paths against a plain boolean, on random parts in random frames.

Sizes and places are whole millimetres, so that faces graze and coincide often; some are then nudged by 0.01 mm.
"""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from synth.checks.interference import check_interference, clashes
from synth.checks.sweep import check_motions
from synth.geometry.frames import Frame, Vector, X, Y, Z, inverse, rotation
from synth.geometry.kernel.shapes import placed
from synth.parts import Body, circle, hexagon, obround, polygon, rectangle
from tests.checks.rigs import (
    Slide,
    at,
    ball,
    block,
    blockers,
    boxed,
    model,
    motion,
    opaque,
    part,
    random_pose,
    rod,
    slide,
    turn,
)

SECTIONS = [
    circle(8),
    circle(6),
    rectangle((-4, 4), (-4, 4)),
    rectangle((-2, 2), (-6, 6)),
    hexagon(8),
    obround((-2, 0), (2, 0), 8),
    polygon((-4, 6), (-4, 0, 1), (4, 0), (4, 6)),
    polygon((-4, -4), (4, -4), (4, -2), (-2, -2), (-2, 4), (-4, 4)),
    circle(8).without(circle(6)),
]


def peg(section, length):
    body = Body()
    body.extrude(section, Z, (0, length))
    return part(body)


def holder(section, kind):
    body = Body()
    stock = body.block((-10, 10), (-10, 10), (-6, 0))
    top = stock.face(Z)
    if kind == "through":
        top.cutout(section)
    elif kind == "counterbored":
        top.pocket(rectangle((-7, 7), (-7, 7)), 2).face(Z).cutout(section, to=stock.face(-Z))
    else:
        top.pocket(section, 4)
    if kind == "refilled":
        body.rod(2, Z, (-4, -2))
    return part(body)


def folded():
    body = Body()
    web = body.sheet((-8, 8), (-8, 8), (-2, 0), radius=2)
    web.flange(X, Z, 10)
    web.flange(-X, Z, 8, angle=60)
    web.face(Z).hole((0, 0), 6)
    return part(body)


def cupped():
    body = Body()
    body.block((-8, 8), (-8, 8), (-6, 0))
    body.cup(8)
    return part(body)


PEGS = [*(peg(section, 10) for section in SECTIONS), ball(8), block((-1, 1), (-1, 1), (0, 2)), rod(4, (-6, 6), Y)]
HOLDERS = [holder(*kind) for kind in itertools.product(SECTIONS, ("through", "blind", "counterbored", "refilled"))]
OTHERS = [folded(), cupped(), block((-12, 12), (-12, 12), (-12, 0))]


def shares_volume(first, first_pose, second, second_pose):
    return first.solid.shape.intersect(placed(second.solid.shape, inverse(first_pose) @ second_pose)).Volume() > 1e-7


def arrangement(rng):
    """A holder with a peg in or near it; half the time the peg that it was made for."""
    number = rng.integers(len(HOLDERS))
    first = HOLDERS[number] if rng.random() < 0.7 else OTHERS[rng.integers(len(OTHERS))]
    second = PEGS[number // 4] if rng.random() < 0.5 else [*PEGS, *OTHERS][rng.integers(len(PEGS) + len(OTHERS))]
    offset = (*rng.choice([0, 0, 0, 0, 0, 0, 1, -2, 14], 2), rng.choice([-8, -5, -4, -4, -2, 0, 0, 4]))
    nudge = np.eye(3)[rng.integers(3)] * rng.choice([0, 0, 0.01, -0.01])
    spin = rotation([X, Y, Z, Z][rng.integers(4)], rng.choice([0, 0, 0, 0, 90, 180, 30]))
    return first, second, at(*(offset + nudge)) @ spin


def reframed(known, pose):
    """The same part, drawn in another frame, and the pose that puts it back."""
    forms = tuple(replace(form, volume=form.volume.carried(Frame.of(pose))) for form in known.forms)
    return replace(known, forms=forms), inverse(pose)


@pytest.mark.parametrize("seed", range(4))
def test_every_pair_gets_the_verdict_of_a_plain_boolean(seed):
    rng, verdicts = np.random.default_rng(seed), []
    for _ in range(50):
        first, second, pose = arrangement(rng)
        verdicts.append(shares_volume(first, at(), second, pose))
        (one, back), (other, forth) = (reframed(known, random_pose(rng)) for known in (first, second))
        one, other = (opaque(known) if rng.random() < 0.2 else known for known in (one, other))
        frame = random_pose(rng)
        assert clashes(other, frame @ pose @ forth, one, frame @ back) == verdicts[-1]
    assert 10 < sum(verdicts) < 40


def test_a_crowd_gets_the_verdicts_of_a_plain_boolean():
    rng, crowd = np.random.default_rng(9), []
    for place in itertools.product((0, 20, 40), (0, 20, 40)):
        first, second, pose = arrangement(rng)
        crowd += [(first, at(*place)), (second, at(*place) @ pose)]
    pairs = itertools.combinations(enumerate(crowd), 2)
    expected = {(f"p{i}", f"p{j}") for (i, one), (j, other) in pairs if shares_volume(*one, *other)}
    assert {f.components for f in check_interference(model(*crowd, frame=random_pose(rng)))} == expected != set()


@pytest.mark.parametrize("seed", range(2))
def test_a_sweep_agrees_with_booleans_along_the_way(seed):
    rng, verdicts = np.random.default_rng(seed), []
    while len(verdicts) < 14:
        first, second, pose = arrangement(rng)
        if clashes(first, at(), second, pose):
            continue
        first, second = (boxed(known) if rng.random() < 0.25 else known for known in (first, second))
        axis = [X, Y, Z, Z][rng.integers(4)]
        screw, end = (slide(axis), rng.choice([-2, 4, 20])) if rng.random() < 0.5 else (turn(axis), 120)
        steps = np.linspace(0, end, 13)[1:]
        verdicts.append(any(shares_volume(first, at(), second, screw.motion(step) @ pose) for step in steps))
        frame = random_pose(rng)
        rig = model((first, at()), (second, pose), frame=frame)
        findings = check_motions(rig, [motion(tuple(sorted((0, end))), ((1,), screw), frame=frame)])
        assert ["runs into" in finding.message for finding in findings] == [True] * verdicts[-1]
        if screw.millimetres:
            way = Slide(1, Vector.of(frame[:3, :3] @ (axis * end)))
            assert blockers(rig, [way]) == [[0] * verdicts[-1]]
    assert any(verdicts) and not all(verdicts)
