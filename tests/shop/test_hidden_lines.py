import math

import pytest
import shapely

from synth.geometry.frames import IDENTITY, rotation, translation
from synth.parts import Body as Design
from synth.parts import X, Z, circle
from synth.shop.drawing.edges import Body
from synth.shop.drawing.hidden_lines import project
from synth.shop.drawing.meshes import mesh_at
from synth.shop.drawing.views import FRONT, ISOMETRIC, PLAN
from tests.shop.shapes import TUBE, block, part_of


def box(*size, at=(0, 0, 0)):
    return Body(mesh_at(part_of(block(*size)[0])), translation(at))


def extruded(outline, height):
    design = Design()
    design.extrude(outline, Z, (0, height))
    return Body(mesh_at(part_of(design), 1), IDENTITY)


def ink(lines):
    return shapely.union_all([shapely.LineString(line) for line in lines], grid_size=1e-3)


def test_an_isometric_cube_shows_nine_edges_and_hides_three():
    view, edge = project([box(50, 50, 50)], ISOMETRIC, 1, dashed=True), 50 * math.sqrt(2 / 3)
    assert ink(view.visible).length == pytest.approx(9 * edge, abs=1)
    assert ink(view.hidden).length == pytest.approx(3 * edge, abs=1)


@pytest.mark.parametrize("axes", [PLAN, ISOMETRIC], ids=["plan", "isometric"])
def test_sheet_far_thinner_than_a_sample_hides_what_touches_its_back(axes):
    sheet, rib = box(3000, 3000, 0.5), box(400, 400, 40, at=(1000, 1500, -40))
    alone, both = (ink(project(bodies, axes, 1 / 50).visible) for bodies in ([sheet], [sheet, rib]))
    assert alone.length > 190
    assert alone.buffer(0.05).contains(both)


def test_an_edge_stops_where_it_goes_behind_another_part():
    view = project([box(100, 20, 5), box(30, 60, 5, at=(40, -20, 10))], PLAN, 1)
    assert ink(view.visible).length == pytest.approx(240 - 2 * 30 + 180, abs=1.5)
    assert not ink(view.visible).intersects(shapely.box(40.5, -19, 69.5, 39))


def test_a_cylinder_has_a_silhouette_and_no_facets():
    bar = extruded(circle(20), 50)
    assert ink(project([bar], FRONT, 1).visible).length == pytest.approx(2 * 50 + 2 * 20, abs=0.2)
    assert ink(project([bar], PLAN, 1).visible).length == pytest.approx(20 * math.pi, rel=1e-3)


def test_a_circle_of_many_short_sides_survives_being_a_hair_askew():
    head = extruded(circle(4), 3)._replace(pose=rotation(X, 0.05))
    assert ink(project([head], PLAN, 1).visible).buffer(0.05).contains(shapely.Point(0, 0).buffer(2).exterior)


def test_a_section_hatches_the_material_and_no_more():
    view = project([extruded(TUBE, 100)], PLAN, 1, cut=50)
    assert ink(view.cut).length == pytest.approx(4 * 40 + 4 * 34)
    assert (shapely.box(0, 0, 40, 40) - shapely.box(3, 3, 37, 37)).buffer(0.3).contains(ink(view.hatch))
    assert ink(view.hatch).length == pytest.approx((40**2 - 34**2) / math.sqrt(2), rel=0.1)  # lines 2 apart along X


def test_sheet_that_is_cut_has_a_spot_however_thin():
    ((x, z), room) = project([box(3000, 3000, 0.5)], FRONT, 1 / 50, cut=-1000).spots([4])[4]
    assert room and 0 < x < 60 and 0 <= z <= 0.01


def test_a_section_through_empty_space_is_empty():
    view = project([box(10, 10, 10)], PLAN, 1, cut=-5)
    assert (view.visible, view.spots([1])) == ([], {})


def test_spots_lie_where_their_bodies_show():
    bodies = [box(100, 100, 5), box(80, 100, 5, at=(0, 0, 5)), box(10, 10, 5, at=(20, 20, -5))]
    spots = project(bodies, PLAN, 1).spots([7, 8, 9])
    assert set(spots) == {7, 8}
    assert 81 < spots[7].at[0] < 99 and 1 < spots[8].at[0] < 79
