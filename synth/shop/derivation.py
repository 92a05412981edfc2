"""From a solid to its manufacturing view, and back again as the proof. Importing this loads the kernel."""

from __future__ import annotations

import math
from dataclasses import replace

from synth.findings import KernelFailure
from synth.geometry.kernel.comparison import assembled, difference
from synth.geometry.kernel.shapes import Shape
from synth.geometry.kernel.solids import Solid
from synth.geometry.outlines import Outline
from synth.parts.part import Part
from synth.shop.carving import cuts_for
from synth.shop.drilling import cones_in, holes_in
from synth.shop.layout import laid_out
from synth.shop.pattern import FlatPattern
from synth.shop.stock import stock_for
from synth.shop.unfolding import unfolded
from synth.shop.view import Remainder, Stock, View
from synth.shop.workpiece import Workpiece

PLATE = 10.0
"""A flat part is cut from sheet if it is this many times as wide as it is thick."""
SHAPED_PLATE = 5.0
"""Or this many, if its outline is neither a rectangle nor a circle."""
AFTERTHOUGHTS = 0.1
"""A folded part may have this share of its volume added or taken away after folding."""


def derived(part: Part, k_factor: float, like: View | None = None) -> View:
    """Not yet proved. `like` is the view of a similar part, whose kind of stock and whose axes are kept."""
    piece = Workpiece(part.solid)
    earlier = like.stock if like and isinstance(like.stock, Stock) else None
    pattern = None if earlier else unfolded(piece.patches, k_factor)
    if part.sheet:
        # Lips that touch or studs on both sides hide the sheet from the solid, but its design still knows it.
        is_whole = pattern and pattern.can_be_cut and abs(_excess(pattern, part.solid)) < 1e-7
        return _as_blank(pattern if pattern and is_whole else laid_out(part, k_factor), piece)
    if pattern and (like or _is_sheet(pattern, part.solid)) and pattern.can_be_cut:
        return _as_blank(pattern, piece)
    stock = stock_for(piece, earlier)
    return View(stock, cuts_for(piece, stock))


def rebuilt(view: View) -> Shape:
    """The solid that a view describes."""
    return assembled(view.pieces, [cut.cone or cut.prism for cut in view.cuts])


def proved(view: View, solid: Solid) -> View:
    """The view, with all in which it differs from the solid set down as unrecognised."""
    try:
        surplus, missing = difference(rebuilt(view), solid.shape)
    except KernelFailure as failure:  # the part is sound all the same: only its view is in doubt
        return replace(view, failure=str(failure))
    remainders = [*(Remainder(True, *lump) for lump in surplus), *(Remainder(False, *lump) for lump in missing)]
    return replace(view, unrecognised=tuple(remainders))


def _as_blank(pattern: FlatPattern, piece: Workpiece) -> View:
    """With what is drilled afterwards."""
    if abs(_excess(pattern, piece.solid)) < 1e-9:
        return View(pattern)
    return View(pattern, (*holes_in(piece, list(pattern.folded())), *cones_in(piece)))


def _excess(pattern: FlatPattern, solid: Solid) -> float:
    return sum(prism.outline.area * prism.height for prism in pattern.folded()) / solid.volume - 1


def _is_sheet(pattern: FlatPattern, solid: Solid) -> bool:
    if pattern.bends:
        return abs(_excess(pattern, solid)) < AFTERTHOUGHTS
    edge = Outline(pattern.outline.corners)
    is_plain = edge.circle or math.isclose(edge.area, math.prod(pattern.size), rel_tol=1e-6)
    least = (PLATE if is_plain else SHAPED_PLATE) * pattern.thickness
    return abs(_excess(pattern, solid)) < 1e-5 and min(pattern.size) > least - 1e-6
