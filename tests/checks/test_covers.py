"""The pieces that the quick proofs rest on, each against brute force."""

import math

import numpy as np
import pytest

from synth.geometry.boxes import BoxTree
from synth.geometry.convex_figures import openings, tiles
from synth.geometry.frames import Vector, X, Y, moved, rotation
from synth.geometry.kernel.layers import prisms_of
from synth.geometry.kernel.shapes import placed
from synth.geometry.outlines import circle, hexagon, obround, polygon, rectangle
from synth.geometry.passages import MAX_TURN, Passage
from synth.parts import Body
from tests.checks.rigs import ball, drilled, part, random_pose, shaped

QUARTER = math.tan(math.pi / 8)
OUTLINES = [
    circle(12, (3, 1)),
    hexagon(13),
    obround((-3, -2), (6, 4), 5),
    polygon((0, 0), (10, 0), (10, 2), (2, 2), (2, 8), (10, 8), (10, 10), (0, 10)),
    polygon((0, -8, QUARTER), (8, 0), (5, 0, -QUARTER), (0, -5)),
    polygon((-4, 10), (-4, 0, 1), (4, 0), (4, 10)),
    polygon((-5, 0, 1), (5, 0)),
    polygon((-2, 5, 4), (2, 5), (2, 12), (-2, 12)),
    polygon((-8, 0, 0.7), (8, 0, -0.3)),
    rectangle((-9, 9), (-9, 9)).without(circle(6), rectangle((5, 7), (-4, 4))),
    circle(18).without(circle(12)),
]


def star(seed):
    rng = np.random.default_rng(seed)
    angles = np.linspace(0, math.tau, rng.integers(4, 9), endpoint=False) + rng.uniform(0, 1)
    corners = ((a, rng.uniform(6, 10), rng.choice([0, rng.uniform(-0.15, 0.3)])) for a in angles)
    return polygon(*((r * math.cos(a), r * math.sin(a), bulge) for a, r, bulge in corners))


def left_of(start, end, point):
    return (end[0] - start[0]) * (point[1] - start[1]) - (end[1] - start[1]) * (point[0] - start[0])


def in_tile(tile, point):
    sides = [left_of(tile.corners[k - 1], tile.corners[k], point) for k in range(4)]
    return min(sides) > -1e-9 and tile.disc.holds([point]) and not any(bite.holds([point]) for bite in tile.bites)


def in_opening(opening, point):
    start, end = np.array(opening.spine)
    share = np.clip((point - start) @ (end - start) / max((end - start) @ (end - start), 1e-12), 0, 1)
    is_near = math.dist(point, start + share * (end - start)) < opening.radius
    return is_near and all(left_of(*wall, point) > 0 for wall in opening.walls)


@pytest.mark.parametrize("outline", [*OUTLINES, *map(star, range(12))])
def test_tiles_are_the_outline_and_openings_lie_within_it(outline):
    filled, found = type(outline)(outline.corners), 0
    for point in np.random.default_rng(0).uniform(-13, 13, (400, 2)):
        assert any(in_tile(tile, point) for tile in tiles(filled)) == filled.contains(tuple(point))
        if any(in_opening(opening, point) for opening in openings(outline)):
            assert outline.contains(tuple(point))
            found += 1
    assert found


@pytest.mark.parametrize("count", [0, 1, 8, 9, 700])
def test_the_tree_finds_what_comparing_all_boxes_finds(count):
    rng = np.random.default_rng(count)
    lows = rng.uniform(0, 100, (count + 50, 3))
    boxes = np.stack([lows, lows + rng.choice([1, 6, 90], lows.shape, p=[0.5, 0.45, 0.05])], 1)
    groups = rng.integers(0, 3, len(boxes))
    meet = ((boxes[:, None, 0] <= boxes[:count, 1]) & (boxes[:, None, 1] >= boxes[:count, 0])).all(2)
    expected = np.argwhere(meet & (groups[:, None] == groups[:count])).tolist()
    found = np.column_stack(BoxTree(boxes[:count], groups[:count]).overlapping(boxes, groups))
    assert sorted(found.tolist()) == expected


@pytest.mark.parametrize(
    ("samples", "pose_at"),
    [
        (3, lambda t: rotation(X, MAX_TURN * t)),
        (5, lambda t: rotation(X, 40 * t**2) @ rotation(Y, 30 * math.sin(2 * t))),
    ],
)
def test_a_passage_holds_every_pose_between_its_samples(samples, pose_at):
    rng = np.random.default_rng(2)
    points, directions = rng.uniform(-100, 100, (20, 3)), np.array([random_pose(rng)[:3, 0] for _ in range(200)])
    box = np.array([[[-100.0] * 3, [100.0] * 3]])
    (maps,), (slack,) = Passage.through(np.array([[pose_at(t) for t in np.linspace(0, 1, samples)]]), box)
    bound = np.max([moved(pose, points) @ directions.T for pose in maps], axis=0) + slack
    assert all((moved(pose_at(t), points) @ directions.T <= bound + 1e-9).all() for t in np.linspace(0, 1, 101))


def stepped():
    body = Body()
    top = body.block((-20, 20), (-15, 15), (0, 6)).face((0, 0, 1))
    top.pin((0, 0), 16, 5).face((0, 0, 1)).boss(hexagon(9), 4)
    top.cutout(obround((12, -8), (12, 8), 4))
    return part(body)


@pytest.mark.parametrize(("known", "is_exact"), [(stepped(), True), (drilled(8), True), (ball(20), False)])
def test_prisms_read_from_a_solid_in_any_frame_hold_it(known, is_exact):

    rng = np.random.default_rng(3)
    pose = random_pose(rng)
    prisms, found_exact = prisms_of(shaped(f"askew {known.digest}", lambda: placed(known.solid.shape, pose)).solid)
    assert found_exact == is_exact
    for point in rng.uniform(*known.solid.box, (500, 3)):
        is_held = any(prism.contains(Vector.of(moved(pose, point))) for prism in prisms)
        assert is_held == known.contains(Vector.of(point)) or (is_held and not is_exact)
