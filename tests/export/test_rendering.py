import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from OCP.BRepTools import BRepTools

from synth.assembly.model import Instance
from synth.export import Camera, Canvas, Item, render
from synth.export.rendering import raster
from synth.export.scene import corners_of, mesh_of
from synth.geometry.frames import Vector, Y, Z, rotation, translation
from synth.parts import Body, polygon
from tests.export.models import block, finished, rig, ring

SIZE = 200, 100
FRONT = Camera(Vector(0, -500, 0), Vector(0, 0, 0), height=100)  # one pixel to the millimetre
RED, BLUE = "#ff0000", "#0000ff"


def box(low, high, colour=RED, opacity=1.0):
    return Item(mesh_of(block(*np.subtract(high, low).tolist())), translation(low), colour, opacity)


def hue(picture, x, y):
    red, green, blue = picture.getpixel((x, y))[:3]
    return "white" if min(red, green, blue) > 250 else "red" if red > 3 * blue else "blue" if blue > 3 * red else "mix"


def test_a_mesh_encloses_its_solid_and_its_normals_are_the_true_ones():
    mesh = mesh_of(ring())
    a, b, c = mesh.points[mesh.triangles.T].astype(float)
    assert (a * np.cross(b, c)).sum() / 6 == pytest.approx(math.pi * (20**2 - 10**2) * 10, rel=0.02)
    radii, is_wall = np.hypot(*mesh.points[:, :2].T), np.abs(mesh.normals[:, 2]) < 0.5
    radial = mesh.points[:, :2] / (radii * np.sign(radii - 15))[:, None]
    assert np.allclose(mesh.normals[is_wall, :2], radial[is_wall], atol=1e-4)
    assert np.allclose(mesh.normals[~is_wall, 2], np.sign(mesh.points[~is_wall, 2] - 5))


def test_meshing_leaves_the_shared_solid_bare():
    mesh_of(part := block(3, 4, 5.5))
    assert not BRepTools.Triangulation_s(part.solid.shape.wrapped, 1e9)


@given(st.integers(0, 10**6), st.sampled_from([(1, 1), (0.05, 1), (1, 0.05), (30, 30)]))
def test_the_depth_buffer_agrees_with_testing_every_sample_against_every_triangle(seed, stretch):
    chance = np.random.default_rng(seed)
    x, y = (chance.uniform(0, 40, 12) + chance.uniform(-30, 30, (3, 12)) * share for share in stretch)
    depth = chance.uniform(0.1, 0.9, (3, 12)) * raster.DEPTHS
    raster.fill(keys := np.full((30, 40), raster.EMPTY), x, y, depth, 1)
    rows, columns = np.mgrid[:30, :40]
    samples = np.array([columns.ravel() + 0.5003, rows.ravel() + 0.5007, np.ones(1200)])
    weights = np.linalg.inv(np.array([x, y, np.ones((3, 12))]).transpose(2, 0, 1)) @ samples
    depths = np.where((weights >= 0).all(1), (weights * depth.T[..., None]).sum(1), np.inf)
    nearest = np.where(np.isfinite(depths.min(0)), depths.argmin(0) + 1, 0)
    assert (keys.ravel() % 2**raster.NUMBER_BITS == nearest).all()


def test_x_is_to_the_right_and_z_is_up():
    picture = render([box((10, 0, 20), (50, 5, 40))], FRONT, SIZE)
    assert picture.size == SIZE
    red = np.argwhere(np.asarray(picture)[..., 2] < 100)
    assert (*red.min(0), *red.max(0)) == (10, 110, 29, 149)
    assert FRONT.project([(10, 0, 40), (50, 0, 20)], SIZE).tolist() == [[110, 10], [150, 30]]


def test_the_default_view_is_from_the_front_right_and_above():
    x, y, z = Camera.framing([box((-1, -1, -1), (1, 1, 1))], SIZE).eye
    assert x > 0 > y and z > 0


@pytest.mark.parametrize("angle", [0, 20, 60])
@pytest.mark.parametrize("side", [(1, -2, 1), (0, 0, 1), (0, 0, -1), (-1, 0, 0)])
def test_framing_fills_the_picture_up_to_its_margin(side, angle):
    items = list(map(Item.of, rig().instances))
    pixels = Camera.framing(items, SIZE, side, angle=angle, margin=0.1).project(corners_of(items), SIZE)
    assert np.abs(pixels / SIZE - 0.5).max() == pytest.approx(0.4)


@pytest.mark.parametrize("camera", [FRONT, Camera.at((0, -5000, 0), (0, 0, 0), 1.2)])
def test_the_nearer_of_two_hides_the_other_even_by_a_tenth_of_a_millimetre(camera):
    near, far = box((-20, 0, -20), (20, 1, 20), BLUE), box((-60, 0.1, -40), (60, 1, 40))
    for items in ([near, far], [far, near]):
        picture = render(items, camera, SIZE)
        assert [hue(picture, x, 50) for x in (100, 140, 190)] == ["blue", "red", "white"]


def test_glass_tints_what_is_behind_it_and_not_what_is_before_it():
    glass = box((-50, 10, -20), (50, 11, 20), BLUE, 0.5)
    picture = render([glass, box((-40, 20, -10), (-20, 21, 10)), box((20, 0, -10), (40, 1, 10))], FRONT, SIZE)
    assert [hue(picture, x, 50) for x in (70, 130)] == ["mix", "red"]
    assert picture.getpixel((100, 50))[0] == pytest.approx(255 / 2, abs=10)


def test_marking_and_ghosting():
    item = Item.of(Instance(("a",), block(colour=BLUE), translation((-5, 0, -15))))
    assert [hue(render([look], FRONT, SIZE), 100, 50) for look in (item, item.marked())] == ["blue", "red"]
    assert 220 < min(render([item.ghosted()], FRONT, SIZE).getpixel((100, 50))) < 255


def test_a_seam_between_flush_parts_is_drawn_and_none_within_a_face():
    picture = render([box((-40, 0, -20), (0, 1, 20)), box((0, 0, -20), (40, 1, 20))], FRONT, SIZE)
    reds = np.asarray(picture)[35:65, 65:135, 0]
    assert set(np.argwhere(reds < reds.max())[:, 1]) == {34}


def test_slanting_edges_are_smoothed():
    item = box((0, 0, 0), (40, 1, 20))
    alpha = Canvas(FRONT, SIZE).draw([Item(item.mesh, rotation(Y, 20), RED)]).image().getchannel("A")
    assert len(np.unique(alpha)) >= 5


def test_a_ball_is_shaded_smoothly_from_its_upper_left():
    (body := Body()).ball(90)
    reds = np.asarray(render([Item(mesh_of(finished(body)), np.eye(4), "#c00000")], FRONT, SIZE))[..., 0].astype(int)
    assert reds[30, 80] > reds[70, 120] + 40
    assert np.abs(np.diff(reds[50, 70:130])).max() <= 4


def test_from_inside_walls_that_pass_the_eye_are_cut_and_those_behind_it_are_gone():
    floor, behind = box((-900, -900, -101), (900, 900, -100)), box((-900, -60, -100), (900, -50, 900), BLUE)
    camera = Camera.at((0, 0, 0), (0, 100, 0), 90)
    picture = render([floor, behind], camera, SIZE)
    # The floor's far edge is 100/900 of the half height below the middle: row 55.6.
    assert [hue(picture, 100, y) for y in (10, 53, 57, 99)] == ["white", "white", "red", "red"]
    assert hue(picture, 0, 99) == hue(picture, 199, 99) == "red"
    assert np.isnan(camera.project((0, -50, 0), SIZE)).all()
    assert camera.project((100, 200, 100), SIZE) == pytest.approx((125, 25))


def test_drawing_in_steps_gives_the_same_picture_and_a_copy_is_independent():
    items = list(map(Item.of, rig().instances))
    canvas = Canvas(camera := Camera.framing(items, SIZE), SIZE).draw(items[:2])
    before = canvas.image()
    finished_copy = canvas.copy().draw(items[2:4]).draw(items[4:])
    assert canvas.image() == before != finished_copy.image()
    assert finished_copy.image() == Canvas(camera, SIZE).draw(items).image()


@pytest.mark.parametrize("lows", [[], [(500, 0, 0)], [(0, -900, 0)]])
def test_nothing_in_view_is_a_blank_picture(lows):
    assert render([box(low, np.add(low, 9)) for low in lows], FRONT, SIZE).getextrema() == ((255, 255),) * 3


def test_a_row_of_parts_that_are_each_below_a_pixel_still_shows():
    picture = render([box((x / 10, 0, 0), (x / 10 + 0.1, 0.1, 0.1)) for x in range(-500, 500, 2)], FRONT, SIZE)
    assert (np.asarray(picture)[48:52, 50:150, 2].min(0) < 200).all()


def test_a_part_modelled_askew_is_framed_by_where_it_really_is():
    (body := Body()).extrude(polygon((0, 0), (80, 60), (77, 64), (-3, 4)), Z, (0, 2))
    item = Item(mesh_of(finished(body)), rotation(Z, -math.degrees(math.atan2(3, 4))), RED)
    assert np.ptp(corners_of([item])[0], axis=0) == pytest.approx((100, 5, 2))
