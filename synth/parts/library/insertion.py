"""Which way a feature can be engaged, judged by its labels and contact faces."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from synth.geometry.frames import Vector
from synth.parts.features import AssemblyFeature, ContactFace, Label


def clear_direction(candidates: Iterable[Vector], contacts: Sequence[ContactFace]) -> Vector | None:
    """The first direction in which a part can arrive without passing through what it comes to bear on."""
    return next((direction for direction in candidates if all(_lets(c, direction) for c in contacts)), None)


def _lets(contact: ContactFace, direction: Vector) -> bool:
    return contact.direction.cross(direction).length < 1e-6 if contact.radius else contact.direction @ direction > -1e-6


def with_derived_contacts(feature: AssemblyFeature) -> AssemblyFeature:
    """With the contacts and the insertion direction that its labels imply. An axis alone implies no sense."""
    contacts: list[ContactFace] = []
    for entity in feature.entities:
        # Further planes through the first one's point are datums that locate it, not faces.
        if entity.label in (Label.COPLANAR, Label.TANGENT) and not (contacts and contacts[0].at == entity.at):
            contacts.append(ContactFace(entity.at, entity.direction, entity.radius))
    normals = [contact.direction for contact in contacts if not contact.radius]
    if isinstance(diameter := feature.size.get("diameter"), float | int):
        contacts += (ContactFace(e.at, e.direction, diameter / 2) for e in feature.entities if e.label == Label.AXIS)
    return replace(feature, contacts=tuple(contacts), insertion=clear_direction(normals, contacts))
