"""Solids that overlap at rest."""

from __future__ import annotations

import numpy as np

from synth.assembly.model import IntermediateModel
from synth.checks.exact import measured
from synth.findings import Code, Finding, KernelFailure
from synth.geometry.boxes import BoxTree, grown, moved_boxes
from synth.geometry.frames import Frame, Pose, inverse
from synth.geometry.overlaps import CONTACT, Allowance
from synth.parts.part import Part


def clashes(first: Part, first_pose: Pose, second: Part, second_pose: Pose) -> bool:
    return measured(first, second, inverse(first_pose) @ second_pose) is not None


def check_interference(model: IntermediateModel) -> list[Finding]:
    instances, findings = model.instances, []
    poses = np.array([instance.pose for instance in instances])
    boxes = grown(moved_boxes(poses, np.array([instance.part.solid.box for instance in instances])), -CONTACT / 2)
    fits: dict[tuple[int, ...], list[Allowance]] = {}
    for association in model.associations:
        for end, feature in zip(association.ends, association.mate.features, strict=True):
            if feature.overlap:
                zone = feature.overlap.zone.carried(Frame.of(inverse(poses[min(association.ends)]) @ poses[end]))
                fits.setdefault(tuple(sorted(association.ends)), []).append(Allowance(zone, feature.overlap.depth))
    for i, j in sorted(zip(*BoxTree(boxes).overlapping(boxes), strict=True)):
        if i < j:
            a, b = instances[i], instances[j]
            try:
                if found := measured(a.part, b.part, inverse(a.pose) @ b.pose, fits.get((i, j), ())):
                    message = (
                        f"{a.name} and {b.name} overlap by {found.depth:.3g} mm at {Frame.of(a.pose).point(*found.at)}."
                    )
                    findings.append(Finding(Code.INTERFERENCE, message, (a.name, b.name)))
            except KernelFailure as error:
                findings.append(Finding(Code.KERNEL_FAILURE, f"{a.name} and {b.name}: {error}", (a.name, b.name)))
    return findings
