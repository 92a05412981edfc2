"""The kernel's test of validity, without trying each of a face's many holes against every other."""

from __future__ import annotations

from collections.abc import Iterator

import cadquery as cq
import numpy as np
from OCP.BRep import BRep_Builder
from OCP.BRepCheck import BRepCheck_NoError, BRepCheck_Shell, BRepCheck_Solid
from scipy.sparse.csgraph import connected_components

from synth.geometry.kernel.shapes import Shape

_BATCH = 12  # holes that are tested together
_MARGIN = 0.1  # mm; more than any tolerance of an edge that is accepted


def is_valid(shape: Shape) -> bool:
    faces = shape.Faces()
    if all(face.wrapped.NbChildren() <= 4 * _BATCH for face in faces):
        return shape.isValid()
    shells = [BRepCheck_Shell(shell.wrapped) for shell in shape.Shells()]
    verdicts = [
        *(verdict for shell in shells for verdict in (*shell.Status(), shell.Closed(), shell.Orientation())),
        *(verdict for solid in shape.Solids() for verdict in BRepCheck_Solid(solid.wrapped).Status()),
    ]
    return all(verdict == BRepCheck_NoError for verdict in verdicts) and all(
        portion.isValid() for face in faces for portion in _portions(face)
    )


def _portions(face: Shape) -> Iterator[Shape]:
    """Copies of a flat face with a few of its holes each. Holes whose boxes meet stay together."""
    if face.wrapped.NbChildren() <= _BATCH or face.geomType() != "PLANE":
        yield face
        return
    outer = face.outerWire()
    holes = [wire for wire in face.Wires() if not wire.isSame(outer)]
    boxes = np.array([(b.xmin, b.ymin, b.zmin, b.xmax, b.ymax, b.zmax) for b in (hole.BoundingBox() for hole in holes)])
    starts_before_end = (boxes[:, None, :3] < boxes[:, 3:] + _MARGIN).all(2)
    _, groups = connected_components(starts_before_end & starts_before_end.T)
    for batch in np.unique(groups // _BATCH):
        portion = face.wrapped.EmptyCopied()
        for wire in (outer, *(holes[index] for index in np.flatnonzero(groups // _BATCH == batch))):
            BRep_Builder().Add(portion, wire.wrapped)
        yield cq.Shape.cast(portion)
