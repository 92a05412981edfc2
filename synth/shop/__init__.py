"""What the shop floor needs: manufacturing views, flat patterns, drawings and cost.

`manufacturing` gives a part's `view`, which `derivation` finds by `unfolding` a sheet into a `pattern`, or by choosing
`stock` and `carving` it. `files` writes an order's flat patterns, `drawing` and `costing` from those views.
See docs/manufacturing.md and docs/shop.md.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pathlib import Path

    from synth.assembly.model import IntermediateModel
    from synth.findings import Finding
    from synth.report import Report
    from synth.schematic import SchematicModel
    from synth.workspace import Workspace

__all__ = ["write_shop"]


def write_shop(
    folder: Path, model: IntermediateModel, schematic: SchematicModel, report: Report, workspace: Workspace
) -> list[Finding]:
    """Write flat/, arrangement.pdf, arrangement.dxf, parts.pdf and bom.xlsx. Gives the warnings."""
    from synth.shop.files import write_files  # the libraries for these formats are slow to import

    return write_files(folder, model, schematic, report, workspace)
