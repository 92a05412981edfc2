"""Showing orders' text, statuses and findings on a terminal."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Sequence

from pydantic_core import to_jsonable_python
from rich.cells import cell_len, set_cell_size

from synth.cli.options import results
from synth.findings import Finding

STYLES = {"approved": "green", "accepted": "green", "rejected": "yellow", "invalid": "magenta", "failed": "red"}

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def plain(text: object) -> str:
    """With control characters spelled out, so that a customer's text cannot drive the terminal."""
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], str(text))


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def print_findings(findings: Iterable[Finding]) -> None:
    for finding in findings:
        results.print(plain(f"  {finding.code if finding.is_error else 'warning'}: {finding.message}"))


def print_columns(rows: Iterable[Sequence[object]], indent: str = "") -> None:
    """Aligned, and unlike a Rich table never cut or folded to the terminal's width."""
    texts = [[plain(cell) for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*texts, strict=True)]
    for row in texts:
        results.print(indent + "  ".join(map(set_cell_size, row, widths)).rstrip())


def print_json(data: object) -> None:
    print(json.dumps(to_jsonable_python(data), indent=1))
