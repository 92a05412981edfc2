"""Building a family of parts across its attribute ranges, to find where it breaks."""

from __future__ import annotations

import json
import traceback
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from pydantic import ValidationError

from synth.authoring.part_attributes import combinations
from synth.authoring.part_faces import stray_features
from synth.findings import Code, Finding, SynthError
from synth.parts import Catalogue, Family, GenerativePart
from synth.parts.validation import validate

_DRAWS_A_SAMPLE = 25


@dataclass(frozen=True)
class Fault:
    attributes: Mapping[str, Any]
    findings: tuple[Finding, ...]


@dataclass
class FamilyCheck:
    name: str
    tried: int = 0
    """Combinations that the part did not refuse."""
    refused: int = 0
    faults: list[Fault] = field(default_factory=list)


def check_family(catalogue: Catalogue, name: str, samples: int, seed: int = 0) -> FamilyCheck:
    """Tries the family's examples, then draws until `samples` more combinations have not been refused."""
    try:
        family = catalogue.family(name)
        examples = list(family.examples())
    except SynthError as error:
        return FamilyCheck(name, faults=[Fault({}, error.findings)])
    trial = _Trial(family)
    for attributes in examples:
        trial.attempt(attributes)
    enough = trial.check.tried + samples
    for attributes in islice(combinations(family, seed), samples * _DRAWS_A_SAMPLE):
        if trial.check.tried < enough:
            trial.attempt(attributes)
    if not trial.check.tried:
        message = (
            f"Part {name} refuses all {trial.check.refused} combinations tried, the first with: {trial.refusals[0]} "
            "Give it defaults that build."
        )
        trial.check.faults.append(Fault(examples[0], (Finding(Code.INVALID_FEATURE, message),)))
    return trial.check


class _Trial:
    def __init__(self, family: Family) -> None:
        self.check = FamilyCheck(family.name)
        self.refusals: list[str] = []
        self._family = family
        self._defaults = {name: f.default for name, f in family.attributes.items() if not f.is_required()}
        self._seen: set[str] = set()

    def attempt(self, attributes: dict[str, Any]) -> None:
        if (key := json.dumps(self._defaults | attributes, sort_keys=True, default=str)) in self._seen:
            return
        self._seen.add(key)
        try:
            part = self._family.part(attributes)
            findings = tuple(validate(part)) or tuple(stray_features(part))  # the latter builds the solid
        except SynthError as error:
            if _is_refusal(error):
                self.check.refused += 1
                self.refusals.append(error.findings[0].message)
                return
            findings = error.findings
        self.check.tried += 1
        if findings:
            self.check.faults.append(Fault(attributes, findings))


def _is_refusal(error: SynthError) -> bool:
    """Whether the part itself turned the attributes down, as opposed to tripping over them while building."""
    if isinstance(cause := error.__cause__, ValidationError):
        return True
    frames = traceback.walk_tb(cause.__traceback__ if cause else None)
    return any(frame.f_code is GenerativePart.require.__code__ for frame, _ in frames)
