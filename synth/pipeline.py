"""order ─rules→ SAM ─generative parts→ instances ─matcher→ IAM ─placement→ poses ─checks→ approval ─export→ STEP"""

from __future__ import annotations

import logging
import shutil
import time
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from synth.assembly import IntermediateModel, instantiate, match
from synth.assembly.matcher import about
from synth.assembly.motion import Motion
from synth.checks.fits import check_fits
from synth.checks.interference import check_interference, clashes
from synth.checks.kinematics import check_kinematics
from synth.checks.sweep import check_motions
from synth.export import write_model, write_report
from synth.export.folder import whole_folder
from synth.findings import Code, Finding, InvalidInput, Status, SynthError, verdict
from synth.intake import Entry
from synth.knowledge.rule_base import run_entry
from synth.parts import Catalogue, Part
from synth.parts.validation import validate
from synth.report import STAGES, Counts, Report
from synth.schematic import SchematicModel
from synth.workspace import Workspace

Progress = Callable[[str], None]
"""Told the name of each stage as it starts."""

EXTRAS = ("shop", "plan")

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Result:
    report: Report
    schematic: SchematicModel | None
    folder: Path


@dataclass
class Run:
    """What is known of one order so far. The first stage that finds an error is the last to run."""

    progress: Progress | None = None
    findings: list[Finding] = field(default_factory=list)
    seconds: dict[str, float] = field(default_factory=lambda: dict.fromkeys(STAGES, 0.0))
    schematic: SchematicModel | None = None
    model: IntermediateModel | None = None
    motions: list[Motion] = field(default_factory=list)
    mobility: dict[str, Any] | None = None
    fits: list[dict[str, Any]] = field(default_factory=list)

    @property
    def status(self) -> Status:
        return verdict(self.findings)

    def stage(self, name: str) -> AbstractContextManager[None]:
        if self.status is not Status.APPROVED:
            raise SynthError
        return self.timed(name)

    @contextmanager
    def timed(self, name: str) -> Iterator[None]:
        if self.progress:
            self.progress(name)
        start = time.perf_counter()
        try:
            yield
        finally:
            self.seconds[name] = round(self.seconds.get(name, 0) + time.perf_counter() - start, 3)

    @contextmanager
    def guarded(self) -> Iterator[None]:
        """Whatever stops a stage becomes a finding, except trouble with the disk, which is no fault of the order."""
        try:
            yield
        except SynthError as error:
            self.findings += error.findings
        except OSError:
            raise
        except Exception as error:  # noqa: BLE001
            _log.debug("Internal failure", exc_info=True)
            message = f"synth failed on this order ({error!r}). Please report it; SYNTH_DEBUG=1 shows where."
            self.findings.append(Finding(Code.INTERNAL_FAILURE, message))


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
    return _publish(run, heading, workspace, out, extras)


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
    return _publish(run, Report(id=schematic.name, status=run.status), workspace, out, extras)


def check(schematic: SchematicModel, workspace: Workspace, *, progress: Progress | None = None) -> Run:
    """Build, place and check, and write nothing."""
    return _check(Run(progress, schematic=schematic), schematic, workspace)


def record_failure(order_id: str, message: str, out: Path) -> Result:
    """The result of an order whose build died."""
    run = Run(findings=[Finding(Code.INTERNAL_FAILURE, message)])
    return _publish(run, Report(id=order_id, status=run.status), None, out, ())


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


def _publish(run: Run, heading: Report, workspace: Workspace | None, out: Path, extras: Collection[str]) -> Result:
    if unknown := set(extras) - set(EXTRAS):
        raise InvalidInput(f"There is no extra {min(unknown)!r}. Choose from: {', '.join(EXTRAS)}.")
    heading = heading.model_copy(update={"fingerprint": workspace and workspace.fingerprint()})
    with whole_folder(out / heading.id) as folder:
        if run.model and workspace:
            _export(run, run.model, heading, workspace, folder, extras)
        if run.schematic:
            (folder / "sam.json").write_bytes(run.schematic.to_json().encode())
        write_report(folder, report := _report(run, heading))
    return Result(report, run.schematic, out / heading.id)


def _export(
    run: Run, model: IntermediateModel, heading: Report, workspace: Workspace, folder: Path, extras: Collection[str]
) -> None:
    """Planning and the shop's files can still refuse an order, so the STEP file comes last."""
    with run.guarded():
        if "plan" in extras:
            from synth.planning import write_plan

            with run.stage("plan"):
                run.findings += write_plan(folder / "plan", model, workspace)
        if "shop" in extras and run.schematic:
            from synth.shop import write_shop

            with run.stage("shop"):
                run.findings += write_shop(folder / "shop", model, run.schematic, _report(run, heading), workspace)
    if (status := run.status) is not Status.APPROVED:
        _empty(folder)
    with run.guarded(), run.timed("export"):
        write_model(folder, model, run.findings, run.motions)
    if run.status is not status:
        _empty(folder)


def _empty(folder: Path) -> None:
    shutil.rmtree(folder)
    folder.mkdir()


def _report(run: Run, heading: Report) -> Report:
    model, counts = run.model, Counts()
    if model:
        connections = len(model.associations)
        counts = Counts(
            instances=len(model.instances), parts=len(model.parts), connections=connections, features=2 * connections
        )
    is_whole = model and run.status is Status.APPROVED
    return heading.model_copy(
        update={
            "status": run.status,
            "findings": tuple(run.findings),
            "counts": counts,
            "seconds": dict(run.seconds),
            "mass": round(sum(instance.part.mass for instance in model.instances), 3) if model and is_whole else None,
            "mobility": run.mobility,
            "fits": tuple(run.fits),
        }
    )
