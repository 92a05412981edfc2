"""What one of a part costs, as quantities times rates."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Literal, NamedTuple

from synth.findings import Code, Finding, listed
from synth.geometry.outlines import Outline
from synth.geometry.overlay import length
from synth.shop.costing.prices import MaterialPrices, Prices, step_for
from synth.shop.items import Item
from synth.shop.pattern import FlatPattern
from synth.shop.view import Stock, View

Kind = Literal["Material", "Cutting", "Bends", "Bought-in"]


class Charge(NamedTuple):
    kind: Kind
    what: str
    quantity: float
    unit: str
    rate: float | None
    key: str | None
    """Where the rate is or would be in the price tables. Some work has no place there."""

    @property
    def amount(self) -> float | None:
        return None if self.rate is None else self.quantity * self.rate


Costs = Mapping[Item, Sequence[Charge]]


def estimate(item: Item, prices: Prices) -> list[Charge]:
    part, view = item.part, item.view
    if view is None:
        return [Charge("Bought-in", part.family, 1, "each", prices.of_bought(part), f"bought_in.{part.family}")]
    rate, key = getattr(prices.materials.get(part.material, MaterialPrices()), view.process), view.process
    charges = [
        Charge(
            "Material",
            f"{item.material}, {key}",
            stock_mass(item, view),
            "kg",
            rate,
            f"materials.{part.material}.{key}",
        )
    ]
    if isinstance(view.stock, Stock):
        area = view.stock.size.y * view.stock.size.z if view.stock.kind == "block" else view.stock.prism.outline.area
        rate = step_for(prices.cutting.saw, area)
        charges.append(Charge("Cutting", f"sawing {area:.0f} mm²", 1, "cuts", rate, "cutting.saw"))
    elif item.blank:
        charges += _sheet_work(item, item.blank, prices)
    charges += _machining(item, view, prices)
    if not view.is_proved or (view.pattern and not item.blank):
        charges.append(Charge("Cutting", "work that the manufacturing view does not cover", 1, "each", None, None))
    return [charge for charge in charges if charge.quantity]


def stock_mass(item: Item, view: View) -> float:
    """Of the rectangle round a blank, or of the cut length of any other stock."""
    stock = view.stock
    if isinstance(stock, Stock):
        volume = stock.prism.outline.area * stock.prism.height
    else:
        volume = stock.size[0] * stock.size[1] * stock.thickness if item.blank else item.part.solid.volume
    return volume * item.part.substance.density * 1e-9


def cut_metres(outline: Outline) -> float:
    return sum(map(length, outline.boundary())) / 1000


def _sheet_work(item: Item, blank: FlatPattern, prices: Prices) -> Iterator[Charge]:
    material, outline = item.part.material, blank.outline
    rate = step_for(prices.cutting.sheet.get(material, {}), blank.thickness)
    what = f"cutting {round(blank.thickness, 2):g} mm {item.material}"
    yield Charge("Cutting", what, cut_metres(outline), "m", rate, f"cutting.sheet.{material}")
    yield Charge("Cutting", "piercing", 1 + len(outline.openings), "outlines", prices.cutting.pierce, "cutting.pierce")
    for span, count in Counter(round(bend.length, 3) for bend in blank.bends).items():
        yield Charge("Bends", f"a bend of {span:.0f} mm", count, "bends", step_for(prices.bends, span), "bends")


def _machining(item: Item, view: View, prices: Prices) -> Iterator[Charge]:
    """A drill's point comes with its hole."""
    kinds, rates = Counter(cut.kind for cut in view.cuts), prices.cutting
    holes, threads = kinds["through_hole"] + kinds["blind_hole"], sum(bool(bore.thread) for bore in item.part.bores)
    yield Charge("Cutting", "drilling", holes, "holes", rates.hole, "cutting.hole")
    yield Charge("Cutting", "tapping", threads, "threads", rates.thread, "cutting.thread")
    others = len(view.cuts) - holes - kinds["drill_point"]
    yield Charge("Cutting", "machining", others, "cuts", rates.machining, "cutting.machining")


def missing_prices(costs: Costs) -> list[Finding]:
    """One warning for each price to add, with the parts that need it."""
    wanting: dict[tuple[str, str | None], list[Item]] = defaultdict(list)
    for item, charges in costs.items():
        for charge in charges:
            if charge.rate is None:
                wanting[charge.what, charge.key].append(item)
    return [
        Finding(
            Code.MISSING_PRICE,
            f"No price for {what} ({listed((item.part.number for item in items), 3)}), so the cost is incomplete. "
            + (f"Add it under {key} in configs/prices.yaml." if key else "Estimate it from the model."),
            tuple(item.examples[0] for item in items),
            "warning",
        )
        for (what, key), items in wanting.items()
    ]
