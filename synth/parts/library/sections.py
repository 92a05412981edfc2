"""The outlines of half-round, U-shaped and dovetail features, and reading such outlines back from form features."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import NamedTuple

from synth.geometry.frames import Vector
from synth.geometry.outlines import Corner, Outline, Point, Side, polygon
from synth.parts.faces import Form, Round
from synth.parts.features import InvalidFeature, heading


def half_circle(diameter: float, at: Point = (0.0, 0.0), towards: Point = (0.0, 1.0)) -> Outline:
    """A half disc whose straight side has its middle `at`, and which bulges `towards`."""
    _require(diameter > 0, f"A half circle needs a diameter above zero, not {diameter:g}.")
    return _standing(at, towards, (-diameter / 2, 0, 0), (diameter / 2, 0, 1))


def u_section(width: float, height: float, at: Point = (0.0, 0.0), towards: Point = (0.0, 1.0)) -> Outline:
    """Two straight flanks and a round end, `height` over all, standing `towards` from the middle of its base `at`."""
    _require(0 < width < 2 * height, f"A U of width {width:g} needs a height above half that, not {height:g}.")
    half, flank = width / 2, height - width / 2
    return _standing(at, towards, (-half, 0, 0), (half, 0, 0), (half, flank, 1), (-half, flank, 0))


def dovetail_section(
    neck: float, height: float, at: Point = (0.0, 0.0), towards: Point = (0.0, 1.0), *, angle: float = 60.0
) -> Outline:
    """It widens `towards` from the middle of its neck `at`. `angle` is between a flank and the face."""
    _require(
        neck > 0 and height > 0 and 0 < angle < 90,
        f"A dovetail needs a neck and a height above zero and an angle below 90, not {neck:g}, {height:g}, {angle:g}.",
    )
    head = neck / 2 + height / math.tan(math.radians(angle))
    return _standing(at, towards, (-neck / 2, 0, 0), (neck / 2, 0, 0), (head, height, 0), (-head, height, 0))


def _standing(at: Point, towards: Point, *corners: Corner) -> Outline:
    u, v, _ = heading((*towards, 0))
    return polygon(*((at[0] + x * v + y * u, at[1] - x * u + y * v, bulge) for x, y, bulge in corners))


class Section(NamedTuple):
    """An outline that stands on one straight side, in the part's frame."""

    base: Vector
    """The middle of that side, at the start of the form feature."""
    towards: Vector
    width: float
    height: float
    """To the far side, or to the centre of a round end."""
    far_width: float


class Footprint(NamedTuple):
    """An outline's extent on its face."""

    centre: Vector
    along: Vector
    length: float
    width: float


def read_circle(form: Form) -> Round:
    _expect(form, bool(form.prism.outline.circle), "circle, or as a pin, rod or hole")
    return Round(form.body, form.form)


def read_half_circle(form: Form) -> Section:
    sides = sorted(form.prism.outline.sides, key=lambda side: side.bulge)
    _expect(form, [side.bulge for side in sides] == [0, 1], "half_circle")
    return _section(form, *sides)


def read_u(form: Form) -> Section:
    sides = form.prism.outline.sides
    bulges = [side.bulge for side in sides]
    _expect(form, sorted(bulges) == [0, 0, 0, 1], "u_section")
    return _section(form, sides[bulges.index(1) - 2], sides[bulges.index(1)])


def read_dovetail(form: Form) -> Section:
    sides = form.prism.outline.sides
    _expect(form, len(sides) == 4 and not any(side.bulge for side in sides), "dovetail_section")
    neck, head = max(((sides[i], sides[i - 2]) for i in range(4)), key=lambda two: _length(two[1]) - _length(two[0]))
    section = _section(form, neck, head)
    opposite = form.prism.frame.point(*head.middle) - section.base
    is_even = opposite.across(section.towards).length < 1e-6
    _expect(form, is_even and section.far_width > section.width + 1e-6, "dovetail_section")
    return section


def read_footprint(form: Form, along: Iterable[float]) -> Footprint:
    frame = form.prism.frame
    along = heading(along).across(frame.z)
    _require(along.length > 1e-6, f"The direction of {form.name} must lie in its face, not out of it.")
    along = along.unit()
    across = frame.z.cross(along)
    turned = ((frame.direction(u, v), bulge) for u, v, bulge in form.prism.outline.corners)
    (u0, v0), (u1, v1) = Outline(tuple((p @ along, p @ across, bulge) for p, bulge in turned)).bounds
    return Footprint(frame.origin + along * ((u0 + u1) / 2) + across * ((v0 + v1) / 2), along, u1 - u0, v1 - v0)


def read_rectangle(form: Form, along: Iterable[float]) -> Footprint:
    footprint = read_footprint(form, along)
    is_filled = math.isclose(form.prism.outline.area, footprint.length * footprint.width, rel_tol=1e-9)
    _expect(form, is_filled, f"rectangle with two sides along {footprint.along}")
    return footprint


def _section(form: Form, base: Side, far: Side) -> Section:
    frame = form.prism.frame
    towards = frame.direction(base.start[1] - base.end[1], base.end[0] - base.start[0]).unit()
    origin = frame.point(*base.middle)
    return Section(origin, towards, _length(base), (frame.point(*far.start) - origin) @ towards, _length(far))


def _length(side: Side) -> float:
    return math.dist(side.start, side.end)


def _expect(form: Form, is_so: bool, outline: str) -> None:
    _require(is_so, f"{form.name} has the wrong outline for this connection. Make it from a {outline}.")


def _require(condition: bool, otherwise: str) -> None:
    if not condition:
        raise InvalidFeature(otherwise)
