"""A dimensioned drawing of each made part."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from synth.geometry.frames import Array, Vector, inverse
from synth.geometry.kernel.boundary import extent
from synth.geometry.outlines import Outline, Point
from synth.geometry.overlay import point_along
from synth.report import Report
from synth.shop.drawing import annotation, schedules, title_block
from synth.shop.drawing.annotation import ROW, TAG_ROOM
from synth.shop.drawing.edges import Body
from synth.shop.drawing.hidden_lines import project
from synth.shop.drawing.lettering import figure
from synth.shop.drawing.meshes import mesh_at
from synth.shop.drawing.page import SCALES, Box, Circle, Page, Pen, ratio
from synth.shop.drawing.schedules import Entry
from synth.shop.drawing.tables import Table, flow, notes
from synth.shop.drawing.title_block import Field
from synth.shop.drawing.views import CAPTION, ISOMETRIC, Figure, Placed, Trio, extent_of, flattened
from synth.shop.items import Item, stock_name
from synth.shop.pattern import FlatPattern
from synth.shop.view import Stock, View

# A part lies along X with its broad side to the viewer, so that X and Y are those of its blank or its stock.
_MAIN, _END, _EDGE = (
    np.eye(3),
    np.array([[0.0, 0, 1], [0, 1, 0], [-1, 0, 0]]),
    np.array([[1.0, 0, 0], [0, 0, -1], [0, 1, 0]]),
)

_VIEWS, _DETAILS = Box(22, 92, 326, 285), Box(328, 92, 408, 285)
_TABLES = [Box(left, bottom, left + 88, 91) for left, bottom in ((23, 12), (126, 12), (230, 55), (320, 55))]
_LARGEST = 10.0
_MOST_ORDINATES = 12


def part_sheets(items: Sequence[Item], report: Report) -> Iterator[Page]:
    """A product of bought-in parts alone gets one sheet that says so."""
    for item in items:
        if item.view:
            yield from _PartDrawing(item, item.view).pages(report)
    if not any(item.view for item in items):
        pages = [Page("A3")]
        flow([(pages[0], _TABLES[0])], [notes(["Every part of this order is bought in."])])
        title_block.finish(pages, report, "Made parts", [], sum(item.part.mass * item.quantity for item in items))
        yield from pages


class _PartDrawing:
    def __init__(self, item: Item, view: View) -> None:
        self.item, self.view, self.page = item, view, Page("A3", bookmark=f"{item.position}  {item.part.number}")
        low, high = extent(item.part.solid.shape, view.stock.frame)
        self.frame = view.stock.frame._replace(origin=view.stock.frame.point(*low))
        self.box = np.array([np.zeros(3), high - low])
        self.blank = item.blank if item.blank and item.blank.bends else None
        self.punched = schedules.blank_entries(item.part, item.blank) if item.blank else []
        self.cuts = list(schedules.cut_entries(item.part, view.cuts, self.frame))

    def pages(self, report: Report) -> list[Page]:
        item, pages = self.item, [self.page]
        self._draw_details(self._draw_views())
        pages += flow([(self.page, place) for place in _TABLES], self._tables())
        fields = [
            Field("Part number", item.part.number, 100),
            Field("Material", item.material, 46),
            Field("Item", str(item.position), 16),
            Field("Quantity", str(item.quantity), 18),
        ]
        title_block.finish(pages, report, item.name, fields, item.part.mass)
        return pages

    def _bodies(self, scale: float) -> list[Body]:
        return [Body(mesh_at(self.item.part, scale), inverse(self.frame.pose))]

    def _draw_views(self) -> float:
        """Each cut is tagged in the view that looks along it, and each size is given once."""
        tagged: list[dict[str, Entry]] = [{}, {}, {}]
        for number, entry in enumerate([*self.punched, *self.cuts], 1):
            if not self.blank or number > len(self.punched):
                tagged[np.abs(np.array([_MAIN[2], _END[2], _EDGE[2]]) @ entry.direction).argmax()][str(number)] = entry
        sizes = (True, True), (True, False), (False, False)
        figures = [
            _figure(axes, flattened(self.box, axes), *own, has_tags=bool(tags))
            for axes, own, tags in zip((_MAIN, _END, _EDGE), sizes, tagged, strict=True)
        ]
        flat = Box(0, 0, *self.blank.size) if self.blank else None
        blank = _figure(_MAIN, flat, True, True, has_tags=True, caption=True) if flat else None
        views = _laid_out(Trio(*figures), blank)
        self.page.scale = scale = views[0].scale
        for view, own, tags in zip(views, sizes, tagged, strict=False):
            view.draw(self.page, project(self._bodies(scale), view.figure.axes, scale, dashed=not self.view.pattern))
            self._annotate(view, own, tags, {})
        if self.blank:
            self._draw_blank(views[3], self.blank)
        if any(tagged):
            self._mark_origin(views[0])
        return scale

    def _draw_blank(self, view: Placed, blank: FlatPattern) -> None:
        self.page.trace(Pen.VISIBLE, (ring * view.scale for ring in _rings(blank.outline)), view.origin)
        bends = {}
        for number, bend in enumerate(blank.bends, 1):
            self.page.line(Pen.CENTRE, view.on_paper(bend.start), view.on_paper(bend.end))
            share = 0.3 + 0.4 * number / (len(blank.bends) + 1)  # so that the leaders of neighbours part
            x, y = np.add(np.multiply(bend.start, 1 - share), np.multiply(bend.end, share))
            bends[f"B{number}"] = view.on_paper((x, y))
            self.page.circles.append(Circle(bends[f"B{number}"], 0.35, Pen.DIMENSIONS, filled=True))
        self._annotate(view, (True, True), {str(n): entry for n, entry in enumerate(self.punched, 1)}, bends)
        self._mark_origin(view)
        view.caption(self.page, "Blank")

    def _annotate(
        self, view: Placed, sizes: tuple[bool, bool], entries: dict[str, Entry], others: dict[str, Point]
    ) -> None:
        targets = {label: view.seen(np.array(entry.at)) for label, entry in entries.items()}
        for (x, y), entry in zip(targets.values(), entries.values(), strict=True):
            if entry.radius and (reach := entry.radius * view.scale + 0.8) > 1.8:
                self.page.line(Pen.DIMENSIONS, (x - reach, y), (x + reach, y))
                self.page.line(Pen.DIMENSIONS, (x, y - reach), (x, y + reach))
        annotation.tags(self.page, view.box, others | targets)
        self._overall(view, *sizes, gap=ROW + 1 + TAG_ROOM * bool(others or targets))

    def _overall(self, view: Placed, width: bool, height: bool, gap: float = ROW + 1) -> None:
        (left, bottom, right, top), size = view.box, view.figure.extent
        stock, is_end = self.view.stock, view.figure.axes is _END
        sign = "Ø" if isinstance(stock, Stock) and stock.kind != "block" and stock.prism.outline.circle else ""
        if width:
            words = (sign if is_end else "") + figure(size.width, 2)
            annotation.dimension(self.page, view.box, [(left, bottom), (right, bottom)], gap, words)
        if height:
            words = sign + figure(size.height, 2)
            annotation.dimension(self.page, view.box, [(left, bottom), (left, top)], gap, words, upright=True)

    def _mark_origin(self, view: Placed) -> None:
        self.page.circles += [Circle(view.origin, 1.2, Pen.DIMENSIONS), Circle(view.origin, 0.5, Pen.DIMENSIONS, True)]

    def _draw_details(self, scale: float) -> None:
        """An isometric view, below the section of a profile or an enlarged view along the bends of a folded part."""
        upper, room = _DETAILS._replace(bottom=_DETAILS.top - 128), _DETAILS._replace(top=_DETAILS.top - 128)
        is_across = self.blank and all(abs(bend.start[0] - bend.end[0]) < 1e-3 for bend in self.blank.bends)
        axes, name = (_EDGE, "From above") if is_across else (_END, "From the left")
        end = Figure(axes, flattened(self.box, axes), (13, ROW + 3 + CAPTION, 17, 17), 16)
        larger = end.largest_scale(upper, _LARGEST) or 0
        if larger and isinstance(self.view.stock, Stock) and self.view.process == "profile":
            self._draw_section(end.centred(upper, larger), self.view.stock)
        elif self.blank and larger > scale:
            view = end.centred(upper, larger)
            view.draw(self.page, project(self._bodies(larger), axes, larger))
            self._overall(view, True, True)
            view.caption(self.page, f"{name} ({ratio(larger)})")
        else:
            room = _DETAILS
        picture = Figure(ISOMETRIC, extent_of(self._bodies(0), ISOMETRIC), (2, CAPTION + 2, 2, 2))
        own = min(scale, (room.width - 8) / picture.extent.width, (room.height - 16) / picture.extent.height)
        view = picture.centred(room, own)
        view.draw(self.page, project(self._bodies(own), ISOMETRIC, own))
        view.caption(self.page, "Isometric" if own == scale else "Isometric, not to scale")

    def _draw_section(self, view: Placed, stock: Stock) -> None:
        """With the place of each wall that is square to it."""

        def seen(point: Sequence[float]) -> Vector:
            return Vector.of(_END @ self.frame.local(stock.prism.frame.point(*point)))

        section = stock.prism.outline
        rings = [np.array([seen(point)[:2] for point in ring]) * view.scale for ring in _rings(section)]
        self.page.trace(Pen.CUT, rings, view.origin)
        self.page.trace(Pen.HATCH, _hatching(rings), view.origin)
        walls = [(seen(side.start), seen(side.end)) for side in section.boundary() if not side.bulge]
        for axis in (0, 1):
            levels = {round(start[axis], 2) for start, end in walls if abs(start[axis] - end[axis]) < 1e-3}
            if 2 < len(levels) <= _MOST_ORDINATES:
                labels = {level * view.scale: figure(level, 2) for level in levels}
                annotation.ordinates(self.page, view.box, labels, upright=bool(axis))
        self._overall(view, True, not section.circle)
        view.caption(self.page, f"Section ({ratio(view.scale)})")

    def _tables(self) -> Iterator[Table]:
        yield notes(list(self._notes()))
        if self.blank:
            yield schedules.bend_table(self.blank)
        yield schedules.blank_table(self.punched)
        yield schedules.cut_table(self.cuts, len(self.punched) + 1)

    def _notes(self) -> Iterator[str]:
        stock = self.view.stock
        if isinstance(stock, Stock):
            yield f"{stock_name(stock)}. Cut length {figure(stock.size.x, 2)}."
        elif self.item.blank:
            yield f"{stock_name(stock)}. The whole outline is in the flat pattern of this number."
        else:
            yield f"{stock_name(stock)}. THE BLANK CANNOT BE CUT IN ONE PIECE."
        if self.blank:
            yield (
                f"K-factor {self.blank.k_factor:g}. Up is towards the viewer of the blank. "
                "Angles are from flat, radii inside and flanges outside."
            )
        if self.punched or self.cuts:
            yield "X runs right and Y up from the marked corner, to the middle of each hole or cut."
        if self.cuts:
            yield "Z runs from the far face to the viewer. Each cut starts at X, Y, Z and goes the way given."
        if not self.view.is_proved:
            yield "THE TABLES DO NOT DESCRIBE ALL OF THIS PART. Work from the model."


def _figure(axes: Array, box: Box, width: bool, height: bool, *, has_tags: bool, caption: bool = False) -> Figure:
    """With room for the overall sizes that it shows, whose figures stand beside them if the view is small."""
    ring = TAG_ROOM if has_tags else 2.0
    margins = (
        ring + height * (ROW + 5),
        ring + width * (ROW + 2) + caption * CAPTION,
        ring + width * 6,
        ring + height * 9,
    )
    return Figure(axes, box, margins, 14)


def _laid_out(trio: Trio, blank: Figure | None) -> list[Placed]:
    """The three views, and then the blank, which goes above them or else to their left."""
    room = _VIEWS
    for scale in (scale for scale in SCALES if scale <= _LARGEST):
        (width, height), (across, down) = trio.size(scale), blank.size(scale) if blank else (0.0, 0.0)
        if max(width, across) <= room.width and (spare := room.height - height - down) >= 0:
            left, top = room.centre[0] - max(width, across) / 2, room.top - spare / 3
            seat = Box(left, top - down, left + across, top)
            views = trio.placed(left, top - down - spare / 6, scale, (0, spare / 6))
            break
        if max(height, down) <= room.height and (spare := room.width - width - across) >= 0:
            seat = room._replace(right=room.left + across + spare / 2)
            views = trio.placed(seat.right + spare / 4, room.centre[1] + height / 2, scale)
            break
    return [*views, blank.centred(seat, scale)] if blank else views


def _rings(outline: Outline) -> Iterator[Array]:
    """Closed lines, with arcs in steps of 5°."""
    for ring in (outline, *outline.openings):
        steps = ((side, math.ceil(abs(math.degrees(4 * math.atan(side.bulge))) / 5) or 1) for side in ring.sides)
        points = [point_along(side, step / count) for side, count in steps for step in range(count)]
        yield np.array([*points, points[0]])


def _hatching(rings: Sequence[Array]) -> list[Array]:
    face = shapely.make_valid(shapely.Polygon(rings[0], rings[1:]))
    left, bottom, right, top = face.bounds
    lines = [[(x, bottom), (x + top - bottom, top)] for x in np.arange(left - top + bottom, right, 1.5)]
    pieces = shapely.get_parts(face.intersection(shapely.MultiLineString(lines)))
    return [shapely.get_coordinates(piece) for piece in pieces if piece.length]
