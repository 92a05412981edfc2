"""The holes, cuts and bends of a made part: a row of a table and a tag on a view for each."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

from synth.geometry.frames import Frame, Vector, Z
from synth.parts.part import Part
from synth.shop.drawing.lettering import figure
from synth.shop.drawing.tables import Column, Table
from synth.shop.pattern import FlatPattern
from synth.shop.view import Cut


class Entry(NamedTuple):
    """A hole or another cut."""

    size: str
    at: Vector
    """The middle of its mouth."""
    direction: Vector
    """In which the tool goes in."""
    radius: float | None


def _size(*sides: float) -> str:
    return " × ".join(figure(side, 2) for side in sides)


def blank_entries(part: Part, pattern: FlatPattern) -> list[Entry]:
    tapped = pattern.tapped(part.bores)
    entries = []
    for opening in pattern.outline.openings:
        (u0, v0), (u1, v1) = opening.bounds
        size, radius = f"Cut-out {_size(u1 - u0, v1 - v0)}", opening.circle and opening.circle[1]
        if radius:
            threads = (bore.thread for point, bore in tapped if math.dist(point, opening.middle) < 0.01)
            size = next((f"{thread} tapped" for thread in threads), f"Ø{_size(2 * radius)}")
        entries.append(Entry(size, Vector(*opening.middle, 0.0), -Z, radius))
    return sorted(entries, key=lambda entry: (round(entry.at.x, 2), entry.at.y))


def cut_entries(part: Part, cuts: tuple[Cut, ...], frame: Frame) -> Iterator[Entry]:
    """In `frame`."""
    turn = frame._replace(origin=Vector(0.0, 0.0, 0.0))
    for cut in cuts:
        mouth, outline = cut.prism.frame.point(*cut.prism.outline.middle), cut.prism.outline
        is_hole = cut.kind in ("through_hole", "blind_hole") and outline.circle
        radius = outline.circle[1] if is_hole and outline.circle else None
        yield Entry(_described(part, cut, mouth), frame.local(mouth), turn.local(cut.prism.frame.z), radius)


def _described(part: Part, cut: Cut, mouth: Vector) -> str:
    sizes, name = cut.dimensions, cut.kind.replace("_", " ").replace("cutout", "cut-out").capitalize()
    across = f"Ø{_size(sizes['diameter'])}" if "diameter" in sizes else _size(sizes["length"], sizes["width"])
    if cut.cone:
        return f"{name} {across} × {figure(sizes['angle'])}°, {_size(sizes['depth'])} deep"
    if cut.kind in ("through_hole", "blind_hole"):
        threads = (
            bore.thread
            for bore in part.bores
            if abs(bore.diameter - sizes["diameter"]) < 1e-3
            and min((mouth - bore.at).length, (mouth - bore.end).length) < bore.depth + 1e-3
            and (mouth - bore.at).across(bore.direction).length < 1e-3
        )
        across = f"{thread} tapped" if (thread := next(threads, None)) else across
        return f"{across} through" if cut.kind == "through_hole" else f"{across}, {_size(sizes['depth'])} deep"
    island = [size for key, size in sizes.items() if key.startswith("island_")]
    leaving = f", leaving {'Ø' * (len(island) == 1)}{_size(*island)}" if island else ""
    reach = f"{_size(sizes['depth'])} deep" if "depth" in sizes else f"{_size(sizes['width'])} wide"
    return f"{name} {across}, {reach}{leaving}"


def blank_table(entries: list[Entry]) -> Table:
    columns = Column("", 9, "right"), Column("Size", 43), Column("X", 18, "right"), Column("Y", 18, "right")
    rows = [(str(n), entry.size, *map(figure, entry.at[:2], (2, 2))) for n, entry in enumerate(entries, 1)]
    return Table("Holes in the blank", columns, rows)


def cut_table(entries: list[Entry], first: int) -> Table:
    columns = (
        Column("", 8, "right"),
        Column("Size", 31),
        *(Column(axis, 13.5, "right") for axis in "XYZ"),
        Column("Way", 9.5),
    )
    rows = [(str(n), e.size, *map(figure, e.at, (2, 2, 2)), _way(e.direction)) for n, e in enumerate(entries, first)]
    return Table("Holes and cuts", columns, rows)


def _way(direction: Vector) -> str:
    squares = ("−+"[share > 0] + axis for axis, share in zip("XYZ", direction, strict=True) if abs(share) > 1 - 1e-6)
    return next(squares, " ".join(figure(share, 2) for share in direction))


def bend_table(pattern: FlatPattern) -> Table:
    """A bend line that is square to the blank is placed by one coordinate, and any other by its ends."""
    names = ("", 7), ("Way", 11), ("Angle", 12), ("R", 8), ("Flange", 14), ("Length", 15), ("Line", 21)
    rows = []
    for number, bend in enumerate(pattern.bends, 1):
        levels = zip("XY", bend.start, bend.end, strict=True)
        ends = " to ".join(f"({figure(x)}, {figure(y)})" for x, y in (bend.start, bend.end))
        line = next((f"{axis} = {figure(a, 2)}" for axis, a, b in levels if abs(a - b) < 1e-3), ends)
        sizes = bend.radius, pattern.legs(bend)[1], bend.length
        rows.append((f"B{number}", bend.direction, f"{figure(bend.angle, 2)}°", *map(figure, sizes, (2, 2, 1)), line))
    return Table("Bends", [Column(name, share, "right") for name, share in names], rows)
