"""CSV and TSV: which character separates the cells, and what the cells are."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING

from synth.findings import InvalidInput
from synth.intake.cells import Cell, Grid, check_extent, column_letters
from synth.intake.numerals import decimal_mark
from synth.intake.spelling import tidy

if TYPE_CHECKING:
    from _csv import Reader

_SEPARATORS = "\t;,|"  # in the order that settles a tie: decimal commas can look like separators
_DECLARATION = re.compile(r'\s*"?sep=(.)"?[,;\t ]*(?:\n|$)', re.IGNORECASE)
_FORCED_TEXT = re.compile(r'="([^"]*)"')  # how exporters keep a spreadsheet from dropping leading zeros
_SAMPLE_ROWS = 100
_SAMPLE_LETTERS = 100_000
_END = "\0"  # in no decoded text: it comes back as a row of its own unless a quote is left open


def read_delimited(content: str, source: str) -> Grid:
    if declared := _DECLARATION.match(content):
        separator, content = declared[1], content[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda candidate: _regularity(content[:_SAMPLE_LETTERS], candidate))
    if separator == '"':
        raise InvalidInput(f"{source}:1: a quote cannot separate cells. Use a comma, a semicolon or a tab.")
    lines_above = declared[0].count("\n") if declared else 0
    records = list(_records(content, separator, source, lines_above))
    mark = decimal_mark(text for _, _, texts in records for text in texts) or ("." if separator == "," else None)
    letters = [column_letters(index) for index in range(max((len(texts) for _, _, texts in records), default=0))]
    rows = [
        tuple(_cell(text, source, line, f"{letters[index]}{row}", mark) for index, text in enumerate(texts))
        for line, row, texts in records
    ]
    return Grid(source, rows)


def _cell(text: str, source: str, line: int, address: str, mark: str | None) -> Cell:
    if text.endswith(_END):
        problem = "a quote opens here and never closes, so the rest of the file cannot be read. Close or remove it"
        return Cell("", source, line, address, problem=problem)
    forced = text.startswith("=") and _FORCED_TEXT.fullmatch(text)
    return Cell(forced[1] if forced else text, source, line, address, decimal_mark=mark)


def _split(content: str, separator: str) -> Reader:
    return csv.reader(io.StringIO(content), delimiter=separator, skipinitialspace=separator != " ")


def _regularity(sample: str, separator: str) -> tuple[bool, int]:
    """Whether words, and not only numbers, are split by a separator, and how many rows it splits alike."""
    rows = [row for row in islice(filter(any, _split(sample, separator)), _SAMPLE_ROWS) if len(row) > 1]
    worded = {len(row) for row in rows if sum(text.strip()[:1].isalpha() for text in row) > 1}
    widths = Counter(map(len, rows))
    return bool(worded), max((widths[width] * (width - 1) for width in worded or widths), default=0)


def _records(content: str, separator: str, source: str, lines_above: int) -> Iterator[tuple[int, int, list[str]]]:
    """The line, the row's number in a spreadsheet and the texts of each row that is not empty."""
    reader = _split(f"{content}\n{_END}", separator)
    line, rows, cells = lines_above + 1, 0, 0
    try:
        for row, texts in enumerate(reader, start=1):
            if any(texts) and texts != [_END]:
                while not texts[-1]:
                    texts.pop()
                rows, cells = rows + 1, cells + len(texts)
                check_extent(source, rows, len(texts), cells)
                if any(texts := [tidy(text) for text in texts]):
                    yield line, row, texts
            line = lines_above + reader.line_num + 1
    except csv.Error as error:
        raise InvalidInput(f"{source}:{line}: a cell is too long ({error}). Look for a quote left open.") from error
