"""From a customer's order to a checked 3D assembly. See docs/python.md.

The names below load on first use, so that the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from synth.findings import Code, Finding, InvalidInput, Status, SynthError
    from synth.intake import read_orders
    from synth.knowledge import check_order
    from synth.pipeline import Result, assemble, build
    from synth.report import Report
    from synth.schematic import SchematicModel
    from synth.workspace import Workspace

__version__ = "0.1.0"

__all__ = [
    "Code",
    "Finding",
    "InvalidInput",
    "Report",
    "Result",
    "SchematicModel",
    "Status",
    "SynthError",
    "Workspace",
    "assemble",
    "build",
    "check_order",
    "read_orders",
]

_HOMES = ("findings", "workspace", "report", "schematic", "intake", "knowledge", "pipeline")


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'synth' has no attribute {name!r}")
    modules = (import_module(f"synth.{home}") for home in _HOMES)
    return next(getattr(module, name) for module in modules if hasattr(module, name))
