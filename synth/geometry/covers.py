"""A solid as convex cells, less convex voids, that hold all its material and little or nothing else."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from synth.geometry.arrays import inverses
from synth.geometry.boxes import BoxTree, Indices, enclosing, moved_boxes
from synth.geometry.cells import Cells, Voids
from synth.geometry.convex_figures import MAX_WALLS, is_one_opening, openings, tiles
from synth.geometry.frames import Array, Frame, Vector
from synth.geometry.outlines import Outline, Point, circle
from synth.geometry.volumes import Ball, Opaque, Operation, Prism


@dataclass(frozen=True, eq=False)
class Cover:
    is_exact: bool
    """Whether its operations make the solid itself, and not just something around it."""
    cells: Cells
    voids: Voids
    void_boxes: Array

    @classmethod
    def of(cls, operations: Sequence[Operation], is_exact: bool = True) -> Cover:
        """From prisms and balls only."""
        rows = _Rows()
        for adds, volume in operations:
            assert not isinstance(volume, Opaque)
            (rows.add if adds else rows.remove)(volume)
        return cls(is_exact, rows.as_cells(), *rows.as_voids())


class Covers:
    """The covers of several solids in one table, so that one array operation serves all their arrangements."""

    def __init__(self, covers: Sequence[Cover]) -> None:
        self.is_exact = np.array([cover.is_exact for cover in covers])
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
        self.void_boxes = np.concatenate([cover.void_boxes for cover in covers])
        self._void_tree = BoxTree(self.void_boxes, owners)

    def voids_near(self, cells: Indices, boxes: Array) -> tuple[Indices, Indices]:
        """Each pair of a row and a void that is taken from that row's cell, near that row's box."""
        rows, found = self._void_tree.overlapping(boxes, self.owners[cells])
        starts, ends = self.voids.cells[found].T
        applies = (starts <= cells[rows]) & (cells[rows] < ends)
        return rows[applies], found[applies]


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
            for bite in bites:
                self._hole(prism, *bite, len(self.cells) - 1)
        for hole in prism.outline.openings:
            self._take(prism, hole, first)

    def remove(self, volume: Prism | Ball) -> None:
        if isinstance(volume, Ball):
            self._hole(_as_prism(volume), (0.0, 0.0), volume.radius, 0, is_ball=True)
        else:
            self._take(volume, volume.outline, 0)

    def _take(self, prism: Prism, outline: Outline, first: int) -> None:
        """Voids in the cells from `first` on."""
        if outline.circle and not outline.openings:
            self._hole(prism, *outline.circle, first)
            return
        (origin, x, y, z), (low, high), is_whole = prism.frame, outline.bounds, is_one_opening(outline)
        for walls, (start, end), radius in openings(outline):
            self.walls[len(self.voids)] = walls
            figures = *start, *end, *low, *high, prism.height, radius, False, is_whole
            self.voids.append((*x, *y, *z, *origin, *figures, first, len(self.cells)))

    def _hole(self, prism: Prism, centre: Point, radius: float, first: int, is_ball: bool = False) -> None:
        (origin, x, y, z), (u, v) = prism.frame, centre
        figures = u, v, u, v, u - radius, v - radius, u + radius, v + radius, prism.height, radius, is_ball, True
        self.voids.append((*x, *y, *z, *origin, *figures, first, len(self.cells)))

    def as_cells(self) -> Cells:
        table = np.array(self.cells)
        centres, (radius, height, is_ball) = table[:, 20:22], table[:, 22:].T
        poses = _poses(table, np.column_stack([centres, height / 2]))
        return Cells(poses, table[:, 12:20].reshape(-1, 4, 2) - centres[:, None], height / 2, radius, is_ball > 0)

    def as_voids(self) -> tuple[Voids, Array]:
        table = np.array(self.voids).reshape(-1, 26)
        starts, ends = table[:, 12] + 1j * table[:, 13], table[:, 14] + 1j * table[:, 15]
        centres, turns = (starts + ends) / 2, np.exp(1j * np.angle(ends - starts))
        height, radius, is_ball, is_whole = table[:, 20:24].T
        boxes = np.zeros((len(table), 2, 3))
        boxes[..., :2], boxes[:, 1, 2] = table[:, 16:20].reshape(-1, 2, 2), height
        boxes = moved_boxes(_poses(table, np.zeros((len(table), 3))), boxes)
        poses = _poses(table, np.column_stack([centres.real, centres.imag, is_ball * radius.clip(0, height)]))
        x, y, cosine, sine = poses[..., 0], poses[..., 1], turns.real[:, None], turns.imag[:, None]
        poses[..., 0], poses[..., 1] = x * cosine + y * sine, y * cosine - x * sine
        walls = np.zeros((len(table), MAX_WALLS, 4))
        for row, lines in self.walls.items():
            for index, line in enumerate(lines):
                walls[row, index] = _wall(line, complex(centres[row]), complex(turns[row]))
        spines, cells = np.abs(ends - starts) / 2, table[:, 24:].astype(np.intp)
        return Voids(inverses(poses), walls, height, spines, radius, is_ball > 0, is_whole > 0, cells), boxes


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
