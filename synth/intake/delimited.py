"""CSV and TSV: which character separates the cells, and what the cells are."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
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
_MOST_LINES = 1_100_000  # a spreadsheet can export a million empty rows
_MOST_LINES_IN_A_ROW = 100
_OPEN = "\ud800"  # in no decoded text, so it can mark a cell whose quote never closes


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
    if text.endswith(_OPEN):
        problem = "a quote opens here and never closes. Close or remove it"
        return Cell("", source, line, address, problem=problem)
    forced = text.startswith("=") and _FORCED_TEXT.fullmatch(text)
    return Cell(forced[1] if forced else text, source, line, address, decimal_mark=mark)


def _split(lines: Iterable[str], separator: str, *, strict: bool = False) -> Reader:
    return csv.reader(lines, delimiter=separator, skipinitialspace=separator != " ", strict=strict)


def _regularity(sample: str, separator: str) -> tuple[bool, int]:
    """Whether words, and not only numbers, are split by a separator, and how many rows it splits alike."""
    rows = [row for row in islice(filter(any, _split(io.StringIO(sample), separator)), _SAMPLE_ROWS) if len(row) > 1]
    worded = {len(row) for row in rows if sum(text.strip()[:1].isalpha() for text in row) > 1}
    widths = Counter(map(len, rows))
    return bool(worded), max((widths[width] * (width - 1) for width in worded or widths), default=0)


def _records(content: str, separator: str, source: str, lines_above: int) -> Iterator[tuple[int, int, list[str]]]:
    """The line, the row's number in a spreadsheet and the texts of each row that is not empty."""
    lines = content.split("\n", _MOST_LINES)
    if len(lines) > _MOST_LINES:
        raise InvalidInput(f"{source}: more than {_MOST_LINES:,} lines, which is the limit. Split the file.")
    index = row = rows = cells = 0
    while index < len(lines):
        try:
            texts, length = _row_at(lines, index, separator)
        except csv.Error as error:
            raise InvalidInput(f"{source}:{lines_above + index + 1}: a cell is far too long. Shorten it.") from error
        row += 1
        while texts and not texts[-1].strip():
            texts.pop()
        if texts:
            rows, cells = rows + 1, cells + len(texts)
            check_extent(source, rows, len(texts), cells)
            if any(texts := [tidy(text) for text in texts]):
                yield lines_above + index + 1, row, texts
        index += length


def _row_at(lines: list[str], index: int, separator: str) -> tuple[list[str], int]:
    """The row that starts at a line, and how many lines it takes.

    Only well-formed quoting may span lines. Otherwise one stray quote would swallow the orders below it.
    """
    if not lines[index]:
        return [], 1
    span = range(index, min(index + _MOST_LINES_IN_A_ROW, len(lines)))
    reader = _split((lines[number] + "\n" for number in span), separator, strict=True)
    try:
        return next(reader), reader.line_num
    except csv.Error:
        return next(_split([lines[index] + "\n", _OPEN], separator)), 1
