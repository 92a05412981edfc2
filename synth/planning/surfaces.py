"""A part's flat and round faces, read from its mesh, so that bought-in parts in any frame are like all others."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, cast
from weakref import WeakKeyDictionary

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from shapely.geometry.base import BaseGeometry

from synth.export.scene import mesh_of
from synth.geometry.arrays import lengths
from synth.geometry.boxes import Indices
from synth.geometry.frames import Array, Frame, Pose, Vector, inverse, moved
from synth.geometry.mesh import Mesh
from synth.parts.part import Part

Region = BaseGeometry
"""An area of a plane."""

SAG = 0.25
"""How far a mesh may leave a curved face."""

_MOST_INNER = 100
_ROUND = 3e-7  # of the largest coordinate: a mesh's points have single precision
_surfaces: WeakKeyDictionary[Part, Surfaces] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Flat:
    number: int
    centre: Array
    normal: Array
    area: float
    points: Array
    """Those of the whole part."""
    triangles: Indices

    @cached_property
    def pose(self) -> Pose:
        """With Z along the normal and X along the longest edge."""
        steps = self._edges[:, 1] - self._edges[:, 0]
        return Frame.along(
            Vector.of(self.centre), Vector.of(self.normal), Vector.of(steps[lengths(steps).argmax()])
        ).pose

    @cached_property
    def region(self) -> Region:
        """In the plane of `pose`."""
        lines = shapely.linestrings(moved(inverse(self.pose), self._edges)[..., :2].round(6))
        return cast(Region, shapely.make_valid(shapely.build_area(shapely.multilinestrings(np.asarray(lines)))))

    @cached_property
    def corners(self) -> Array:
        """Of its convex hull."""
        return hull_of(shapely.MultiPoint(moved(inverse(self.pose), self._edges[:, 0])[:, :2]), self.pose)

    @cached_property
    def _edges(self) -> Array:
        starts, ends = self.triangles.ravel(), self.triangles[:, [1, 2, 0]].ravel()
        sides = list(zip(starts.tolist(), ends.tolist(), strict=True))
        known = set(sides)
        return self.points[np.array([side for side in sides if side[::-1] not in known])]


class Cylinder(NamedTuple):
    """All or part of one. It runs from `foot` along `axis`."""

    number: int
    foot: Array
    axis: Array
    length: float
    radius: float
    is_hole: bool
    rays: Array
    """Unit vectors from the axis to points of the face, which show how far round it goes."""


class Surfaces:
    def __init__(self, mesh: Mesh) -> None:
        self.points, self._triangles = mesh.points.astype(float), mesh.triangles.astype(np.intp)
        self.corners = corners = self.points[self._triangles]
        self._crossed = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2
        bounds = np.flatnonzero(np.diff(mesh.faces, prepend=-1, append=-1))
        starts, counts, sizes = bounds[:-1], np.diff(bounds), lengths(self._crossed)
        self._spans = [slice(*span) for span in pairwise(bounds)]
        areas, sums = np.add.reduceat(sizes, starts).clip(1e-12), np.add.reduceat(self._crossed, starts)
        centres = np.add.reduceat(corners.mean(1) * sizes[:, None], starts) / areas[:, None]
        is_flat = lengths(sums) > 0.99999 * areas
        self._curved = np.flatnonzero(~is_flat).tolist()
        self.is_curved = np.repeat(~is_flat, counts)
        """For each triangle."""
        self.normals, self.centres, self.areas = (sums / areas[:, None])[is_flat], centres[is_flat], areas[is_flat]
        reaches = lengths(corners - np.repeat(centres, counts, 0)[:, None]).max(1)
        self.radii = np.maximum.reduceat(reaches, starts)[is_flat]
        """How far each flat reaches from its centre."""
        rows = zip(np.flatnonzero(is_flat).tolist(), self.centres, self.normals, self.areas.tolist(), strict=True)
        self.flats = [Flat(*row, self.points, self._triangles[self._spans[row[0]]]) for row in rows]

    @cached_property
    def cylinders(self) -> list[Cylinder]:
        return [cylinder for number in self._curved if (cylinder := self._cylinder(number))]

    def _cylinder(self, number: int) -> Cylinder | None:
        triangles, crossed = self._triangles[self._spans[number]], self._crossed[self._spans[number]]
        spreads, axes = np.linalg.eigh(crossed.T @ (crossed / lengths(crossed).clip(1e-12)[:, None]))
        if spreads[0] > 0.01 * spreads[1] or spreads[1] < 1e-6 * spreads[2]:
            return None
        points = self.points[np.unique(triangles)]
        axes = _trued(points, axes)
        local = (points - points[0]) @ axes
        across = local[:, 1:]
        centre = _circle_centre(across)
        radii = lengths(across - centre)
        if np.ptp(radii) > 0.02 * radii[0]:
            return None
        foot = points[0] + axes @ [local[:, 0].min(), *centre]
        is_hole = ((self.points[triangles[:, 0]] - foot) * crossed).sum() < 0
        rays = (across - centre) / radii[:, None] @ axes[:, 1:].T
        return Cylinder(number, foot, axes[:, 0], float(np.ptp(local[:, 0])), float(radii.mean()), bool(is_hole), rays)

    def seals(self, point: Array) -> bool:
        """Whether a point lies in one of its cavities."""
        return any(winding(shell - point) < -0.5 for shell in self.cavities)

    @cached_property
    def cavities(self) -> list[Array]:
        """The triangles of each closed shell that faces inwards."""
        welded = np.unique((self.points.round(3) + 0.0).view("V24").ravel(), return_inverse=True)[1]
        triangles = welded[self._triangles]
        sides = triangles.ravel(), triangles[:, [1, 2, 0]].ravel()
        count, shells = connected_components(coo_array((np.ones(triangles.size), sides), (triangles.max() + 1,) * 2))
        shells, corners = shells[triangles[:, 0]], self.corners
        volumes = np.bincount(shells, ((corners[:, 0] - self.points.mean(0)) * self._crossed).sum(1), count)
        return [corners[shells == shell] for shell in np.flatnonzero(volumes < 0)] if count > 1 else []

    @cached_property
    def inner_points(self) -> Array:
        """Points that are further inside than the mesh can err: under the middles and corners of large triangles."""
        sizes, sides = lengths(self._crossed), lengths(self.corners[:, [2, 0, 1]] - self.corners[:, [1, 2, 0]])
        radii = 2 * sizes / sides.sum(1).clip(1e-12)
        chosen = np.argsort(-sizes, kind="stable")[:_MOST_INNER]
        chosen = chosen[radii[chosen] > 2 * SAG]
        corners, sides, normals = self.corners[chosen], sides[chosen], self._crossed[chosen] / sizes[chosen, None]
        centres = (corners * sides[..., None]).sum(1, keepdims=True) / sides.sum(1)[:, None, None]
        insets = centres + (corners - centres) * (1 - 2 * SAG / radii[chosen, None, None])
        points = (np.concatenate([centres, insets], 1) - normals[:, None] * 1.5 * SAG).reshape(-1, 3)
        is_inside = [winding(self.corners - point) > 0.9 for point in centres[:, 0] - normals * 3 * SAG]
        return points[np.repeat(is_inside, 4).astype(bool)]

    @property
    def inner_point(self) -> Array:
        """Just under the middle of the largest triangle, which even the thinnest part has."""
        largest = lengths(self._crossed).argmax()
        return self.corners[largest].mean(0) - 0.05 * self._crossed[largest] / np.linalg.norm(self._crossed[largest])


def _circle_centre(points: Array) -> Array:
    figures = np.column_stack([2 * points, np.ones(len(points))])
    return np.asarray(np.linalg.lstsq(figures, (points**2).sum(1))[0][:2], float)


def _trued(points: Array, axes: Array) -> Array:
    """Axes, as columns, turned so that the points are all equally far from the first; unchanged if they cannot be.

    Where a cylinder ends on a slant its triangles lean, and so does an axis found from them. Its points do not.
    """
    turned = axes
    for _ in range(4):
        local = (points - points[0]) @ turned
        offsets = local[:, 1:] - _circle_centre(local[:, 1:])
        radii = lengths(offsets).clip(1e-12)
        if np.ptp(radii) < _ROUND * np.abs(points).max():
            return turned
        rays = offsets / radii[:, None]
        lean = np.linalg.lstsq(np.column_stack([rays * local[:, :1], rays, np.ones(len(rays))]), radii)[0][:2]
        turned = np.linalg.qr(np.column_stack([turned @ [1, *lean], turned[:, 1:]]))[0]
    return axes


def surfaces_of(part: Part) -> Surfaces:
    if part not in _surfaces:
        _surfaces[part] = Surfaces(mesh_of(part))
    return _surfaces[part]


def winding(corners: Array) -> float:
    """How often triangles wrap the origin, by their solid angles: −1 within a shell that faces inwards."""
    a, b, c = (corners / lengths(corners).clip(1e-12)[..., None]).swapaxes(0, 1)
    spans = 1 + (a * b + b * c + c * a).sum(1)
    return float(np.arctan2((a * np.cross(b, c)).sum(1), spans).sum() / (2 * np.pi))


def carried(region: Region, pose: Pose) -> Region:
    """A region of one XY plane in the coordinates of a parallel one."""
    return shapely.transform(region, lambda points: points @ pose[:2, :2].T + pose[:2, 3])


def hull_of(region: Region, pose: Pose) -> Array:
    """The corners of a region's convex hull, in order and in space."""
    hull = shapely.simplify(region.convex_hull, 0.01)
    points = shapely.get_coordinates(hull)[: -1 if hull.area else None]
    return points @ pose[:3, :2].T + pose[:3, 3]
