"""Flat patterns as DXF files for the laser and the press brake."""

from __future__ import annotations

import math
from collections.abc import Iterable
from pathlib import Path

from ezdxf import units
from ezdxf.document import Drawing
from ezdxf.enums import TextEntityAlignment
from ezdxf.filemanagement import new
from ezdxf.layouts.layout import Modelspace

from synth.geometry.outlines import Outline, Point
from synth.parts.forms import Bore
from synth.parts.part import Part
from synth.shop.dxf_bytes import dxf_bytes, without_dates
from synth.shop.manufacturing import view_of
from synth.shop.pattern import BendLine, FlatPattern
from synth.shop.workshop import Workshop, tap_drill

__all__ = ["flat_dxf", "write_flat_patterns"]

CUT, BEND, NOTES = "CUT", "BEND", "NOTES"


def write_flat_patterns(folder: Path, parts: Iterable[Part], workshop: Workshop) -> list[Path]:
    """`<part number>.dxf` for each distinct made part that is cut from sheet, unless its blank cannot be cut."""
    paths = []
    for number, part in sorted({part.number: part for part in parts if not part.bought}.items()):
        if (pattern := view_of(part, workshop).pattern) and pattern.can_be_cut:
            folder.mkdir(parents=True, exist_ok=True)
            paths.append(path := folder / f"{number}.dxf")
            path.write_bytes(flat_dxf(part, pattern))
    return paths


def flat_dxf(part: Part, pattern: FlatPattern) -> bytes:
    """The same bytes for the same part, every time."""
    with without_dates():
        drawing = _blank_drawing(pattern.size)
        space, lettering = drawing.modelspace(), min(max(max(pattern.size) / 80, 1.0), 12.0)
        _add_cuts(space, pattern, pattern.tapped(part.bores), lettering)
        for bend in pattern.bends:
            _add_bend(space, bend, lettering)
        caption = f"{part.number}  {part.material}  {pattern.thickness:g} mm  K {pattern.k_factor:g}"
        _add_text(space, NOTES, " ".join(caption.split()), (0, -2 * lettering), lettering)
        return dxf_bytes(drawing)


def _blank_drawing(size: Point) -> Drawing:
    drawing = new("R2010", units=units.MM)
    drawing.linetypes.add("DASHED", [9.0, 6.0, -3.0], description="Bend line")
    drawing.layers.add(CUT, color=7)
    drawing.layers.add(BEND, color=1, linetype="DASHED")
    drawing.layers.add(NOTES, color=8)
    length, width = _tidy(size)
    drawing.modelspace().reset_extents((0, 0, 0), (length, width, 0))
    drawing.set_modelspace_vport(1.2 * length, (length / 2, width / 2))
    return drawing


def _add_cuts(space: Modelspace, pattern: FlatPattern, tapped: list[tuple[Point, Bore]], lettering: float) -> None:
    """The outer edge comes last, because the blank drops once that is cut. A tapped hole keeps stock for its thread."""
    for outline in (*pattern.outline.openings, Outline(pattern.outline.corners)):
        if not outline.circle:
            corners = [(*_tidy((x, y)), round(bulge, 9) + 0.0) for x, y, bulge in outline.corners]
            space.add_lwpolyline(corners, "xyb", close=True, dxfattribs={"layer": CUT})
            continue
        (x, y), radius = outline.circle
        for point, bore in tapped:
            if math.dist(point, (x, y)) + abs(bore.diameter / 2 - radius) < 0.01:
                _add_text(space, NOTES, f"TAP {bore.thread}", (x + radius, y + radius), min(lettering, radius))
                radius = tap_drill(bore) / 2
                break
        space.add_circle(_tidy((x, y)), round(radius, 6), dxfattribs={"layer": CUT})


def _add_bend(space: Modelspace, bend: BendLine, lettering: float) -> None:
    start, end = sorted(map(_tidy, (bend.start, bend.end)))
    space.add_line(start, end, dxfattribs={"layer": BEND})
    label = f"{bend.direction.upper()} {round(bend.angle, 2):g}° R{round(bend.radius, 2):g}"
    slope = math.degrees(math.atan2(end[1] - start[1], end[0] - start[0]))
    height = round(min(lettering, bend.length / len(label)), 2)
    text = space.add_text(label, height=height, rotation=round(slope, 6), dxfattribs={"layer": BEND})
    text.set_placement(
        _tidy(((start[0] + end[0]) / 2, (start[1] + end[1]) / 2)), align=TextEntityAlignment.BOTTOM_CENTER
    )


def _add_text(space: Modelspace, layer: str, text: str, at: Point, height: float) -> None:
    space.add_text(text, height=round(height, 2), dxfattribs={"layer": layer}).set_placement(_tidy(at))


def _tidy(point: Point) -> Point:
    return round(point[0], 6) + 0.0, round(point[1], 6) + 0.0
