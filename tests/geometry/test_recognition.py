import math

import cadquery as cq
import pytest
from OCP.BRepBuilderAPI import BRepBuilderAPI_NurbsConvert
from OCP.ShapeUpgrade import ShapeUpgrade_ShapeDivideClosed

from synth.geometry.frames import Vector, rotation, translation
from synth.geometry.kernel.recognition import recognise
from synth.geometry.kernel.shapes import placed
from tests.assembly.bench import close

BLOCK = cq.Solid.makeBox(60, 40, 20)
ASKEW = translation((300, -70, 12)) @ rotation(Vector(1, 2, 3).unit(), 71)


def rod(diameter, start, length, direction=(0, 0, 1)):
    return cq.Solid.makeCylinder(diameter / 2, length, start, direction)


def cone(first, second, start, length):
    return cq.Solid.makeCone(first / 2, second / 2, length, start)


def halved(shape):
    """As most CAD systems write a cylinder."""
    divider = ShapeUpgrade_ShapeDivideClosed(shape.wrapped)
    divider.Perform()
    return cq.Shape.cast(divider.Result())


def splined(shape):
    return cq.Shape.cast(BRepBuilderAPI_NurbsConvert(shape.wrapped).Shape())


def holes(shape):
    return [(hole.diameter, round(hole.depth, 4), hole.through) for hole in recognise(shape).holes]


@pytest.mark.parametrize("written", [lambda s: s, halved, splined, lambda s: splined(halved(s))])
def test_a_part_reads_the_same_however_it_is_written_and_placed(written):
    part = BLOCK.cut(rod(9, (10, 20, 0), 20), rod(6, (30, 20, 0), 12)).fuse(rod(8, (50, 20, 20), 15)).clean()
    found = recognise(written(placed(part, ASKEW)))
    (through, blind), (shaft,) = found.holes, found.shafts
    assert [(h.diameter, h.through, h.sweep) for h in found.holes] == [(9, True, 360), (6, False, 360)]
    assert (shaft.diameter, shaft.shouldered) == (8, True)
    assert close((through.depth, blind.depth, shaft.length), (20, 12, 15))
    assert close(through.at + through.direction * 10, (ASKEW @ (10, 20, 10, 1))[:3])
    for feature, at in ((blind, (30, 20, 0, 1)), (shaft, (50, 20, 20, 1))):
        assert close((feature.at, feature.direction), ((ASKEW @ at)[:3], ASKEW[:3, 2]))
    assert len(found.planes) == 6 + 2
    floor = found.planes[-1]
    assert floor.area == pytest.approx(math.pi * 9, rel=1e-2)
    assert close(floor.normal, -ASKEW[:3, 2])


def test_normals_point_out_of_the_material():
    planes = recognise(BLOCK).planes
    assert len(planes) == 6
    assert all((plane.at - Vector(30, 20, 10)) @ plane.normal > 9 for plane in planes)


def test_faces_that_were_split_count_once():
    shape = BLOCK.fuse(BLOCK.translate((60, 0, 0))).cut(rod(10, (60, 20, 0), 20))
    assert len(shape.Faces()) > 10
    assert len(recognise(shape).planes) == 6
    assert holes(shape) == [(10, 20, True)]


def test_a_counterbore_is_a_blind_hole_over_a_through_one():
    assert holes(BLOCK.cut(rod(9, (20, 20, 0), 20), rod(15, (20, 20, 12), 8))) == [(15, 8, False), (9, 12, True)]


def test_a_countersink_counts_to_the_depth_and_a_drill_point_does_not():
    shape = BLOCK.cut(rod(8, (20, 20, 8), 12), cone(8, 12, (20, 20, 18), 2), cone(0, 8, (20, 20, 5.6), 2.4))
    (hole,) = recognise(shape).holes
    assert not hole.through
    assert close((*hole.at, hole.depth, *hole.chamfers), (20, 20, 20, 12, 2, 0))


def test_fillets_do_not_hide_a_floor_or_a_shoulder():
    def rounded(shape, z):
        return shape.fillet(1, [e for e in shape.Edges() if e.geomType() == "CIRCLE" and close(e.Center().z, z)])

    assert holes(rounded(BLOCK.cut(rod(10, (20, 20, 8), 12)), 8)) == [(10, 11, False)]
    (shaft,) = recognise(rounded(BLOCK.fuse(rod(10, (20, 20, -15), 15)).clean(), 0)).shafts
    assert shaft.shouldered
    assert close((*shaft.at, *shaft.direction, shaft.length), (20, 20, 0, 0, 0, -1, 15))


def test_a_fork_has_a_hole_in_each_cheek():
    fork = BLOCK.cut(cq.Solid.makeBox(40, 40, 10, (0, 0, 5)), rod(8, (20, 20, 0), 20))
    assert holes(fork) == [(8, 5, True)] * 2


def test_holes_that_cross_stay_whole():
    assert holes(BLOCK.cut(rod(10, (20, 20, 0), 20), rod(4, (20, 0, 10), 20, (0, 1, 0))))[0] == (10, 20, True)
    drilled = rod(20, (0, 0, 0), 50).cut(rod(6, (-20, 0, 25), 40, (1, 0, 0)))
    assert holes(drilled) == [(6, 20, True)]
    assert [shaft.length for shaft in recognise(drilled).shafts] == pytest.approx([50])


def test_a_keyway_leaves_a_hole():
    (hole,) = recognise(BLOCK.cut(rod(20, (20, 20, 0), 20), cq.Solid.makeBox(13, 10, 20, (20, 15, 0)))).holes
    assert (hole.through, hole.sweep) == (True, 300)


@pytest.mark.parametrize(
    "shape",
    [
        cq.Workplane().box(40, 30, 10).edges("|Z").fillet(5).faces(">Z").slot2D(20, 6).cutThruAll().val(),
        splined(cq.Workplane().ellipse(10, 9.9).extrude(5).val()),
        splined(cone(10, 9.8, (0, 0, 0), 10)),
        BLOCK.cut(rod(8, (20, 20, 5), 10)),
    ],
    ids=["slot and corners", "ellipse", "taper", "sealed void"],
)
def test_what_only_looks_round_is_neither_hole_nor_shaft(shape):
    assert (recognise(shape).holes, recognise(shape).shafts) == ((), ())
