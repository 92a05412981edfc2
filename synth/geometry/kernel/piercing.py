"""Lines through the volumes that only the kernel knows."""

from __future__ import annotations

from functools import lru_cache
from itertools import pairwise
from typing import Any

from OCP.gp import gp_Dir, gp_Lin, gp_Pnt
from OCP.IntCurvesFace import IntCurvesFace_ShapeIntersector
from OCP.IntCurveSurface import IntCurveSurface_TransitionOnCurve as Transition

from synth.geometry.frames import Vector
from synth.geometry.kernel.shapes import guarded
from synth.geometry.kernel.solids import Solid, solid_of
from synth.geometry.volumes import Opaque, Operation

FAR = 1e7


@lru_cache(maxsize=32)
def opaque_solid(volume: Opaque) -> Solid:
    return solid_of(f"volume {volume.key}", [Operation(True, volume)])


@lru_cache(maxsize=32)
def _intersector(volume: Opaque) -> Any:
    intersector = IntCurvesFace_ShapeIntersector()
    intersector.Load(opaque_solid(volume).shape.wrapped, 1e-7)
    return intersector


def opaque_spans(volume: Opaque, start: Vector, direction: Vector) -> list[tuple[float, float]]:
    with guarded("following a line through a solid"):
        line = _intersector(volume)
        line.Perform(gp_Lin(gp_Pnt(*start), gp_Dir(*direction)), -FAR, FAR)
        hits = sorted((line.WParameter(i), line.Transition(i).value) for i in range(1, line.NbPnt() + 1))
    if [way for _, way in hits] == [Transition.IntCurveSurface_In.value, Transition.IntCurveSurface_Out.value] * (
        len(hits) // 2
    ):
        return [(a, b) for (a, _), (b, _) in zip(hits[::2], hits[1::2], strict=True)]
    solid = opaque_solid(volume)  # the line met an edge or grazed a face
    return [(a, b) for (a, _), (b, _) in pairwise(hits) if solid.contains(start + direction * ((a + b) / 2))]
