"""One order as headings and cells, whatever kind of file it came from."""

from __future__ import annotations

from dataclasses import dataclass

from synth.findings import Finding
from synth.intake.cells import Cell


@dataclass(frozen=True)
class Record:
    place: str
    pairs: tuple[tuple[Cell, Cell], ...] = ()  # heading and value
    findings: tuple[Finding, ...] = ()  # without pairs: why this part of the file holds no order
    product: str | None = None  # for a row that names none
