"""A solid as convex cells, less convex voids, that hold all its material and little or nothing else."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from synth.geometry.boxes import BoxTree, enclosing, grown, moved_boxes
from synth.geometry.cells import Cells, Voids, inverses
from synth.geometry.convex_figures import MAX_WALLS, Opening, inset, openings, tiles
from synth.geometry.frames import Array, Frame, Vector
from synth.geometry.outlines import Outline, circle
from synth.geometry.volumes import Ball, Opaque, Operation, Prism

_REACH = 1.0
"""Depths are told up to this, so that volumes further away can be passed over."""


@dataclass(frozen=True, eq=False)
class Cover:
    operations: tuple[Operation, ...]
    """Prisms and balls only."""
    is_exact: bool
    """Whether the operations make the solid itself, and not just something around it."""
    cells: Cells
    voids: Voids
    void_boxes: Array

    @classmethod
    def of(cls, operations: Sequence[Operation], is_exact: bool = True) -> Cover:
        rows = _Rows()
        for adds, volume in operations:
            assert not isinstance(volume, Opaque)
            (rows.add if adds else rows.remove)(volume)
        return cls(tuple(operations), is_exact, rows.as_cells(), *rows.as_voids())

    def depth(self, point: Vector) -> float:
        """A distance from the surface that a point in the material is sure to have; else zero or less."""
        depth, boxes = 0.0, self._boxes
        for index in np.flatnonzero(((boxes[:, 0] < point) & (point < boxes[:, 1])).all(1)):
            adds, volume = self.operations[index]
            assert not isinstance(volume, Opaque)
            depth = max(depth, _inset(volume, point)) if adds else min(depth, -_inset(volume, point))
        return min(depth, _REACH) if self.is_exact else 0.0

    @cached_property
    def _boxes(self) -> Array:
        return grown(np.array([v.box for _, v in self.operations if not isinstance(v, Opaque)]), _REACH)


class Covers:
    """The covers of several solids in one table, so that one array operation serves all their arrangements."""

    def __init__(self, covers: Sequence[Cover]) -> None:
        self.each = covers
        self.counts = np.array([len(cover.cells.radius) for cover in covers])
        self.starts = np.cumsum(self.counts) - self.counts
        self.cells = Cells._make(map(np.concatenate, zip(*(cover.cells for cover in covers), strict=True)))
        self.owners = np.repeat(np.arange(len(covers)), self.counts)
        self.cell_boxes = self.cells.boxes(self.cells.pose[:, None])
        self.cell_tree = BoxTree(self.cell_boxes, self.owners)
        self.boxes = np.array([enclosing(boxes) for boxes in np.split(self.cell_boxes, self.starts[1:])])
        voids = Voids._make(map(np.concatenate, zip(*(cover.voids for cover in covers), strict=True)))
        owners = np.repeat(np.arange(len(covers)), [len(cover.void_boxes) for cover in covers])
        self.voids = voids._replace(cells=voids.cells + self.starts[owners, None])
        self.void_tree = BoxTree(np.concatenate([cover.void_boxes for cover in covers]), owners)


def _inset(volume: Prism | Ball, point: Vector) -> float:
    if isinstance(volume, Ball):
        return volume.radius - (point - volume.centre).length
    u, v, w = volume.frame.local(point)
    return min(w, volume.height - w, inset(volume.outline, (u, v)))


def _as_prism(volume: Prism | Ball) -> Prism:
    """A ball's row is that of the cylinder around it, with a flag."""
    if isinstance(volume, Prism):
        return volume
    return Prism(Frame(volume.centre - Vector(0, 0, volume.radius)), circle(2 * volume.radius), 2 * volume.radius)


@dataclass
class _Rows:
    """Gathers plain numbers, which become arrays in one step: numpy is slow on one volume at a time."""

    cells: list[tuple[Any, ...]] = field(default_factory=list)
    voids: list[tuple[Any, ...]] = field(default_factory=list)
    walls: dict[int, Sequence[Any]] = field(default_factory=dict)

    def add(self, volume: Prism | Ball) -> None:
        prism, first = _as_prism(volume), len(self.cells)
        origin, x, y, z = prism.frame
        outline = Outline(prism.outline.corners) if prism.outline.openings else prism.outline
        for (a, b, c, d), (centre, radius), bites in tiles(outline):
            self.cells.append((*x, *y, *z, *origin, *a, *b, *c, *d, *centre, radius, prism.height, prism is not volume))
            for (u, v), r in bites:
                self._void(prism, Opening.round((u, v), r), (u - r, v - r, u + r, v + r), len(self.cells) - 1)
        for hole in prism.outline.openings:
            self._voids(prism, hole, first)

    def remove(self, volume: Prism | Ball) -> None:
        prism = _as_prism(volume)
        self._voids(prism, prism.outline, 0, prism is not volume)

    def _voids(self, prism: Prism, outline: Outline, first: int, is_ball: bool = False) -> None:
        (u, v, bulge), (s, t, back) = outline.corners[:2]
        if bulge == back == 1 and len(outline.corners) == 2 and not outline.openings:  # most voids are plain holes
            u, v, r = (u + s) / 2, (v + t) / 2, math.hypot(s - u, t - v) / 2
            self._void(prism, Opening.round((u, v), r), (u - r, v - r, u + r, v + r), first, is_ball)
        else:
            for opening in openings(outline):
                self._void(prism, opening, (*outline.bounds[0], *outline.bounds[1]), first)

    def _void(self, prism: Prism, opening: Opening, bounds: Sequence[float], first: int, is_ball: bool = False) -> None:
        (origin, x, y, z), (walls, (start, end), radius) = prism.frame, opening
        if walls:
            self.walls[len(self.voids)] = walls
        figures = *start, *end, *bounds, prism.height, radius, is_ball, first, len(self.cells)
        self.voids.append((*x, *y, *z, *origin, *figures))

    def as_cells(self) -> Cells:
        table = np.array(self.cells)
        centres, (radius, height, is_ball) = table[:, 20:22], table[:, 22:].T
        poses = _poses(table, np.column_stack([centres, height / 2]))
        return Cells(poses, table[:, 12:20].reshape(-1, 4, 2) - centres[:, None], height / 2, radius, is_ball > 0)

    def as_voids(self) -> tuple[Voids, Array]:
        table = np.array(self.voids).reshape(-1, 25)
        starts, ends = table[:, 12] + 1j * table[:, 13], table[:, 14] + 1j * table[:, 15]
        centres, turns = (starts + ends) / 2, np.exp(1j * np.angle(ends - starts))
        height, radius, is_ball = table[:, 20:23].T
        boxes = np.zeros((len(table), 2, 3))
        boxes[..., :2], boxes[:, 1, 2] = table[:, 16:20].reshape(-1, 2, 2), height
        boxes = moved_boxes(_poses(table, np.zeros((len(table), 3))), boxes)
        poses = _poses(table, np.column_stack([centres.real, centres.imag, is_ball * radius.clip(0, height)]))
        x, y, cosine, sine = poses[..., 0], poses[..., 1], turns.real[:, None], turns.imag[:, None]
        poses[..., 0], poses[..., 1] = x * cosine + y * sine, y * cosine - x * sine
        walls = np.zeros((len(table), MAX_WALLS, 4))
        for row, lines in self.walls.items():
            walls[row, : len(lines)] = [_wall(line, complex(centres[row]), complex(turns[row])) for line in lines]
        spines, cells = np.abs(ends - starts) / 2, table[:, 23:].astype(np.intp)
        return Voids(inverses(poses), walls, height, spines, radius, is_ball > 0, cells), boxes


def _poses(table: Array, origins: Array) -> Array:
    """The frames that start the rows, each moved to a point of its own."""
    poses = np.zeros((len(table), 4, 4))
    poses[:, :3], poses[:, 3, 3] = table[:, :12].reshape(-1, 4, 3).swapaxes(1, 2), 1
    poses[:, :3, 3] += np.einsum("nij,nj->ni", poses[:, :3, :3], origins)
    return poses


def _wall(line: Sequence[Any], centre: complex, turn: complex) -> tuple[float, float, float, float]:
    start, end = ((complex(*point) - centre) / turn for point in line)
    normal = (end - start) / abs(end - start) * -1j
    return normal.real, normal.imag, 0.0, (start / normal).real
