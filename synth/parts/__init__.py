"""The part author's API. See docs/parts.md."""

from synth.geometry.frames import Vector, X, Y, Z
from synth.geometry.outlines import Outline, circle, hexagon, obround, polygon, rectangle
from synth.parts import library
from synth.parts.body import Body
from synth.parts.catalogue import Catalogue
from synth.parts.faces import Face, Form, Round, Sphere
from synth.parts.families import Family
from synth.parts.features import AssemblyFeature, Gender, SemiConstraint, datum, feature
from synth.parts.generative import GenerativePart, angle, length
from synth.parts.part import Part
from synth.parts.sheet_metal import Flat
from synth.parts.threads import THREADS, ThreadName

__all__ = [
    "THREADS",
    "AssemblyFeature",
    "Body",
    "Catalogue",
    "Face",
    "Family",
    "Flat",
    "Form",
    "Gender",
    "GenerativePart",
    "Outline",
    "Part",
    "Round",
    "SemiConstraint",
    "Sphere",
    "ThreadName",
    "Vector",
    "X",
    "Y",
    "Z",
    "angle",
    "circle",
    "datum",
    "feature",
    "hexagon",
    "length",
    "library",
    "obround",
    "polygon",
    "rectangle",
]
