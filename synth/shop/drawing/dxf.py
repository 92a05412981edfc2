"""Pages as a DXF file: side by side in model space, enlarged so that the main views measure true."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from ezdxf import units
from ezdxf.document import Drawing
from ezdxf.filemanagement import new
from ezdxf.layouts.layout import Modelspace

from synth.geometry.frames import Array
from synth.geometry.outlines import Point
from synth.shop.drawing.page import Page, Pen
from synth.shop.dxf_bytes import dxf_bytes, without_dates

_STYLES = {False: ("LETTERING", "DejaVuSans.ttf"), True: ("LETTERING_BOLD", "DejaVuSans-Bold.ttf")}


def write_dxf(path: Path, pages: Sequence[Page]) -> None:
    factor, (width, height) = 1 / (pages[0].scale or 1), pages[0].size
    with without_dates():
        drawing = _blank_drawing(factor)
        for number, page in enumerate(pages):
            _add(drawing.modelspace(), page, np.array([number * width, 0]), factor)
        drawing.modelspace().reset_extents((0, 0, 0), (len(pages) * width * factor, height * factor, 0))
        drawing.set_modelspace_vport(height * factor, (width * factor / 2, height * factor / 2))
        path.write_bytes(dxf_bytes(drawing))


def literal(text: str) -> str:
    """Spelled so that a CAD program finds no control code in it: neither %%d, nor ^J, nor \\U+00B0."""
    text = re.sub(r"\\(?=[UuMm]\+)", r"\\U+005C", text).replace("^", "^ ")
    return re.sub("%{2,}", lambda signs: "%%%" * len(signs[0]), text)


def _blank_drawing(factor: float) -> Drawing:
    drawing = new("R2010", units=units.MM)
    drawing.header["$LTSCALE"] = factor
    for name, font in _STYLES.values():
        drawing.styles.add(name, font=font)
    for pen in Pen:
        if pen.dashes:
            strokes = (-length if place % 2 else length for place, length in enumerate(pen.dashes))
            drawing.linetypes.add(pen.name, [sum(pen.dashes), *strokes])
        drawing.layers.add(
            pen.name, color=7, linetype=pen.name if pen.dashes else "Continuous", lineweight=round(100 * pen.weight)
        )
    return drawing


def _trails(lines: Sequence[Array]) -> Iterator[list[Point]]:
    """Lines joined wherever one starts at the end of another, because the time to write a file goes by its entities."""
    left = {number: [(x, y) for x, y in line.tolist()] for number, line in enumerate(lines)}
    meeting = defaultdict(list)
    for number, points in left.items():
        meeting[points[0]].append(number)
        meeting[points[-1]].append(number)
    while left:
        trail = left.popitem()[1]
        for _ in range(2):
            while following := next((left.pop(number) for number in meeting[trail[-1]] if number in left), None):
                trail += following[1:] if following[0] == trail[-1] else following[-2::-1]
            trail.reverse()
        yield trail


def _add(space: Modelspace, page: Page, offset: Array, factor: float) -> None:
    def placed(points: Array | Point | Sequence[Point]) -> list[Point]:
        return ((np.array(points, ndmin=2) + offset) * factor).round(4).tolist()

    for pen, lines in page.lines.items():
        for trail in _trails(lines):
            space.add_lwpolyline(placed(trail), "xy", dxfattribs={"layer": pen.name})
    for centre, radius, pen, filled in page.circles:
        ((x, y),), radius = placed(centre), radius * factor
        if filled:  # a ring as wide as its radius
            halves = [(x - radius / 2, y, 1), (x + radius / 2, y, 1)]
            space.add_lwpolyline(halves, "xyb", close=True, dxfattribs={"layer": pen.name, "const_width": radius})
        else:
            space.add_circle((x, y), radius, dxfattribs={"layer": pen.name})
    for corners in page.arrowheads:
        space.add_solid(placed(corners), dxfattribs={"layer": Pen.DIMENSIONS.name})
    for text in page.texts:
        look = {"layer": text.pen.name, "style": _STYLES[text.bold][0], "insert": placed(text.start)[0]}
        space.add_text(literal(text.content), height=text.height * factor, rotation=90 * text.upright, dxfattribs=look)
