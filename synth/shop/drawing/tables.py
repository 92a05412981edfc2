"""Tables and notes that flow down columns, and on to further sheets."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, chain
from typing import NamedTuple

from synth.shop.drawing import lettering
from synth.shop.drawing.page import NORMAL, SMALL, Align, Box, Page, Pen
from synth.shop.drawing.title_block import HEIGHT as TITLE_HEIGHT

_PADDING = 1.0
_LINE = SMALL * lettering.LEADING
_TITLE = 6.5
_MOST_LINES = 4


class Column(NamedTuple):
    heading: str
    share: float
    """Of the table's width, in any unit."""
    align: Align = "left"


class Table(NamedTuple):
    """One without headings has no rules between its rows either, which suits notes."""

    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[str]]


def notes(lines: Sequence[str]) -> Table:
    return Table("Notes", [Column("", 1)], [[line] for line in lines])


def flow(places: Sequence[tuple[Page, Box]], tables: Iterable[Table]) -> list[Page]:
    """Fill places of one width in turn. Gives the further pages that it takes."""
    further: list[Page] = []
    spaces = chain(places, _further_spaces(further, places[0][0].paper, places[0][1].width))
    page, space = next(spaces)
    top = space.top
    for table in tables:
        shares = [column.share for column in table.columns]
        widths = [space.width * share / sum(shares) for share in shares]
        headings = _broken([column.heading for column in table.columns], widths, bold=True)
        is_ruled, title, is_open = any(column.heading for column in table.columns), table.title, False
        for row in (_broken(cells, widths) for cells in table.rows):
            while top - _height(row) - (0 if is_open else _TITLE + is_ruled * _height(headings)) < space.bottom:
                (page, space), is_open = next(spaces), False
                top = space.top
            if not is_open:
                top -= _TITLE
                page.write(title, (space.left + _PADDING, top + 1.5), NORMAL, bold=True)
                page.line(Pen.TABLES, (space.left, top), (space.right, top))
                if is_ruled:
                    top = _row(page, table, widths, (space.left, top), headings, bold=True)
                title, is_open = f"{table.title}, continued", True
            top = _row(page, table, widths, (space.left, top), row)
    return further


def _further_spaces(pages: list[Page], paper: str, width: float) -> Iterator[tuple[Page, Box]]:
    while True:
        pages.append(page := Page(paper))
        inside = page.frame.grown(-3)
        for column in range(int((inside.width + 4) // (width + 4))):
            left = inside.left + column * (width + 4)
            yield page, Box(left, inside.bottom + TITLE_HEIGHT, left + width, inside.top)


def _broken(cells: Sequence[str], widths: Sequence[float], *, bold: bool = False) -> list[list[str]]:
    return [
        lettering.wrapped(cell, width - 2 * _PADDING, SMALL, _MOST_LINES, bold)
        for cell, width in zip(cells, widths, strict=True)
    ]


def _height(row: Sequence[Sequence[str]]) -> float:
    return max(map(len, row)) * _LINE + 0.9


def _row(
    page: Page,
    table: Table,
    widths: Sequence[float],
    corner: tuple[float, float],
    row: Sequence[Sequence[str]],
    *,
    bold: bool = False,
) -> float:
    """Gives the level of its lower edge."""
    edges, top = list(accumulate(widths, initial=corner[0])), corner[1]
    for column, lines, left, right in zip(table.columns, row, edges, edges[1:], strict=False):
        x = {"left": left + _PADDING, "centre": (left + right) / 2, "right": right - _PADDING}[column.align]
        for number, line in enumerate(lines, 1):
            page.write(line, (x, top - number * _LINE + 0.2), SMALL, column.align, bold=bold)
    bottom = top - _height(row)
    if any(column.heading for column in table.columns):
        page.line(Pen.TABLES, (edges[0], bottom), (edges[-1], bottom))
    return bottom
