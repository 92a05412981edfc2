"""Reading a STEP file back with the kernel's own reader, which shares no code with the writer of the tree."""

from typing import NamedTuple

import cadquery as cq
import numpy as np
from OCP.IFSelect import IFSelect_RetDone
from OCP.Quantity import Quantity_ColorRGBA, Quantity_TOC_sRGB
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_Label, TDF_LabelSequence
from OCP.TDocStd import TDocStd_Document
from OCP.XCAFDoc import XCAFDoc_ColorSurf, XCAFDoc_ColorTool, XCAFDoc_DocumentTool, XCAFDoc_ShapeTool


class Leaf(NamedTuple):
    product: str
    tag: int
    shape: cq.Shape
    pose: np.ndarray
    colour: tuple | None


def read_tree(path):
    """The root's name, and the leaves by their paths."""
    document, reader = TDocStd_Document(TCollection_ExtendedString("XmlOcaf")), STEPCAFControl_Reader()
    assert reader.ReadFile(str(path)) == IFSelect_RetDone
    assert reader.Reader().WS().ModelCheckList().IsEmpty(True)
    assert reader.Transfer(document)
    roots = TDF_LabelSequence()
    XCAFDoc_DocumentTool.ShapeTool_s(document.Main()).GetFreeShapes(roots)
    (root,) = roots
    return _name(root), dict(_leaves(root, (), np.eye(4)))


def _leaves(label, path, pose):
    if not XCAFDoc_ShapeTool.IsAssembly_s(label):
        yield (
            path,
            Leaf(_name(label), label.Tag(), cq.Shape.cast(XCAFDoc_ShapeTool.GetShape_s(label)), pose, _colour(label)),
        )
        return
    occurrences = TDF_LabelSequence()
    XCAFDoc_ShapeTool.GetComponents_s(label, occurrences)
    for occurrence in occurrences:
        XCAFDoc_ShapeTool.GetReferredShape_s(occurrence, target := TDF_Label())
        move = XCAFDoc_ShapeTool.GetLocation_s(occurrence).Transformation()
        matrix = np.array([*([move.Value(row, column) for column in (1, 2, 3, 4)] for row in (1, 2, 3)), (0, 0, 0, 1)])
        yield from _leaves(target, (*path, _name(occurrence)), pose @ matrix)


def _name(label):
    name = TDataStd_Name()
    assert label.FindAttribute(TDataStd_Name.GetID_s(), name)
    return name.Get().ToExtString()


def _colour(label):
    if not XCAFDoc_ColorTool.GetColor_s(label, XCAFDoc_ColorSurf, colour := Quantity_ColorRGBA()):
        return None
    return (*(round(255 * level) for level in colour.GetRGB().Values(Quantity_TOC_sRGB)), round(colour.Alpha(), 3))
