"""The lines of the parts list. Balloons, part sheets and the workbook all use their numbers."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

from synth.assembly.model import Instance, IntermediateModel
from synth.geometry.outlines import Outline
from synth.parts.part import Part
from synth.shop.manufacturing import view_of
from synth.shop.pattern import FlatPattern
from synth.shop.view import Stock, View
from synth.shop.workshop import Workshop


@dataclass(frozen=True, eq=False)
class Item:
    position: int
    part: Part
    instances: tuple[Instance, ...]
    view: View | None
    """A bought-in part has none."""

    @property
    def quantity(self) -> int:
        return len(self.instances)

    @property
    def examples(self) -> tuple[str, ...]:
        """The components that a finding about this part names."""
        return tuple(instance.name for instance in self.instances[:10])

    @property
    def material(self) -> str:
        return self.part.material.replace("_", " ")

    @property
    def name(self) -> str:
        """The description's first sentence. What follows it is for those who write rules."""
        first, _, rest = self.part.description.partition(". ")
        is_sentence = rest[:1].isupper() and len(first.rpartition(" ")[2]) > 3  # and no abbreviation
        return (first if is_sentence else self.part.description) or self.part.family

    @property
    def blank(self) -> FlatPattern | None:
        """If it is made from a blank that can be cut."""
        pattern = self.view and self.view.pattern
        return pattern if pattern and pattern.can_be_cut else None


def items_of(model: IntermediateModel, workshop: Workshop) -> list[Item]:
    """Made parts, then bought-in parts, each in the order of their part numbers."""
    uses = defaultdict(list)
    for instance in model.instances:
        uses[instance.part.number].append(instance)
    return [
        Item(position, part, tuple(uses[part.number]), None if part.bought else view_of(part, workshop))
        for position, part in enumerate(sorted(model.parts.values(), key=lambda part: part.bought), 1)
    ]


def stock_name(stock: Stock | FlatPattern) -> str:
    """What to fetch from the store, whatever length is cut from it."""
    if isinstance(stock, FlatPattern):
        return f"Sheet {round(stock.thickness, 2):g} mm"
    (_, width, height), section = (round(side, 2) for side in stock.size), stock.prism.outline
    if stock.kind != "section":
        return f"Round bar Ø{width:g}" if stock.kind == "bar" else f"Flat {width:g} × {height:g}"
    if section.circle and (bore := _only_bore(section)):
        return f"Tube Ø{width:g} × {round(section.circle[1] - bore, 2):g}"
    return f"{'Hollow section' if section.openings else 'Section'} {width:g} × {height:g}, {section.area:.0f} mm²"


def _only_bore(section: Outline) -> float | None:
    return round_[1] if len(section.openings) == 1 and (round_ := section.openings[0].circle) else None
