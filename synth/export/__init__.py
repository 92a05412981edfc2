"""The files of a result. See docs/results.md.

Each name is imported when first used, because a report alone needs neither numpy nor the kernel.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from synth.export.bom import BomLine, bill_of_materials, read_bom
    from synth.export.rendering import Camera, Canvas, render
    from synth.export.report import write_report
    from synth.export.results import write_model
    from synth.export.scene import Item
    from synth.export.step import write_step

__all__ = [
    "BomLine",
    "Camera",
    "Canvas",
    "Item",
    "bill_of_materials",
    "read_bom",
    "render",
    "write_model",
    "write_report",
    "write_step",
]

_MODULES = {
    "bom": ("BomLine", "bill_of_materials", "read_bom"),
    "rendering": ("Camera", "Canvas", "render"),
    "report": ("write_report",),
    "results": ("write_model",),
    "scene": ("Item",),
    "step": ("write_step",),
}


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
