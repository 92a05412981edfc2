"""What the workshop can make, from `configs/workshop.yaml`, and the warnings for parts that ask for more."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

from synth.findings import Code, Finding, listed
from synth.geometry.outlines import Outline, Side
from synth.geometry.overlay import box_pairs, distance, proper
from synth.parts.forms import Bore
from synth.parts.part import Part
from synth.parts.threads import THREADS
from synth.shop.pattern import BendLine, FlatPattern
from synth.shop.view import Cut, View
from synth.workspace import Workspace

__all__ = ["Workshop", "check_workshop", "tap_drill"]

Size = Annotated[float, Field(gt=0, strict=True)]
SLACK = 1e-3
"""A part may pass a limit by this much, in millimetres, so that rounding never decides."""
DRILL_SLACK = 0.06
"""M12 is tapped from 10.25 mm by calculation and from 10.2 mm in every drill stand."""


class Workshop(BaseModel):
    """A limit that is left out is not checked."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    k_factor: float = Field(ge=0, le=1, strict=True)
    sheet_sizes: tuple[tuple[Size, Size], ...] = ()
    bend_length: Size | None = None
    least_flange: float = Field(0, ge=0, strict=True, description="in sheet thicknesses")
    hole_to_bend: float = Field(0, ge=0, strict=True, description="in sheet thicknesses")
    drills: tuple[Size, ...] = ()

    @classmethod
    def of(cls, workspace: Workspace) -> Workshop:
        return workspace.config("workshop", cls)


def tap_drill(bore: Bore) -> float:
    """The diameter to make a hole before any thread is cut in it."""
    thread = THREADS.get(bore.thread or "")
    return min(bore.diameter, thread.diameter - thread.pitch) if thread else bore.diameter


def check_workshop(part: Part, view: View, workshop: Workshop) -> list[Finding]:
    """Warnings: one for what the view does not recognise, and one for each limit that the part passes."""
    limits = [*(_sheet_limits(view.pattern, workshop) if view.pattern else ()), *_drill_limits(part, view, workshop)]
    problems = [(Code.WORKSHOP_LIMIT, limit) for limit in limits]
    if view.unrecognised:
        places = listed(map(str, view.unrecognised), most=3)
        problems.insert(0, (Code.UNRECOGNISED, f"its manufacturing view leaves {places}. Plan that from the model."))
    if view.failure:
        problems.insert(
            0, (Code.UNRECOGNISED, f"its manufacturing view is not proved. {view.failure} Check it by eye.")
        )
    return [Finding(code, f"Part {part.number}: {message}", severity="warning") for code, message in problems]


def _sheet_limits(pattern: FlatPattern, workshop: Workshop) -> Iterator[str]:
    if not pattern.can_be_cut:
        yield "its blank covers itself or falls apart when laid flat. Shorten a flange, or split the part."
        return
    length, width = pattern.size
    if workshop.sheet_sizes and not any(
        length < max(s) + SLACK and width < min(s) + SLACK for s in workshop.sheet_sizes
    ):
        largest = " × ".join(f"{side:g}" for side in max(workshop.sheet_sizes, key=math.prod))
        yield f"its blank of {length:.1f} × {width:.1f} mm fits no sheet (the largest is {largest}). Split the part."
    longest = max((bend.length for bend in pattern.bends), default=0.0)
    if workshop.bend_length and longest > workshop.bend_length + SLACK:
        yield f"a bend is {longest:.1f} mm long, and the press takes {workshop.bend_length:g}. Split the part."
    shortest = min((leg for bend in pattern.bends for leg in pattern.legs(bend)), default=math.inf)
    if shortest < (least := workshop.least_flange * pattern.thickness) - SLACK:
        yield f"a flange is {shortest:.1f} mm long, and this sheet needs {least:g} to be bent. Lengthen it."
    least = workshop.hole_to_bend * pattern.thickness
    if close := sorted((gap, opening.bounds) for opening, gap in _gaps(pattern, least) if gap < least - SLACK):
        gap, ((x0, y0), (x1, y1)) = close[0]
        others = f", as are {len(close) - 1} more" if close[1:] else ""
        yield (
            f"the hole at ({(x0 + x1) / 2:.1f}, {(y0 + y1) / 2:.1f}) on its blank is too close to a bend{others}: "
            f"{gap:.1f} mm, and this sheet needs {least:g}. Move it, or it will be pulled out of shape."
        )


def _gaps(pattern: FlatPattern, reach: float) -> Iterator[tuple[Outline, float]]:
    """Each hole or cut-out within `reach` of a bend. One that is cut across a bend is a relief, and meant to be."""
    openings, bends = [opening for panel in pattern.panels for opening in panel.outline.openings], pattern.bends
    gaps: dict[int, float] = {}
    if openings and bends:
        for pair in box_pairs([*(o.bounds for o in openings), *(bend.zone.bounds for bend in bends)], reach):
            if (index := min(pair)) < len(openings) <= max(pair):
                gap = _gap(openings[index], bends[max(pair) - len(openings)])
                gaps[index] = min(gap, gaps.get(index, math.inf))
    return ((openings[index], gap) for index, gap in gaps.items() if gap > SLACK)


def _gap(opening: Outline, bend: BendLine) -> float:
    def apart(first: list[Side], second: list[Side]) -> float:
        return min(distance(side, point) for side in first for other in second for point in other.extremes())

    own, zone = proper(opening.sides), proper(bend.zone.sides)
    if opening.circle:
        return min(distance(side, opening.circle[0]) for side in zone) - opening.circle[1]
    return min(apart(own, zone), apart(zone, own))


def _drill_limits(part: Part, view: View, workshop: Workshop) -> Iterator[str]:
    if not workshop.drills:
        return
    tapped = [bore for bore in part.bores if bore.thread] if view.cuts else []
    sizes = {round(_drill_for(cut, tapped), 2) for cut in view.cuts if cut.kind in ("through_hole", "blind_hole")}
    for size in sorted(sizes):
        nearest = min(workshop.drills, key=lambda drill: abs(drill - size))
        if size < max(workshop.drills) and abs(nearest - size) > DRILL_SLACK:
            yield f"there is no drill of {size:g} mm; the nearest is {nearest:g}. Change the hole, or add the drill."


def _drill_for(hole: Cut, tapped: list[Bore]) -> float:
    diameter, mouth = hole.dimensions["diameter"], hole.prism.frame.origin
    same = (
        b for b in tapped if abs(b.diameter - diameter) < SLACK and (mouth - b.at).across(b.direction).length < SLACK
    )
    return next(map(tap_drill, same), diameter)
