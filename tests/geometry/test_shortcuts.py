import random
from functools import reduce

import pytest

from synth.geometry.kernel.shapes import combined, shape_of
from synth.geometry.shortcuts import only_touch, with_openings
from synth.geometry.volumes import Operation
from synth.parts import Body, X, Y, Z, polygon


def operations(body):
    return [Operation(form.adds, form.volume) for form in body.finished()[0]]


def test_only_a_lone_removal_right_through_becomes_an_opening():
    body = Body()
    top = body.block((0, 100), (0, 100), (0, 5)).face(Z)
    top.hole((20, 20), 9)
    top.holes([(50, 20), (55, 20), (99, 50)], 9)  # two that meet, and one over the edge
    top.hole((20, 80), 9, depth=4)
    plate, *rest = with_openings(operations(body))
    assert (len(plate.volume.outline.openings), len(rest)) == (1, 4)


def test_volumes_that_overlap_are_not_glued():
    body = Body()
    body.block((0, 9), (0, 9), (0, 9))
    body.block((9, 20), (0, 9), (0, 9))
    assert only_touch([operation.volume for operation in operations(body)])
    body.block((19.999, 30), (0, 9), (0, 9))
    assert not only_touch([operation.volume for operation in operations(body)])


@pytest.mark.parametrize("seed", range(8))
def test_shortcuts_give_the_solid_of_one_boolean_after_another(seed):
    draw, body = random.Random(seed), Body()
    base = body.sheet((0, 100), (0, 100), (0, 2))
    for edge in draw.sample([X, -X, Y, -Y], 3):
        flange = base.flange(edge, Z, 40, angle=draw.choice([60, 90, 90]), inset=(draw.choice([0, 7]), 0))
        flange.face(edge).hole(flange.face(edge).centre, 6)
    for _ in range(5):
        face, u, v = base.face(draw.choice([Z, -Z])), draw.uniform(5, 85), draw.uniform(5, 85)
        face.cutout(polygon((u, v), (u + 12, v + 1, 0.4), (u + 2, v + 9)))
    steps = [(operation.adds, shape_of(operation.volume)) for operation in operations(body)]
    plain = reduce(lambda shape, step: shape.fuse(step[1]) if step[0] else shape.cut(step[1]), steps[1:], steps[0][1])
    quick = combined(operations(body))
    assert quick.isValid()
    assert len(quick.Solids()) == len(plain.Solids())
    assert quick.Volume() == pytest.approx(plain.Volume(), abs=1e-4)
    assert quick.Center().toTuple() == pytest.approx(plain.Center().toTuple(), abs=1e-6)
