"""A part's solid: built once, checked, measured and cached."""

from __future__ import annotations

import io
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import cadquery as cq
import numpy as np
from OCP.BinTools import BinTools, BinTools_FormatVersion
from OCP.Bnd import Bnd_Box
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepGProp import BRepGProp
from OCP.GProp import GProp_GProps
from OCP.TopoDS import TopoDS_Shape

from synth.findings import KernelFailure
from synth.geometry.cache import Cache
from synth.geometry.frames import Array, Pose, Vector, moved, moved_box
from synth.geometry.kernel.shapes import Shape, combined, cut, guarded, placed
from synth.geometry.kernel.validity import is_valid
from synth.geometry.volumes import Opaque, Operation

_FIGURES = 20 * 8  # bytes of measurements before the B-rep in a cache entry


@dataclass(frozen=True, eq=False)
class Solid:
    """`shape` is shared by every order of the process: copy it before meshing or changing it."""

    shape: Shape
    pieces: int
    volume: float
    centroid: Array
    inertia: Array
    """About the centroid, for unit density."""
    box: Array
    """The low corner and the high corner."""

    def contains(self, point: Vector) -> bool:
        return any(piece.isInside(tuple(point)) for piece in self.shape.Solids())

    def is_unchanged_by(self, motion: Pose) -> bool:
        """Whether `motion` is one of this solid's symmetries."""
        turn = motion[:3, :3]
        if np.abs(moved(motion, self.centroid) - self.centroid).max() > 1e-3:
            return False
        if np.abs(turn @ self.inertia @ turn.T - self.inertia).max() > 1e-4 * np.abs(self.inertia).max():
            return False
        if np.abs(moved_box(motion, self.box) - self.box).max() < 1e-6 and np.allclose(turn, np.eye(3), 0, 1e-9):
            return True
        return sum(piece.Volume() for piece in cut(self.shape, placed(self.shape, motion)).Solids()) < 1e-4


def solid_of(digest: str, operations: Sequence[Operation]) -> Solid:
    """Always read back from its stored form, so that a cold run and a warm one export the same bytes."""
    return _unpacked(Cache.current().fetch(f"solid {digest}", lambda: _packed(_built(operations), operations)))


def _built(operations: Sequence[Operation]) -> Shape:
    with guarded("building the solid"):
        shape = combined(operations)
        if not shape.Solids():
            raise KernelFailure("Its features leave no solid.")
        if not is_valid(shape):
            raise KernelFailure("Its solid is not valid. Look for outlines that cross themselves or walls of no width.")
    return shape


def _packed(shape: Shape, operations: Sequence[Operation]) -> bytes:
    properties, box, stream = GProp_GProps(), Bnd_Box(), io.BytesIO()
    has_splines = any(isinstance(operation.volume, Opaque) for operation in operations)
    BRepGProp.VolumeProperties_s(
        shape.wrapped, properties, *([1e-7] if has_splines else [])
    )  # adaptive only if need be
    if properties.Mass() <= 0:
        raise KernelFailure("Its solid is inside out or has no volume.")
    BRepBndLib.AddOptimal_s(shape.wrapped, box, False, False)
    BinTools.Write_s(shape.wrapped, stream, False, False, BinTools_FormatVersion.BinTools_FormatVersion_CURRENT)
    inertia = properties.MatrixOfInertia()
    figures = [
        len(shape.Solids()),
        properties.Mass(),
        *properties.CentreOfMass().Coord(),
        *(inertia.Value(row, column) for row in (1, 2, 3) for column in (1, 2, 3)),
        *box.CornerMin().Coord(),
        *box.CornerMax().Coord(),
    ]
    return np.array(figures).tobytes() + stream.getvalue()


@lru_cache(maxsize=256)
def _unpacked(stored: bytes) -> Solid:
    figures, shape = np.frombuffer(stored[:_FIGURES]), TopoDS_Shape()
    BinTools.Read_s(shape, io.BytesIO(stored[_FIGURES:]))
    (pieces, volume), centroid, inertia, box = np.split(figures, [2, 5, 14])
    return Solid(cq.Shape.cast(shape), int(pieces), float(volume), centroid, inertia.reshape(3, 3), box.reshape(2, 3))
