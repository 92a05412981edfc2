"""Several feature pairs as one connection: compounds, patterns, and the holes of a bolted attachment."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from synth.findings import did_you_mean
from synth.geometry.frames import ORIGIN, Vector, cos_sin
from synth.geometry.outlines import Point
from synth.parts.faces import Face, Place
from synth.parts.features import AssemblyFeature, ContactFace, Gender, InvalidFeature, Label
from synth.parts.library.insertion import clear_direction
from synth.parts.library.relations import hole_align
from synth.parts.library.sites import Site
from synth.parts.threads import THREADS

_TOLERANCE = 1e-6  # mm


def row(first: Point, step: Point, count: int) -> list[Point]:
    """Places on a face at equal steps."""
    return [(first[0] + step[0] * index, first[1] + step[1] * index) for index in range(count)]


def ring(centre: Point, diameter: float, count: int, *, start: float = 0.0) -> list[Point]:
    """Places spread evenly round a pitch circle, from `start` degrees past the face's first coordinate."""
    turns = (cos_sin(start + 360 * index / count) for index in range(count))
    return [(centre[0] + diameter / 2 * cosine, centre[1] + diameter / 2 * sine) for cosine, sine in turns]


def compound(members: Iterable[AssemblyFeature]) -> AssemblyFeature:
    """All the members hold at once, each on the mating compound's member of the same rank.

    It has the port and gender of the first, and leaves the freedom that they all leave.
    """
    members = list(members)
    if len(members) < 2:
        raise InvalidFeature("A compound or pattern needs two members or more. Offer a single one as it is.")
    first, is_uniform = members[0], _are_alike(members)
    if any(member.overlap or (member.fit and not is_uniform) for member in members):
        raise InvalidFeature(
            f'A member of port "{first.port}" has a press fit, a thread or a tolerance that the others do not share. '
            "Give it a connection of its own."
        )
    each = {f"{name} {rank}": value for rank, member in enumerate(members, 1) for name, value in member.size.items()}
    contacts = _distinct(contact for member in members for contact in member.contacts)
    return replace(
        first,
        entities=tuple(entity for member in members for entity in member.entities),
        size={**first.size, "count": len(members)} if is_uniform else each,
        relation="compound",
        insertion=clear_direction((member.insertion for member in members if member.insertion), contacts),
        contacts=contacts,
        cuts=tuple(cut for member in members for cut in member.cuts),
    )


def linear_pattern(members: Iterable[AssemblyFeature]) -> AssemblyFeature:
    """Rigid: like members at equal steps along a line, first on first."""
    whole, site, origins = _pattern(list(members))
    step = (origins[-1] - origins[0]) * (1 / (len(origins) - 1))
    _check_layout(whole, origins, [origins[0] + step * index for index in range(len(origins))], "along a line")
    return _keyed(whole, "linear-pattern", site, step, {"pitch": step.length})


def circular_pattern(members: Iterable[AssemblyFeature]) -> AssemblyFeature:
    """Rigid: like members spread evenly round a circle, centre on centre and first on first."""
    whole, site, origins = _pattern(list(members))
    centre = sum(origins, ORIGIN) * (1 / len(origins))
    spoke = origins[0] - centre
    step = 360 / len(origins) * (1 if spoke.cross(origins[1] - centre) @ site.inward >= 0 else -1)
    even = [centre + spoke.turned(site.inward, step * index) for index in range(len(origins))]
    _check_layout(whole, origins, even, "round a circle")
    return _keyed(whole, "circular-pattern", site.moved(-spoke), spoke, {"pitch circle": 2 * spoke.length})


def bolted(
    face: Face,
    places: Sequence[Place],
    thread: str,
    port: str,
    gender: Gender,
    *,
    tapped: bool = False,
    depth: float | None = None,
) -> AssemblyFeature:
    """Makes the holes that `fasten` fills, from the joint face. Rigid, first hole on first and last on last.

    One hole alone leaves an insert pair. Only tapped holes may be blind, by a `depth`.
    """
    if thread not in THREADS:
        raise InvalidFeature(f'There is no bolt "{thread}".{did_you_mean(thread, THREADS)}')
    if not places or (depth is not None and not tapped):
        raise InvalidFeature(f'The bolts of port "{port}" need a place or more, and holes that are through or tapped.')
    size = THREADS[thread]
    diameter, tap = (size.diameter, thread) if tapped else (size.clearance, None)
    holes = [face.hole(at, diameter, depth=depth, thread=tap) for at in places]
    members = [hole_align(face, hole, port, gender, diameter=size.diameter) for hole in holes]
    if len(members) == 1:
        return replace(members[0], relation="bolted")
    whole, site, origins = _pattern(members)
    return _keyed(whole, "bolted", site, origins[-1] - origins[0], {"span": (origins[-1] - origins[0]).length})


def _distinct(contacts: Iterable[ContactFace]) -> tuple[ContactFace, ...]:
    """Members that stand on one face share it."""
    first: dict[object, ContactFace] = {}
    for contact in contacts:
        plane = contact.direction, round(contact.at @ contact.direction, 6)
        first.setdefault(contact if contact.radius else plane, contact)
    return tuple(first.values())


def _are_alike(members: Sequence[AssemblyFeature]) -> bool:
    return len({(member.relation, member.gender, member.nominal, member.fit) for member in members}) == 1


def _pattern(members: Sequence[AssemblyFeature]) -> tuple[AssemblyFeature, Site, list[Vector]]:
    whole, faces = compound(members), [member.entities[0] for member in members]
    first = faces[0]
    is_flat = all(
        face.label == Label.COPLANAR
        and (face.direction - first.direction).length + abs((face.at - first.at) @ first.direction) < _TOLERANCE
        for face in faces
    )
    if not (is_flat and _are_alike(members)):
        raise InvalidFeature(
            f'The members of the pattern of port "{whole.port}" must be alike and bear on one face. '
            "Use a compound for those that are not."
        )
    inward = -first.direction if whole.gender == "female" else first.direction
    return whole, Site(first.at, inward, whole.gender, first.form), [face.at for face in faces]


def _check_layout(whole: AssemblyFeature, origins: Sequence[Vector], even: Sequence[Vector], layout: str) -> None:
    if (miss := max((origin - place).length for origin, place in zip(origins, even, strict=True))) > _TOLERANCE:
        raise InvalidFeature(
            f'The members of the pattern of port "{whole.port}" are up to {miss:.6g} mm from even steps {layout}. '
            "List them in order, or use a compound."
        )


def _keyed(whole: AssemblyFeature, relation: str, site: Site, along: Vector, size: dict[str, float]) -> AssemblyFeature:
    """A pattern is held by one seat, so equal sizes are what says that all its members meet."""
    if along.length < _TOLERANCE:
        raise InvalidFeature(f'The members of the pattern of port "{whole.port}" lie on each other. Spread them out.')
    return replace(whole, entities=site.seated(along.unit()), size={**whole.size, **size}, relation=relation)
