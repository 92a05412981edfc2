"""The elementary connection features of van Holland and Bronsvoort, and the faces that connections cut into."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace

from synth.findings import did_you_mean
from synth.geometry.frames import Frame
from synth.geometry.outlines import circle, rectangle
from synth.geometry.volumes import Prism
from synth.parts.faces import Face, Form, Place
from synth.parts.features import AssemblyFeature, ContactFace, Gender, InvalidFeature, Label
from synth.parts.library.sections import read_circle, read_dovetail, read_rectangle
from synth.parts.library.sites import OVERRUN, Site, run_through, walls


def plane_mate(face: Face, port: str, gender: Gender = "neutral", at: Place | None = None) -> AssemblyFeature:
    """Contact: two faces lie on each other, free to slide and turn."""
    entity = face.entity(Label.COPLANAR, at)
    contacts = (ContactFace(entity.at, face.normal),)
    return AssemblyFeature(port, gender, (entity,), relation="plane-mate", insertion=face.normal, contacts=contacts)


def rib_slot(form: Form, port: str, *, along: Iterable[float], located: bool = False) -> AssemblyFeature:
    """Prismatic: a rib runs `along` a slot. At position 0, or for good if `located`, their first ends lie flush."""
    centre, along, length, width = read_rectangle(form, along)
    site = Site.of(form, centre - along * (length / 2), form.prism.frame.z)
    flanks = (wall for wall in walls(form) if abs(wall.direction @ along) < 0.5)
    run = rectangle((-OVERRUN, length + OVERRUN), (-width / 2, width / 2))
    cut = Prism(Frame.along(site.origin, site.inward, along), run, form.prism.height)
    entities = site.seated(along) if located else site.sliding(along)
    return site.offer(port, "rib-slot", entities, {"width": width}, (site.face, *flanks), cut)


def dovetail(form: Form, port: str, *, located: bool = False) -> AssemblyFeature:
    """Prismatic, like `rib_slot`, from a swept `dovetail_section`. The tail slides in at the slot's start."""
    section, prism = read_dovetail(form), form.prism
    site, along = Site.of(form, section.base, section.towards), prism.frame.z
    flanks = (wall for wall in walls(form) if abs(wall.direction @ site.inward) < 1 - 1e-9)
    angle = math.degrees(math.atan2(2 * section.height, section.far_width - section.width))
    entities = site.seated(along) if located else site.sliding(along)
    size = {"width": section.width, "angle": angle}
    half = site.offer(port, "dovetail", entities, size, (site.face, *flanks), run_through(prism))
    return replace(half, insertion=along if form.form.adds else -along)


def round_pin_hole(form: Form, port: str, *, offset: float = 0.0, diameter: float | None = None) -> AssemblyFeature:
    """Cylindrical: a pin in a hole, with no stop. Position 0 brings together the points `offset` from each foot."""
    pin, prism = read_circle(form), form.prism
    site = Site.of(form, pin.foot + pin.direction * offset, pin.direction)
    diameter = diameter or pin.diameter
    cut = replace(prism, outline=circle(diameter, prism.frame.local(pin.foot)[:2]))
    return site.offer(port, "round-pin-hole", site.coaxial(), {"diameter": diameter}, walls(form), cut)


def rectangular_pin_hole(form: Form, port: str, *, along: Iterable[float], offset: float = 0.0) -> AssemblyFeature:
    """Prismatic: as `round_pin_hole`, but it cannot turn. The sides that run `along` are parallel."""
    centre, along, length, width = read_rectangle(form, along)
    site = Site.of(form, centre, form.prism.frame.z).moved(form.prism.frame.z * offset)
    size = {"width": width, "length": length}
    return site.offer(port, "rectangular-pin-hole", site.plunging(along), size, walls(form), form.prism)


def receiver(
    face: Face,
    port: str,
    pair: str,
    at: Place | None = None,
    *,
    along: Iterable[float] | None = None,
    inward: bool = False,
    size: Mapping[str, float | str] | None = None,
) -> AssemblyFeature:
    """A female half on a plain face, for a connection with `cut` to shape.

    `pair` is what the male half leaves. A prismatic one runs `along` the face, or with `inward` into it.
    """
    site = Site(face.point(at), -face.normal, "female", face.form)
    turning = {"insert": site.inserted, "cylindrical": site.coaxial}
    keyed = {"rigid": site.seated, "prismatic": site.plunging if inward else site.sliding}
    if pair in turning:
        entities = turning[pair]()
    elif pair not in keyed:
        raise InvalidFeature(f'A receiver cannot be "{pair}".{did_you_mean(pair, [*turning, *keyed])}')
    elif along is None:
        raise InvalidFeature(f'The {pair} receiver of port "{port}" needs `along`, a direction in its face.')
    else:
        entities = keyed[pair](site.lying(along))
    bears = entities[0].label == Label.COPLANAR
    half = site.offer(port, "receiver", entities, size or {}, (site.face,) if bears else ())
    return replace(half, insertion=None)  # only the male half knows whether it drops in or slides in


def any_size(feature: AssemblyFeature) -> AssemblyFeature:
    """Without its size and tolerance class, to mate a `receiver` that states none."""
    return replace(feature, size={}, fit=None)
