"""What an author holds while building a part: form features, and their faces, on which further features are made."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from synth.geometry.frames import ORIGIN, Frame, Vector, X, Y, Z
from synth.geometry.outlines import Outline, Point, circle
from synth.geometry.volumes import Ball, Prism
from synth.parts.features import (
    AssemblyFeature,
    ContactFace,
    Gender,
    InvalidFeature,
    Label,
    SemiConstraint,
    datum,
    heading,
    position,
)
from synth.parts.forms import FormFeature, FormKind

if TYPE_CHECKING:
    from synth.parts.body import Body

Place = Sequence[float]
"""Two coordinates on a face, or a point of the part, which is projected onto the face."""


def drawing_frame(at: Vector, normal: Vector, along: Vector | None = None) -> Frame:
    """The frame of a plane's two coordinates: the part's own two, if the plane is square to the third."""
    for axis, u, v in ((X, Y, Z), (Y, X, Z), (Z, X, Y)):
        if normal.cross(axis).length < 1e-12:
            return Frame(axis * (at @ axis), u, v, u.cross(v))
    return Frame.along(at, normal, along)


def prism_on(drawing: Frame, outline: Outline, growth: Vector, height: float) -> Prism:
    """An outline drawn on a plane, swept to the side that `growth` points to."""
    if not 1e-6 < height < math.inf or not outline.area > 1e-9:
        raise InvalidFeature(
            f"A form feature needs an area and a depth above zero, not {outline.area:g} mm² and {height:g} mm."
        )
    if drawing.z @ growth > 0:
        return Prism(drawing, outline, float(height))
    return Prism(Frame(drawing.origin, drawing.x, -drawing.y, -drawing.z), outline.mirrored(), float(height))


@dataclass(frozen=True)
class Face:
    """A flat face of a form feature. `normal` points out of the material."""

    body: Body
    form: str
    centre: Vector
    normal: Vector
    drawing: Frame
    thickness: Callable[[Vector], float]
    """How much of the form feature's material lies under a point of the face."""

    def point(self, at: Place | None = None) -> Vector:
        """A place on the face as a point of the part; by default its middle."""
        if at is None:
            return self.centre
        if len(at) == 2:
            return position(self.drawing.point(*at))
        return self.centre + (position(at) - self.centre).across(self.normal)

    # Form features

    def hole(
        self,
        at: Place,
        diameter: float,
        *,
        depth: float | None = None,
        to: Face | None = None,
        thread: str | None = None,
        name: str | None = None,
    ) -> Round:
        """Blind with a `depth`; else through this form feature, or through `to` a face further on."""
        u, v, _ = self.drawing.local(self.point(at))
        return Round(self.body, self._removal("hole", circle(diameter, (u, v)), depth, to, name, thread))

    def holes(self, places: Iterable[Place], diameter: float, *, thread: str | None = None) -> list[Round]:
        return [self.hole(at, diameter, thread=thread) for at in places]

    def cutout(self, outline: Outline, *, to: Face | None = None, name: str | None = None) -> Form:
        """A window, or a notch at an edge, right through."""
        return Form(self.body, self._removal("cutout", outline, None, to, name))

    def pocket(self, outline: Outline, depth: float, *, name: str | None = None) -> Form:
        """A recess with walls all round."""
        return Form(self.body, self._removal("pocket", outline, depth, None, name))

    def slot(self, outline: Outline, depth: float, *, name: str | None = None) -> Form:
        """A recess between two facing walls, open at an end."""
        return Form(self.body, self._removal("slot", outline, depth, None, name))

    def step(self, outline: Outline, depth: float, *, name: str | None = None) -> Form:
        """A recess along an edge or at a corner."""
        return Form(self.body, self._removal("step", outline, depth, None, name))

    def boss(self, outline: Outline, height: float, *, name: str | None = None) -> Form:
        return Form(self.body, self._addition("boss", outline, height, name))

    def rib(self, outline: Outline, height: float, *, name: str | None = None) -> Form:
        return Form(self.body, self._addition("rib", outline, height, name))

    def pin(self, at: Place, diameter: float, height: float, *, name: str | None = None) -> Round:
        """A round boss."""
        u, v, _ = self.drawing.local(self.point(at))
        return Round(self.body, self._addition("boss", circle(diameter, (u, v)), height, name))

    def _addition(self, kind: FormKind, outline: Outline, height: float, name: str | None) -> FormFeature:
        prism = prism_on(self.drawing, outline, self.normal, height)
        return self.body.record(FormFeature(name or "", kind, True, prism, self.form))

    def _removal(
        self,
        kind: FormKind,
        outline: Outline,
        depth: float | None,
        to: Face | None,
        name: str | None,
        thread: str | None = None,
    ) -> FormFeature:
        through = depth is None
        if depth is None:
            middle = self.drawing.point(*outline.middle)
            depth = (self.centre - to.centre) @ self.normal if to else self.thickness(middle)
        prism = prism_on(self.drawing, outline, -self.normal, depth)
        return self.body.record(FormFeature(name or "", kind, False, prism, self.form, through, thread))

    # Assembly features

    def entity(self, label: str, at: Place | None = None) -> SemiConstraint:
        """This face under a label, for a feature of your own."""
        return replace(datum(label, self.point(at), self.normal), form=self.form)

    def seat(self, port: str, gender: Gender, at: Place | None = None, *, along: Iterable[float]) -> AssemblyFeature:
        """Rigid: the faces meet, their points `at` coincide, and their directions `along` agree."""
        point, along = self.point(at), self._lying(along)
        datums = datum(Label.FLUSH, point, along), datum(Label.COPLANAR, point, self.normal.cross(along))
        return self._bearing(port, gender, self.entity(Label.COPLANAR, at), *datums)

    def pattern(self, port: str, gender: Gender, holes: Sequence[Round]) -> AssemblyFeature:
        """Rigid: the faces meet, first hole on first hole and last on last. Holes may start on the far side."""
        if len(holes) < 2:
            raise InvalidFeature(f'The pattern of port "{port}" needs two holes or more. For one, use its socket.')
        axes = [SemiConstraint(Label.AXIS, self.point(h.foot), self.normal, form=h.name) for h in (holes[0], holes[-1])]
        return self._bearing(port, gender, self.entity(Label.COPLANAR, holes[0].foot), *axes)

    def slide(self, port: str, gender: Gender, at: Place | None = None, *, along: Iterable[float]) -> AssemblyFeature:
        """Prismatic: the faces meet and run along one line. Position 0 has the points `at` together."""
        track = datum(Label.EDGE, self.point(at), self._lying(along))
        return self._bearing(port, gender, self.entity(Label.COPLANAR, at), track)

    def rest(self, port: str, gender: Gender, at: Place | None = None) -> AssemblyFeature:
        """Contact: another face, or a tread, touches this face."""
        return self._bearing(port, gender, self.entity(Label.TANGENT, at))

    def _bearing(self, port: str, gender: Gender, *entities: SemiConstraint) -> AssemblyFeature:
        contact = ContactFace(entities[0].at, self.normal)
        return AssemblyFeature(port, gender, entities, insertion=self.normal, contacts=(contact,))

    def _lying(self, along: Iterable[float]) -> Vector:
        direction = heading(along).across(self.normal)
        if direction.length < 1e-6:
            raise InvalidFeature(f'"along" must lie in the face of {self.form}, not along its normal {self.normal}.')
        return direction.unit()


@dataclass(frozen=True)
class Form:
    """A prismatic form feature."""

    body: Body
    form: FormFeature

    @property
    def name(self) -> str:
        return self.form.name

    @property
    def prism(self) -> Prism:
        assert isinstance(self.form.volume, Prism)
        return self.form.volume

    def face(self, normal: Iterable[float], near: Iterable[float] | None = None) -> Face:
        """The flat face that looks this way: the outermost, or the one whose middle is closest to `near`."""
        normal = heading(normal)
        faces = [face for face in self._faces() if face.normal @ normal > math.cos(math.radians(44))]
        if not faces:
            raise InvalidFeature(f"{self.name} has no flat face that looks along {normal}.")
        best = max(face.normal @ normal for face in faces)
        faces = [face for face in faces if face.normal @ normal > best - 1e-9]
        if near is None:
            return max(faces, key=lambda face: face.centre @ face.normal)
        target = position(near)
        return min(faces, key=lambda face: (face.centre - target).length)

    def _faces(self) -> Iterator[Face]:
        prism, outward = self.prism, 1.0 if self.form.adds else -1.0
        frame = prism.frame
        for level, side in ((0.0, -1.0), (prism.height, 1.0)):
            if self.form.adds or (level and not self.form.through):
                centre = frame.point(*prism.outline.middle, level)
                yield self._face(centre, frame.z * (side * outward), frame.x, lambda _: prism.height)
        for edge in prism.outline.boundary():
            if not edge.bulge and (length := math.dist(edge.start, edge.end)):
                inward = (edge.start[1] - edge.end[1]) / length, (edge.end[0] - edge.start[0]) / length
                centre, normal = frame.point(*edge.middle, prism.height / 2), frame.direction(*inward) * -outward
                yield self._face(centre, normal, frame.z, self._wall(inward))

    def _face(self, centre: Vector, normal: Vector, along: Vector, thickness: Callable[[Vector], float]) -> Face:
        def unknown(_: Vector) -> float:
            raise InvalidFeature(f"A feature through a face of {self.name} needs `to`, the face where it comes out.")

        drawing = drawing_frame(centre, normal, along)
        return Face(self.body, self.name, centre, normal + ORIGIN, drawing, thickness if self.form.adds else unknown)

    def _wall(self, inward: Point) -> Callable[[Vector], float]:
        def thickness(point: Vector) -> float:
            u, v, _ = self.prism.frame.local(point)
            exits = [distance for distance in self.prism.outline.crossings((u, v), inward) if distance > 1e-6]
            if not exits:
                raise InvalidFeature(f"{self.name} has no material under {point}. Move the feature onto the face.")
            return exits[0]

        return thickness


@dataclass(frozen=True)
class Round(Form):
    """A hole, which offers female features, or a pin or rod, which offers male ones."""

    @property
    def diameter(self) -> float:
        assert self.prism.outline.circle
        return 2 * self.prism.outline.circle[1]

    @property
    def foot(self) -> Vector:
        """Where the axis meets the face that the feature was made on."""
        assert self.prism.outline.circle
        return self.prism.frame.point(*self.prism.outline.circle[0])

    @property
    def direction(self) -> Vector:
        """From the foot: into a hole, along a pin."""
        return self.prism.frame.z

    def axis(self, offset: float = 0.0) -> SemiConstraint:
        return SemiConstraint(Label.AXIS, self.foot + self.direction * offset, self.direction, form=self.name)

    def socket(self, port: str, *, diameter: float | None = None) -> AssemblyFeature:
        """Insert: a pin goes into a hole until the faces they were made on meet. `diameter` is the nominal one."""
        normal = self.direction if self.form.adds else -self.direction
        stop = SemiConstraint(Label.COPLANAR, self.foot, normal, form=self.form.host or self.name)
        offered = self._offer(port, diameter, stop, self.axis())
        return replace(offered, contacts=(*offered.contacts, ContactFace(self.foot, normal)))

    def journal(self, port: str, *, offset: float = 0.0, diameter: float | None = None) -> AssemblyFeature:
        """Cylindrical: one axis. Position 0 brings together the points `offset` from each foot."""
        return self._offer(port, diameter, self.axis(offset))

    def hinge(
        self, port: str, *, zero: Iterable[float], offset: float = 0.0, diameter: float | None = None
    ) -> AssemblyFeature:
        """Angular: as a journal that cannot slide. At position 0 the directions `zero` agree."""
        axis = self.axis(offset)
        stop = datum(Label.FLUSH, axis.at, self.direction)
        return self._offer(port, diameter, axis, datum(Label.ANGLE, axis.at, zero), stop)

    def tread(self, port: str, gender: Gender = "male") -> AssemblyFeature:
        """Contact: the outside of this cylinder, at its middle, touches a face or another tread."""
        middle, radius = self.axis(self.prism.height / 2).at, self.diameter / 2
        entity = SemiConstraint(Label.TANGENT, middle, self.direction, radius, self.name)
        return AssemblyFeature(port, gender, (entity,), contacts=(ContactFace(middle, self.direction, radius),))

    def _offer(self, port: str, diameter: float | None, *entities: SemiConstraint) -> AssemblyFeature:
        return AssemblyFeature(
            port,
            "male" if self.form.adds else "female",
            entities,
            {"diameter": diameter or self.diameter},
            insertion=self.direction if self.form.adds else -self.direction,
            contacts=(ContactFace(self.foot, self.direction, self.diameter / 2),),
        )


@dataclass(frozen=True)
class Sphere:
    """A ball, or the cup that holds one."""

    form: FormFeature

    def joint(self, port: str, *, diameter: float | None = None) -> AssemblyFeature:
        """Spherical: the centres coincide."""
        ball = self.form.volume
        assert isinstance(ball, Ball)
        centre = SemiConstraint(Label.POINT, ball.centre, ORIGIN, form=self.form.name)
        size = {"diameter": diameter or 2 * ball.radius}
        return AssemblyFeature(port, "male" if self.form.adds else "female", (centre,), size)
