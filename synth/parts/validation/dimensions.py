"""Shape and dimension constraints: what a form feature must be on its own, whatever lies around it."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence

from synth.geometry.outlines import Outline, Point
from synth.geometry.overlay import BESIDE, meetings, proper, side_pairs
from synth.geometry.volumes import Prism
from synth.parts.forms import Bore, FormFeature
from synth.parts.validation.semantics import Fault

TAP_DRILL = 0.75
"""No metric thread's core is a smaller share of its nominal diameter."""


def dimension_faults(forms: Sequence[FormFeature]) -> Iterator[Fault]:
    for form in forms:
        if not isinstance(form.volume, Prism) or form.kind in ("flange", "bend"):
            continue
        outline = form.volume.outline
        if point := _self_contact(outline):
            place = form.volume.frame.point(*point)
            yield Fault(form, f"has an outline that meets itself at {place}", "List its corners in order round it")
        elif not all(Outline(outline.corners).contains(opening.corners[0][:2]) for opening in outline.openings):
            yield Fault(form, "has an opening outside its outline", "Move the opening inside, or leave it out")
        elif form.kind == "hole" and (size := re.match(r"M(\d+(\.\d+)?)", form.thread or "")):
            diameter, nominal = Bore.of(form).diameter, float(size[1])
            if not TAP_DRILL * nominal <= diameter <= nominal + 1e-6:
                cause = f"is {diameter:g} mm across, which cannot hold the thread {form.thread}"
                yield Fault(form, cause, f"Make it {nominal:g} mm, or choose another thread")


def _self_contact(outline: Outline) -> Point | None:
    if not outline.openings and len(outline.corners) <= 3:
        return None
    if not outline.openings and len(outline.corners) == 4 and _is_parallelogram(outline):
        return None
    sides = proper(outline.boundary())
    for first, second in ((sides[i], sides[j]) for i, j in side_pairs(sides)):
        joints = [a.end for a, b in ((first, second), (second, first)) if math.dist(a.end, b.start) < BESIDE]
        for point in meetings(first, second):
            if all(math.dist(point, joint) > 50 * BESIDE for joint in joints):  # tangent sides part slowly
                return point
    return None


def _is_parallelogram(outline: Outline) -> bool:
    a, b, c, d = outline.corners
    return (
        not (a[2] or b[2] or c[2] or d[2]) and math.hypot(a[0] + c[0] - b[0] - d[0], a[1] + c[1] - b[1] - d[1]) < 1e-9
    )
