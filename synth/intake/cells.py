"""A value as a file has it, with its place."""

from __future__ import annotations

from dataclasses import dataclass

from synth.findings import InvalidInput
from synth.intake.numerals import plain, read_numeral
from synth.intake.spelling import quoted

MAX_ROWS = 50_000
MAX_COLUMNS = 256
MAX_CELLS = 1_000_000
MAX_TEXT = 2000


@dataclass(frozen=True, slots=True)
class Cell:
    text: str  # trimmed; empty for an empty cell
    source: str = ""  # the file, and in a workbook the sheet
    line: int = 0  # in a workbook, the row
    address: str = ""  # such as C4
    stored: bool | int | float | None = None  # set where the file itself says that this is a number or a truth value
    problem: str | None = None  # why the cell has no usable value, and the cure
    decimal_mark: str | None = None  # the file's, if known

    def __post_init__(self) -> None:
        if len(self.text) > MAX_TEXT:  # cut here, so that no later step pays for its length
            problem = f"it has {len(self.text):,} characters and the limit is {MAX_TEXT:,}. Shorten it"
            object.__setattr__(self, "problem", problem)
            object.__setattr__(self, "text", self.text[:100])

    @property
    def row_place(self) -> str:
        return f"{self.source}:{self.line}" if self.line else self.source

    @property
    def place(self) -> str:
        return f"{self.row_place}, cell {self.address}" if self.address else self.row_place

    @property
    def is_empty(self) -> bool:
        return not self.text and not self.problem

    def number(self, text: str | None = None) -> int | float | None:
        """The cell, or a piece of its text such as one end of a range, as a number; None if it is not one."""
        if text is None and self.stored is not None:
            return None if isinstance(self.stored, bool) else self.stored
        text = self.text if text is None else text
        numeral = read_numeral(text)
        if numeral is None or numeral.unit:
            return None
        if not numeral.is_ambiguous:
            return plain(numeral.value)
        if self.decimal_mark:
            return plain(numeral.readings[self.decimal_mark])
        small, large = sorted(map(plain, numeral.readings.values()), key=abs)
        raise InvalidInput(
            f"{self.place}: {quoted(text)} is ambiguous: it could be {small} or {large}. "
            "Leave out the thousands separator, or add a zero to the decimals."
        )


Row = tuple[Cell, ...]


@dataclass(frozen=True)
class Grid:
    """The rows of one sheet that are not empty, before its header is known. Rows may differ in length."""

    source: str
    rows: list[Row]
    title: str = ""  # of a workbook's sheet
    hidden: bool = False


def check_extent(source: str, rows: int, columns: int, cells: int) -> None:
    for what, count, limit in (
        ("rows", rows, MAX_ROWS),
        ("columns", columns, MAX_COLUMNS),
        ("cells", cells, MAX_CELLS),
    ):
        if count > limit:
            raise InvalidInput(f"{source}: more than {limit:,} {what}, which is the limit. Split the file.")


def column_letters(index: int) -> str:
    """A for 0, Z for 25, AA for 26."""
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
