"""Folded sheet. Sizes are outside sizes, to the sharp corners that the bends round off."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

from synth.geometry.frames import Frame, Vector, cos_sin
from synth.geometry.outlines import polygon, rectangle
from synth.geometry.volumes import Prism
from synth.parts.faces import Form
from synth.parts.features import InvalidFeature, heading
from synth.parts.forms import Bend, FormFeature

MAX_ANGLE = 135.0


@dataclass(frozen=True)
class _Fold:
    """A flange's frame starts at the sharp corner: X along the bend, Y along the flange, Z into the thickness."""

    flange: Flat
    edge: Vector
    towards: Vector
    angle: float
    inset: tuple[float, float]

    @property
    def setback(self) -> float:
        """What the bend takes from each of its two flats."""
        cosine, sine = cos_sin(self.angle)
        return (self.flange.radius + self.flange.prism.height) * sine / (1 + cosine)


@dataclass(frozen=True)
class Flat(Form):
    """One flat of a sheet. Until `folded` trims it, its form feature reaches to the sharp corners."""

    radius: float
    root: Vector | None = None
    """The edge by which a flange hangs on its parent."""
    folds: list[_Fold] = field(default_factory=list)

    def flange(
        self,
        edge: Iterable[float],
        towards: Iterable[float],
        length: float,
        *,
        angle: float = 90.0,
        inset: tuple[float, float] = (0.0, 0.0),
        name: str | None = None,
    ) -> Flat:
        """Fold a flange on the edge that faces `edge`, to the side `towards`. `inset` shortens its low and high end."""
        frame, thickness = self.prism.frame, self.prism.height
        edge = max((frame.x, -frame.x, frame.y, -frame.y), key=heading(edge).__matmul__)
        lean = heading(towards) @ frame.z
        if abs(lean) < 1e-6 or not 0 < angle <= MAX_ANGLE or not length > 0 or min(inset) < 0:
            raise InvalidFeature(
                f"A flange on {self.name} needs `towards` out of the sheet's plane, a length above zero, "
                f"insets of zero or more and an angle above 0 and up to {MAX_ANGLE:g}."
            )
        if any(edge == taken for taken in (self.root, *(fold.edge for fold in self.folds))):
            raise InvalidFeature(f"The edge of {self.name} that faces {edge} has a bend already. Choose another.")
        side = frame.z * math.copysign(1, lean)
        cosine, sine = cos_sin(angle)
        outward, inward, along = edge * cosine + side * sine, side * cosine - edge * sine, edge.cross(side)
        corner = edge * _span(self.prism, edge)[1] + side * _span(self.prism, side)[0]
        outline = rectangle(_span(self.prism, along), (0, length))
        prism = Prism(Frame(corner, along, outward, inward), outline, thickness)
        form = self.body.record(FormFeature(name or "", "flange", True, prism, self.name))
        flange = Flat(self.body, form, self.radius, -outward)
        self.folds.append(_Fold(flange, edge, side, angle, inset if sum(along) > 0 else (inset[1], inset[0])))
        return flange

    def folded(self, flat: Prism | None = None) -> Iterator[FormFeature | Bend]:
        """This flat less what its bends take, then each bend and all that hangs on it."""
        flat = flat or self.prism
        for fold in self.folds:
            low, high = _span(flat, fold.edge)
            flat = self._trimmed(flat, fold.edge, low, high - fold.setback)
        yield replace(self.form, volume=flat)
        for fold in self.folds:
            flange, prism = fold.flange, fold.flange.prism
            low, high = _span(flat, prism.frame.x)
            low, high = low + fold.inset[0], high - fold.inset[1]
            start, end = _span(prism, prism.frame.y)
            yield from self._bend(fold, low, high)
            prism = flange._trimmed(prism, prism.frame.x, low, high)
            yield from flange.folded(flange._trimmed(prism, prism.frame.y, start + fold.setback, end))

    def _bend(self, fold: _Fold, low: float, high: float) -> Iterator[FormFeature | Bend]:
        inner, outer = self.radius, self.radius + self.prism.height
        corner, along, *_ = fold.flange.prism.frame
        centre = corner - fold.edge * fold.setback + fold.towards * outer
        (cosine, sine), bulge = cos_sin(fold.angle), math.tan(math.radians(fold.angle) / 4)
        sector = polygon(
            (0, -outer, bulge), (outer * sine, -outer * cosine), (inner * sine, -inner * cosine, -bulge), (0, -inner)
        )
        name, axis = f"{fold.flange.name}_bend", (centre + along * low, centre + along * high)
        prism = Prism(Frame(axis[0], fold.edge, fold.towards, along), sector, high - low)
        yield FormFeature(name, "bend", True, prism, self.name)
        yield Bend(name, self.name, fold.flange.name, fold.angle, inner, axis)

    def _trimmed(self, flat: Prism, direction: Vector, low: float, high: float) -> Prism:
        if high - low < 1e-6:
            raise InvalidFeature(
                f"The bends and insets take all of {self.name}. "
                f"Make it more than {low - high:g} mm longer along {direction}, or use a smaller radius."
            )
        ranges = list(zip(*flat.outline.bounds, strict=True))
        for index, axis in enumerate((flat.frame.x, flat.frame.y)):
            if sign := round(axis @ direction):
                offset = flat.frame.origin @ axis
                ranges[index] = low * sign - offset, high * sign - offset
        return replace(flat, outline=rectangle(*ranges))


def _span(flat: Prism, direction: Vector) -> tuple[float, float]:
    """The extent of a flat along one of its own axes."""
    low, high = flat.outline.bounds
    a, b = flat.frame.point(*low) @ direction, flat.frame.point(*high, flat.height) @ direction
    return min(a, b), max(a, b)
