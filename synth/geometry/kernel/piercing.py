"""Lines through the shapes that only the kernel knows."""

from __future__ import annotations

from functools import lru_cache
from itertools import pairwise

from OCP.gp import gp_Dir, gp_Lin, gp_Pnt
from OCP.IntCurvesFace import IntCurvesFace_ShapeIntersector
from OCP.IntCurveSurface import IntCurveSurface_TransitionOnCurve as Transition

from synth.geometry.frames import Vector
from synth.geometry.kernel.shapes import guarded
from synth.geometry.kernel.solids import Solid, solid_of
from synth.geometry.volumes import Opaque, Operation

_FAR = 1e7
_IN_THEN_OUT = [Transition.IntCurveSurface_In.value, Transition.IntCurveSurface_Out.value]


class Piercer:
    def __init__(self, solid: Solid) -> None:
        self.solid = solid
        self._line = IntCurvesFace_ShapeIntersector()
        with guarded("preparing a solid for measuring"):
            self._line.Load(solid.shape.wrapped, 1e-7)

    def spans(self, start: Vector, direction: Vector) -> list[tuple[float, float]]:
        """The stretches of a whole line that lie in the solid, as distances from `start`."""
        line = self._line
        with guarded("following a line through a solid"):
            line.Perform(gp_Lin(gp_Pnt(*start), gp_Dir(*direction)), -_FAR, _FAR)
            # A seam or an edge is met once for each of its faces, and a touch is no crossing.
            met = {(round(line.WParameter(i), 6), line.Transition(i).value) for i in range(1, line.NbPnt() + 1)}
            hits = sorted(hit for hit in met if hit[1] in _IN_THEN_OUT)
            stretches = list(pairwise(level for level, _ in hits))
            if [way for _, way in hits] == _IN_THEN_OUT * (len(hits) // 2):
                return stretches[::2]
            # The line ran along a face, or the solid is several that overlap.
            return [
                (a, b) for a, b in stretches if b - a > 1e-6 and self.solid.contains(start + direction * ((a + b) / 2))
            ]


@lru_cache(maxsize=32)
def piercer_of(volume: Opaque) -> Piercer:
    return Piercer(solid_of(f"volume {volume.key}", [Operation(True, volume)]))
