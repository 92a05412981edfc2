"""The kernel's test of validity, without trying each of a face's many holes against every other."""

from __future__ import annotations

from collections.abc import Iterator

import cadquery as cq
import networkx as nx
from OCP.BRep import BRep_Builder
from OCP.BRepCheck import BRepCheck_NoError, BRepCheck_Shell, BRepCheck_Solid

from synth.geometry.kernel.shapes import Shape
from synth.geometry.overlay import box_pairs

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
    boxes = [((b.xmin, b.ymin, b.zmin), (b.xmax, b.ymax, b.zmax)) for b in (hole.BoundingBox() for hole in holes)]
    meetings = nx.empty_graph(len(holes))
    meetings.add_edges_from(box_pairs(boxes, _MARGIN))
    groups = list(nx.connected_components(meetings))
    for start in range(0, len(groups), _BATCH):
        portion = face.wrapped.EmptyCopied()
        for wire in (outer, *(holes[index] for group in groups[start : start + _BATCH] for index in group)):
            BRep_Builder().Add(portion, wire.wrapped)
        yield cq.Shape.cast(portion)
