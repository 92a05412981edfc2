"""A flat pattern from a part's own flanges and bends, for the sheet that cannot be followed over its solid."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from synth.geometry.frames import Frame, Vector
from synth.geometry.outlines import Outline, Point, Side, rectangle
from synth.geometry.overlay import traced
from synth.geometry.sightlines import shadow
from synth.geometry.volumes import Prism
from synth.parts.forms import Bend
from synth.parts.part import Part
from synth.parts.validation.cells import SKIN, CellularModel
from synth.shop.pattern import BendLine, FlatPattern, Panel, bend_allowance


def laid_out(part: Part, k_factor: float) -> FlatPattern:
    assert part.sheet
    thickness, model = part.sheet.thickness, CellularModel(part.forms)
    prisms = {form.name: form.volume for form in part.forms if isinstance(form.volume, Prism)}
    removals = {
        form.name: [prisms[other.name] for i in near if not (other := part.forms[i]).adds and other.name in prisms]
        for form, near in zip(part.forms, model.neighbours, strict=True)
    }
    base = prisms[part.sheet.base].frame
    placed: dict[str, tuple[Frame, int | None]] = {part.sheet.base: (base, None)}
    bends: list[BendLine] = []
    for bend in part.sheet.bends:
        frame, after = placed[bend.parent]
        line = _line(bend, frame, after, bend_allowance(bend.angle, bend.radius, thickness, k_factor))
        bends += _unbroken(line, frame, thickness, removals[bend.name])
        placed[bend.child] = frame.carrying(line.motion(thickness)), len(bends) - 1
    panels = tuple(
        Panel(outline, after)
        for name, (frame, after) in placed.items()
        for outline in _pierced(prisms[name], frame, removals[name])
    )
    return FlatPattern(thickness, k_factor, base, panels, tuple(bends)).squared_up()


def _line(bend: Bend, frame: Frame, after: int | None, allowance: float) -> BendLine:
    start, end = map(frame.local, bend.axis)
    is_up = start.z > 0
    start, end = (start, end) if is_up else (end, start)
    onward = Vector(start.y - end.y, end.x - start.x, 0.0).unit() * (allowance / 2)
    ends = (start + onward)[:2], (end + onward)[:2]
    return BendLine(*ends, bend.angle, "up" if is_up else "down", bend.radius, allowance, Outline(()), after)


def _unbroken(line: BendLine, frame: Frame, thickness: float, removals: Sequence[Prism]) -> list[BendLine]:
    """The stretches of a bend that notches leave, judged halfway round it."""
    own, half = line.frame, line.allowance / 2
    halfway = frame.carrying(replace(line, angle=line.angle / 2).motion(thickness)).carrying(own)
    marks = {side.start[0] for removal in removals for side in shadow(removal, halfway, (0, thickness))}
    sides = [*rectangle((0, line.length), (-half, half)).sides, *(Side((x, -half), (x, half), 0.0) for x in marks)]

    def is_sheet(point: Point) -> bool:
        is_cut = any(removal.contains(halfway.point(point[0], half, thickness / 2)) for removal in removals)
        return 0 < point[0] < line.length and abs(point[1]) < half and not is_cut

    stretches = []
    for outline in traced(sides, is_sheet):
        (low, _), (high, _) = outline.bounds
        zone = Outline(tuple((*own.point(x, y)[:2], 0.0) for x, y, _ in outline.corners))
        stretches.append(replace(line, start=own.point(low, 0)[:2], end=own.point(high, 0)[:2], zone=zone))
    return stretches


def _pierced(flat: Prism, frame: Frame, removals: Sequence[Prism]) -> list[Outline]:
    """A flat less what is cut right through it."""
    levels = SKIN, flat.height - SKIN

    def is_sheet(point: Point) -> bool:
        is_cut = all(any(removal.contains(frame.point(*point, level)) for removal in removals) for level in levels)
        return flat.contains(frame.point(*point, SKIN)) and not is_cut

    return traced([side for prism in (flat, *removals) for side in shadow(prism, frame, levels)], is_sheet)
