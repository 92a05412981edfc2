import math
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from synth.geometry.outlines import circle, rectangle
from synth.geometry.overlay import box_pairs, traced

cells = st.tuples(*[st.integers(0, 6)] * 2, *[st.integers(1, 4)] * 2)


def union(figures):
    sides = [side for figure in figures for side in figure.sides]
    return traced(sides, lambda point: any(figure.contains(point) for figure in figures))


@given(st.lists(cells, min_size=1, max_size=6))
def test_a_union_of_rectangles_has_the_area_of_the_squares_they_cover(boxes):
    squares = {(x + i, y + j) for x, y, width, height in boxes for i in range(width) for j in range(height)}
    outlines = union([rectangle((x, x + width), (y, y + height)) for x, y, width, height in boxes])
    assert sum(outline.area for outline in outlines) == pytest.approx(len(squares))


@given(st.floats(0.1, 19.9), st.floats(0, math.tau))
def test_two_discs_less_their_lens(apart, turn):
    (outline,) = union([circle(20), circle(20, (apart * math.cos(turn), apart * math.sin(turn)))])
    lens = 200 * math.acos(apart / 20) - apart / 2 * math.sqrt(400 - apart**2)
    assert outline.area == pytest.approx(200 * math.pi - lens)


@given(st.lists(cells, min_size=1, max_size=20))
def test_the_sweep_finds_the_pairs_that_a_table_does(cells):
    boxes = [((x, y), (x + width, y + height)) for x, y, width, height in cells]
    touching = [
        [i, j]
        for (i, (a, b)), (j, (c, d)) in combinations(enumerate(boxes), 2)
        if all(a[k] <= d[k] and c[k] <= b[k] for k in (0, 1))
    ]
    assert sorted(map(sorted, box_pairs(boxes, 0))) == touching
