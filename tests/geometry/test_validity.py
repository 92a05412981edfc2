"""The quick test of much-drilled solids gives the verdict of the kernel's own."""

import cadquery as cq
import pytest
from OCP.BRep import BRep_Builder
from OCP.BRepPrimAPI import BRepPrimAPI_MakePrism
from OCP.gp import gp_Vec

from synth.geometry.kernel.validity import is_valid

GRID = [(10 + 10 * (k % 8), 10 + 10 * (k // 8), 2) for k in range(56)]


def plate(holes):
    face = cq.Face.makeFromWires(cq.Wire.makePolygon([(0, 0), (90, 0), (90, 80), (0, 80)], close=True)).wrapped
    face.Free(True)
    for x, y, radius in holes:
        BRep_Builder().Add(face, cq.Wire.makeCircle(radius, (x, y, 0), (0, 0, -1)).wrapped)
    solid = cq.Shape.cast(BRepPrimAPI_MakePrism(face, gp_Vec(0, 0, 5)).Shape())
    return solid.moved(cq.Location((5, 6, 7), (1, 2, 3), 40))


@pytest.mark.parametrize(
    ("extra", "expected"),
    [((15, 15, 1), True), ((12, 10, 1), False), ((10, 10, 1), False), ((90, 15, 2), False), ((120, 15, 2), False)],
    ids=["sound", "crossing", "nested", "through the edge", "outside"],
)
def test_one_bad_hole_among_many_is_found(extra, expected):
    solid = plate([*GRID, extra])
    assert is_valid(solid) == solid.isValid() == expected


@pytest.mark.parametrize("fault", ["open", "turned"])
def test_a_bad_shell_round_many_holes_is_found(fault):
    faces = sorted(plate(GRID).Faces(), key=lambda face: face.Area())
    shell, solid = (shape.wrapped.EmptyCopied() for shape in (plate([]).Shells()[0], plate([])))
    for face in [*(face.wrapped for face in faces[1:]), *[faces[0].wrapped.Reversed()] * (fault == "turned")]:
        BRep_Builder().Add(shell, face)
    BRep_Builder().Add(solid, shell)
    assert not is_valid(cq.Shape.cast(solid))
