"""What a part's connections to a partial assembly say about how it gets there."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import shapely

from synth.assembly.model import Association, IntermediateModel
from synth.geometry.arrays import lengths
from synth.geometry.frames import Array, Frame, Vector, inverse, moved
from synth.parts.features import Label
from synth.planning.cones import SLANT, Cone, distinct
from synth.planning.contacts import GAP, Contact, Contacts
from synth.planning.surfaces import hull_of

STAND_OFF = 1.0
"""How far clear of its mates a part is at its insertion position."""


@dataclass(frozen=True, eq=False)
class Engagement:
    """Of one part or sub-assembly with everything in place, in the root's frame."""

    model: IntermediateModel
    contacts: Sequence[tuple[int, int, Contact]]
    """With its own instance and the other."""
    associations: Sequence[tuple[int, Association]]
    """With the side that it is on."""

    @classmethod
    def of(cls, model: IntermediateModel, contacts: Contacts, pairs: Iterable[tuple[int, int]]) -> Engagement:
        pairs = list(pairs)
        return cls(
            model,
            [(*pair, contact) for pair in pairs for contact in contacts.between(*pair)],
            [(a.ends.index(pair[0]), a) for pair in pairs for a in contacts.associations.get(pair, ())],
        )

    @cached_property
    def cone(self) -> Cone:
        return Cone.of(contact.normals for *_, contact in self.contacts)

    @cached_property
    def solid_cone(self) -> Cone:
        """Left by faces that really touch, so that no direction outside it is worth trying."""
        normals = [contact.normals for *_, contact in self.contacts if contact.kind != "label"]
        return self.cone if len(normals) == len(self.contacts) else Cone.of(normals)

    @cached_property
    def withdrawals(self) -> Array:
        """The directions in which its features come apart. They are exact, as those of a mesh are not."""
        found = [direction for side, association in self.associations for direction in self._named(side, association)]
        return distinct(np.reshape(found, (-1, 3)))

    def _named(self, side: int, association: Association) -> Iterator[Vector]:
        own, other = (Frame.of(self.model.instances[association.ends[end]].pose) for end in (side, 1 - side))
        feature, mated = association.mate.features[side], association.mate.features[1 - side]
        if feature.insertion:
            yield -own.direction(*feature.insertion)
        planes = [e for e in mated.entities if e.label in (Label.COPLANAR, Label.TANGENT) and not e.radius]
        yield from (other.direction(*plane.direction) for plane in planes[:1])
        for entity in feature.entities:
            if entity.label.is_line:
                yield from (own.direction(*entity.direction) * sense for sense in (1, -1))
        if travel := association.mate.travel:
            yield from ((other if side else own).direction(*travel.axis) * sense for sense in (1, -1))

    def depth(self, direction: Array) -> float:
        """From the final position to the insertion position: until no face slides on another any more."""
        travels = (
            float((contact.other @ direction).max() - (contact.own @ direction).min())
            for *_, contact in self.contacts
            if np.abs(contact.normals @ direction).max() < SLANT
        )
        return round(max([0.0, *travels]), 2) + STAND_OFF

    def strategy(self, direction: Array) -> str:
        """The fine motion that the connection asks for."""
        if bond := next(filter(None, (bond_of(self.model, association) for _, association in self.associations)), None):
            return bond
        if any(contact.kind == "sleeve" for *_, contact in self.contacts):
            return "insert"
        return "slide" if self.depth(direction) > STAND_OFF else "place"

    def tipping_axes(self) -> list[tuple[Array, Array]]:
        """The edges of the contact areas' hulls about which it can turn, right-handed, with no contact in the way."""
        if not self.contacts:
            return []
        points = np.concatenate([contact.points for *_, contact in self.contacts])
        normals = np.concatenate([contact.normals for *_, contact in self.contacts])
        axes = []
        for start, end in self._edges():
            axis = (end - start) / np.linalg.norm(end - start)
            speeds = (np.cross(axis, points - start) * normals).sum(1)
            play = GAP + SLANT * lengths(points - start)
            if (speeds > -play).all():
                axes.append((start, end))
            elif (speeds < play).all():
                axes.append((end, start))
        return axes

    def _edges(self) -> Iterator[tuple[Array, Array]]:
        planes: list[tuple[Array, list[Array]]] = []
        for *_, contact in self.contacts:
            if contact.kind == "plane":
                at, normal = contact.points[0], contact.normals[0]
                shared = (p for n, p in planes if n @ normal > 1 - SLANT and abs((p[0][0] - at) @ n) < 2 * GAP)
                if (points := next(shared, None)) is None:
                    planes.append((normal, points := []))
                points.append(contact.points)
        for normal, patches in planes:
            pose = Frame.along(Vector.of(patches[0][0]), Vector.of(normal)).pose
            hull = hull_of(shapely.MultiPoint(moved(inverse(pose), np.concatenate(patches))[:, :2]), pose)
            yield from zip(hull, np.roll(hull, -1, 0), strict=True)


def bond_of(model: IntermediateModel, association: Association) -> Literal["screw", "press"] | None:
    """How a connection holds by itself: by a declared overlap, or because it is made in a tapped hole."""
    for end, feature in zip(association.ends, association.mate.features, strict=True):
        if feature.overlap:
            return "screw" if feature.overlap.kind == "thread" else "press"
        axes = [entity.form for entity in feature.entities if entity.label == Label.AXIS]
        if len(axes) == 1 and any(form.thread and form.name in axes for form in model.instances[end].part.forms):
            return None if association.connection.fasten else "screw"
    return None
