"""Connection knowledge: cones, insertion positions, contact areas and tipping axes."""

import math

import numpy as np
import pytest
from scipy.optimize import nnls

from synth.geometry.frames import Vector
from synth.parts import Body, X, Y, Z, datum, polygon, rectangle
from synth.planning.cones import Cone
from tests.assembly.bench import block
from tests.planning.rigs import Rig, move_of


def directions(rows):
    return {tuple(round(value, 3) + 0.0 for value in row) for row in rows}


def test_a_cone_holds_exactly_the_sums_of_its_edges():
    random = np.random.default_rng(1)
    for count in [*range(5)] * 8:
        normals = random.normal(size=(count, 3))
        cone = Cone.of([normals / np.linalg.norm(normals, axis=1, keepdims=True)])
        for direction in random.normal(size=(20, 3)):
            margins = cone.normals @ direction
            if not count or np.abs(margins).min() > 0.05:
                is_sum = bool(len(cone.edges)) and nnls(cone.edges.T, direction)[1] < 1e-6
                assert is_sum == (margins > 0).all() == cone.allows(direction)


def test_a_block_on_a_face_has_a_half_space_and_four_tipping_axes():
    rig = Rig(base=block((0, 100), (0, 60), (-10, 0)), top=block((80, 120), (10, 30), (0, 5))).fix("base", "top")
    connection = move_of(rig.plan(), "top").connection
    assert [(c.kind, c.area) for c in connection.contacts] == [("plane", 20 * 20)]
    assert len(connection.freedom) == 5 and min(edge[2] for edge in connection.freedom) == 0
    assert directions(axis.direction for axis in connection.tipping_axes) == directions([X, -X, Y, -Y])
    over_the_edge = next(axis for axis in connection.tipping_axes if axis.direction == (0, 1, 0))
    assert over_the_edge.point[0] == 100


def test_a_rib_in_a_slot_has_half_a_plane_and_tips_only_over_its_ends():
    base = Body()
    base.block((0, 100), (0, 60), (-20, 0)).face(Z).slot(rectangle((0, 100), (20, 30)), 12)
    rig = Rig(base=base, rib=block((10, 60), (20, 30), (-12, 25))).fix("base", "rib")
    move = move_of(rig.plan(), "rib")
    assert directions(move.connection.freedom) == directions([X, -X, Z])
    assert sum(contact.area for contact in move.connection.contacts) == 50 * 10 + 2 * 50 * 12
    assert {(axis.point[0], axis.direction) for axis in move.connection.tipping_axes} == {
        (10, (0, -1, 0)),
        (60, (0, 1, 0)),
    }
    assert move.path[-2:] == [(0, 0, 13), (0, 0, 0)] and move.fine_motion == "slide"


def test_a_dovetail_slides_in_lengthwise(tmp_path):
    tail = polygon((-10, 0), (10, 0), (15, -10), (-15, -10))
    base, slide = Body(), Body()
    base.block((-40, 40), (0, 100), (-20, 0)).face(Y).cutout(tail)
    slide.extrude(tail, Y, (30, 70))
    move = move_of(Rig(base=base, slide=slide).fix("base", "slide").plan(tmp_path), "slide")
    assert directions(move.connection.freedom) == directions([Y, -Y])
    assert np.abs(move.path[-2]).tolist() == [0, 71, 0]


def test_a_slanting_pin_goes_in_along_its_own_axis(tmp_path):
    out = Vector(0.6, 0, 0.8)
    base, pin = Body(), Body()
    base.extrude(rectangle((-30, 30), (-30, 30)), out, (-20, 0)).face(out).hole((0, 0, 0), 10, depth=15)
    pin.rod(16, out, (0, 8)).face(-out).pin((0, 0, 0), 10, 12)
    move = move_of(Rig(base=base, pin=pin).insert("base", "pin", (0, 0, 0), out).plan(tmp_path), "pin")
    assert directions(move.connection.freedom) == directions([out])
    assert move.path[-2] == pytest.approx(out * 13, abs=0.02) and move.fine_motion == "insert"
    sleeve = next(contact for contact in move.connection.contacts if contact.kind == "sleeve")
    assert sleeve.area == pytest.approx(math.pi * 10 * 12, rel=0.01)


def test_a_roller_has_a_line_of_contact_from_its_labels():
    roller = Body()
    roller.rod(20, X, (30, 70), at=(30, 10))
    rig = Rig(base=block((0, 100), (0, 60), (-10, 0)), roller=roller)
    halves = [datum("surface:tangent", (50, 30, 0), Z)], [datum("surface:tangent", (50, 30, 10), X, radius=10)]
    plan = rig.connect("base", "roller", "contact", *halves).plan()
    assert [contact.kind for contact in move_of(plan, "roller").connection.contacts] == ["label"]
    assert plan.steps[-1].holds == []
