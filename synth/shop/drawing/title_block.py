"""The frame of a sheet, and the title block in its lower right corner."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from synth.report import Report
from synth.shop.drawing import lettering
from synth.shop.drawing.page import LARGE, NORMAL, SMALL, Box, Circle, Page, Pen, ratio

WIDTH, HEIGHT = 180.0, 44.0
_ROW = HEIGHT / 4


class Field(NamedTuple):
    label: str
    value: str
    width: float


def kilograms(mass: float) -> str:
    return f"{lettering.figure(mass, 1 if mass >= 10 else 3 if mass >= 0.01 else 6)} kg"


def finish(pages: Sequence[Page], report: Report, title: str, fields: Sequence[Field], mass: float) -> None:
    """Frame and number the sheets of one drawing. `fields` fill the block's second row."""
    revision = "–" if report.revision is None else str(report.revision)
    for number, page in enumerate(pages, 1):
        frame = page.frame
        block = Box(frame.right - WIDTH, frame.bottom, frame.right, frame.bottom + HEIGHT)
        rows = [
            [Field("Title", title, WIDTH)],
            fields,
            [Field("Order", report.id, 130), Field("Revision", revision, 20), Field("Mass", kilograms(mass), 30)],
            [
                Field("Scale", ratio(page.scale) if page.scale else "–", 28),
                Field("Units", "mm", 20),
                Field("Paper", page.paper, 20),
                Field("Sheet", f"{number} of {len(pages)}", 32),
                Field("Design data", (report.fingerprint or "–")[:12], 36),
                Field("First angle", "", 44),
            ],
        ]
        for place, row in enumerate(rows):
            left, top = block.left, block.top - place * _ROW
            for field in row:
                _fill(page, Box(left, top - _ROW, left + field.width, top), field, is_title=not place)
                left += field.width
        _first_angle_symbol(page, block.right - 24, block.bottom + _ROW / 2)
        page.rectangle(Pen.FRAME, frame)
        page.rectangle(Pen.FRAME, block)


def _fill(page: Page, box: Box, field: Field, *, is_title: bool) -> None:
    """In the largest lettering that fits, and if none does on two lines."""
    page.rectangle(Pen.TABLES, box)
    page.write(field.label, (box.left + 1.2, box.top - 2.8), SMALL)
    value, room = lettering.one_line(field.value), box.width - 3
    heights = (LARGE, NORMAL) if is_title else (NORMAL,)
    height = next((height for height in heights if lettering.width(value, height, is_title) <= room), SMALL)
    lines = lettering.wrapped(value, room, height, 2, is_title)
    for number, line in enumerate(reversed(lines)):
        rise = 2.2 if len(lines) == 1 else 1.3 + number * SMALL * lettering.LEADING
        page.write(line, (box.left + 1.5, box.bottom + rise), height, bold=is_title)


def _first_angle_symbol(page: Page, x: float, y: float) -> None:
    """A cone with its small end to the left, and on its right the view of that end (ISO 5456-2)."""
    page.line(Pen.VISIBLE, (x, y - 1.75), (x + 7, y - 3.5), (x + 7, y + 3.5), (x, y + 1.75), (x, y - 1.75))
    page.circles += [Circle((x + 14, y), radius, Pen.VISIBLE) for radius in (1.75, 3.5)]
    page.line(Pen.CENTRE, (x - 1.5, y), (x + 19, y))
    page.line(Pen.CENTRE, (x + 14, y - 4.5), (x + 14, y + 4.5))
