"""Reading the solids of a STEP file, in millimetres whatever its unit."""

from __future__ import annotations

from pathlib import Path

import cadquery as cq
from OCP.IFSelect import IFSelect_RetDone
from OCP.Interface import Interface_Static
from OCP.Message import Message
from OCP.STEPControl import STEPControl_Reader

from synth.findings import InvalidInput
from synth.geometry.kernel.shapes import Shape, guarded

MAX_BYTES = 100_000_000


def silence_kernel() -> None:
    """The STEP translators chatter on standard output, which is for results."""
    messenger = Message.DefaultMessenger_s()
    for printer in list(messenger.Printers()):
        messenger.RemovePrinter(printer)


def read_step(path: Path) -> Shape:
    _check_whole(path)
    silence_kernel()
    reader = STEPControl_Reader()
    Interface_Static.SetCVal_s("xstep.cascade.unit", "MM")
    with guarded(f"reading {path}"):
        if reader.ReadFile(str(path)) != IFSelect_RetDone or not reader.WS().ModelCheckList().IsEmpty(True):
            raise InvalidInput(f"{path}: the STEP file is damaged. Export it again.")
        solids = cq.Shape.cast(reader.OneShape()).Solids() if reader.TransferRoots() else []
        if not solids:
            raise InvalidInput(f"{path}: the STEP file holds no solid. Export closed solids, not surfaces or meshes.")
        if not all(solid.isValid() and solid.Volume() > 0 for solid in solids):
            raise InvalidInput(f"{path}: the STEP file holds an invalid solid. Heal it and export it again.")
    return solids[0] if len(solids) == 1 else cq.Compound.makeCompound(solids)


def _check_whole(path: Path) -> None:
    try:
        if (size := path.stat().st_size) > MAX_BYTES:
            raise InvalidInput(f"{path}: the file has {size:,} bytes and the limit is {MAX_BYTES:,}. Simplify it.")
        content = path.read_bytes()
    except OSError as error:
        raise InvalidInput(f"{path}: cannot be read ({error.strerror}). Check the path.") from error
    if b"ISO-10303-21" not in content[:4096]:
        raise InvalidInput(f"{path}: the file is {'not a STEP file' if content else 'empty'}. Export it again.")
    if b"END-ISO-10303-21" not in content:
        raise InvalidInput(f"{path}: the STEP file is cut short. Copy or export it again.")
