"""What a stage has to say about an order, and the errors that carry it."""

from __future__ import annotations

import logging
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import Literal

from rapidfuzz import fuzz, process, utils


class Code(StrEnum):
    INVALID_INPUT = "invalid-input"
    RULE_VIOLATION = "rule-violation"
    INVALID_FEATURE = "invalid-feature"
    NO_MATCH = "no-match"
    AMBIGUOUS_MATCH = "ambiguous-match"
    SEARCH_LIMIT = "search-limit"
    UNSOLVABLE = "unsolvable"
    PAIR_MISMATCH = "pair-mismatch"
    LOCKED_JOINT = "locked-joint"
    DISCONNECTED = "disconnected"
    FIT_MISMATCH = "fit-mismatch"
    INTERFERENCE = "interference"
    MOTION_INTERFERENCE = "motion-interference"
    KERNEL_FAILURE = "kernel-failure"
    WORKSHOP_LIMIT = "workshop-limit"
    UNRECOGNISED = "unrecognised"
    MISSING_PRICE = "missing-price"
    UNASSEMBLABLE = "unassemblable"
    NO_GRIP = "no-grip"
    NO_TOOL_ROOM = "no-tool-room"
    INTERNAL_FAILURE = "internal-failure"


class Status(StrEnum):
    """In the order of the exit statuses."""

    APPROVED = "approved"
    REJECTED = "rejected"
    INVALID = "invalid"
    FAILED = "failed"

    @property
    def exit_status(self) -> int:
        return list(Status).index(self)


@dataclass(frozen=True)
class Finding:
    code: Code
    message: str
    components: tuple[str, ...] = ()
    severity: Literal["error", "warning"] = "error"
    field: str | None = None  # the order's field to change
    suggestion: bool | int | float | str | None = None  # the nearest value of that field that passes

    @property
    def is_error(self) -> bool:
        return self.severity == "error"


def verdict(findings: Iterable[Finding]) -> Status:
    codes = {finding.code for finding in findings if finding.is_error}
    if Code.INTERNAL_FAILURE in codes:
        return Status.FAILED
    if Code.INVALID_INPUT in codes:
        return Status.INVALID
    return Status.REJECTED if codes else Status.APPROVED


class SynthError(Exception):
    """A stage cannot go on. Its findings say why, in words fit to show without a traceback."""

    def __init__(self, *findings: Finding) -> None:
        super().__init__(*findings)
        self.findings = findings

    def __str__(self) -> str:
        return "\n".join(finding.message for finding in self.findings)


class InvalidInput(SynthError):
    """A file, field or argument cannot be used. Each message names the place and the cure."""

    def __init__(self, *problems: str | Finding) -> None:
        super().__init__(*(Finding(Code.INVALID_INPUT, p) if isinstance(p, str) else p for p in problems))


class KernelFailure(SynthError):
    """The geometry kernel gave no answer, which never counts as a pass."""

    def __init__(self, *problems: str | Finding) -> None:
        super().__init__(*(Finding(Code.KERNEL_FAILURE, p) if isinstance(p, str) else p for p in problems))


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A sentence to append to a message: the nearest known word, else the choices."""
    choices = sorted(known)
    if best := process.extractOne(word, choices, scorer=fuzz.ratio, processor=utils.default_process, score_cutoff=65):
        return f' Did you mean "{best[0]}"?'
    return f" Choose from: {listed(choices, most=12)}." if choices else ""


def listed(names: Iterable[str], most: int = 6) -> str:
    """Names for a message, cut short when there are many."""
    names = list(names)
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def internal_failure(error: Exception) -> Finding:
    """For an exception that nothing expected. Its traceback goes to the debug log."""
    logging.getLogger("synth").debug("Internal failure", exc_info=error)
    return Finding(Code.INTERNAL_FAILURE, f"synth failed ({error!r}). Please report it; SYNTH_DEBUG=1 shows where.")
