"""Overlap is judged by depth, whatever its shape. Each rig sinks one part into another by a known amount."""

import itertools
import math
import re

import cadquery as cq
import numpy as np
import pytest

from synth.checks.exact import measured
from synth.checks.interference import check_interference, clashes
from synth.findings import Code
from synth.geometry.frames import Vector, X, Y, inverse, rotation
from synth.geometry.kernel import penetration
from synth.geometry.kernel.shapes import location
from synth.parts import Body, polygon
from tests.checks.rigs import at, ball, block, drilled, model, opaque, part, random_pose, rod, shaped

SLAB = block((-20, 20), (-20, 20), (-10, 0))
CUBE = block((0, 10), (0, 10), (0, 10))
BAR = block((-10, 10), (0, 5), (0, 5))


def knife():
    body = Body()
    body.extrude(polygon((0, 0), (1, 10), (-1, 10)), Y, (-5, 5))
    return part(body)


def crossed_edges(depth):
    ridge = rotation(X, 45)
    return (BAR, rotation(X, 180) @ ridge), (BAR, at(z=-depth) @ rotation(Vector(0, 0, 1), 90) @ ridge)


ON_CORNER = rotation(Vector(1, -1, 0).unit(), math.degrees(math.acos(1 / math.sqrt(3))))
RIGS = {
    "slab": lambda d: ((SLAB, at()), (CUBE, at(z=-d))),
    "butt": lambda d: ((CUBE, at()), (CUBE, at(x=10 - d))),
    "tiny corner": lambda d: ((CUBE, at()), (CUBE, at(10 - d, 10 - d, 10 - d))),
    "point": lambda d: ((SLAB, at()), (CUBE, at(z=-d) @ ON_CORNER)),
    "wedge": lambda d: ((SLAB, at()), (knife(), at(z=-d))),
    "crossed edges": crossed_edges,
    "lens": lambda d: ((SLAB, at()), (ball(12), at(z=6 - d) @ rotation(X, 50))),
    "roller": lambda d: ((SLAB, at()), (rod(12, (-5, 5), X), at(z=6 - d))),
    "shell": lambda d: ((drilled(8), at()), (rod(8 + 2 * d, (-15, 5)), at())),
    "crescent": lambda d: ((drilled(8), at()), (rod(8, (-15, 5)), at(0.6 * d, 0.8 * d))),
}


@pytest.mark.parametrize("disguise", [lambda known: known, opaque], ids=["features", "opaque"])
@pytest.mark.parametrize("depth", [0, 0.004, 0.006, 0.01])
@pytest.mark.parametrize("rig", RIGS)
def test_only_overlap_deeper_than_five_microns_clashes(rig, depth, disguise):
    placed = [(disguise(one), pose) for one, pose in RIGS[rig](depth)]
    findings = check_interference(model(*placed, frame=random_pose(np.random.default_rng(1))))
    assert clashes(*placed[0], *placed[1]) == (depth > 0.005)
    assert [(f.code, f.components) for f in findings] == [(Code.INTERFERENCE, ("p0", "p1"))] * (depth > 0.005)
    for finding in findings:
        assert float(re.search(r"([\d.]+) mm", finding.message)[1]) == pytest.approx(depth, rel=0.03)


@pytest.mark.parametrize("inner", [CUBE, ball(3), block((0, 0.003), (0, 0.003), (0, 0.003))])
def test_a_buried_solid_clashes(inner):
    outer = block((-20, 20), (-20, 20), (-20, 20))
    assert clashes(outer, at(), inner, at()) and clashes(opaque(inner), at(), opaque(outer), at())


@pytest.mark.parametrize("twin", [CUBE, ball(12), drilled(8), rod(8, (0, 30))])
def test_two_parts_in_one_place_clash(twin):
    assert clashes(twin, at(), twin, at()) and clashes(opaque(twin), at(), opaque(twin), at())


def redrawn(known, frame, as_splines):
    """The same solid as another system might send it, drawn in some other frame."""

    def make():
        shape = known.solid.shape.toNURBS() if as_splines else known.solid.shape
        return shape.transformShape(cq.Matrix(location(frame).wrapped.Transformation())).copy()

    return shaped(f"{known.digest} at {frame.tolist()} {as_splines}", make)


def grooved():
    body = Body()
    body.block((-20, 20), (-20, 20), (-10, 0))
    body.remove(lambda cq: cq.Solid.makeCylinder(6, 40, (-20, 0, 0), (1, 0, 0)))
    return part(body)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("depth", [0, 0.007])
@pytest.mark.parametrize("rig", ["spline roller", "ball in its groove"])
def test_grazing_overlap_that_a_boolean_loses_is_found(rig, depth, seed):
    random = np.random.default_rng(seed)
    frames, is_roller = [random_pose(random, 90) for _ in range(2)], rig == "spline roller"
    under, over = (SLAB, rod(10, (-15, 15), X)) if is_roller else (grooved(), ball(12))
    pose = at(z=5 * is_roller - depth) @ rotation(X, random.uniform(0, 360))
    first, second = (redrawn(known, frame, is_roller) for known, frame in zip((under, over), frames, strict=True))
    found = measured(first, second, frames[0] @ pose @ inverse(frames[1]))
    assert (found.depth if found else 0) == pytest.approx(depth, abs=0.002)


def test_a_boolean_that_returns_a_whole_solid_is_not_believed(monkeypatch):
    real, calls = penetration._fuzzy_common, itertools.count()
    monkeypatch.setattr(penetration, "_fuzzy_common", lambda a, b, fuzz: real(a, b, fuzz) if next(calls) else b)
    assert penetration.penetration(SLAB.solid, ball(12).solid, at(z=6)) is None
