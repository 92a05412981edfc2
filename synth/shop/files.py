"""All the files that the shop gets for one order."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from synth.assembly.model import IntermediateModel
from synth.findings import Finding
from synth.report import Report
from synth.schematic import SchematicModel
from synth.shop.costing.estimate import estimate, missing_prices
from synth.shop.costing.prices import Prices
from synth.shop.costing.workbook import write_workbook
from synth.shop.drawing.arrangement import arrangement
from synth.shop.drawing.dxf import write_dxf
from synth.shop.drawing.measuring import measure
from synth.shop.drawing.part_sheets import part_sheets
from synth.shop.drawing.pdf import write_pdf
from synth.shop.flat_dxf import write_flat_patterns
from synth.shop.items import items_of
from synth.shop.workshop import Workshop, check_workshop
from synth.workspace import Workspace


def write_files(
    folder: Path, model: IntermediateModel, schematic: SchematicModel, report: Report, workspace: Workspace
) -> list[Finding]:
    workshop, prices = Workshop.of(workspace), Prices.of(workspace)
    measurements, items = measure(model, schematic.dimensions), items_of(model, workshop)
    folder.mkdir(parents=True, exist_ok=True)
    write_flat_patterns(folder / "flat", model.parts.values(), workshop)

    pages = arrangement(model, items, measurements, report)
    write_pdf(folder / "arrangement.pdf", pages, f"{report.id}: general arrangement")
    write_dxf(folder / "arrangement.dxf", pages)
    write_pdf(folder / "parts.pdf", part_sheets(items, report), f"{report.id}: made parts")

    costs = {item: estimate(item, prices) for item in items}
    write_workbook(folder / "bom.xlsx", model, costs, prices, report)
    limits = [
        replace(finding, components=item.examples)
        for item in items
        if item.view
        for finding in check_workshop(item.part, item.view, workshop)
    ]
    return [*limits, *missing_prices(costs)]
