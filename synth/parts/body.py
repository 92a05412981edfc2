"""A part under construction."""

from __future__ import annotations

import importlib
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from synth.geometry.frames import ORIGIN, Vector, X, Y, Z
from synth.geometry.outlines import Outline, Point, circle, rectangle
from synth.geometry.volumes import Ball, Opaque, Prism
from synth.parts.faces import Form, Round, Sphere, drawing_frame, prism_on
from synth.parts.features import AssemblyFeature, InvalidFeature, heading, position
from synth.parts.forms import Bend, FormFeature, Sheet
from synth.parts.sheet_metal import Flat


@dataclass(eq=False)
class Body:
    """Collects form features, in order, and the assembly features they offer. The first addition is the stock."""

    material: str = "steel"
    colour: str | None = None
    description: str | None = None
    bought: bool = False
    mass: float | None = None
    """For a bought unit that is modelled by its envelope; otherwise volume times density."""
    allows_cuts: bool = False
    features: dict[str, AssemblyFeature] = field(default_factory=dict, init=False)
    _forms: dict[str, FormFeature] = field(default_factory=dict, init=False)
    _counts: Counter[str] = field(default_factory=Counter, init=False)
    _base: Flat | None = field(default=None, init=False)

    def block(self, x: Point, y: Point, z: Point, *, name: str | None = None) -> Form:
        """A box, from the range of each coordinate."""
        return self.extrude(rectangle(x, y), Z, z, name=name)

    def extrude(self, outline: Outline, along: Iterable[float], span: Point, *, name: str | None = None) -> Form:
        """A section, drawn in the two other coordinates, over a range of X, Y or Z."""
        return Form(self, self._add(_extrusion(outline, heading(along), span), name))

    def rod(
        self, diameter: float, along: Iterable[float], span: Point, *, at: Point = (0, 0), name: str | None = None
    ) -> Round:
        """A cylinder whose foot is at the start of `span`."""
        return Round(self, self._add(_extrusion(circle(diameter, at), heading(along), span), name))

    def sheet(self, x: Point, y: Point, z: Point, *, radius: float | None = None, name: str | None = None) -> Flat:
        """The first flat of a folded part, as a thin box. The inside bend radius defaults to the thickness."""
        if self._forms:
            raise InvalidFeature("A sheet must be its part's first form feature. Fold the rest from it as flanges.")
        if radius is not None and not radius > 0:
            raise InvalidFeature(f"A bend radius must be above zero, not {radius:g}.")
        options = (X, x, rectangle(y, z)), (Y, y, rectangle(x, z)), (Z, z, rectangle(x, y))
        normal, span, outline = min(options, key=lambda option: abs(option[1][1] - option[1][0]))
        prism = _extrusion(outline, normal, span)
        self._base = Flat(self, self._add(prism, name), radius or prism.height)
        return self._base

    def ball(self, diameter: float, at: Iterable[float] = ORIGIN, *, name: str | None = None) -> Sphere:
        return Sphere(self._add(_ball(diameter, at), name))

    def cup(self, diameter: float, at: Iterable[float] = ORIGIN, *, name: str | None = None) -> Sphere:
        """Remove a ball."""
        return Sphere(self.record(FormFeature(name or "", "free", False, _ball(diameter, at))))

    def add(self, make: Callable[[Any], Any], *, name: str | None = None) -> None:
        """Add plain CadQuery. `make(cadquery)` returns a shape or workplane, and runs only if a solid is needed."""
        self.record(FormFeature(name or "", "free", True, _deferred(make)))

    def remove(self, make: Callable[[Any], Any], *, name: str | None = None) -> None:
        self.record(FormFeature(name or "", "free", False, _deferred(make)))

    def offer(self, name: str, feature: AssemblyFeature, *, external: bool = False) -> None:
        """Make an assembly feature available to connections; an external one also to those of parent assemblies."""
        if name in self.features or not name or set(name) & set("/*"):
            raise InvalidFeature(f'"{name}" cannot name an assembly feature. Use each name once, without / or *.')
        self.features[name] = replace(feature, external=True) if external else feature

    def record(self, form: FormFeature) -> FormFeature:
        """Take in a form feature. One without a name is called after its kind: hole, hole_2, hole_3."""
        if not form.adds and not self._forms:
            raise InvalidFeature("There is nothing to remove from yet. Start with a block, sheet, rod or extrusion.")
        if form.name in self._forms:
            raise InvalidFeature(f'Two form features are named "{form.name}". Rename one.')
        name = form.name
        while not name or name in self._forms:
            self._counts[form.kind] += 1
            name = form.kind if self._counts[form.kind] == 1 else f"{form.kind}_{self._counts[form.kind]}"
        self._forms[name] = form = replace(form, name=name)
        return form

    def finished(self) -> tuple[tuple[FormFeature, ...], Sheet | None]:
        """The form features in the order they apply. A sheet is folded first and cut afterwards."""
        if not self._forms:
            raise InvalidFeature("The part has no material. Start with a block, sheet, rod or extrusion.")
        if self._base is None:
            return tuple(self._forms.values()), None
        folded = list(self._base.folded())
        blank = {form.name: form for form in folded if isinstance(form, FormFeature)}
        bends = tuple(bend for bend in folded if isinstance(bend, Bend))
        rest = (form for form in self._forms.values() if form.name not in blank)
        return (*blank.values(), *rest), Sheet(self._base.prism.height, self._base.name, bends)

    def _add(self, volume: Prism | Ball, name: str | None) -> FormFeature:
        return self.record(FormFeature(name or "", "boss" if self._forms else "stock", True, volume))


def _extrusion(outline: Outline, along: Vector, span: Point) -> Prism:
    start, end = span
    return prism_on(drawing_frame(along * start, along), outline, along * (end - start), abs(end - start))


def _ball(diameter: float, at: Iterable[float]) -> Ball:
    if not diameter > 0:
        raise InvalidFeature(f"A ball's diameter must be above zero, not {diameter:g}.")
    return Ball(position(at), diameter / 2)


def _deferred(make: Callable[[Any], Any]) -> Opaque:
    """The catalogue fills in the key, from the part's source and attributes."""
    return Opaque("", lambda: make(importlib.import_module("cadquery")))
