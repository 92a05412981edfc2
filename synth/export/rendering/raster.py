"""Filling triangles into a depth buffer, whole arrays at a time.

A sample is one 64-bit key, with the depth in its high bits and the triangle's number in its low bits. The nearest
triangle is then a plain minimum, and the keys along a scan line rise in equal steps.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from synth.geometry.frames import Array

Integers = NDArray[np.int64]

NUMBER_BITS = 26
DEPTHS = 2 ** (62 - NUMBER_BITS)
"""Depths run from 0 to this."""
EMPTY = 2 * (DEPTHS - 1) << NUMBER_BITS
"""Behind everything, with the number 0."""

_CENTRE = 0.5003, 0.5007  # just off the middle of a sample, so that no edge of a square thing runs through it
_CHUNK = 1 << 15  # elements at a time, which stay in the processor's cache


def gradients(x: Array, y: Array, values: Array) -> tuple[Array, Array]:
    """How a value that is given at each triangle's corners changes with x and with y."""
    (ux, vx), (uy, vy), (u, v) = x[1:] - x[0], y[1:] - y[0], values[1:] - values[0]
    area = ux * vy - vx * uy
    area[area == 0] = np.inf
    return (u * vy - v * uy) / area, (v * ux - u * vx) / area


def covers_samples(x: Array, y: Array, shape: tuple[int, ...]) -> NDArray[np.bool_]:
    """False for triangles that lie outside the buffer or between its samples."""
    return (_extent(x - _CENTRE[0], shape[1]) > 0) & (_extent(y - _CENTRE[1], shape[0]) > 0)


def fill(keys: Integers, x: Array, y: Array, depth: Array, first_number: int) -> None:
    """Draw triangles, numbered in sequence. Each is scanned along its longer side, so thin ones take few lines."""
    (height, width), flat = keys.shape, keys.reshape(-1)
    x, y, numbers = x - _CENTRE[0], y - _CENTRE[1], first_number + np.arange(x.shape[1])
    is_tall = _extent(y, height) > 3 * _extent(x, width)
    for chosen, along, across, bounds, strides in (
        (~is_tall, x, y, (width, height), (1, width)),
        (is_tall, y, x, (height, width), (width, 1)),
    ):
        picked = (values.compress(chosen, -1) for values in (along, across, depth, numbers))
        for line, start, length, key, step in _spans(bounds, *picked):
            _paint(flat, line * strides[1] + start * strides[0], strides[0], length, key, step)


def _extent(values: Array, limit: int) -> Array:
    """How many whole coordinates each triangle spans."""
    return np.ceil(values.max(0)).clip(0, limit) - np.ceil(values.min(0)).clip(0, limit)


def _spans(
    bounds: tuple[int, int], x: Array, y: Array, depth: Array, numbers: Integers
) -> Iterator[tuple[Integers, ...]]:
    """For lines of constant y: the line, the first x, the length, the first key and the step between keys."""
    slope_x, slope_y = gradients(x, y, depth)
    plane = np.array([depth[0] - slope_x * x[0] - slope_y * y[0], slope_x, slope_y])
    triangle, first, count, sides = _trapezoids(x, y, bounds[1])
    for batch in _batches(count):
        owner = np.repeat(np.arange(batch.start, batch.stop), count[batch])
        line = _ramps(first[batch], count[batch])
        left, left_slope, right, right_slope = np.repeat(sides[:, batch], count[batch], 1)
        start = np.ceil(left + left_slope * line).clip(0, bounds[0])
        length = np.ceil(right + right_slope * line).clip(0, bounds[0]) - start
        kept = np.flatnonzero(length > 0)
        source, line, start = triangle[owner[kept]], line[kept], start[kept]
        level, along, across = plane.take(source, 1)
        key = (level + along * start + across * line).clip(0, DEPTHS).astype(np.int64) << NUMBER_BITS | numbers[source]
        step = along.clip(-DEPTHS, DEPTHS).astype(np.int64) << NUMBER_BITS
        yield line, start.astype(np.int64), length[kept].astype(np.int64), key, step


def _trapezoids(x: Array, y: Array, lines: int) -> tuple[Integers, Integers, Integers, Array]:
    """Triangles split at their middle corners: the triangle, first line, count of lines, and left and right sides."""
    order = y.argsort(0)
    (x0, x1, x2), (y0, y1, y2) = np.take_along_axis(x, order, 0), np.take_along_axis(y, order, 0)
    long, upper, lower = _side(x0, y0, x2, y2), _side(x0, y0, x1, y1), _side(x1, y1, x2, y2)
    long_is_left = long[0] + long[1] * y1 < x1
    sides = np.hstack([np.where(long_is_left, [*long, *short], [*short, *long]) for short in (upper, lower)])
    breaks = np.ceil([y0, y1, y2]).clip(0, lines).astype(np.int64)
    first, count = breaks[:2].ravel(), np.diff(breaks, axis=0).ravel()
    kept = np.flatnonzero(count)
    return kept % max(len(x0), 1), first[kept], count[kept], sides.take(kept, 1)


def _side(x0: Array, y0: Array, x1: Array, y1: Array) -> tuple[Array, Array]:
    """x where y is 0, and its slope."""
    slope = (x1 - x0) / np.maximum(y1 - y0, 1e-9)
    return x0 - slope * y0, slope


def _paint(keys: Integers, start: Integers, stride: int, length: Integers, key: Integers, step: Integers) -> None:
    for batch in _batches(length):
        counts = length[batch]
        before = np.cumsum(counts) - counts
        rising = np.arange(before[-1] + counts[-1])
        values = np.repeat(step[batch], counts)
        values *= rising
        values += np.repeat(key[batch] - step[batch] * before, counts)  # any overflow here wraps round and cancels
        places = np.repeat(start[batch] - stride * before, counts)
        places += rising if stride == 1 else rising * stride
        np.minimum.at(keys, places, values)


def _ramps(starts: Integers, counts: Integers) -> Integers:
    """The ranges from each start, one after another."""
    ends = np.cumsum(counts)
    return np.arange(ends[-1]) + np.repeat(starts - ends + counts, counts)


def _batches(counts: Integers) -> Iterator[slice]:
    """Runs of `counts` that each add up to about a chunk."""
    if len(counts):
        ends = np.cumsum(counts)
        cuts = sorted({0, len(counts), *ends.searchsorted(np.arange(_CHUNK, ends[-1], _CHUNK)).tolist()})
        yield from (slice(start, stop) for start, stop in pairwise(cuts))
