"""The eight mating relations of Chang and Perng. Each function makes either half, from that half's form feature."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from synth.geometry.outlines import circle
from synth.parts.faces import Face, Form, Round
from synth.parts.features import AssemblyFeature, ContactFace, Gender, InvalidFeature
from synth.parts.library.sections import read_circle, read_footprint, read_half_circle, read_rectangle, read_u
from synth.parts.library.sites import Site, run_through, walls


def cylinder_hole(form: Form, port: str, *, diameter: float | None = None) -> AssemblyFeature:
    """Insert: a cylinder goes into a hole until their faces meet. `diameter` is the nominal one."""
    return _round_fit(form, port, "cylinder-hole", False, diameter)


def cylinder_half_hole(form: Form, port: str, *, diameter: float | None = None) -> AssemblyFeature:
    """Insert: a cylinder lies in a half-round groove. It cuts nothing, since it cannot know the groove's side."""
    return replace(_round_fit(form, port, "cylinder-half-hole", not form.form.adds, diameter), cuts=())


def half_cylinder_hole(form: Form, port: str, *, diameter: float | None = None) -> AssemblyFeature:
    """Insert: a half cylinder goes into a whole hole, in which it can turn."""
    return _round_fit(form, port, "half-cylinder-hole", form.form.adds, diameter)


def half_cylinder_half_hole(form: Form, port: str, *, diameter: float | None = None) -> AssemblyFeature:
    """Rigid: a half cylinder fills a half-round recess."""
    half = read_half_circle(form)
    site = Site.of(form, half.base, form.prism.frame.z)
    size, contacts = {"diameter": diameter or half.width}, (site.face, *_curved(form))
    return site.offer(port, "half-cylinder-half-hole", site.seated(half.towards), size, contacts, form.prism)


def boss_pocket(form: Form, port: str, *, along: Iterable[float]) -> AssemblyFeature:
    """Rigid: a boss of any outline fills a pocket or cutout, middle on middle, and their directions `along` agree."""
    footprint = read_footprint(form, along)
    site = Site.of(form, footprint.centre, form.prism.frame.z)
    size, contacts = {"width": footprint.width, "length": footprint.length}, (site.face, *walls(form))
    return site.offer(port, "boss-pocket", site.seated(footprint.along), size, contacts, form.prism)


def plug_u_slot(form: Form, port: str) -> AssemblyFeature:
    """Rigid: a plug drops into a U-slot. Both are swept from a `u_section`, and the ends they start at lie flush."""
    section = read_u(form)
    site = Site.of(form, section.base, section.towards)
    flanks = (wall for wall in walls(form) if wall.radius or abs(wall.direction @ site.inward) < 0.5)
    size = {"width": section.width, "height": section.height + section.width / 2}
    entities = site.seated(form.prism.frame.z)
    return site.offer(port, "plug-u-slot", entities, size, (site.face, *flanks), run_through(form.prism))


def step_contact(step: Form, port: str, gender: Gender, *, riser: Iterable[float]) -> AssemblyFeature:
    """Rigid: two steps lap, floor on floor and each end against the other's riser, which looks along `riser`."""
    if step.form.adds or step.form.through:
        raise InvalidFeature(f"{step.name} has no floor. Make it with a face's step().")
    footprint, down = read_rectangle(step, riser), step.prism.frame.z
    floor = footprint.centre + down * step.prism.height
    site = Site(floor, down if gender == "female" else -down, gender, step.name, step.name)
    reach, rise = footprint.along * (footprint.length / 2), down * (step.prism.height / 2)
    contacts = site.face, ContactFace(floor - reach - rise, footprint.along)
    entities = site.seated(site.normal.cross(footprint.along))
    return site.offer(port, "step-contact", entities, {"lap": footprint.length}, contacts)


def hole_align(face: Face, hole: Round, port: str, gender: Gender, *, diameter: float | None = None) -> AssemblyFeature:
    """Insert: two holes line up, mouth to mouth. The hole may have been made from the far side of `face`."""
    mouth = face.point(hole.foot)
    ends = hole.foot, hole.foot + hole.direction * hole.prism.height
    is_square = hole.direction.cross(face.normal).length < 1e-6
    if hole.form.adds or not is_square or all((mouth - end).length > 1e-6 for end in ends):
        raise InvalidFeature(f"{hole.name} is not a hole that opens on this face of {face.form}. Name its own face.")
    site = Site(mouth, -face.normal if gender == "female" else face.normal, gender, face.form, hole.name)
    return site.offer(port, "hole-align", site.inserted(), {"diameter": diameter or hole.diameter}, (site.face,))


def _round_fit(form: Form, port: str, relation: str, is_half: bool, nominal: float | None) -> AssemblyFeature:
    if is_half:
        centre, _, diameter, *_ = read_half_circle(form)
    else:
        centre, diameter = read_circle(form).foot, read_circle(form).diameter
    prism, site = form.prism, Site.of(form, centre, form.prism.frame.z)
    cut = replace(prism, outline=circle(nominal or diameter, prism.frame.local(centre)[:2]))
    size, contacts = {"diameter": nominal or diameter}, (site.face, *_curved(form))
    return site.offer(port, relation, site.inserted(), size, contacts, cut)


def _curved(form: Form) -> Iterable[ContactFace]:
    return (wall for wall in walls(form) if wall.radius)
