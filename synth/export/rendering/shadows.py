"""Soft shade in creases and recesses, judged from the depth buffer alone."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageChops, ImageFilter

from synth.geometry.frames import Array

_RADII = 0.004, 0.009, 0.02  # of the picture's height
_DIRECTIONS = (1, 0), (0.7, 0.7), (0, 1), (-0.7, 0.7)
_STRENGTH = 0.5


def with_shadows(picture: Image.Image, distance: Array) -> Image.Image:
    """`distance` is a coarser grid over the picture, in heights of the picture, with NaN for the background."""
    height, width = distance.shape
    margin = round(max(_RADII) * height) + 1
    padded = np.pad(distance.astype(np.float32), margin, constant_values=np.nan)

    def shifted(x: int, y: int) -> NDArray[np.float32]:
        return padded[margin + y : margin + y + height, margin + x : margin + x + width]

    shade = np.zeros(distance.shape, np.float32)
    for radius in _RADII:
        for direction in _DIRECTIONS:
            x, y = (round(share * max(radius * height, 1)) for share in direction)
            # A flat face lies midway between opposite neighbours however it slopes. A hollow lies deeper, and
            # what lies very much deeper is only passing behind something.
            hollow = np.fmax(2 * shifted(0, 0) - shifted(x, y) - shifted(-x, -y), 0) / (2 * radius)
            shade += 2 * hollow / (1 + hollow * hollow)
    light = 255 * (1 - _STRENGTH * shade / (len(_RADII) * len(_DIRECTIONS)))
    soft = Image.fromarray(np.ceil(light).astype(np.uint8)).filter(ImageFilter.BoxBlur(1))
    soft = soft.resize(picture.size, Image.Resampling.BILINEAR)
    return ImageChops.multiply(picture, Image.merge("RGBA", (soft, soft, soft, Image.new("L", picture.size, 255))))
