"""One solid as STEP entities, ready to be spliced into an assembly's file."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager

from OCP.IFSelect import IFSelect_RetDone
from OCP.Interface import Interface_Static
from OCP.STEPControl import STEPControl_AsIs, STEPControl_Writer

from synth.findings import KernelFailure
from synth.geometry.cache import Cache
from synth.geometry.kernel.shapes import guarded
from synth.geometry.kernel.solids import Solid
from synth.geometry.kernel.step_reader import silence_kernel

_SETTINGS = {
    "xstep.cascade.unit": "MM",
    "write.step.unit": "MM",
    "write.step.schema": "AP214IS",
    "write.step.assembly": "Off",
    "write.step.nonmanifold": "Off",
    "write.precision.mode": "Average",
}
_REPRESENTATION = re.compile(rb"^#\d+ = (ADVANCED_BREP_)?SHAPE_REPRESENTATION\(", re.MULTILINE)
_CATEGORY = re.compile(rb"^#\d+ = PRODUCT_RELATED_PRODUCT_CATEGORY\(", re.MULTILINE)


def step_entities(digest: str, solid: Solid, free_form: bool) -> bytes:
    """A shape representation in millimetres and all that it refers to, numbered in sequence from the representation.

    It holds no name, date or counter. Curves in the faces' own parameters, which more than double a file, are kept
    only for a `free_form` solid: on planes, cylinders and spheres, readers work them out exactly.
    """
    return Cache.current().fetch(f"step {digest} {free_form}", lambda: _representation(_translated(solid, free_form)))


def _translated(solid: Solid, free_form: bool) -> bytes:
    silence_kernel()
    writer, stream = STEPControl_Writer(), io.BytesIO()
    settings = {**_SETTINGS, "write.surfacecurve.mode": "On" if free_form else "Off"}
    with guarded("translating a solid to STEP"), _settings(settings):
        writer.Model(True)  # a model takes in some of the settings when it is made
        done = writer.Transfer(solid.shape.wrapped, STEPControl_AsIs) == IFSelect_RetDone
        if not done or writer.WriteStream(stream) != IFSelect_RetDone:
            raise KernelFailure("The geometry kernel could not translate a solid to STEP.")
    return stream.getvalue()


@contextmanager
def _settings(wanted: dict[str, str]) -> Iterator[None]:
    """The kernel keeps these for the whole process: neither trust them nor leave them changed."""
    before = {name: Interface_Static.CVal_s(name) for name in wanted}
    try:
        for name, value in wanted.items():
            Interface_Static.SetCVal_s(name, value)
        yield
    finally:
        for name, value in before.items():
            Interface_Static.SetCVal_s(name, value)


def _representation(file: bytes) -> bytes:
    """The kernel writes a product of its own before the representation, and that product's category after it."""
    start, end = _REPRESENTATION.search(file), _CATEGORY.search(file)
    if not start or not end:
        raise KernelFailure("The geometry kernel wrote a solid to STEP as something other than a solid.")
    return re.sub(rb"'Context #\d+'", b"''", file[start.start() : end.start()])
