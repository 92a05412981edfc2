"""Reading the solids of a STEP file, in millimetres whatever its unit.

The kernel heals as it reads: it turns an open solid into a shell, bridges gaps by widening tolerances, and splits
faces that cross themselves. Its own test of validity then passes, so each of these is looked for here.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import cadquery as cq
from OCP.BRepAlgoAPI import BRepAlgoAPI_Check
from OCP.IFSelect import IFSelect_RetDone
from OCP.Interface import Interface_Static
from OCP.Message import Message
from OCP.ShapeAnalysis import ShapeAnalysis_ShapeTolerance
from OCP.STEPControl import STEPControl_Reader
from OCP.StepShape import StepShape_ManifoldSolidBrep
from OCP.TopLoc import TopLoc_Location

from synth.findings import InvalidInput
from synth.geometry.kernel.shapes import Shape, guarded
from synth.geometry.kernel.validity import is_valid
from synth.geometry.step_file import step_digest

MAX_GAP = 0.05  # mm between an edge and its faces
MAX_REACH = 1e6  # mm from the origin
MAX_CROSS_CHECKED_FACES = 200  # testing each face against the others takes about 10 ms a spline face


def silence_kernel() -> None:
    """The STEP translators chatter on standard output, which is for results."""
    messenger = Message.DefaultMessenger_s()
    for printer in list(messenger.Printers()):
        messenger.RemovePrinter(printer)


def read_step(path: Path) -> Shape:
    step_digest(path)
    silence_kernel()
    reader = STEPControl_Reader()
    Interface_Static.SetCVal_s("xstep.cascade.unit", "MM")
    with guarded(f"reading {path}"):
        if reader.ReadFile(str(path)) != IFSelect_RetDone or not reader.WS().ModelCheckList().IsEmpty(True):
            raise InvalidInput(f"{path}: the STEP file is damaged. Export it again.")
        solids = cq.Shape.cast(reader.OneShape()).Solids() if reader.TransferRoots() else []
        if fault := next(_faults(reader.StepModel(), solids), None):
            raise InvalidInput(f"{path}: the STEP file holds an invalid solid: {fault}. Heal it and export it again.")
    if not solids:
        raise InvalidInput(f"{path}: the STEP file holds no solid. Export closed solids, not surfaces or meshes.")
    return solids[0] if len(solids) == 1 else cq.Compound.makeCompound(solids)


def _faults(model: Any, solids: Sequence[Shape]) -> Iterator[str]:
    bodies = sum(isinstance(model.Value(n + 1), StepShape_ManifoldSolidBrep) for n in range(model.NbEntities()))
    distinct = {cq.Solid(solid.wrapped.Located(TopLoc_Location())) for solid in solids}  # an assembly reuses them
    if (lost := bodies - len(distinct)) > 0:
        yield f"the faces of {lost} of its {bodies} solid(s) do not close"
    for solid in solids:
        if not all(abs(value) <= MAX_REACH for vertex in solid.Vertices() for value in vertex.toTuple()):
            yield f"it lies more than {MAX_REACH:,.0f} mm from the origin"
        if (gap := ShapeAnalysis_ShapeTolerance().Tolerance(solid.wrapped, 1)) > MAX_GAP:
            yield f"its faces miss their edges by up to {gap:.3g} mm, and the limit is {MAX_GAP:g}"
        if not is_valid(solid) or not solid.Volume() > 0:
            yield "its faces do not enclose one volume"
    if sum(len(solid.Faces()) for solid in solids) <= MAX_CROSS_CHECKED_FACES:
        for solid in solids:
            if not BRepAlgoAPI_Check(solid.wrapped, False, True).IsValid():
                yield "it passes through itself"
