"""Kernel shapes from volumes and poses, and the booleans between them."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby
from typing import Any

import cadquery as cq
from OCP.BOPAlgo import BOPAlgo_GlueShift
from OCP.BRepAlgoAPI import BRepAlgoAPI_Common, BRepAlgoAPI_Cut, BRepAlgoAPI_Fuse
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge, BRepBuilderAPI_MakeFace, BRepBuilderAPI_MakeWire
from OCP.BRepPrimAPI import BRepPrimAPI_MakePrism, BRepPrimAPI_MakeSphere
from OCP.GC import GC_MakeArcOfCircle
from OCP.gp import gp_Ax2, gp_Ax3, gp_Circ, gp_Dir, gp_Pln, gp_Pnt, gp_Trsf, gp_Vec
from OCP.TopTools import TopTools_ListOfShape

from synth.findings import KernelFailure
from synth.geometry.frames import Frame, Pose
from synth.geometry.outlines import Outline, Side
from synth.geometry.shortcuts import only_touch, with_openings
from synth.geometry.volumes import Ball, Operation, Prism, Volume

Shape = Any
"""A `cadquery.Shape`."""


@contextmanager
def guarded(doing: str) -> Iterator[None]:
    """Turn the kernel's exceptions, which share no base class, into a finding."""
    try:
        yield
    except Exception as error:
        if not type(error).__module__.startswith("OCP"):
            raise
        raise KernelFailure(f"The geometry kernel failed while {doing} ({type(error).__name__}: {error}).") from error


def location(pose: Pose) -> Any:
    """A pose as a `cadquery.Location`. It goes through a frame so that the kernel sees no scale, however slight."""
    transform = gp_Trsf()
    transform.SetDisplacement(gp_Ax3(), _axes(Frame.of(pose)))
    return cq.Location(transform)


def placed(shape: Shape, pose: Pose) -> Shape:
    return cq.Shape.cast(shape.wrapped.Moved(location(pose).wrapped))


def common(shape: Shape, *tools: Shape) -> Shape:
    return boolean(BRepAlgoAPI_Common(), shape, tools)


def cut(shape: Shape, *tools: Shape) -> Shape:
    return boolean(BRepAlgoAPI_Cut(), shape, tools)


def boolean(operation: Any, shape: Shape, tools: Sequence[Shape]) -> Shape:
    arguments, others = TopTools_ListOfShape(), TopTools_ListOfShape()
    arguments.Append(shape.wrapped)
    for tool in tools:
        others.Append(tool.wrapped)
    with guarded("combining two solids"):
        operation.SetArguments(arguments)
        operation.SetTools(others)
        operation.SetNonDestructive(True)  # the arguments are cached and shared
        operation.SetToFillHistory(False)
        operation.Build()
        if not operation.IsDone():
            raise KernelFailure("The geometry kernel could not combine two solids.")
        return cq.Shape.cast(operation.Shape())


def combined(operations: Sequence[Operation]) -> Shape:
    """The result of the operations, with one boolean for each run of additions or removals."""
    shape, fused = None, False
    for adds, run in groupby(with_openings(operations), lambda operation: operation.adds):
        volumes = [operation.volume for operation in run]
        tools, algorithm = list(map(shape_of, volumes)), BRepAlgoAPI_Fuse() if adds else BRepAlgoAPI_Cut()
        if shape is None:
            shape, *tools = tools
            if tools and only_touch(volumes):
                algorithm.SetGlue(BOPAlgo_GlueShift)
        if tools:
            algorithm.SetCheckInverted(False)
            shape, fused = boolean(algorithm, shape, tools), fused or adds
    assert shape is not None
    shape = shape.clean() if fused else shape
    solids = shape.Solids()
    return solids[0] if len(solids) == 1 else cq.Compound.makeCompound(solids)


def shape_of(volume: Volume) -> Shape:
    if isinstance(volume, Prism):
        sweep = gp_Vec(*(volume.frame.z * volume.height))
        return cq.Shape.cast(BRepPrimAPI_MakePrism(_face(volume.outline, volume.frame), sweep).Shape())
    if isinstance(volume, Ball):
        return cq.Solid(BRepPrimAPI_MakeSphere(gp_Pnt(*volume.centre), volume.radius).Solid())
    made = volume.make()
    return made.findSolid() if isinstance(made, cq.Workplane) else made


def _axes(frame: Frame) -> Any:
    return gp_Ax3(gp_Pnt(*frame.origin), gp_Dir(*frame.z), gp_Dir(*frame.x))


def _face(outline: Outline, frame: Frame) -> Any:
    face = BRepBuilderAPI_MakeFace(gp_Pln(_axes(frame)), _wire(outline, frame))
    for opening in outline.openings:
        wire = _wire(opening, frame)
        wire.Reverse()
        face.Add(wire)
    return face.Face()


def _wire(outline: Outline, frame: Frame) -> Any:
    wire = BRepBuilderAPI_MakeWire()
    if outline.circle:
        centre, radius = outline.circle
        axes = gp_Ax2(gp_Pnt(*frame.point(*centre)), gp_Dir(*frame.z), gp_Dir(*frame.x))
        wire.Add(BRepBuilderAPI_MakeEdge(gp_Circ(axes, radius)).Edge())
    else:
        for side in outline.sides:
            if math.dist(side.start, side.end) > 1e-7:
                wire.Add(_edge(side, frame))
    return wire.Wire()


def _edge(side: Side, frame: Frame) -> Any:
    start, end = gp_Pnt(*frame.point(*side.start)), gp_Pnt(*frame.point(*side.end))
    if not side.bulge:
        return BRepBuilderAPI_MakeEdge(start, end).Edge()
    return BRepBuilderAPI_MakeEdge(GC_MakeArcOfCircle(start, gp_Pnt(*frame.point(*side.middle)), end).Value()).Edge()
