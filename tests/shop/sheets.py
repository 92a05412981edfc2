"""Small models for the shop's files, and what a checker looks for on any sheet."""

from itertools import combinations
from types import SimpleNamespace

import numpy as np
import openpyxl
import pytest
import shapely

from synth.assembly.model import Instance, IntermediateModel, SubAssembly
from synth.geometry.frames import IDENTITY, translation
from synth.report import Report
from synth.shop import files, write_shop
from synth.shop.drawing.page import Pen
from synth.workspace import Workspace


def model_of(placed):
    """From paths such as `frame/rail` to a part, or to a part and its pose or place."""
    instances, assemblies = [], {}
    for name, what in placed.items():
        part, pose = what if isinstance(what, tuple) else (what, IDENTITY)
        path = tuple(name.split("/"))
        assemblies |= {path[:depth]: SubAssembly(path[:depth], IDENTITY) for depth in range(len(path))}
        instances.append(Instance(path, part, pose if np.ndim(pose) == 2 else translation(pose)))
    return IntermediateModel("sample", tuple(instances), assemblies, ())


def shop_files(folder, model, dimensions=(), workspace=None, **heading):
    """The findings, and the pages that went into each PDF file."""
    pages, write_pdf = {}, files.write_pdf

    def record(path, drawn, title):
        pages[path.stem] = list(drawn)
        write_pdf(path, pages[path.stem], title)

    report = Report(**{"id": "S-1", "status": "approved", **heading})
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(files, "write_pdf", record)
        schematic = SimpleNamespace(dimensions=dimensions)
        findings = write_shop(folder, model, schematic, report, workspace or Workspace.packaged())
    return SimpleNamespace(folder=folder, findings=findings, **pages)


def words(*pages):
    return [text.content for page in pages for text in page.texts]


def table(folder, name):
    """The rows of a worksheet by their headings."""
    headings, *rows = openpyxl.load_workbook(folder / "bom.xlsx")[name].iter_rows(min_row=4, values_only=True)
    return [dict(zip(headings, row, strict=True)) for row in rows]


def balloons(page):
    return [circle for circle in page.circles if circle.pen is Pen.BALLOONS and not circle.filled]


def faults(page):
    """Texts that meet each other, a view or a rule; balloons that meet; and anything beyond the frame."""
    boxes, frame = [shapely.box(*text.box) for text in page.texts], shapely.box(*page.frame)
    texts = shapely.STRtree(boxes)
    found = [("overlap", page.texts[a], page.texts[b]) for a, b in texts.query(boxes, "intersects").T if a < b]
    found += [("outside", text) for text, box in zip(page.texts, boxes, strict=True) if not frame.contains(box)]
    for pen, lines in page.lines.items():
        strokes = np.array([shapely.LineString(line) for line in lines], object)
        found += [("outside", pen)] * (not shapely.covers(frame, strokes).all())
        crossed = (page.texts[number] for number in texts.query(strokes, "intersects")[1])
        found += [("crossed", pen, text) for text in crossed if not (text.pen is pen is Pen.DIMENSIONS)]
    rings = [shapely.Point(circle.centre).buffer(circle.radius - 0.05) for circle in balloons(page)]
    found += [("balloons", a.centroid) for a, b in combinations(rings, 2) if a.intersects(b)]
    leaders = shapely.MultiLineString(page.lines.get(Pen.BALLOONS, []))
    return found + [("leader", ring.centroid) for ring in rings if ring.intersects(leaders) or not frame.contains(ring)]
