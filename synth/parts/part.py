"""A part with all its attributes settled."""

from __future__ import annotations

import base64
import hashlib
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from synth.findings import SynthError
from synth.geometry.frames import Array, Vector
from synth.geometry.outlines import Outline
from synth.geometry.volumes import Ball, Opaque, Operation, Prism, Volume
from synth.parts.features import AssemblyFeature
from synth.parts.forms import Bore, FormFeature, Sheet
from synth.parts.materials import Material
from synth.parts.tapping import Tap

if TYPE_CHECKING:
    from synth.geometry.kernel.solids import Solid


@dataclass(frozen=True, eq=False)
class Part:
    """Nothing but `solid` and `mass` needs the kernel, unless the part has opaque volumes."""

    family: str
    attributes: Mapping[str, Any]
    description: str
    material: str
    substance: Material
    colour: str
    forms: tuple[FormFeature, ...]
    features: Mapping[str, AssemblyFeature]
    sheet: Sheet | None = None
    bought: bool = False
    allows_cuts: bool = False
    given_mass: float | None = None
    taps: tuple[Tap, ...] = ()

    def __repr__(self) -> str:
        return f"<Part {self.number}>"

    @cached_property
    def digest(self) -> str:
        """Equal for parts of equal geometry, whatever made them."""
        recipe = [(form.adds, form.thread, _figures(form.volume)) for form in self.forms]
        return hashlib.sha256(repr(recipe).encode()).hexdigest()

    @cached_property
    def number(self) -> str:
        """The family, then 60 bits of a hash of shape, material and finish: the same in every order."""
        identity = self.family, self.digest, self.material, self.colour.lower(), self.given_mass
        code = base64.b32encode(hashlib.sha256(repr(identity).encode()).digest())[:12].decode()
        return f"{re.sub('[^A-Z0-9]+', '-', self.family.upper())[:40].strip('-') or 'PART'}-{code}"

    @property
    def operations(self) -> tuple[Operation, ...]:
        return tuple(Operation(form.adds, form.volume) for form in self.forms)

    @cached_property
    def is_opaque(self) -> bool:
        """Whether only the kernel knows some of its shape."""
        return any(isinstance(form.volume, Opaque) for form in self.forms)

    @cached_property
    def solid(self) -> Solid:
        from synth.geometry.kernel.solids import solid_of

        try:
            return solid_of(self.digest, self.operations)
        except SynthError as error:
            raise SynthError(
                *(replace(f, message=f"Part {self.family}: {f.message}") for f in error.findings)
            ) from None

    @property
    def mass(self) -> float:
        return self.given_mass or self.solid.volume * self.substance.density * 1e-9

    @cached_property
    def bores(self) -> tuple[Bore, ...]:
        """The holes made as form features, then any others that are found in a solid that only the kernel knows."""
        made = tuple(Bore.of(form) for form in self.forms if form.kind == "hole")
        if not self.is_opaque:
            return made
        from synth.geometry.kernel.recognition import recognise

        found = []
        for number, hole in enumerate(recognise(self.solid.shape).holes, 1):
            thread = next((tap.thread for tap in self.taps if tap.marks(hole)), None)
            name = f"found_hole_{number}"
            found.append(Bore(name, hole.at, hole.direction, hole.diameter, hole.depth, hole.through, thread))
        return (*made, *(bore for bore in found if not any(_is_within(bore, other) for other in made)))

    def contains(self, point: Vector) -> bool:
        """Whether a point is in the material. On the surface, either answer may come."""
        if self.is_opaque:
            return self.solid.contains(point)
        return any(volume.contains(point) for volume in self._additions) and next(
            form.adds for form in reversed(self.forms) if cast(Prism | Ball, form.volume).contains(point)
        )

    @cached_property
    def box(self) -> Array:
        """A low and a high corner between which all the material lies."""
        boxes = np.array([self.solid.box] if self.is_opaque else [volume.box for volume in self._additions])
        return np.array([boxes[:, 0].min(0), boxes[:, 1].max(0)])

    @cached_property
    def _additions(self) -> list[Prism | Ball]:
        return [form.volume for form in self.forms if form.adds and not isinstance(form.volume, Opaque)]

    def with_forms(self, forms: Iterable[FormFeature]) -> Part:
        """Another part, with a number of its own."""
        return replace(self, forms=(*self.forms, *forms))


def _is_within(bore: Bore, other: Bore) -> bool:
    middle = bore.at + bore.direction * (bore.depth / 2) - other.at
    apart = middle.across(other.direction).length + bore.direction.cross(other.direction).length
    return apart + abs(bore.diameter - other.diameter) < 1e-3 and 0 < middle @ other.direction < other.depth


def _figures(volume: Volume) -> object:
    """A volume in whole nanometres. Part numbers rest on this form, so it must never change."""
    if isinstance(volume, Prism):
        origin, *axes = volume.frame
        directions = [round(value * 1e9) for axis in axes for value in axis]
        return _whole([*origin, volume.height]), directions, _outline_figures(volume.outline)
    return _whole([*volume.centre, volume.radius]) if isinstance(volume, Ball) else volume.key


def _outline_figures(outline: Outline) -> object:
    return [_whole(corner) for corner in outline.corners], [_outline_figures(o) for o in outline.openings]


def _whole(values: Iterable[float]) -> list[int]:
    return [round(value * 1e6) for value in values]
