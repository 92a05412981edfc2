"""The general arrangement: the drawing that the customer approves."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from synth.assembly.model import IntermediateModel
from synth.findings import InvalidInput
from synth.geometry.frames import Array
from synth.report import Report
from synth.shop.drawing import annotation, lettering, title_block
from synth.shop.drawing.annotation import ALL_SIDES, BALLOON_ROOM, ROW, Side
from synth.shop.drawing.edges import Body
from synth.shop.drawing.hidden_lines import Spot, project
from synth.shop.drawing.measuring import Measurement
from synth.shop.drawing.meshes import mesh_at
from synth.shop.drawing.page import NORMAL, PAPERS, SCALES, SMALL, Box, Page, ratio
from synth.shop.drawing.tables import Column, Table, flow, notes
from synth.shop.drawing.title_block import Field
from synth.shop.drawing.views import CAPTION, FRONT, ISOMETRIC, LEFT, PLAN, Figure, Placed, Trio, extent_of, flattened
from synth.shop.items import Item

SMALLEST = 1.5
"""A part that is smaller than this on paper is left out of the views."""
MOST_ROWS = 6
"""Of dimensions along one axis. Any shorter ones are only in the table."""
_FEW_PARTS = 12


class _Rows(NamedTuple):
    """The dimensions of one view."""

    below: list[Measurement]
    left: list[Measurement]


class _Shown(NamedTuple):
    """A view that is on its page, and waits for balloons."""

    page: Page
    view: Placed
    sides: Sequence[Side]
    spots: dict[int, Spot]


def arrangement(
    model: IntermediateModel, items: Sequence[Item], measurements: Sequence[Measurement], report: Report
) -> list[Page]:
    """Outside views and the tables; sections too, if they show more; then the rest of the tables."""
    scene = _Scene(model, items, measurements)
    first, shown = scene.outside_views()
    sections, shown_inside = scene.sections(first) if scene.hides_parts(shown) else ([], [])
    ballooned = _add_balloons([*shown, *shown_inside])
    pages, tables = [first, *sections], _tables(items, measurements, ballooned, bool(sections))
    pages += flow([(page, _beside_views(page)) for page in pages], tables)
    order = report.order or {}
    title = ", ".join(["General arrangement", *([str(order["product"]).replace("_", " ")] if order else [])])
    fields = [Field("Customer", str(order.get("customer", "")), 100), Field("Approved by, date", "", 80)]
    title_block.finish(pages, report, title, fields, sum(item.part.mass * item.quantity for item in items))
    return pages


class _Scene:
    def __init__(self, model: IntermediateModel, items: Sequence[Item], measurements: Sequence[Measurement]) -> None:
        self.model, self.measurements = model, measurements
        self.positions = {item.part.number: item.position for item in items}
        whole = [Body(mesh_at(instance.part), instance.pose) for instance in model.instances]
        plan, front = extent_of(whole, PLAN), extent_of(whole, FRONT)
        self.box = np.array([[plan.left, plan.bottom, front.bottom], [plan.right, plan.top, front.top]])
        margins = BALLOON_ROOM, BALLOON_ROOM + CAPTION, BALLOON_ROOM, BALLOON_ROOM
        self.isometric = Figure(ISOMETRIC, extent_of(whole, ISOMETRIC), margins, 20)
        self.bodies: list[Body] = []
        self.groups: list[int] = []

    def outside_views(self) -> tuple[Page, list[_Shown]]:
        x, y, z = self._along_axes(self.measurements)
        rows = [
            _Rows([m for m in x if m.is_clear], z),
            _Rows([m for m in y if m.is_clear], []),
            _Rows([m for m in x if not m.is_clear], [m for m in y if not m.is_clear]),
        ]
        page, (*views, isometric) = self._on_smallest_paper(self._trio(rows))
        self._choose_bodies(views[0].scale)
        own_scale = "" if isometric.scale == page.scale else f" ({ratio(isometric.scale)})"
        shown = [self._show(page, isometric, f"Isometric{own_scale}", None)]
        shown += map(self._show, [page] * 3, views, ("Front", "Left side", "Plan"), rows)
        return page, shown

    def hides_parts(self, shown: Sequence[_Shown]) -> bool:
        return bool(set(self.groups).difference(*(view.spots for view in shown)))

    def sections(self, first: Page) -> tuple[list[Page], list[_Shown]]:
        """Through the middle of the narrowest clear dimension on each axis, or else of the product."""
        x, y, z = clear = self._along_axes([m for m in self.measurements if m.is_clear])
        rows = [_Rows([], z), _Rows([], []), _Rows(x, y)]
        page, trio = Page(first.paper), self._trio(rows)
        room = _left_of_tables(page)
        page.scale = next(scale for scale in SCALES if scale <= (first.scale or 1) and _fits(trio, room, scale))
        shown = []
        for view, own in zip(_spread(trio, room, page.scale), rows, strict=True):
            axis = int(np.abs(back := view.figure.axes[2]).argmax())
            ends = [end[0, axis] for end in clear[axis][0].ends] if clear[axis] else self.box[:, axis]
            level = round(float(0.48 * ends[0] + 0.52 * ends[1]), 0 if page.scale < 1 else 2)  # seams lie in the middle
            caption = f"Section at {'XYZ'[axis]} = {lettering.figure(level, 2)}"
            shown.append(self._show(page, view, caption, own, cut=level * back[axis] + 1e-3))
        return [page], shown

    @staticmethod
    def _along_axes(measurements: Sequence[Measurement]) -> list[list[Measurement]]:
        return [[m for m in measurements if m.axis == axis][-MOST_ROWS:] for axis in range(3)]

    def _trio(self, rows: Sequence[_Rows]) -> Trio:
        def figure(axes: Array, own: _Rows) -> Figure:
            top = BALLOON_ROOM + 8 * bool(own.left)  # a figure stands above a view that is too low for it
            margins = 6 + ROW * len(own.left), 3 + ROW * len(own.below) + CAPTION, BALLOON_ROOM, top
            return Figure(axes, flattened(self.box, axes), margins, 36)

        return Trio(*map(figure, (FRONT, LEFT, PLAN), rows))

    def _on_smallest_paper(self, trio: Trio) -> tuple[Page, list[Placed]]:
        """Larger paper only if it makes the views larger, and only until they are large enough to read."""
        is_simple = len(self.positions) <= _FEW_PARTS
        enough = (50 if is_simple else 170) / np.ptp(self.box, axis=0).max()
        pages = [Page(paper) for paper in PAPERS][0 if is_simple else 1 :]
        choices = [(page, views) for page in pages if (views := _laid_out(trio, self.isometric, _left_of_tables(page)))]
        if not choices:
            raise InvalidInput(f"The model is too large to draw at {ratio(SCALES[-1])}. Check its units.")
        page, views = max(choices, key=lambda choice: [min(view.scale, enough) for view in choice[1]])
        page.scale = views[0].scale
        return page, views

    def _choose_bodies(self, scale: float) -> None:
        sizes = {part: np.ptp(part.solid.box, axis=0).max() for part in {i.part for i in self.model.instances}}
        least = min(SMALLEST / scale, max(sizes.values()) / 2)
        drawn = [instance for instance in self.model.instances if sizes[instance.part] >= least]
        self.bodies = [Body(mesh_at(instance.part, scale), instance.pose) for instance in drawn]
        self.groups = [self.positions[instance.part.number] for instance in drawn]

    def _show(self, page: Page, view: Placed, caption: str, rows: _Rows | None, cut: float | None = None) -> _Shown:
        projection = project(self.bodies, view.figure.axes, view.scale, cut=cut)
        view.draw(page, projection)
        view.caption(page, caption)
        for upright, some in enumerate(rows or ()):
            for row, measurement in enumerate(some, 1):
                self._dimension(page, view, measurement, row, upright=bool(upright))
        return _Shown(page, view, ("right", "top") if rows else ALL_SIDES, projection.spots(self.groups))

    def _dimension(self, page: Page, view: Placed, measurement: Measurement, row: int, *, upright: bool) -> None:
        """With its label if there is room, and otherwise with its mark in the table."""
        ends = [view.on_paper(flattened(end, view.figure.axes)[:2]) for end in measurement.ends]
        value = lettering.figure(measurement.value)
        words = lettering.one_line(f"{measurement.label} {value}")
        if lettering.width(words, NORMAL) + 2 > measurement.value * view.scale:
            number = next(number for number, other in enumerate(self.measurements, 1) if other is measurement)
            words = f"D{number}: {value}"
        annotation.dimension(page, view.box, ends, 1 + ROW * row, words, upright=upright)


def _beside_views(page: Page) -> Box:
    frame = page.frame
    return Box(frame.right - title_block.WIDTH, frame.bottom + title_block.HEIGHT + 2, frame.right - 2, frame.top - 1)


def _left_of_tables(page: Page) -> Box:
    return page.frame._replace(right=page.frame.right - title_block.WIDTH).grown(-2)


def _fits(trio: Trio, room: Box, scale: float) -> bool:
    width, height = trio.size(scale)
    return width <= room.width and height <= room.height


def _spread(trio: Trio, room: Box, scale: float) -> list[Placed]:
    width, height = trio.size(scale)
    across, down = (room.width - width) / 3, (room.height - height) / 3
    return trio.placed(room.left + across, room.top - down, scale, (across, down))


def _laid_out(trio: Trio, isometric: Figure, room: Box) -> list[Placed]:
    """At the largest scale that leaves the isometric view room, at most one step smaller: beside, between or below."""
    for scale in (scale for scale in SCALES if _fits(trio, room, scale)):
        (width, height), (across, down) = trio.size(scale), trio.free_corner(scale)
        beside, below = room._replace(left=room.left + width), room._replace(top=room.top - height)
        between = room._replace(left=room.left + across, top=room.top - down)
        space = max(beside, between, below, key=lambda space: isometric.largest_scale(space, scale) or 0)
        if (own := isometric.largest_scale(space, scale) or 0) < 0.39 * scale:
            continue
        needed = isometric.size(own)
        if space is beside:
            space = beside._replace(left=beside.left + (beside.width - needed[0]) * 0.6)
            return [*_spread(trio, room._replace(right=space.left), scale), isometric.centred(space, own)]
        if space is below:
            space = below._replace(top=below.top - (below.height - needed[1]) * 0.6)
            return [*_spread(trio, room._replace(bottom=space.top), scale), isometric.centred(space, own)]
        width, height = max(width, across + needed[0]), max(height, down + needed[1])
        gap = (room.width - width) / 3, (room.height - height) / 3
        left, top = room.left + gap[0], room.top - gap[1]
        space = Box(left + across + gap[0], room.bottom + gap[1], room.right - gap[0], top - down - gap[1])
        return [*trio.placed(left, top, scale, gap), isometric.centred(space, own)]
    return []


def _add_balloons(shown: Sequence[_Shown]) -> set[int]:
    """One for each part, in the first view that shows it well and is not crowded; failing that, in any."""
    seats = [annotation.balloon_seats(one.view.box, one.sides) for one in shown]
    targets, done = [dict[str, tuple[float, float]]() for _ in shown], set[int]()
    for least_room, share in ((2, 0.4), (1, 0.5), (0, 0.6), (0, 1.0)):
        for one, own_seats, own in zip(shown, seats, targets, strict=True):
            for position, ((x, y), room) in sorted(one.spots.items()):
                if position not in done and room >= least_room and len(own) < share * len(own_seats):
                    own[str(position)] = one.view.origin[0] + x, one.view.origin[1] + y
                    done.add(position)
    for one, own_seats, own in zip(shown, seats, targets, strict=True):
        annotation.balloons(one.page, own_seats, own)
    return done


def _tables(
    items: Sequence[Item], measurements: Sequence[Measurement], ballooned: set[int], has_sections: bool
) -> Iterator[Table]:
    columns = Column("", 10, "right"), Column("Dimension", 132), Column("Along", 14), Column("mm", 22, "right")
    rows = [(f"D{n}", m.label, "XYZ"[m.axis], lettering.figure(m.value)) for n, m in enumerate(measurements, 1)]
    yield Table("Main dimensions", columns, rows)
    remarks = ["Dimensions are measured on the model. In the plan, X runs to the right and Y upwards; Z is the height."]
    remarks += ["Sheet 2 has sections, each seen as the view in the same place on this sheet."] * has_sections
    remarks += ["* No balloon: hidden, or too small to show at this scale."] * (len(ballooned) < len(items))
    yield notes(remarks)
    yield _parts_list(items, ballooned)


def _parts_list(items: Sequence[Item], ballooned: set[int]) -> Table:
    """The descriptions get the room that the part numbers leave."""
    numbers = min(max(18, *(lettering.width(item.part.number, SMALL) for item in items)) + 2.5, 70)
    columns = (
        Column("Item", 11, "right"),
        Column("Qty", 11, "right"),
        Column("Part number", numbers),
        Column("Description", 132 - numbers),
        Column("Material", 24),
    )
    rows = [
        ("* " * (i.position not in ballooned) + str(i.position), str(i.quantity), i.part.number, i.name, i.material)
        for i in items
    ]
    return Table("Parts list", columns, rows)
