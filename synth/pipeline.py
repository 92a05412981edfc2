"""order ─rules→ SAM ─generative parts→ instances ─matcher→ IAM ─placement→ poses ─checks→ approval ─export→ STEP"""

from __future__ import annotations

from collections.abc import Collection, Iterable
from pathlib import Path

from synth.assembly import IntermediateModel, instantiate, match
from synth.assembly.matcher import about
from synth.checks.fits import check_fits
from synth.checks.interference import check_interference, clashes
from synth.checks.kinematics import check_kinematics
from synth.checks.sweep import check_motions
from synth.findings import Code, Finding, InvalidInput, Status, SynthError, verdict
from synth.intake import Entry
from synth.knowledge.rule_base import run_entry
from synth.parts import Catalogue, Part
from synth.parts.validation import validate
from synth.publishing import Result, publish
from synth.report import Report
from synth.run import Progress, Run
from synth.schematic import SchematicModel
from synth.workspace import Workspace

__all__ = ["Progress", "Result", "assemble", "build", "check", "record_failure"]


def build(
    entry: Entry,
    workspace: Workspace,
    out: Path,
    *,
    extras: Collection[str] = (),
    revision: int | None = None,
    progress: Progress | None = None,
) -> Result:
    """From an order to `out/<id>/`. A bad order or part is a verdict, never an exception."""
    if entry.id is None:
        raise InvalidInput(*entry.findings)
    run, values = Run(progress), {}
    with run.guarded(), run.stage("rules"):
        outcome = run_entry(entry, workspace)
        run.findings, run.schematic, values = list(outcome.findings), outcome.schematic, outcome.values
    if run.schematic:
        _check(run, run.schematic, workspace)
    order = entry.order.as_dict() if entry.order else None
    heading = Report(id=entry.id, status=run.status, values=values, order=order, revision=revision)
    return publish(run, heading, workspace, out, extras)


def assemble(
    schematic: SchematicModel,
    workspace: Workspace,
    out: Path,
    *,
    extras: Collection[str] = (),
    progress: Progress | None = None,
) -> Result:
    """The same as `build`, from a schematic model that any rule system wrote."""
    run = check(schematic, workspace, progress=progress)
    return publish(run, Report(id=schematic.name, status=run.status), workspace, out, extras)


def check(schematic: SchematicModel, workspace: Workspace, *, progress: Progress | None = None) -> Run:
    """Build, place and check, and write nothing."""
    return _check(Run(progress, schematic=schematic), schematic, workspace)


def record_failure(order_id: str, message: str, out: Path) -> Result:
    """The result of an order whose build died."""
    run = Run(findings=[Finding(Code.INTERNAL_FAILURE, message)])
    return publish(run, Report(id=order_id, status=run.status), None, out, ())


def _check(run: Run, schematic: SchematicModel, workspace: Workspace) -> Run:
    with run.guarded():
        with run.stage("parts"):
            catalogue = Catalogue(workspace)
            parts = instantiate(schematic, catalogue)
            run.findings += _built(parts.items())
        with run.stage("matching"):
            model, findings = match(schematic, catalogue, clashes)
            run.findings += findings + (faults := _built(_newcomers(model, parts)))
            run.model = None if verdict(faults) is not Status.APPROVED else model
        with run.stage("kinematics"):
            kinematics = check_kinematics(model)
            run.fits, findings = check_fits(model)
            run.findings += kinematics.findings + findings
            run.mobility, run.motions = kinematics.mobility, kinematics.motions
        with run.stage("interference"):
            run.findings += check_interference(model) or check_motions(model, run.motions)
    return run


def _built(parts: Iterable[tuple[Part, list[str]]]) -> list[Finding]:
    """Validate each part's features and make its solid."""
    findings = []
    for part, instances in parts:
        try:
            faults = validate(part)
            if verdict(faults) is Status.APPROVED:
                _ = part.solid
        except SynthError as error:
            faults = list(error.findings)
        findings += [about(instances, fault) for fault in faults]
    return findings


def _newcomers(model: IntermediateModel, known: Collection[Part]) -> Iterable[tuple[Part, list[str]]]:
    """The fasteners, and the parts that connections have cut."""
    parts: dict[Part, list[str]] = {}
    for instance in model.instances:
        if instance.part not in known:
            parts.setdefault(instance.part, []).append(instance.name)
    return parts.items()
