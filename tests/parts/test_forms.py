"""Form features against volumes worked out by formula."""

import math

import numpy as np
import pytest

from synth.findings import SynthError
from synth.parts import THREADS, Body, Vector, X, Y, Z, circle, datum, feature, obround, polygon, rectangle
from synth.parts.features import InvalidFeature
from tests.assembly.bench import Bench, close, join


def finished(body):
    bench = Bench()
    bench.add("part", body)
    return bench.own["part"]


@pytest.mark.parametrize("normal", [X, Y, Z, -X, -Y, -Z])
def test_features_go_where_the_parts_coordinates_say_on_every_face(normal):
    body = Body()
    face = body.block((0, 100), (0, 100), (0, 100)).face(normal)
    face.hole((20, 30), 10)
    face.hole((70, 30), 6, depth=12)
    face.pocket(polygon((10, 60), (40, 60), (10, 80)), 5)
    face.rib(obround((60, 70), (80, 70), 4), 3)
    part = finished(body)
    removed, added = math.pi * (25 * 100 + 9 * 12) + 300 * 5, (20 * 4 + math.pi * 4) * 3
    assert part.solid.volume == pytest.approx(1e6 - removed + added)
    assert part.mass == pytest.approx((1e6 - removed + added) * 7.85e-6)
    for at, depth, is_material in (
        ((20, 30), 99, False),
        ((70, 30), 13, True),
        ((12, 75), 1, False),
        ((38, 78), 1, True),
    ):
        point = face.point(at) - normal * depth
        assert [value for value, axis in zip(point, normal, strict=True) if not axis] == list(at)
        assert part.contains(point) == part.solid.contains(point) == is_material


def test_a_hole_goes_through_one_wall_of_a_tube_unless_told_where_to_come_out():
    body = Body()
    tube = body.extrude(rectangle((0, 40), (0, 40)).without(rectangle((3, 37), (3, 37))), X, (0, 200))
    tube.face(Z).hole((50, 20), 10)
    tube.face(Z).hole((150, 20), 10, to=tube.face(-Z))
    assert finished(body).solid.volume == pytest.approx((1600 - 34**2) * 200 - 3 * 3 * math.pi * 25)


@pytest.mark.parametrize("angle", [30, 90, 135])
@pytest.mark.parametrize("towards", [Z, -Z])
def test_a_flange_has_its_outside_size_and_the_volume_of_its_middle_line(angle, towards):
    body = Body()
    flange = body.sheet((0, 100), (0, 50), (0, 2), radius=3).flange(X, towards, 40, angle=angle)
    part, turn = finished(body), math.radians(angle)
    setback = 5 * math.tan(turn / 2)
    assert part.solid.volume == pytest.approx((140 - 2 * setback + 4 * turn) * 50 * 2)
    assert part.solid.pieces == 1
    tip = flange.face(X * math.cos(turn) + towards * math.sin(turn)).centre
    assert tip.x == pytest.approx(100 + 40 * math.cos(turn) - math.sin(turn))
    (bend,) = part.sheet.bends
    assert (bend.parent, bend.child, bend.angle, bend.radius) == ("stock", "flange", angle, 3)


def test_a_tray_with_a_lip_keeps_its_outside_box():
    body = Body()
    base = body.sheet((0, 100), (0, 60), (0, 1))
    walls = [base.flange(edge, Z, 20) for edge in (X, -X, Y, -Y)]
    walls[0].flange(Z, -X, 10, inset=(5, 15))
    part, quarter = finished(body), 1.5 * math.pi / 2
    flats = 96 * 56 + (2 * 96 + 56) * 18 + 56 * 16 + 36 * 8
    assert part.solid.volume == pytest.approx(flats + quarter * (2 * 96 + 2 * 56 + 36))
    assert np.allclose(part.solid.box, [(0, 0, 0), (100, 60, 20)])
    assert [part.contains(Vector(93, y, 19.5)) for y in (6, 8, 42, 44)] == [False, True, True, False]


def test_features_are_form_skeleton_or_composite_by_where_their_entities_come_from():
    face = Body().block((0, 50), (0, 50), (0, 5)).face(Z)
    skeleton = feature("p", "male", datum("point:coincidence", (0, 0, 0)))
    kinds = face.hole((9, 9), 4).socket("p").kind, skeleton.kind, face.seat("p", "male", along=X).kind
    assert kinds == ("form", "skeleton", "composite")


@pytest.mark.parametrize("size", THREADS)
def test_fasteners_have_their_iso_volumes(size):
    thread, bench = THREADS[size], Bench()
    hexagon, shank = thread.across_flats**2 * 3**0.5 / 2, math.pi * thread.diameter**2 / 4
    ring = math.pi * (thread.washer_diameter**2 - thread.washer_bore**2) / 4
    expected = {
        "hex_bolt": hexagon * thread.head + shank * 30,
        "hex_nut": (hexagon - shank) * thread.nut,
        "washer": ring * thread.washer_thickness,
    }
    assert {name: bench.part(name, {"size": size}).solid.volume for name in expected} == pytest.approx(expected)


def sheet(body):
    return body.sheet((0, 50), (0, 50), (0, 2))


def cube(body):
    return body.block((0, 9), (0, 9), (0, 9))


@pytest.mark.parametrize(
    ("mistake", "words"),
    [
        (lambda body: None, "no material"),
        (lambda body: body.cup(5), "nothing to remove"),
        (lambda body: body.block((0, 0), (0, 1), (0, 1)), "above zero"),
        (lambda body: body.ball(-1), "above zero"),
        (lambda body: body.rod(-4, Z, (0, 5)), "above zero"),
        (lambda body: cube(body).face(Z).hole((4, 4), 0), "above zero"),
        (lambda body: cube(body).face(Z).pocket(circle(2), -1), "above zero"),
        (lambda body: cube(body).face(Z).hole((math.nan, 4), 2), "three numbers"),
        (lambda body: cube(body).face((0, 0, 0)), "points nowhere"),
        (lambda body: body.rod(4, Z, (0, 5)).face(X), "no flat face"),
        (lambda body: cube(body).face(X).hole((40, 4), 2), "no material under"),
        (lambda body: cube(body).face(Z).pocket(circle(4, (4, 4)), 2).face(Z).hole((4, 4), 1), "needs `to`"),
        (lambda body: cube(body).face(Z).seat("p", "male", along=Z), "must lie in the face"),
        (lambda body: cube(body).face(Z).seat("p", "mail", along=X), 'Did you mean "male"'),
        (lambda body: cube(body).face(Z).pattern("p", "male", []), "two holes"),
        (lambda body: [cube(body).face(Z).hole((4, 4), 1, name="stock")], "Two form features"),
        (lambda body: body.offer("a/b", cube(body).face(Z).rest("p", "male")), "cannot name"),
        (lambda body: [cube(body), sheet(body)], "first form feature"),
        (lambda body: body.sheet((0, 9), (0, 9), (0, 1), radius=0), "bend radius"),
        (lambda body: sheet(body).flange(X, Y, 20), "out of the sheet's plane"),
        (lambda body: sheet(body).flange(X, Z, 20, angle=170), "up to 135"),
        (lambda body: sheet(body).flange(X, Z, 3), "more than 1 mm longer"),
        (lambda body: sheet(body).flange(X, Z, 20).flange(-Z, X, 20), "has a bend already"),
        (lambda body: feature("p", "male"), "no entities"),
        (lambda body: feature("p", "male", datum("surface:angle", (0, 0, 0), X)), "needs an axis"),
        (lambda body: datum("plane:coplaner", (0, 0, 0), X), 'Did you mean "plane:coplanar"'),
        (lambda body: datum("plane:align", (0, 0, 0)), "needs a direction"),
        (lambda body: datum("plane:align", (0, 0, 0), X, radius=2), "cannot have the radius"),
    ],
)
def test_a_mistake_in_a_part_is_explained(mistake, words):
    with pytest.raises(InvalidFeature) as refusal:
        mistake(body := Body())
        body.finished()
    assert words in str(refusal.value)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda body: [cube(body), body.cup(99)], "leave no solid"),
        (lambda body: body.extrude(polygon((0, 0), (9, 0), (0, 5), (4, 6)), Z, (0, 5)), "not valid"),
    ],
)
def test_a_solid_that_the_kernel_cannot_make_is_a_finding(make, words):
    make(body := Body())
    with pytest.raises(SynthError, match=words) as refusal:
        _ = finished(body).solid
    assert refusal.value.findings[0].code == "kernel-failure"


def test_a_tread_rests_a_radius_above_a_face():
    bench, table, roller = Bench(), Body(), Body()
    bench.add("table", table, top=cube(table).face(Z).rest("track", "female"))
    bench.add("roller", roller, rim=roller.rod(24, Y, (0, 40)).tread("track"))
    assert bench.run(["table", "roller"], join("table", "roller", "contact")).errors == []
    assert close([bench.point("roller", (0, y, 0))[2] for y in (0, 40)], bench.own["table"].box[1, 2] + 12)


def test_a_datum_added_to_a_socket_stops_its_turning():
    bench, base, pin = Bench(), Body(), Body()
    hole = base.block((0, 40), (0, 40), (0, 10)).face(Z).hole((20, 20), 8)
    shank = pin.block((-6, 6), (-6, 6), (0, 4)).face(-Z).pin((0, 0), 8, 10)
    bench.add("base", base, hole=hole.socket("pin").plus(datum("plane:align", (20, 20, 10), Y)))
    bench.add("pin", pin, shank=shank.socket("pin").plus(datum("plane:align", (0, 0, 0), X)))
    assert bench.run(["base", "pin"], join("base", "pin", "rigid")).errors == []
    assert close(bench.point("pin", (6, 0, 4)), (20, 26, 14))
