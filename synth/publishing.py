"""Writing a run's result folder, whole or not at all."""

from __future__ import annotations

import shutil
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from synth.assembly import IntermediateModel
from synth.export import write_model, write_report
from synth.export.folder import whole_folder
from synth.findings import InvalidInput, Status
from synth.report import Extra, Report
from synth.run import Run
from synth.schematic import SchematicModel
from synth.workspace import Workspace


@dataclass(frozen=True)
class Result:
    report: Report
    schematic: SchematicModel | None
    folder: Path


def publish(run: Run, heading: Report, workspace: Workspace | None, out: Path, extras: Collection[str]) -> Result:
    if unknown := set(extras) - set(Extra):
        raise InvalidInput(f"There is no extra {min(unknown)!r}. Choose from: {', '.join(Extra)}.")
    heading = heading.model_copy(update={"fingerprint": workspace and workspace.fingerprint()})
    with whole_folder(out / heading.id) as folder:
        if run.model and workspace:
            _export(run, run.model, heading, workspace, folder, extras)
        if run.schematic:
            (folder / "sam.json").write_bytes(run.schematic.to_json().encode())
        write_report(folder, report := run.report(heading))
    return Result(report, run.schematic, out / heading.id)


def _export(
    run: Run, model: IntermediateModel, heading: Report, workspace: Workspace, folder: Path, extras: Collection[str]
) -> None:
    """Planning and the shop's files can still refuse an order, so the STEP file comes last."""
    with run.guarded():
        if Extra.PLAN in extras:
            from synth.planning import write_plan

            with run.stage("plan"):
                run.findings += write_plan(folder / "plan", model, workspace)
        if Extra.SHOP in extras and run.schematic:
            from synth.shop import write_shop

            with run.stage("shop"):
                run.findings += write_shop(folder / "shop", model, run.schematic, run.report(heading), workspace)
    if (status := run.status) is not Status.APPROVED:
        _empty(folder)
    with run.guarded(), run.timed("export"):
        write_model(folder, model, run.findings, run.motions)
    if run.status is not status:
        _empty(folder)


def _empty(folder: Path) -> None:
    shutil.rmtree(folder)
    folder.mkdir()
