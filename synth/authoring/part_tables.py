"""What `synth parts list` and `synth parts show` say, as tables whose first row is the heading."""

from __future__ import annotations

from synth.authoring.part_attributes import described_range, written
from synth.geometry.frames import Vector
from synth.geometry.volumes import Ball, Prism
from synth.parts import AssemblyFeature, Family, Part
from synth.parts.forms import FormFeature

Table = list[tuple[str, ...]]


def attribute_table(family: Family, part: Part) -> Table:
    table: Table = [("attribute", "value", "range", "default", "")]
    for name, field in family.attributes.items():
        default = "required" if field.is_required() else written(field.get_default(call_default_factory=True))
        table.append((name, written(part.attributes[name]), described_range(field), default, field.description or ""))
    return table


def form_table(part: Part) -> Table:
    rows = ((form.name, form.kind, _size(form), _centre(form), form.host or "") for form in part.forms)
    return [("form feature", "kind", "size", "centre", "on"), *rows]


def feature_table(part: Part) -> Table:
    """A row for each entity, the first of a feature's beside its name."""
    table: Table = [("assembly feature", "port", "gender", "size", "kind", "label", "at", "direction", "of")]
    for name, feature in part.features.items():
        kind = f"{feature.kind}, external" if feature.external else feature.kind
        lead: tuple[str, ...] = name, feature.port, feature.gender, _nominal(feature), kind
        for entity in feature.entities:
            direction = str(entity.direction) if entity.direction.length else ""
            direction += f", radius {entity.radius:g}" if entity.radius else ""
            table.append((*lead, entity.label, str(entity.at), direction, entity.form or "datum"))
            lead = "", "", "", "", ""
    return table


def _nominal(feature: AssemblyFeature) -> str:
    sizes = [f"{name} {written(value)}" for name, value in feature.size.items()]
    return ", ".join([*sizes, *filter(None, (feature.fit, feature.overlap.kind if feature.overlap else None))])


def _size(form: FormFeature) -> str:
    volume = form.volume
    if isinstance(volume, Ball):
        return f"Ø{2 * volume.radius:g}"
    if not isinstance(volume, Prism):
        return ""
    (u0, v0), (u1, v1) = volume.outline.bounds
    section = f"Ø{u1 - u0:g}" if volume.outline.circle else f"{u1 - u0:g} × {v1 - v0:g}"
    return f"{form.thread or section} × {volume.height:g}" + (" through" if form.through else "")


def _centre(form: FormFeature) -> str:
    return str(Vector.of(form.volume.box.mean(0))) if isinstance(form.volume, Prism | Ball) else ""
