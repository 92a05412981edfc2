"""The bill of materials: one line for each distinct part."""

from __future__ import annotations

import csv
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from synth.assembly.model import IntermediateModel

_FORMULA_SIGNS = tuple("=+-@＝＋－＠")


class BomLine(NamedTuple):
    part_number: str
    part: str
    description: str
    quantity: int
    material: str
    unit_mass_kg: float
    total_mass_kg: float


def bill_of_materials(model: IntermediateModel) -> list[BomLine]:
    """In the order of the part numbers."""
    quantities = Counter(instance.part.number for instance in model.instances)
    return [
        BomLine(number, part.family, part.description, count, part.material, part.mass, count * part.mass)
        for number, part in model.parts.items()
        for count in [quantities[number]]
    ]


def write_bom(path: Path, lines: Iterable[BomLine]) -> None:
    with path.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.writer(stream)
        writer.writerow(BomLine._fields)
        writer.writerows(map(_cell, line) for line in lines)


def read_bom(path: Path) -> list[BomLine]:
    with path.open(encoding="utf-8", newline="") as stream:
        _, *rows = ([cell.removeprefix("'") for cell in row] for row in csv.reader(stream))
    return [
        BomLine(number, part, description, int(quantity), material, float(unit_mass), float(total_mass))
        for number, part, description, quantity, material, unit_mass, total_mass in rows
    ]


def _cell(value: object) -> object:
    """An apostrophe keeps a spreadsheet from running text as a formula."""
    if isinstance(value, str):
        return (
            f"'{value}" if value.startswith(("'", "\t", "\r")) or value.lstrip().startswith(_FORMULA_SIGNS) else value
        )
    return f"{value:.6f}" if isinstance(value, float) else value
