"""The tapped holes of a bought-in part, which suppliers draw at any diameter from the core's to the nominal one."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from synth.findings import InvalidInput
from synth.geometry.frames import Frame, Vector
from synth.geometry.outlines import circle
from synth.geometry.volumes import Prism

if TYPE_CHECKING:
    from synth.geometry.kernel.recognition import Hole

_NEAR = 0.01  # mm; a mouth may be copied from a listing that rounds it
_LEAST_CORE = 0.75  # of the nominal diameter


class Tap(NamedTuple):
    thread: str
    diameter: float
    mouth: Vector

    def marks(self, hole: Hole) -> bool:
        mouths = [hole.at, hole.at + hole.direction * hole.depth] if hole.through else [hole.at]
        is_core = _LEAST_CORE * self.diameter <= hole.diameter <= self.diameter + _NEAR
        return is_core and any((mouth - self.mouth).length <= _NEAR for mouth in mouths)


def opened(shape: Any, taps: Sequence[Tap], place: object) -> Any:
    """With each tapped hole at its nominal diameter, as in a generative part, so that a bolt fills it exactly."""
    from synth.geometry.kernel.recognition import recognise
    from synth.geometry.kernel.shapes import cut, shape_of

    tools = []
    for tap in taps:
        hole = next(filter(tap.marks, recognise(shape).holes), None)
        if hole is None:
            raise InvalidInput(
                f"{place}: tapped.{tap.thread}: no hole of Ø{_LEAST_CORE * tap.diameter:g} to Ø{tap.diameter:g} "
                f"has its mouth at {tap.mouth}. Copy the point from `synth parts show` of the STEP file."
            )
        if hole.diameter < tap.diameter:
            tools.append(shape_of(Prism(Frame.along(hole.at, hole.direction), circle(tap.diameter), hole.depth)))
    return cut(shape, *tools) if tools else shape
