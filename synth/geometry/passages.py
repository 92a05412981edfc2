"""One solid's way past another, known by a few poses, and convex bounds that hold all the poses between."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from synth.geometry.arrays import lengths
from synth.geometry.boxes import Indices, Mask, enclosing, grown, moved_boxes
from synth.geometry.frames import Array

MAX_TURN = 45.0
"""The widest turn, in degrees, that one passage may span."""

_APEX = 2.2
"""An arc of up to `MAX_TURN` lies in the triangle on its chord whose height is this many times its own."""


class Passage(NamedTuple):
    """For each row, every point stays within `slack` of the convex hull of its images under `maps`."""

    maps: Array
    slack: Array

    @classmethod
    def through(cls, poses: Array, boxes: Array) -> Passage:
        """From evenly spaced poses (rows, k, 4, 4) of solids that lie within `boxes`.

        One pose is rest, two are a slide, three a steady turn: those bounds are certain. Five are any smooth
        movement, which is allowed twice its departure from the parabola through three of them.
        """
        count, slack = poses.shape[1], np.zeros(len(poses))
        if count < 3:
            return cls(poses, slack)
        start, end = poses[:, :1], poses[:, -1:]
        sag = poses[:, count // 2, None] - (start + end) / 2
        if count == 5:
            parabola = start + (end - start) * np.array([0.25, 0.75])[:, None, None] + 0.75 * sag
            slack = 2 * lengths(np.abs(moved_boxes(poses[:, 1::2] - parabola, boxes[:, None])).max(2)).max(1)
        return cls(np.concatenate([start, (start + end) / 2 + _APEX * sag, end], 1), slack)

    def take(self, rows: Indices | Mask) -> Passage:
        return Passage(self.maps[rows], self.slack[rows])

    def swept(self, boxes: Array) -> Array:
        return grown(enclosing(moved_boxes(self.maps, boxes[:, None])), self.slack)


def stations(spans: Array, count: int) -> Array:
    """Evenly spaced positions along each of `spans` (rows, 2)."""
    return spans[:, :1] + (spans[:, 1:] - spans[:, :1]) * np.linspace(0, 1, count)


def halved(spans: Array) -> Array:
    """Rows 2n and 2n + 1 are the halves of row n."""
    return stations(spans, 3)[:, [0, 1, 1, 2]].reshape(-1, 2)
