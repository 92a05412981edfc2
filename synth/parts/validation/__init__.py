"""Whether each form feature of a part keeps its meaning. See docs/manufacturing.md."""

from __future__ import annotations

from collections.abc import Iterator

from synth.findings import Code, Finding, SynthError, listed
from synth.geometry.volumes import Prism
from synth.parts.part import Part
from synth.parts.validation.cells import CellularModel
from synth.parts.validation.dimensions import dimension_faults
from synth.parts.validation.semantics import Fault, fault_of, keeps_whole, title

__all__ = ["validate"]

MOST_FINDINGS = 10


def validate(part: Part) -> list[Finding]:
    """One finding for each form feature that has lost its meaning, with the cause and a hint."""
    try:
        faults = list(dimension_faults(part.forms)) or list(_semantic_faults(part))
    except SynthError as error:
        return list(error.findings)
    messages = [f"{title(fault.form)} {fault.cause}. {fault.hint}." for fault in faults]
    if len(messages) > MOST_FINDINGS:
        rest = listed(fault.form.name for fault in faults[MOST_FINDINGS:])
        messages[MOST_FINDINGS:] = [f"further features are invalid too: {rest}."]
    return [Finding(Code.INVALID_FEATURE, f"Part {part.family}: {message}") for message in messages]


def _semantic_faults(part: Part) -> Iterator[Fault]:
    if len(part.forms) == 1 and (part.bought or not part.is_opaque):
        return  # a bought unit may well be several solids
    model = CellularModel(part.forms)
    needed = {entity.form for feature in part.features.values() for entity in feature.entities}
    is_valid, suspects = True, []
    for index, form in enumerate(part.forms):
        if not isinstance(form.volume, Prism):
            suspects.append(form)
        elif index:
            survey = model.survey(index)
            if fault := fault_of(survey, form.name in needed or bool(form.thread)):
                is_valid = False
                yield fault
            elif not keeps_whole(survey):
                suspects.append(form)
    if is_valid and suspects and (pieces := part.solid.pieces) > 1:
        others = f" (or {listed(form.name for form in suspects[:-1])} does)" if suspects[1:] else ""
        cause = f"leaves the part in {pieces} pieces{others}"
        yield Fault(suspects[-1], cause, "Join the pieces face to face, or make each a part of its own")
