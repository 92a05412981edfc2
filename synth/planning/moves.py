"""A bench's fittings as the moves of the document, for the bench that was planned or for a copy of it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from synth.assembly.model import spelled
from synth.geometry.frames import Array, Vector, moved
from synth.planning import document
from synth.planning.contacts import Kind
from synth.planning.document import Triple
from synth.planning.handling import Grip, Handling
from synth.planning.kits import Unit
from synth.planning.operations import Fitting
from synth.planning.paths import Component, Load, Path
from synth.planning.sets import Bits
from synth.planning.site import Site
from synth.planning.statics import Movement
from synth.planning.surfaces import Flat


@dataclass(frozen=True, eq=False)
class Copy:
    """Carries the instances of a planned sub-assembly to those of a like one, which lies `shift` away."""

    site: Site
    instances: Mapping[int, int]
    shift: Array
    depth: int
    """How many levels further down the tree it is."""

    def name(self, instance: int) -> str:
        return self.site.model.instances[self.instances[instance]].name

    def names(self, instances: Iterable[int]) -> list[str]:
        return [self.name(instance) for instance in instances]

    def title(self, unit: Unit) -> str:
        path = self.site.model.instances[self.instances[unit.members[0]]].path
        if not unit.is_improvised:
            return spelled(path[: unit.depth + self.depth])
        inner = (self.title(one).split("/", unit.depth + self.depth)[-1] for one in unit.units)
        return spelled((*path[: unit.depth + self.depth], f"({' + '.join(inner)})"))

    def point(self, point: Array | Vector) -> Triple:
        return triple(self.shift + point, 3)

    def moves(self, fitting: Fitting, handling: Handling | None, present: Bits) -> Iterator[document.Move]:
        operation = fitting.operation
        tools = {
            need.instance: way and way.subject for need, way in zip(operation.tightenings, fitting.tools, strict=True)
        }
        for number, (load, way) in enumerate(zip(operation.loads, fitting.paths, strict=True)):
            path, last = way.subject, load.instances[-1]
            move = document.Move(
                name=self.title(operation.units[number]) if operation.units else self.name(last),
                instances=self.names(load.instances),
                path=waypoints(path),
                fine_motion=_fine_motion(load, path, present, last in tools),
                tool=tools.get(last) or None,
            )
            if path.turn:
                point, axis, degrees = path.turn
                move.turn = document.Turn(point=self.point(point), direction=triple(axis), degrees=degrees)
            if isinstance(load, Component):
                move.connection = self._engagement(load, present)
            move.handling = self._handling(handling) if handling else None
            yield move

    def hold(self, unit: Unit, movement: Movement, until: int | None) -> document.Hold:
        axis = document.Axis(point=self.point(movement.point), direction=triple(movement.direction, 4))
        return document.Hold(component=self.title(unit), motion=movement.kind, axis=axis, until=until)

    def _engagement(self, load: Component, present: Bits) -> document.Engagement:
        engagement = load.engagement(present)
        areas: dict[tuple[int, int, Kind], float] = {}
        for own, other, contact in engagement.contacts:
            areas[own, other, contact.kind] = areas.get((own, other, contact.kind), 0.0) + contact.area
        return document.Engagement(
            freedom=[triple(edge, 4) for edge in engagement.cone.edges],
            contacts=[
                document.ContactArea(between=(self.name(own), self.name(other)), kind=kind, area=round(area, 1))
                for (own, other, kind), area in areas.items()
            ],
            tipping_axes=[
                document.Axis(point=self.point(start), direction=triple((end - start) / np.linalg.norm(end - start), 4))
                for start, end in engagement.tipping_axes()
            ],
        )

    def _handling(self, handling: Handling) -> document.Handling:
        instances = handling.load.instances
        return document.Handling(
            mass=round(handling.mass, 3),
            centre=self.point(self.site.centre(instances)),
            lifted_by=handling.lifter,
            feeding_face=self._face(instances[0], handling.feeding) if handling.feeding else None,
            fixture_face=self._face(*handling.fixture) if handling.fixture else None,
            grips=[self._grip(grip) for grip in handling.grips if grip],
        )

    def _face(self, instance: int, flat: Flat) -> document.Face:
        pose = self.site.poses[instance]
        centre, normal = self.point(moved(pose, flat.centre)), triple(pose[:3, :3] @ flat.normal, 4)
        return document.Face(instance=self.name(instance), centre=centre, normal=normal, area=round(flat.area, 1))

    def _grip(self, grip: Grip) -> document.Grip:
        domain = grip.place.domain
        pads = [grip.place.pad, *([grip.place.pad - domain.face.frame.z * domain.width] if domain.width else [])]
        return document.Grip(
            gripper=grip.gripper.name,
            instance=self.name(grip.instance),
            form=domain.face.form,
            pads=[self.point(pad) for pad in moved(self.site.poses[grip.instance], pads)],
            width=domain.width and round(domain.width, 3),
            rank=round(grip.rank, 3),
        )


def triple(vector: Array | Vector, decimals: int = 9) -> Triple:
    x, y, z = (np.round(vector, decimals) + 0.0).tolist()
    return x, y, z


def waypoints(path: Path) -> list[Triple]:
    """From outside to zero. The last but one is the insertion position."""
    offsets = list(path.offsets)
    if path.depth < np.linalg.norm(offsets[1]) - 1e-3:
        offsets.insert(1, np.array(path.direction * path.depth))
    return [triple(offset, 6) for offset in reversed(offsets)]


def _fine_motion(load: Load, path: Path, present: Bits, is_tightened: bool) -> str:
    if is_tightened or not isinstance(load, Component):
        return "screw"
    return load.engagement(present).strategy(np.array(path.direction))
