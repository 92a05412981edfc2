"""Shaded pictures without a screen or a GPU."""

from synth.export.rendering.camera import Camera
from synth.export.rendering.canvas import Canvas, render

__all__ = ["Camera", "Canvas", "render"]
