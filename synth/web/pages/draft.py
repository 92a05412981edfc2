"""What the rules say of a form that may be half filled in."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from synth.desk import Standing
from synth.findings import Finding
from synth.intake import Entry, read_mapping
from synth.knowledge.rule_base import run_entry
from synth.web.office import Office

_PLACE = "the order form"


@dataclass(frozen=True)
class Draft:
    entry: Entry
    findings: tuple[Finding, ...]
    values: dict[str, Any]
    stored: Standing | None  # the order that has this id already

    @property
    def is_refused(self) -> bool:
        return any(finding.is_error for finding in self.findings)


def read_draft(office: Office, typed: Mapping[str, object]) -> Draft:
    """The rules run without an id too, so that a clerk can try sizes first."""
    schemas = office.schemas()
    entry = read_mapping(typed, schemas, _PLACE)
    trial = read_mapping({**typed, "id": "draft"}, schemas, _PLACE)
    outcome = run_entry(trial, office.desk.workspace, schematic=False)
    findings = dict.fromkeys((*entry.findings, *outcome.findings))
    unplaced = tuple(replace(finding, message=finding.message.removeprefix(f"{_PLACE}: ")) for finding in findings)
    return Draft(entry, unplaced, outcome.values, office.stored(entry.id))
