"""Where two parts bear on each other: found in their faces, or failing that taken from their features' labels."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from synth.assembly.model import Association, IntermediateModel
from synth.geometry.arrays import lengths
from synth.geometry.boxes import BoxTree, grown
from synth.geometry.frames import Array, Frame, Pose, Vector, inverse, moved
from synth.parts.features import Label, SemiConstraint
from synth.planning.surfaces import Cylinder, Surfaces, carried, hull_of, surfaces_of

GAP = 0.03
"""Faces closer than this touch."""

_LEAST_AREA = 0.2

Kind = Literal["plane", "sleeve", "label"]


class Contact(NamedTuple):
    """As one part feels it: at each point, the other pushes it along the normal."""

    kind: Kind
    points: Array
    normals: Array
    area: float
    own: Array
    """Points that bound the part's own face."""
    other: Array
    axis: Array | None = None

    def carried(self, pose: Pose) -> Contact:
        turn = pose[:3, :3].T
        points, own, other = (points @ turn + pose[:3, 3] for points in (self.points, self.own, self.other))
        axis = None if self.axis is None else self.axis @ turn
        return Contact(self.kind, points, self.normals @ turn, self.area, own, other, axis)

    @property
    def is_outside(self) -> bool:
        """For a sleeve, whether the part is the one with the hole."""
        return bool((self.points[0] - self.own[0]) @ self.normals[0] > 0)

    def reversed(self) -> Contact:
        return self._replace(normals=-self.normals, own=self.other, other=self.own)


class Contacts:
    """Each distinct arrangement of two is examined once."""

    def __init__(self, model: IntermediateModel, boxes: Array) -> None:
        self._instances = model.instances
        self._arrangements: dict[tuple[str, str, bytes], list[Contact]] = {}
        self._pairs: dict[tuple[int, int], list[Contact]] = {}
        self.associations: dict[tuple[int, int], list[Association]] = defaultdict(list)
        self.neighbours: dict[int, set[int]] = defaultdict(set)
        """The instances that each is connected to or may touch."""
        for association in model.associations:
            # A host does not list the agents on it: they are gone whenever it moves.
            for one, other in (association.ends[::-1], association.ends)[: 1 if association.is_agent else 2]:
                self.associations[one, other].append(association)
                self.neighbours[one].add(other)
        agents = [agent for fastening in model.fastenings for agent in fastening.agents]
        parts = np.setdiff1d(np.arange(len(boxes)), agents)
        for one, other in parts[np.array(BoxTree(boxes[parts]).overlapping(grown(boxes[parts], GAP)))].T.tolist():
            if one != other:
                self.neighbours[one].add(other)

    def surfaces(self, instance: int) -> Surfaces:
        return surfaces_of(self._instances[instance].part)

    def between(self, own: int, other: int) -> list[Contact]:
        """In the root's frame, as `own` feels them."""
        if (own, other) not in self._pairs:
            if own > other:
                self._pairs[own, other] = [contact.reversed() for contact in self.between(other, own)]
            else:
                self._pairs[own, other] = self._touching(own, other) or list(self._labelled(own, other))
        return self._pairs[own, other]

    def _touching(self, own: int, other: int) -> list[Contact]:
        first, second = self._instances[own], self._instances[other]
        pose = inverse(first.pose) @ second.pose
        key = first.part.digest, second.part.digest, (pose.round(5) + 0.0).tobytes()
        if key not in self._arrangements:
            faces = self.surfaces(own), self.surfaces(other)
            self._arrangements[key] = [
                *_planes(*faces, pose),
                *_sleeves(*faces, pose),
                *(contact.reversed().carried(pose) for contact in _sleeves(*faces[::-1], inverse(pose))),
            ]
        return [contact.carried(first.pose) for contact in self._arrangements[key]]

    def _labelled(self, own: int, other: int) -> Iterator[Contact]:
        """Rolling contacts have no area, and a skeleton feature may have no faces at all."""
        for association in self.associations.get((own, other), ()):
            poses = [Frame.of(self._instances[end].pose) for end in association.ends]
            halves = [
                (constraint.first.carried(poses[0]), constraint.second.carried(poses[1]))
                for constraint in association.mate.constraints
                if constraint.first.label in (Label.COPLANAR, Label.TANGENT)
            ]
            for pair in halves[:1]:
                mine, theirs = pair if association.ends[0] == own else pair[::-1]
                if theirs.radius and not mine.radius:
                    yield self._bearing(other, theirs, mine).reversed()
                else:
                    yield self._bearing(own, mine, theirs)

    def _bearing(self, instance: int, own: SemiConstraint, other: SemiConstraint) -> Contact:
        """On the points of a part that come nearest to the other's plane or cylinder."""
        normal = _between_axes(own, other) if other.radius else other.direction
        points = moved(self._instances[instance].pose, self.surfaces(instance).points)
        at = np.array([own.at - normal * (own.radius or 0.0)])
        if own.radius and (not other.radius or own.direction.cross(other.direction).length < 1e-6):
            along = (points - own.at) @ own.direction
            is_tread = np.abs(lengths(points - own.at - np.outer(along, own.direction)) - own.radius) < GAP
            if is_tread.any():
                at = at + np.outer([along[is_tread].min(), along[is_tread].max()], own.direction)
        return Contact("label", at, np.tile(normal, (len(at), 1)), 0.0, at, at)


def _between_axes(own: SemiConstraint, other: SemiConstraint) -> Vector:
    apart, across = own.at - other.at, own.direction.cross(other.direction)
    return (across * (across @ apart) if across.length > 1e-6 else apart.across(other.direction)).unit()


def _planes(own: Surfaces, other: Surfaces, pose: Pose) -> Iterator[Contact]:
    normals, centres = other.normals @ pose[:3, :3].T, moved(pose, other.centres)
    mine, theirs = np.nonzero(own.normals @ normals.T < -0.99999)
    apart = centres[theirs] - own.centres[mine]
    surest = np.where((own.areas[mine] > other.areas[theirs])[:, None], -own.normals[mine], normals[theirs])
    is_near = (np.abs((apart * surest).sum(1)) < GAP) & (lengths(apart) < own.radii[mine] + other.radii[theirs])
    for one, two, normal in zip(mine[is_near], theirs[is_near], surest[is_near], strict=True):
        flat, facing = own.flats[one], other.flats[two]
        if flat.area < facing.area:  # the larger face, which may have thousands of holes, stays where it is
            plane, regions = pose @ facing.pose, (facing.region, flat.region)
            into = inverse(plane) @ flat.pose
        else:
            plane, regions = flat.pose, (flat.region, facing.region)
            into = inverse(plane) @ pose @ facing.pose
        shared = regions[0].intersection(carried(regions[1], into))
        least = min(_LEAST_AREA, flat.area / 2, facing.area / 2)
        if shared.area > max(least, 0.005 * shared.length) and len(hull := hull_of(shared, plane)):
            pushes = np.tile(normal, (len(hull), 1))
            yield Contact("plane", hull, pushes, shared.area, flat.corners, moved(pose, facing.corners))


def _sleeves(own: Surfaces, other: Surfaces, pose: Pose) -> Iterator[Contact]:
    """The other part's shafts in this one's holes."""
    shafts = [cylinder for cylinder in other.cylinders if not cylinder.is_hole]
    holes = [cylinder for cylinder in own.cylinders if cylinder.is_hole] if shafts else []
    if not holes:
        return
    ends = moved(pose, [(shaft.foot, shaft.foot + shaft.axis * shaft.length) for shaft in shafts])
    radii = np.array([shaft.radius for shaft in shafts])
    for hole in holes:
        along = (ends - hole.foot) @ hole.axis
        offside = lengths(ends - hole.foot - along[..., None] * hole.axis).max(1)
        low, high = along.min(1).clip(0), along.max(1).clip(max=hole.length)
        play = 0.6 + 0.15 * hole.radius
        fits = np.flatnonzero((offside < play) & (np.abs(radii - hole.radius) < play) & (high - low > GAP))
        if len(fits):
            yield _sleeve(hole, low[fits].min(), high[fits].max(), ends[fits].reshape(-1, 3))


def _sleeve(hole: Cylinder, low: float, high: float, shaft: Array) -> Contact:
    rays = np.unique(hole.rays.round(3), axis=0)
    rays -= np.outer(rays @ hole.axis, hole.axis)
    rays /= lengths(rays)[:, None]
    angles = np.sort(np.arctan2(np.cross(rays[0], rays) @ hole.axis, rays @ rays[0]))
    gaps = np.diff(angles, append=angles[0] + 2 * np.pi)
    sweep = 2 * np.pi - (gaps.max() if gaps.max() > 1.5 * np.median(gaps) else 0.0)
    points = np.concatenate([hole.foot + hole.axis * level + rays * hole.radius for level in (low, high)])
    ends = hole.foot + np.outer([0, hole.length], hole.axis)
    area = float(sweep * hole.radius * (high - low))
    return Contact("sleeve", points, np.tile(rays, (2, 1)), area, ends, shaft, hole.axis)
