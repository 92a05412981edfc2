"""Handling features: how a component is fed, fixtured, lifted and gripped."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from typing import NamedTuple

import numpy as np
import shapely

from synth.geometry.frames import Array, Frame, Vector, inverse, moved
from synth.parts.part import Part
from synth.planning.clearance import Probes
from synth.planning.domains import FingerDomain, Place, faces_by_form, finger_domains
from synth.planning.paths import Component, Path
from synth.planning.sets import Bits
from synth.planning.settings import ONE_PERSON, TWO_PEOPLE, Gripper
from synth.planning.site import Site
from synth.planning.surfaces import Flat, Region, surfaces_of
from synth.planning.ways import Way, choose

_MOST_PLACES = 36  # for each gripper, the best
_MOST_MEMBERS = 3  # of a sub-assembly, the heaviest
_ROUND_PENALTY = 0.2


class Grip(NamedTuple):
    gripper: Gripper
    instance: int
    place: Place
    """In the instance's frame."""
    rank: float
    """From 1, for flat faces at the best point, down towards 0."""


@dataclass(eq=False)
class Handling:
    load: Component
    path: Path
    present: Bits
    mass: float
    lifter: str | None
    feeding: Flat | None
    """The face that a part lies on until it is picked up."""
    fixture: tuple[int, Flat] | None
    grips: list[Grip | None] = field(default_factory=list)
    """One for each person."""


class Handler:
    def __init__(self, site: Site) -> None:
        self._site = site
        self._resting, self._places = cache(self._resting_faces), cache(self._places_on)
        self._faces, self._domains = cache(faces_by_form), cache(self._domains_of)

    def handling(self, load: Component, path: Path, present: Bits, is_base: bool) -> Handling:
        """Without its grips, which `grip` finds for many at once."""
        site = self._site
        mass, lifter = site.mass(load.instances), site.settings.lifter(site.mass(load.instances))
        feeding = self._feeding_face(load, present) if len(load.instances) == 1 else None
        fixture = self._fixture_face(load.instances) if is_base else None
        people = {ONE_PERSON: 1, TWO_PEOPLE: 2}.get(lifter or "", 0)
        return Handling(load, path, present, mass, lifter, feeding, fixture, [None] * people)

    def grip(self, handlings: Sequence[Handling]) -> None:
        """The best grip of the first gripper whose fingers clear the part and all else, through the fine motion.

        Where no full grip does, the fingertips may.
        """
        grippers = self._site.settings.grippers
        for gripper, by_tips in [*((g, False) for g in grippers), *((g, True) for g in grippers if g.opening)]:
            able = [one for one in handlings if one.mass <= gripper.max_mass * len(one.grips)]
            empty = [(one, hand) for one in able for hand, grip in enumerate(one.grips) if not grip]
            requests = [(self._ways(one, hand, gripper, by_tips), one.present) for one, hand in empty]
            for (one, hand), way in zip(empty, choose(handlings[0].load.obstacles, requests), strict=True):
                one.grips[hand] = way.subject if way else None

    def _part(self, instance: int) -> Part:
        return self._site.model.instances[instance].part

    def _ways(self, handling: Handling, hand: int, gripper: Gripper, by_tips: bool) -> list[Way[Grip]]:
        load, site = handling.load, self._site
        target, sizes = site.centre(load.instances), np.ptp(load.box, axis=0)
        if len(handling.grips) > 1:
            target[sizes.argmax()] += (0.35 if hand else -0.35) * sizes.max()
        grips = []
        for instance in sorted(load.instances, key=lambda instance: -site.masses[instance])[:_MOST_MEMBERS]:
            local, taken = (
                Vector.of(moved(inverse(site.poses[instance]), target).round(2)),
                self._taken(handling, instance),
            )
            for place, lever in self._places(self._part(instance), gripper, local, handling.feeding, by_tips):
                if not any(_covers(area, place) for area in taken):
                    rank = 1 / (
                        1 + 4 * lever / float(np.linalg.norm(sizes)) + _ROUND_PENALTY * place.domain.face.is_round
                    )
                    grips.append(Grip(gripper, instance, place, rank))
        grips.sort(key=lambda grip: -round(grip.rank, 6))
        return [Way(grip, partial(self._fingers, grip, handling.path), load.carried) for grip in grips[:_MOST_PLACES]]

    def _taken(self, handling: Handling, instance: int) -> list[tuple[Frame, Region]]:
        """The areas of an instance that are in contact or in the fixture, in its own frame."""
        back = inverse(self._site.poses[instance])
        areas: list[tuple[Frame, Region]] = []
        for own, _, contact in handling.load.engagement(handling.present).contacts:
            if own == instance and contact.kind == "plane":
                points = moved(back, contact.points)
                frame = Frame.along(Vector.of(points[0]), Vector.of(back[:3, :3] @ contact.normals[0]).unit())
                areas.append((frame, shapely.Polygon(moved(inverse(frame.pose), points)[:, :2])))
        if handling.fixture and handling.fixture[0] == instance:
            areas.append((Frame.of(handling.fixture[1].pose), handling.fixture[1].region))
        return areas

    def _fingers(self, grip: Grip, path: Path) -> Probes:
        site = self._site
        poses = site.poses[grip.instance] @ np.array([frame.pose for frame in grip.place.fingers])
        fingers = site.clearance.tool(site.tools.fingers[grip.gripper], poses)
        ends = np.array([(0, 0, 0), path.direction * path.depth])[: 1 if path.turn else 2]
        return fingers.along(np.zeros_like(ends), ends)

    def _domains_of(self, part: Part, gripper: Gripper) -> list[FingerDomain]:
        return list(finger_domains(self._faces(part), gripper))

    def _places_on(
        self, part: Part, gripper: Gripper, target: Vector, feeding: Flat | None, by_tips: bool
    ) -> list[tuple[Place, float]]:
        """The nearest to a point, with their distances, less those that need a finger under the part as it lies."""
        domains = self._domains(part, gripper)
        places = (place for domain in domains for place in domain.places(gripper.finger, target, by_tips))
        levers, found = {place: (place.middle - target).length for place in places}, []
        for place in sorted(levers, key=lambda place: round(levers[place], 6)):
            if not (feeding and min(_heights(place, gripper, feeding)) < -0.5):
                found.append((place, levers[place]))
                if len(found) == 2 * _MOST_PLACES:
                    break
        return found

    def _feeding_face(self, load: Component, present: Bits) -> Flat | None:
        """Of the faces that it can lie on, one that it will bear on too, since no finger can go there anyway."""
        (instance,), contacts = load.instances, load.engagement(present).contacts
        pushes = sum((c.area * c.normals[0] for *_, c in contacts if c.kind == "plane"), np.array([0, 0, 1e-3]))
        down = -pushes @ self._site.poses[instance, :3, :3] / max(float(np.linalg.norm(pushes)), 1e-9)
        return max(self._resting(self._part(instance)), key=lambda flat: round(flat.normal @ down, 2), default=None)

    def _resting_faces(self, part: Part) -> list[Flat]:
        """The faces on which a part lies without toppling, and with its centre of mass nearly as low as it gets."""
        surfaces, heights = surfaces_of(part), {}
        for flat in sorted(surfaces.flats, key=lambda flat: -round(flat.area, 1))[:8]:
            if (surfaces.points @ flat.normal).max() < flat.centre @ flat.normal + 0.05:
                points, centre = (moved(inverse(flat.pose), some) for some in (surfaces.points, part.solid.centroid))
                if shapely.contains_xy(shapely.MultiPoint(points[points[:, 2] > -0.05, :2]).convex_hull, *centre[:2]):
                    heights[flat] = -centre[2]
        return [flat for flat, height in heights.items() if height < 2 * min(heights.values()) + 10]

    def _fixture_face(self, instances: Sequence[int]) -> tuple[int, Flat] | None:
        """The largest of the lowest faces that look down, else the largest face of the heaviest part."""
        site = self._site
        level = site.box(instances)[0, 2] + 0.1
        lowest = [instance for instance in instances if site.clearance.boxes[instance, 0, 2] < level]
        downward = [(i, flat) for i, flat in self._flats(lowest) if _is_underside(site.poses[i], flat, level)]
        heaviest = max(instances, key=lambda instance: site.masses[instance])
        return max(downward or self._flats([heaviest]), key=lambda face: round(face[1].area, 1), default=None)

    def _flats(self, instances: Sequence[int]) -> list[tuple[int, Flat]]:
        return [(instance, flat) for instance in instances for flat in self._site.contacts.surfaces(instance).flats]


def _is_underside(pose: Array, flat: Flat, level: float) -> bool:
    return bool(pose[2, :3] @ flat.normal < -0.999 and moved(pose, flat.centre)[2] < level)


def _covers(area: tuple[Frame, Region], place: Place) -> bool:
    (frame, region), normal = area, place.domain.face.frame.z
    if abs(normal @ frame.z) < 0.999:
        return False
    pads = (frame.local(place.pad - normal * depth) for depth in {0.0, place.domain.width or 0.0})
    return any(abs(w) < 0.1 and shapely.intersects_xy(region, u, v) for u, v, w in pads)


def _heights(place: Place, gripper: Gripper, feeding: Flat) -> Iterator[float]:
    """Of each finger's lowest corner, above the tray."""
    finger, up, floor = gripper.finger, -Vector.of(feeding.normal), Vector.of(feeding.centre)
    for origin, x, y, z in place.fingers:
        drops = min(x @ up * finger.length, 0) + min(z @ up * finger.thickness, 0) - abs(y @ up) * finger.width / 2
        yield (origin - floor) @ up + drops
