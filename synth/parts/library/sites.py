"""Where the two halves of a ready-made connection meet, and the labels that hold them there."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

from synth.geometry.frames import Vector
from synth.geometry.volumes import Prism
from synth.parts.faces import Form
from synth.parts.features import AssemblyFeature, ContactFace, Gender, InvalidFeature, Label, SemiConstraint, heading

OVERRUN = 10_000.0  # mm past each end: the slot that a connection cuts runs right through, as a cutter would

Entities = tuple[SemiConstraint, ...]


@dataclass(frozen=True)
class Site:
    """The reference origins and directions of two halves coincide once they are mated."""

    origin: Vector
    """On the face that the two parts bear on each other with."""
    inward: Vector
    """From the male part into the female."""
    gender: Gender
    host: str | None
    """The form feature that has that face."""
    form: str | None = None

    @classmethod
    def of(cls, form: Form, origin: Vector, inward: Vector) -> Site:
        """An addition is male and a removal female."""
        return cls(origin, inward, "male" if form.form.adds else "female", form.form.host or form.name, form.name)

    @property
    def normal(self) -> Vector:
        """Out of the face, which is also the way this part moves to meet the other."""
        return -self.inward if self.gender == "female" else self.inward

    @property
    def face(self) -> ContactFace:
        return ContactFace(self.origin, self.normal)

    def moved(self, offset: Vector) -> Site:
        return replace(self, origin=self.origin + offset)

    def lying(self, along: Iterable[float]) -> Vector:
        direction = heading(along).across(self.inward)
        if direction.length < 1e-6:
            raise InvalidFeature(f"The direction of {self.form or self.host} must lie in its face, not out of it.")
        return direction.unit()

    def coaxial(self) -> Entities:
        """Leaves a cylindrical pair."""
        return (SemiConstraint(Label.AXIS, self.origin, self.inward, form=self.form),)

    def inserted(self) -> Entities:
        """Leaves an insert pair."""
        return self._bearing(), *self.coaxial()

    def seated(self, along: Vector) -> Entities:
        """Leaves nothing. The labels are those of `Face.seat`."""
        side = SemiConstraint(Label.COPLANAR, self.origin, self.normal.cross(along))
        return self._bearing(), SemiConstraint(Label.FLUSH, self.origin, along), side

    def sliding(self, along: Vector) -> Entities:
        """Leaves a prismatic pair along the face. The labels are those of `Face.slide`."""
        return self._bearing(), SemiConstraint(Label.EDGE, self.origin, along)

    def plunging(self, along: Vector) -> Entities:
        """Leaves a prismatic pair into the face."""
        return SemiConstraint(Label.EDGE, self.origin, self.inward), SemiConstraint(Label.FLUSH, self.origin, along)

    def offer(
        self,
        port: str,
        relation: str,
        entities: Entities,
        size: Mapping[str, float | str],
        contacts: Iterable[ContactFace],
        cut: Prism | None = None,
    ) -> AssemblyFeature:
        cuts = (cut,) if cut and self.gender == "male" else ()
        faces = tuple(contacts)
        return AssemblyFeature(
            port, self.gender, entities, size, relation=relation, insertion=self.normal, contacts=faces, cuts=cuts
        )

    def _bearing(self) -> SemiConstraint:
        return SemiConstraint(Label.COPLANAR, self.origin, self.normal, form=self.host)


def run_through(prism: Prism) -> Prism:
    start = prism.frame._replace(origin=prism.frame.point(0, 0, -OVERRUN))
    return Prism(start, prism.outline, prism.height + 2 * OVERRUN)


def walls(form: Form) -> Iterator[ContactFace]:
    """The sides of a form feature: flat ones with their normals out of the material, round ones by their axes."""
    prism, outward = form.prism, 1.0 if form.form.adds else -1.0
    for side in prism.outline.sides[: 1 if prism.outline.circle else None]:
        if side.bulge:
            yield ContactFace(prism.frame.point(*side.centre), prism.frame.z, side.radius)
        else:
            normal = prism.frame.direction(side.end[1] - side.start[1], side.start[0] - side.end[0]).unit()
            yield ContactFace(prism.frame.point(*side.middle, prism.height / 2), normal * outward)
