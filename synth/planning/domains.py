"""Where fingers can go on a part by itself: the opposed faces of its form features, and places on them."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np
import shapely

from synth.geometry.frames import Frame, Vector, Z, inverse
from synth.geometry.outlines import Outline, Point
from synth.geometry.volumes import Ball, Prism
from synth.parts.part import Part
from synth.planning.settings import Finger, Gripper
from synth.planning.surfaces import Region, Surfaces, carried, surfaces_of

_MOST_FACES = 12  # of one form feature, the largest
_MOST_EDGES = 6
_FINGERTIP = 4.0  # half of what the shallowest pinch needs
_STRIP = 16.0  # how much of a round face is taken to lie under a flat finger


@dataclass(frozen=True, eq=False)
class Patch:
    """A face in the XY plane of a frame whose Z points out of the material."""

    form: str
    frame: Frame
    region: Region
    breadth: float
    is_round: bool = False


@dataclass(frozen=True, eq=False)
class FingerDomain:
    """The area that a finger can use on one face, with the opposite face `width` behind it, if there is one."""

    face: Patch
    region: Region
    width: float | None

    def places(self, finger: Finger, target: Vector, by_tips: bool) -> Iterator[Place]:
        """Fingers reach in over an edge, and a cup sits wherever it fits: each as near to `target` as it can."""
        u, v, _ = self.face.frame.local(target)
        pads = self._pinches(finger, complex(u, v), by_tips) if self.width else self._cups(finger, (u, v))
        for pad, outward, reach in pads:
            frame = self.face.frame
            yield Place(self, frame.point(pad.real, pad.imag), frame.direction(outward.real, outward.imag), reach)

    def _pinches(self, finger: Finger, target: complex, by_tips: bool) -> Iterator[tuple[complex, complex, float]]:
        for start, end, depth in self._edges:
            length, along = round(abs(end - start), 4), (end - start) / abs(end - start)
            margin, full = min(finger.width, length / 2), min(0.7 * finger.length, depth) / 2
            full = min(full, _FINGERTIP) if by_tips else full
            nearest, shifts = ((target - start) / along).real, (0, length / 5, -length / 5)
            options = [(shift, full) for shift in shifts[: 3 if length > 6 * finger.width else 1]]
            for shift, reach in options + [(0, _FINGERTIP)] * (length < finger.width and full > _FINGERTIP):
                pad = start + along * (min(max(nearest + shift, margin), length - margin) + 1j * reach)
                if shapely.contains_xy(self.region, pad.real, pad.imag):
                    yield pad, along * -1j, reach

    def _cups(self, finger: Finger, target: Point) -> Iterator[tuple[complex, complex, float]]:
        room = self.region.buffer(-max(finger.width, finger.length) / 2, quad_segs=2)
        if not room.is_empty:
            (u0, v0, u1, v1), (u, v) = room.bounds, target
            for du, dv in ((0, 0), (0.25, 0), (-0.25, 0), (0, 0.25), (0, -0.25), (0.45, 0.45), (-0.45, -0.45)):
                line = shapely.shortest_line(room, shapely.Point(u + du * (u1 - u0), v + dv * (v1 - v0)))
                yield complex(*line.coords[0]), 1 + 0j, finger.length / 2

    @cached_property
    def _edges(self) -> list[tuple[complex, complex, float]]:
        """The longest of the outer boundary, anticlockwise, each with how far the region reaches behind it."""
        piece = max(shapely.get_parts(self.region), key=lambda piece: piece.area)
        corners = [complex(*point) for point in shapely.get_coordinates(piece.exterior.simplify(0.05)).tolist()]
        corners = corners if piece.exterior.is_ccw else corners[::-1]
        edges = sorted(pairwise(corners), key=lambda edge: -abs(edge[1] - edge[0]))[:_MOST_EDGES]
        return [(a, b, max(((c - a) / (b - a)).imag for c in corners) * abs(b - a)) for a, b in edges if a != b]


class Place(NamedTuple):
    domain: FingerDomain
    pad: Vector
    outward: Vector
    """From the fingertip towards the hand."""
    reach: float
    """From the middle of the pad to the tip."""

    @property
    def middle(self) -> Vector:
        """Between the pads."""
        return self.pad - self.domain.face.frame.z * ((self.domain.width or 0) / 2)

    @property
    def fingers(self) -> list[Frame]:
        tip, normal = self.pad - self.outward * self.reach, self.domain.face.frame.z
        near = Frame.along(tip, normal, self.outward)
        return (
            [near, Frame.along(tip - normal * width, -normal, self.outward)] if (width := self.domain.width) else [near]
        )


def faces_by_form(part: Part) -> list[list[Patch]]:
    """A form feature knows its own faces. A part that has none counts as one feature, with the faces found on it."""
    if not part.is_opaque:
        cuts = [form.volume for form in part.forms if not form.adds and isinstance(form.volume, Prism)]
        return [list(_faces(form.name, form.volume, cuts)) for form in part.forms if form.adds and form.kind != "bend"]
    surfaces = surfaces_of(part)
    flats = sorted(surfaces.flats, key=lambda flat: -flat.area)[:_MOST_FACES]
    patches = [
        Patch(f"face {flat.number + 1}", Frame.of(flat.pose), flat.region, _breadth(flat.region)) for flat in flats
    ]
    shafts = sorted((c for c in surfaces.cylinders if not c.is_hole), key=lambda c: -c.length * c.radius)[:3]
    rounds = (
        _round(f"face {c.number + 1}", Frame.along(Vector.of(c.foot), Vector.of(c.axis)), c.radius, c.length)
        for c in shafts
    )
    return [patches or _extremes(surfaces), *map(list, rounds)]


def finger_domains(forms: Sequence[Sequence[Patch]], gripper: Gripper) -> Iterator[FingerDomain]:
    for faces in forms:
        if gripper.opening is None:
            flat = (face for face in faces if not face.is_round and face.breadth > gripper.finger.width)
            yield from (FingerDomain(face, face.region, None) for face in flat)
            continue
        wide = sorted((f for f in faces if f.breadth >= gripper.finger.width / 6), key=lambda face: -face.region.area)
        for face, back in combinations(wide[:_MOST_FACES], 2):
            width = round((face.frame.origin - back.frame.origin) @ face.frame.z, 3)
            if face.frame.z @ back.frame.z < -0.9999 and max(gripper.opening[0], 0.01) <= width <= gripper.opening[1]:
                region = face.region.intersection(carried(back.region, inverse(face.frame.pose) @ back.frame.pose))
                if region.area > gripper.finger.width**2 / 20:
                    yield FingerDomain(face, region, width)


def _faces(name: str, volume: object, cuts: Sequence[Prism]) -> Iterator[Patch]:
    if isinstance(volume, Ball):
        half = min(_STRIP, volume.radius) / 2
        yield from _round(name, Frame(volume.centre - Z * half), volume.radius, 2 * half)
    if not isinstance(volume, Prism):
        return
    frame, outline, height = volume.frame, volume.outline, volume.height
    region = _pierced(_polygon(outline), frame, (0, height), cuts)
    top, bottom = frame._replace(origin=frame.point(0, 0, height)), Frame(frame.origin, frame.x, -frame.y, -frame.z)
    yield Patch(name, top, region, breadth := _breadth(region))
    yield Patch(name, bottom, carried(region, np.diag([1.0, -1, -1, 1])), breadth)
    if outline.circle:
        centre, radius = outline.circle
        yield from _round(name, frame._replace(origin=frame.point(*centre)), radius, height)
    for side in outline.sides:
        if not side.bulge and min(length := math.dist(side.start, side.end), height) > 0.4:
            start = frame.point(*side.start)
            along = (frame.point(*side.end) - start).unit()
            wall = Frame(start, along, frame.z, along.cross(frame.z))
            yield Patch(name, wall, shapely.box(0, 0, length, height), min(length, height))


def _round(name: str, frame: Frame, radius: float, length: float) -> Iterator[Patch]:
    half = min(_STRIP / 2, radius)
    for normal in (frame.x, -frame.x, frame.y, -frame.y):
        tangent = Frame.along(frame.origin + normal * radius, normal, frame.z)
        yield Patch(name, tangent, shapely.box(0, -half, length, half), min(length, 2 * half), is_round=True)


def _extremes(surfaces: Surfaces) -> list[Patch]:
    """For a part with no flat face: where it is widest along its own axes, or its principal ones if it lies askew."""
    principal = np.linalg.eigh(np.cov(surfaces.points.T))[1].T
    axes = min(np.eye(3), principal, key=lambda axes: np.ptp(surfaces.points @ axes.T, axis=0).prod())
    low, high = (surfaces.points @ axes.T).min(0), (surfaces.points @ axes.T).max(0)
    centre, half = Vector.of((low + high) / 2 @ axes), min(_STRIP, *(high - low)) / 2
    x, y, z = map(Vector.of, axes)
    frames = (
        Frame.along(centre + axis * (sense * (size / 2 + 0.3)), axis * sense, across)
        for axis, across, size in zip((x, y, z), (y, z, x), (high - low).tolist(), strict=True)
        for sense in (1, -1)
    )
    return [Patch("body", frame, shapely.box(-half, -half, half, half), 2 * half, is_round=True) for frame in frames]


def _pierced(region: Region, frame: Frame, span: Point, cuts: Sequence[Prism]) -> Region:
    """Less the removals that are made square to it."""
    holes = []
    for cut in cuts:
        if abs(lean := cut.frame.z @ frame.z) > 0.9999:
            level = frame.local(cut.frame.origin).z
            if (
                max(level, level + lean * cut.height) > span[0] + 1e-6
                and min(level, level + lean * cut.height) < span[1] - 1e-6
            ):
                holes.append(carried(_polygon(cut.outline), inverse(frame.pose) @ cut.frame.pose))
    return region.difference(shapely.union_all(holes)) if holes else region


def _polygon(outline: Outline) -> Region:
    def corners(boundary: Outline) -> Iterator[Point]:
        for side in boundary.sides:
            yield side.start
            if side.bulge:
                centre, sweep = complex(*side.centre), 4 * math.atan(side.bulge)
                points = (centre + (complex(*side.start) - centre) * np.exp(1j * sweep * n / 4) for n in (1, 2, 3))
                yield from ((point.real, point.imag) for point in points)

    polygon = shapely.Polygon(list(corners(outline)), [list(corners(opening)) for opening in outline.openings])
    return polygon if polygon.is_valid else polygon.buffer(0)


def _breadth(region: Region) -> float:
    """The short side of the rectangle that has its area and its perimeter: what a thin section lacks."""
    half, area = shapely.convex_hull(region).length / 2, region.area
    return round((half - math.sqrt(max(half**2 - 4 * area, 0))) / 2, 2)
