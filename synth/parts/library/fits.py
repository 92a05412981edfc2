"""Declaring how tightly an assembly feature fits: an ISO 286 class, a press fit or a thread."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Literal

from synth.geometry.frames import Frame
from synth.geometry.outlines import Point, circle
from synth.geometry.volumes import Prism
from synth.parts.features import MAX_LENGTH, AssemblyFeature, InvalidFeature, Label, Overlap
from synth.parts.library.tolerances import iso_limits

_COARSE_PITCHES = {2: 0.4, 2.5: 0.45, 3: 0.5, 4: 0.7, 5: 0.8, 6: 1, 8: 1.25, 10: 1.5, 12: 1.75, 14: 2, 16: 2}
_COARSE_PITCHES |= {18: 2.5, 20: 2.5, 22: 2.5, 24: 3, 27: 3, 30: 3.5, 36: 4, 42: 4.5, 48: 5}
_THREAD_DEPTH = 0.6134  # of the pitch: from the crest of an ISO metric bolt to its root
_DEEPEST_PRESS = 0.05  # of the diameter; room for a spring pin or a rubber bush


def fitted_size(feature: AssemblyFeature) -> float:
    """The nominal size that a tolerance class applies to: the diameter, else the width."""
    size = feature.size.get("diameter", feature.size.get("width"))
    if size is None or isinstance(size, str):
        raise InvalidFeature(f'A fit on port "{feature.port}" needs a size. Give the feature a diameter or a width.')
    return size


def toleranced(feature: AssemblyFeature, tolerance: str) -> AssemblyFeature:
    """With an ISO 286 class: capitals for a hole or slot, small letters for a shaft or rib."""
    iso_limits(fitted_size(feature), tolerance)  # refuses an unknown class here, where the author wrote it
    return replace(feature, fit=tolerance)


def press_fit(feature: AssemblyFeature, depth: float, span: Point) -> AssemblyFeature:
    """The mating part may overlap by `depth` on the radius, over a `span` measured along the first axis."""
    diameter = _diameter(feature)
    if not 0 < depth <= _DEEPEST_PRESS * diameter:
        raise InvalidFeature(
            f"A press fit of Ø{diameter:g} needs a depth above 0 and up to {_DEEPEST_PRESS * diameter:g} mm "
            f"on the radius, not {depth:g}."
        )
    return _overlapping(feature, "press", depth, (diameter - 2 * depth, diameter + 2 * depth), span)


def threaded(feature: AssemblyFeature, thread: str, span: Point) -> AssemblyFeature:
    """The mating part may overlap between the root and the crest of a thread such as M8 or M10x1."""
    diameter, pitch = thread_size(thread)
    if _diameter(feature) != diameter:
        raise InvalidFeature(f"{thread} needs the nominal diameter {diameter:g}, not {_diameter(feature):g}.")
    depth = _THREAD_DEPTH * pitch
    return _overlapping(feature, "thread", depth, (diameter - 2 * depth, diameter), span)


def thread_size(thread: str) -> tuple[float, float]:
    """The diameter and pitch of an ISO metric thread."""
    if found := re.fullmatch(r"M(\d{1,3}(?:\.\d+)?)(?: ?[x×] ?(\d(?:\.\d+)?))?", thread):
        diameter = float(found[1])
        pitch = float(found[2]) if found[2] else _COARSE_PITCHES.get(diameter, 0)
        if 0 < pitch <= diameter / 4:
            return diameter, pitch
    raise InvalidFeature(f"{thread!r:.40} is not a metric thread. Write it like M8, or with its pitch like M10x1.25.")


def _diameter(feature: AssemblyFeature) -> float:
    diameter = feature.size.get("diameter")
    if diameter is None or isinstance(diameter, str) or not 0 < diameter < MAX_LENGTH:
        raise InvalidFeature(f'A press fit or thread on port "{feature.port}" needs a size with a diameter.')
    return diameter


def _overlapping(
    feature: AssemblyFeature, kind: Literal["press", "thread"], depth: float, diameters: Point, span: Point
) -> AssemblyFeature:
    axis = next((entity for entity in feature.entities if entity.label == Label.AXIS), None)
    if axis is None:
        raise InvalidFeature(f'A press fit or thread on port "{feature.port}" needs an {Label.AXIS} entity.')
    start, end = sorted(span)
    if not -MAX_LENGTH < start < end < MAX_LENGTH:
        raise InvalidFeature(f"The span [{start:g}, {end:g}] must be two different distances along the axis.")
    ring = circle(diameters[1]).without(circle(diameters[0]))
    zone = Prism(Frame.along(axis.at + axis.direction * start, axis.direction), ring, float(end - start))
    return replace(feature, overlap=Overlap(kind, depth, zone))
