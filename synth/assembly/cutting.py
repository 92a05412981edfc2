"""Relation-driven modelling: a connection cuts what it needs into a part that allows it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np

from synth.assembly.fastening import thread_of
from synth.assembly.holes import PROBE, Interface, Mouths, takes
from synth.assembly.model import Association, IntermediateModel
from synth.findings import Code, Finding
from synth.geometry.frames import Frame, Vector, inverse
from synth.geometry.outlines import circle
from synth.geometry.volumes import Prism
from synth.parts.forms import FormFeature, FormKind
from synth.parts.part import Part
from synth.parts.threads import THREADS

STRIDE = 0.25  # mm; a gap narrower than this inside a part is drilled straight across


def with_cuts(model: IntermediateModel) -> tuple[IntermediateModel, list[Finding]]:
    cuts: dict[int, list[Prism]] = defaultdict(list)
    findings = []
    for association in (association for association in model.associations if association.connection.cut):
        wanted = list(_wanted(model, association))
        for end, prism in wanted:
            cuts[end].append(prism)
        if reason := _objection(model, association, {end for end, _ in wanted}):
            names = model.names(association)
            findings.append(Finding(Code.NO_MATCH, f"The connection of {' and '.join(names)} {reason}", names))
    instances, derive = list(model.instances), cache(_derived)
    for end, prisms in cuts.items():
        if instances[end].part.allows_cuts:
            in_order = tuple(sorted(dict.fromkeys(prisms), key=lambda prism: prism.box.tolist()))
            instances[end] = replace(instances[end], part=derive(instances[end].part, in_order))
    return replace(model, instances=tuple(instances)), findings


def _objection(model: IntermediateModel, association: Association, targets: set[int]) -> str | None:
    if not targets and not association.connection.fasten:
        return "is marked cut, but neither feature has anything to cut. Remove cut, or use a feature that has."
    for instance in (model.instances[end] for end in targets):
        if not instance.part.allows_cuts:
            return f"must cut {instance.name}, whose part does not allow it. Set allows_cuts on {instance.part.family}."
    return None


def _wanted(model: IntermediateModel, association: Association) -> Iterator[tuple[int, Prism]]:
    """Each instance to cut, and the volume in its own frame."""
    first, second = model.poses(association)
    relative = inverse(first) @ second
    frames = Frame.of(inverse(relative).round(9) + 0.0), Frame.of(relative.round(9) + 0.0)
    for side, feature in enumerate(association.mate.features):
        yield from ((association.ends[1 - side], prism.carried(frames[side])) for prism in feature.cuts)
    if association.connection.fasten and not any(feature.cuts for feature in association.mate.features):
        thread, parts = thread_of(association), [model.instances[end].part for end in association.ends]
        for side, bore, offset in Interface.between(Mouths(parts[0]), Mouths(parts[1]), relative).strays:
            if offset is None and takes(bore, thread):
                mouth, inward = frames[side].point(*bore.at), -frames[side].direction(*bore.direction)
                depth = _thickness(parts[1 - side], mouth, inward)
                hole = Prism(Frame.along(mouth, inward), circle(THREADS[thread].clearance), depth)
                yield association.ends[1 - side], hole


def _thickness(part: Part, start: Vector, direction: Vector) -> float:
    """How far the material runs from a point of its surface."""
    depths = np.arange(PROBE, np.linalg.norm(part.box[1] - part.box[0]) + 1, STRIDE).tolist()
    outside = next(depth for depth in depths if not part.contains(start + direction * depth))
    inside = max(outside - STRIDE, 0.0)
    while outside - inside > 1e-7:
        middle = (inside + outside) / 2
        inside, outside = (middle, outside) if part.contains(start + direction * middle) else (inside, middle)
    return round(outside, 5)


def _derived(part: Part, prisms: tuple[Prism, ...]) -> Part:
    forms = []
    for number, prism in enumerate(prisms, 1):
        through = not part.contains(prism.frame.point(*prism.outline.middle, prism.height + 1e-4))
        kind: FormKind = "hole" if prism.outline.circle else "cutout" if through else "slot"
        forms.append(FormFeature(f"connection_{kind}_{number}", kind, False, prism, through=through))
    return part.with_forms(forms)
