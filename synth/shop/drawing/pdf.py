"""Pages as a PDF file, with text that can be searched and copied."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from reportlab import rl_config
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas

from synth.geometry.frames import Array
from synth.shop.drawing import lettering
from synth.shop.drawing.page import Page, Pen, Text

rl_config.useA85 = 0  # which only makes the file larger and slower to write


def write_pdf(path: Path, pages: Iterable[Page], title: str) -> None:
    """The same bytes for the same pages."""
    ((font, _),) = lettering.runs("")
    canvas = Canvas(str(path), invariant=True, initialFontName=font)  # type: ignore[arg-type]
    canvas.setTitle(lettering.one_line(title))
    canvas.setCreator("synth")
    canvas.setAuthor("")
    canvas.setSubject("")
    for page in pages:
        canvas.setPageSize((page.size[0] * mm, page.size[1] * mm))
        if page.bookmark:
            canvas.bookmarkPage(page.bookmark)
            canvas.addOutlineEntry(page.bookmark, page.bookmark)
        canvas.scale(mm, mm)
        canvas.setLineCap(1)
        canvas.setLineJoin(1)
        _draw(canvas, page)
        _letter(canvas, page.texts)
        canvas.showPage()
    canvas.save()


def _draw(canvas: Canvas, page: Page) -> None:
    for pen in Pen:
        canvas.setLineWidth(pen.weight)
        canvas.setDash(list(pen.dashes))
        if lines := page.lines.get(pen):
            canvas.addLiteral("\n".join(map(_path, lines)))
        for circle in page.circles:
            if circle.pen is pen:
                canvas.circle(*circle.centre, circle.radius, fill=circle.filled)
    for corners in page.arrowheads:
        canvas.addLiteral("{:.2f} {:.2f} m {:.2f} {:.2f} l {:.2f} {:.2f} l f".format(*(v for c in corners for v in c)))


def _path(points: Array) -> str:
    """reportlab's own paths take ten times as long."""
    return ("%.2f %.2f m" + " %.2f %.2f l" * (len(points) - 1) + " S") % tuple(points.ravel().tolist())


def _letter(canvas: Canvas, texts: list[Text]) -> None:
    canvas.setFillGray(1)
    for box in (text.box for text in texts if text.pen is Pen.DIMENSIONS):  # a figure breaks the lines that cross it
        canvas.rect(box.left, box.bottom, box.width, box.height, stroke=0, fill=1)
    canvas.setFillGray(0)
    for text in texts:
        runs, writer = lettering.runs(text.content, text.bold), canvas.beginText(*text.start)
        if text.upright:
            writer.setTextTransform(0, 1, -1, 0, *text.start)
        for font, piece in runs:
            writer.setFont(font, text.height * lettering.EM)
            writer.textOut(piece)
        if len(runs) == 1 and "\ufffd" not in runs[0][1]:
            canvas.drawText(writer)
        else:  # what is copied is what was written, whichever fonts the reader has
            canvas.addLiteral(f"/Span <</ActualText <FEFF{text.content.encode('utf-16-be').hex()}>>> BDC")
            canvas.drawText(writer)
            canvas.addLiteral("EMC")
