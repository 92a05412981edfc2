"""`synth build`, `assemble`, `init` and `schema`."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from rich.text import Text

from synth.cli.options import OutOption, WithOption, WorkspaceOption, log, results
from synth.cli.terminal import STYLES, counted, plain, print_findings
from synth.findings import Code, Finding, InvalidInput, Status, SynthError, internal_failure, verdict
from synth.report import kilograms

if TYPE_CHECKING:
    from synth.pipeline import Progress, Result

app = typer.Typer()

MOST_FINDINGS = 10


@app.command()
def build(
    order_files: Annotated[list[Path], typer.Argument(metavar="ORDER_FILE...", help="YAML, JSON, CSV or XLSX.")],
    out: OutOption = Path("out"),
    extras: WithOption = None,
    workspace: WorkspaceOption = None,
) -> None:
    """Turn orders into checked assemblies."""
    from synth.desk import Desk
    from synth.intake import read_orders
    from synth.workspace import Workspace

    found = Workspace.find(workspace)
    entries = read_orders(order_files, found)
    _check_writable(out)
    desk = Desk(found)
    _finish(
        [_run(entry.id or entry.place, partial(desk.build, entry, out, extras=_names(extras))) for entry in entries]
    )


@app.command()
def assemble(
    sam_files: Annotated[list[Path], typer.Argument(metavar="SAM_FILE...", help="See `synth schema`.")],
    out: OutOption = Path("out"),
    extras: WithOption = None,
    workspace: WorkspaceOption = None,
) -> None:
    """Turn Schematic Assembly Models, from any rule system, into checked assemblies."""
    from synth.desk import Desk
    from synth.intake import Entry
    from synth.intake.schematics import read_schematics
    from synth.workspace import Workspace

    found = Workspace.find(workspace)
    _check_writable(out)
    desk, statuses = Desk(found), []
    for read in read_schematics(sam_files):
        if isinstance(read, Entry):
            statuses.append(_run(read.id or read.place, partial(desk.build, read, out)))
        else:
            statuses.append(_run(read.name, partial(desk.assemble, read, out, extras=_names(extras))))
    _finish(statuses)


@app.command()
def init(folder: Annotated[Path, typer.Argument(metavar="DIR")]) -> None:
    """Write a workspace to edit: a copy of the shipped rules, parts, configs and sample orders."""
    from synth.workspace import Workspace

    Workspace.packaged().copy_to(folder)
    results.print(plain(f"Wrote a workspace to {folder}. In it, try: synth build orders"))


@app.command()
def schema() -> None:
    """Print the JSON Schema of a Schematic Assembly Model."""
    from synth.schematic import SchematicModel

    print(json.dumps(SchematicModel.published_schema(), indent=1))


def _names(extras: WithOption) -> list[str]:
    return [extra.value for extra in extras or ()]


def _check_writable(out: Path) -> None:
    """Once, before any work, instead of once for each order after it."""
    from synth.export.folder import scratch_folder

    with scratch_folder(out):
        pass


def _run(name: str, job: Callable[..., Result]) -> Status:
    """One input's trouble never stops the others."""
    try:
        with _progress(name) as progress:
            result = job(progress=progress)
    except SynthError as error:
        return _show(name, error.findings)
    except OSError as error:
        message = f"{error.filename or 'A file'} cannot be used ({error.strerror}). Make room, or check permissions."
        return _show(name, [Finding(Code.INTERNAL_FAILURE, message)])
    except Exception as error:  # noqa: BLE001
        return _show(name, [internal_failure(error)])
    report, summary = result.report, ""
    if report.status is Status.APPROVED:
        counts, seconds = report.counts, sum(report.seconds.values())
        instances, parts = counted(counts.instances, "instance"), counted(counts.parts, "part")
        summary = f"  {instances} of {parts}, {kilograms(report.mass or 0)}, {seconds:.1f} s"
    return _show(report.id, report.findings, f"{summary}  → {result.folder}")


@contextmanager
def _progress(name: str) -> Iterator[Progress]:
    if not log.is_terminal:
        log.print(plain(f"{name}: building"))
        yield lambda _stage: None
        return
    with log.status(Text(plain(name))) as spinner:
        yield lambda stage: spinner.update(Text(plain(f"{name}: {stage}")))


def _show(name: str, findings: Sequence[Finding], summary: str = "") -> Status:
    status = verdict(findings)
    results.print(Text.assemble(plain(name), "  ", (status.value, STYLES[status]), plain(summary)))
    print_findings(sorted(findings, key=lambda finding: not finding.is_error)[:MOST_FINDINGS])
    if len(findings) > MOST_FINDINGS:
        results.print(f"  and {len(findings) - MOST_FINDINGS} more in the report")
    return status


def _finish(statuses: Sequence[Status]) -> None:
    if not statuses:
        raise InvalidInput("These files hold no orders. Check the paths.")
    if len(statuses) > 1:
        results.print(", ".join(f"{statuses.count(status)} {status}" for status in Status if status in statuses))
    raise typer.Exit(max(status.exit_status for status in statuses))
