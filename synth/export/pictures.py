"""The pictures of a result: the preview of an approved assembly, and the diagnosis of a rejected one."""

from __future__ import annotations

from collections.abc import Sequence

from PIL import Image

from synth.export.rendering import Camera, render
from synth.export.scene import Item

SIZE = 1200, 900


def preview(items: Sequence[Item]) -> Image.Image:
    return render(items, Camera.framing(items, SIZE), SIZE)
