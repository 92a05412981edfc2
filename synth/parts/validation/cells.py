"""The cellular model of a part, worked out around one form feature at a time and without the kernel.

Seen along a feature's direction, the edges of its neighbours divide its outline into cells. A line through each cell
passes through layers, and each layer knows the features whose volumes hold it. The last of them decides whether it is
material. A plain hole has one cell, so it costs one line.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from synth.geometry.frames import Vector
from synth.geometry.outlines import Point, Side, circle
from synth.geometry.overlay import BESIDE, beside, box_pairs, distance, length, point_along, proper, split
from synth.geometry.sightlines import box_of, is_square_to, shadow, spans
from synth.geometry.volumes import Prism
from synth.parts.forms import FormFeature

SKIN = 1e-3
"""How far beyond a feature's faces to look, in millimetres. Anything thinner counts as nothing."""
CROWD = 12
"""With more neighbours than this, those that a line misses are first weeded out by their boxes."""

Owners = tuple[int, ...]
"""The other features that hold a place, by their position in the part's order."""


class Layer(NamedTuple):
    start: float
    end: float
    owners: Owners


class Column(NamedTuple):
    """What a line along a feature meets: just before its start, over its height, and just past its end."""

    before: Owners
    layers: tuple[Layer, ...]
    beyond: Owners
    comes_out: bool = False
    """Whether a free removal takes the line on from there to the outside."""


class CellularModel:
    def __init__(self, forms: Sequence[FormFeature]) -> None:
        self.forms = forms
        self.boxes = np.array([box_of(form.volume) for form in forms])
        self.neighbours: list[list[int]] = [[] for _ in forms]
        for first, second in box_pairs(self.boxes, 2 * SKIN):
            self.neighbours[first].append(second)
            self.neighbours[second].append(first)
        self._shadows: dict[object, list[Side]] = {}

    def survey(self, index: int) -> Survey:
        return Survey(self, index, sorted(self.neighbours[index]))

    def shadow(self, index: int, on: Prism) -> list[Side]:
        """The holes of one face share its frame, and so its shadows."""
        key = index, on.frame, on.height
        if key not in self._shadows:
            self._shadows[key] = proper(shadow(self.forms[index].volume, on.frame, (-SKIN, on.height + SKIN)))
        return self._shadows[key]


class Survey:
    """One prismatic feature among its neighbours."""

    def __init__(self, model: CellularModel, index: int, neighbours: list[int]) -> None:
        self.model, self.index, self.neighbours = model, index, neighbours
        self.forms, self.form = model.forms, model.forms[index]
        assert isinstance(self.form.volume, Prism)
        self.prism = self.form.volume

    def among(self, neighbours: list[int]) -> Survey:
        return Survey(self.model, self.index, neighbours)

    def is_material(self, owners: Owners) -> bool:
        """In the finished part, were this feature left out."""
        return bool(owners) and self.forms[owners[-1]].adds

    def was_material(self, owners: Owners) -> bool:
        """When this feature's turn came."""
        return self.is_material(tuple(owner for owner in owners if owner < self.index))

    def quick_look(self) -> Iterator[Column]:
        """Some of the columns inside, which most often settle whether there is any of a kind."""
        for side in proper(self.prism.outline.sides):
            yield self._column(beside(side, BESIDE))
        yield from self.inside

    @property
    def inside(self) -> list[Column]:
        """A column for each cell of the outline."""
        return self._columns[0]

    @property
    def around(self) -> list[Column]:
        """The columns just outside the outline, in order round it."""
        return self._columns[1]

    @cached_property
    def _columns(self) -> tuple[list[Column], list[Column]]:
        outline = self.prism.outline
        edges = [side for index in self.neighbours for side in self.model.shadow(index, self.prism)]
        is_exact = all(is_square_to(self.forms[index].volume, self.prism.frame.z) for index in self.neighbours)
        own = rim = proper(outline.boundary())
        if not outline.openings and (round_ := outline.circle):
            centre, radius = round_
            edges = [side for side in edges if distance(side, centre) < radius + SKIN]
            if is_exact and not edges:
                return [column := self._column(centre)], [column]
            rim = list(circle(2 * radius + SKIN, centre).sides)  # so that a wall of no width shows as a gap
        if not is_exact:
            edges += self._grid()
        pieces = split([*own, *edges])
        points = [beside(piece, BESIDE) for side in pieces[: len(own)] for piece in side]
        for piece in (piece for side in pieces[len(own) :] for piece in side):
            points += filter(outline.contains, (beside(piece, BESIDE), beside(piece, -BESIDE)))
        pieces = pieces if rim is own else split([*rim, *edges])
        around = [self._column(p) for side in pieces[: len(rim)] for piece in side for p in _points_outside(piece)]
        return list(dict.fromkeys(map(self._column, points))), around

    def _grid(self) -> Iterator[Side]:
        """More cells, where a neighbour's shadow does not tell all."""
        (u0, v0), (u1, v1) = self.prism.outline.bounds
        for share in (0.02, 0.26, 0.5, 0.74, 0.98):
            u, v = u0 + (u1 - u0) * share, v0 + (v1 - v0) * share
            yield from (Side((u, v0), (u, v1), 0.0), Side((u0, v), (u1, v), 0.0))

    @cached_property
    def _crowd(self) -> tuple[np.ndarray, np.ndarray]:
        return np.array(self.neighbours), self.model.boxes[self.neighbours]

    def _column(self, point: Point) -> Column:
        frame, height, near = self.prism.frame, self.prism.height, self.neighbours
        start = frame.point(*point)
        if len(near) > CROWD:
            (indices, boxes), ends = self._crowd, np.array([start, frame.point(*point, height)])
            hit = (boxes[:, 0] <= ends.max(0) + 2 * SKIN) & (boxes[:, 1] >= ends.min(0) - 2 * SKIN)
            near = indices[hit.all(1)].tolist()
        met = [(index, *span) for index in near for span in spans(self.forms[index].volume, start, frame.z)]

        def owners(level: float) -> Owners:
            return tuple(index for index, low, high in met if low < level < high)

        levels = sorted({0.0, height, *(level for span in met for level in span[1:] if 0 < level < height)})
        least = min(SKIN, height / len(levels) / 2)
        layers = tuple(
            Layer(a, b, owners((a + b) / 2)) for a, b in pairwise(levels) if not math.isclose(a, b, abs_tol=least)
        )
        beyond = owners(height + SKIN)
        is_led_on = bool(beyond) and self.forms[beyond[-1]].kind == "free" and not self.is_material(beyond)
        return Column(owners(-SKIN), layers, beyond, is_led_on and self._comes_out(start))

    def _comes_out(self, start: Vector) -> bool:
        """Whether a line, past the feature's end, leaves the stock before it meets material."""
        end, along = self.prism.height + SKIN, self.prism.frame.z
        met = [(form.adds, *span) for form in self.forms for span in spans(form.volume, start, along) if span[1] > end]
        for a, b in pairwise(sorted({end, *(level for span in met for level in span[1:] if level > end)})):
            if b - a > SKIN:
                adding = [adds for adds, low, high in met if low < (a + b) / 2 < high]
                if not any(adding) or adding[-1]:
                    return not any(adding)
        return True


def _points_outside(side: Side) -> Iterator[Point]:
    """An arc is also looked at where it starts, because there it may just touch an edge and leave no wall."""
    if side.bulge:
        yield beside(Side(side.start, point_along(side, min(10 * SKIN / length(side), 0.5)), 0.0), -BESIDE)
    yield beside(side, -BESIDE)
