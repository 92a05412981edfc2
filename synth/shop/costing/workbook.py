"""bom.xlsx: the bills of materials, the cut list and the cost."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple, get_args

from openpyxl import Workbook

from synth.assembly.model import Instance, IntermediateModel, TreePath
from synth.report import Report
from synth.shop.costing.estimate import Charge, Costs, Kind, cut_metres, stock_mass
from synth.shop.costing.prices import Prices
from synth.shop.costing.worksheet import KILOGRAMS, MILLIMETRES, MISSING, MONEY, Heading, Row, Value, add_sheet
from synth.shop.items import Item, stock_name
from synth.shop.view import Stock

KINDS: tuple[Kind, ...] = get_args(Kind)

_PART = Heading("Item", 7), Heading("Part number", 36), Heading("Description", 52)
_MASSES = Heading("Unit mass (kg)", 11, KILOGRAMS), Heading("Total mass (kg)", 11, KILOGRAMS)
_TOTALS = Heading("Unit cost", 12, MONEY), Heading("Total cost", 12, MONEY), Heading("Remark", 60)


class _Sum(NamedTuple):
    """Of some parts."""

    mass: float
    cost: float
    unpriced: frozenset[Item]

    @property
    def shown(self) -> Value:
        return MISSING if self.unpriced and not self.cost else self.cost

    @property
    def remark(self) -> str:
        count = len(self.unpriced)
        return f"INCOMPLETE: prices are missing for {count} part{'s' * (count > 1)}" if count else ""


def write_workbook(path: Path, model: IntermediateModel, costs: Costs, prices: Prices, report: Report) -> None:
    workbook = Workbook()
    workbook.properties.creator = "synth"
    del workbook[workbook.sheetnames[0]]
    money = f"Costs in {prices.currency}" + ", from SAMPLE PRICES: not for quoting" * prices.sample
    order = report.id + ("" if report.revision is None else f", revision {report.revision}")
    kinds = [Heading(f"{kind} cost", 11, MONEY) for kind in KINDS]
    sourcing = Heading("Make or buy", 8), Heading("Material", 18), Heading("Quantity", 10)
    summary = Heading("Figure", 22), Heading("Value", 16, MONEY), Heading("Remark", 60)
    add_sheet(workbook, "Summary", [order, money], summary, _summary(costs))
    indented = Heading("Level", 7), Heading("Name", 34), *_PART, *sourcing, *_MASSES, *_TOTALS
    add_sheet(workbook, "Indented BOM", [order, money], indented, _Tree(model, costs).rows(()))
    add_sheet(workbook, "Flat BOM", [order, money], [*_PART, *sourcing, *_MASSES, *kinds, *_TOTALS], _flat(costs))
    add_sheet(workbook, "Cut list", [order, "Lengths in mm"], _CUT_LIST, _cut_list(costs))
    add_sheet(workbook, "Cost details", [order, money], _DETAILS, _details(costs))
    workbook.save(path)


def _sum(costs: Costs, counts: Iterable[tuple[Item, int]], kind: Kind | None = None) -> _Sum:
    mass, cost, unpriced = 0.0, 0.0, set()
    for item, count in counts:
        amounts = [charge.amount for charge in costs[item] if kind in (None, charge.kind)]
        mass, cost = mass + count * item.part.mass, cost + count * sum(filter(None, amounts))
        if None in amounts:
            unpriced.add(item)
    return _Sum(mass, cost, frozenset(unpriced))


def _amount(charges: Iterable[Charge], count: int = 1) -> Value:
    amounts = [charge.amount for charge in charges]
    return MISSING if None in amounts else count * sum(filter(None, amounts)) or None


def _summary(costs: Costs) -> Iterator[Row]:
    everything = [(item, item.quantity) for item in costs]
    for name, is_bought in (("Made parts", False), ("Bought-in parts", True)):
        counts = [count for item, count in everything if item.part.bought is is_bought]
        yield Row([name, sum(counts), f"{len(counts)} distinct"])
    total = _sum(costs, everything)
    yield Row(["Mass (kg)", total.mass])
    for kind in KINDS:
        share = _sum(costs, everything, kind)
        yield Row([f"{kind} cost", share.shown, share.remark])
    yield Row(["Total cost", total.shown, total.remark], bold=True)
    yield Row(["Not included", None, "Scrap between parts, welding, finishing, assembly and overheads"])


def _part_cells(costs: Costs, item: Item, count: int) -> tuple[list[Value], list[Value]]:
    """What goes before the costs by kind, and what goes after them."""
    part, charges = item.part, costs[item]
    lacking = "; ".join(charge.what for charge in charges if charge.rate is None)
    sourcing = "buy" if part.bought else "make"
    return (
        [item.position, part.number, item.name, sourcing, item.material, count, part.mass, count * part.mass],
        [_amount(charges), _amount(charges, count), lacking and f"No price for {lacking}"],
    )


def _flat(costs: Costs) -> Iterator[Row]:
    for item, charges in costs.items():
        before, after = _part_cells(costs, item, item.quantity)
        yield Row([*before, *(_amount(c for c in charges if c.kind == kind) for kind in KINDS), *after])
    total, count = _sum(costs, ((item, item.quantity) for item in costs)), sum(item.quantity for item in costs)
    blanks = [None] * (len(KINDS) + 1)
    yield Row([None, "Total", None, None, None, count, None, total.mass, *blanks, total.shown, total.remark], bold=True)


class _Tree:
    """Each assembly, then its own parts with like ones on one line, then the assemblies in it."""

    def __init__(self, model: IntermediateModel, costs: Costs) -> None:
        self.model, self.costs = model, costs
        self.items = {item.part.number: item for item in costs}
        self.within: dict[TreePath, Counter[Item]] = {path: Counter() for path in model.assemblies}
        for instance in model.instances:
            for depth in range(len(instance.path)):
                self.within[instance.path[:depth]][self.items[instance.part.number]] += 1

    def rows(self, path: TreePath) -> Iterator[Row]:
        level, total = len(path), _sum(self.costs, self.within[path].items())
        name, figures = path[-1] if path else self.model.name, [total.mass, total.mass, total.shown, total.shown]
        yield Row([level, name, None, None, "Assembly", "make", None, 1, *figures, total.remark], True, level)
        names: dict[Item, list[str]] = {}
        for child in self.model.children[path]:
            if isinstance(child, Instance):
                names.setdefault(self.items[child.part.number], []).append(child.path[-1])
        for item, (first, *others) in names.items():
            before, after = _part_cells(self.costs, item, len(others) + 1)
            yield Row([level + 1, first + f" and {len(others)} more" * bool(others), *before, *after], level=level + 1)
        for child in self.model.children[path]:
            if not isinstance(child, Instance):
                yield from self.rows(child.path)


_CUT_LIST = (
    Heading("Material", 18),
    Heading("Stock", 34),
    *_PART[:2],
    Heading("Quantity", 10),
    Heading("Length", 10, MILLIMETRES),
    Heading("Blank width", 10, MILLIMETRES),
    Heading("Outline (m)", 10, KILOGRAMS),
    Heading("Bends", 8),
    Heading("Total stock (kg)", 11, KILOGRAMS),
    Heading("File", 46),
)


def _cut_list(costs: Costs) -> list[Row]:
    """Parts that are cut from the same stock stand together."""
    rows = []
    for item, view in ((item, item.view) for item in costs if item.view):
        sizes: list[Value] = [view.stock.size.x if isinstance(view.stock, Stock) else None, None, None, None]
        file = "The blank cannot be cut" if view.pattern else None
        if blank := item.blank:
            sizes, file = [*blank.size, cut_metres(blank.outline), len(blank.bends)], f"flat/{item.part.number}.dxf"
        stock = item.material, stock_name(view.stock)
        mass = item.quantity * stock_mass(item, view)
        rows.append(Row([*stock, item.position, item.part.number, item.quantity, *sizes, mass, file]))
    return sorted(rows, key=lambda row: (str(row.values[0]), str(row.values[1])))


_DETAILS = (
    *_PART[:2],
    Heading("Kind", 11),
    Heading("For", 40),
    Heading("In one part", 11, KILOGRAMS),
    Heading("Unit", 9),
    Heading("Rate", 11, KILOGRAMS),
    Heading("Parts", 8),
    Heading("Total cost", 12, MONEY),
    Heading("Key in prices.yaml", 38),
)


def _details(costs: Costs) -> Iterator[Row]:
    for item, charges in costs.items():
        for charge in charges:
            kind, what, quantity, unit, rate, key = charge
            cost = rate or MISSING, item.quantity, _amount([charge], item.quantity)
            yield Row([item.position, item.part.number, kind, what, quantity, unit, *cost, key])
