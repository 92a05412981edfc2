"""`synth parts`: the part author's tools."""

from __future__ import annotations

import shlex
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from synth.cli.options import JsonOption, WorkspaceOption, log, results
from synth.cli.terminal import plain, print_columns, print_findings, print_json
from synth.findings import Finding, InvalidInput, SynthError, verdict

if TYPE_CHECKING:
    from synth.authoring.part_check import FamilyCheck
    from synth.parts import Catalogue, Family, Part

app = typer.Typer(no_args_is_help=True, help="List, draw and check the workspace's parts.")

_MOST_FAULTS = 3


class View(StrEnum):
    DESIGN = "design"
    MANUFACTURING = "manufacturing"


@app.command("list")
def list_(workspace: WorkspaceOption = None, as_json: JsonOption = False) -> None:
    """List the part families."""
    catalogue = _catalogue(workspace)
    records: list[dict[str, str | list[str]]] = []
    findings: list[Finding] = []
    for name in catalogue.names:
        try:
            family = catalogue.family(name)
            records.append({"name": name, "description": family.description, "attributes": list(family.attributes)})
        except SynthError as error:
            findings += error.findings
    if as_json:
        print_json(records)
    else:
        print_columns((record["name"], record["description"]) for record in records)
    for finding in findings:
        log.print(plain(finding.message), style="red")
    raise typer.Exit(verdict(findings).exit_status)


@app.command()
def show(
    name: Annotated[
        str | None, typer.Argument(metavar="NAME", help="A part family, or a STEP file. Default: the only family.")
    ] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="An attribute, or with a dot an edit: step.depth=12."),
    ] = None,
    picture: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Where to write the PNG. Default: under $SYNTH_HOME/pictures.")
    ] = None,
    view: Annotated[View, typer.Option(help="The features as designed, or as they are machined.")] = View.DESIGN,
    workspace: WorkspaceOption = None,
) -> None:
    """List a part's attributes and features and draw them. For a STEP file, draft its YAML."""
    from synth.authoring.part_attributes import completed, only_family, read_settings

    catalogue = _catalogue(workspace)
    name = name or only_family(catalogue)
    if name not in catalogue.names and Path(name).suffix.lower() in (".step", ".stp"):
        if settings or picture or view != View.DESIGN:
            raise InvalidInput(
                f"{name}: --set, --view and --picture need a part. Save the drafted YAML, and show that."
            )
        from synth.authoring.drafting import describe_step

        _print_text(describe_step(Path(name)))
        return
    family = catalogue.family(name)
    values = read_settings(family, settings or [])
    edits = {key: value for key, value in values.items() if "." in key}
    part = completed(family, {key: value for key, value in values.items() if key not in edits})
    if view == View.MANUFACTURING:
        from synth.shop.edits import describe_views
        from synth.shop.workshop import Workshop

        _print_text(describe_views(family, part.attributes, edits, Workshop.of(catalogue.workspace)))
    elif edits:
        raise InvalidInput(f"--set {next(iter(edits))} edits a machined feature. Add --view manufacturing.")
    else:
        _print_part(family, part)
    if picture or view == View.DESIGN:
        results.print(plain(f"Picture: {_draw(part, picture)}"))


@app.command()
def check(
    names: Annotated[list[str] | None, typer.Argument(metavar="[NAME]...", help="Default: every family.")] = None,
    samples: Annotated[int, typer.Option(min=0, max=100_000, help="Random combinations for each family.")] = 10,
    seed: Annotated[int, typer.Option(help="Another seed draws other combinations.")] = 0,
    workspace: WorkspaceOption = None,
    as_json: JsonOption = False,
) -> None:
    """Build parts across their attribute ranges. Report invalid solids and features that have left their faces."""
    from synth.authoring.part_check import check_family

    catalogue, checks = _catalogue(workspace), []
    for name in names or catalogue.names:
        checks.append(check_family(catalogue, name, samples, seed))
        if not as_json:
            _print_check(checks[-1])
    if as_json:
        print_json(checks)
    else:
        results.print(f"Families with faults: {sum(bool(c.faults) for c in checks)} of {len(checks)}.")
    raise typer.Exit(verdict(f for c in checks for fault in c.faults for f in fault.findings).exit_status)


def _catalogue(workspace: Path | None) -> Catalogue:
    from synth.parts import Catalogue
    from synth.workspace import Workspace

    return Catalogue(Workspace.find(workspace))


def _print_text(text: str) -> None:
    print("\n".join(map(plain, text.splitlines())))


def _print_part(family: Family, part: Part) -> None:
    from synth.authoring.part_tables import attribute_table, feature_table, form_table
    from synth.parts.validation import validate

    results.print(plain(f"{family.name}: {part.description}"), style="bold")
    results.print(plain(family.path))
    for table in (attribute_table(family, part), form_table(part), feature_table(part)):
        if table[1:]:
            results.print()
            print_columns(table)
    results.print()
    print_findings(validate(part))
    size = " × ".join(f"{round(length, 3):g}" for length in part.solid.box[1] - part.solid.box[0])
    results.print(plain(f"{part.number}: {size} mm, {part.material}, {part.mass:.4g} kg"))


def _draw(part: Part, path: Path | None) -> Path:
    from synth.authoring.part_picture import part_picture
    from synth.workspace import home

    path, picture = path or home() / "pictures" / f"{part.family}.png", part_picture(part)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        picture.save(path, "PNG")
    except OSError as error:
        raise InvalidInput(f"{path} cannot be written ({error.strerror}). Give another with --picture.") from error
    return path


def _print_check(check: FamilyCheck) -> None:
    from synth.authoring.part_attributes import written

    state = f"{len(check.faults)} at fault" if check.faults else "ok"
    line = f"{check.name}: {state} ({check.tried} tried, {check.refused} more refused by the part)"
    results.print(plain(line), style="red" if check.faults else None)
    for fault in check.faults[:_MOST_FAULTS]:
        print_findings(fault.findings[:_MOST_FAULTS])
        settings = (word for key, value in fault.attributes.items() for word in ("--set", f"{key}={written(value)}"))
        results.print(plain(f"    see: {shlex.join(['synth', 'parts', 'show', check.name, *settings])}"))
    if check.faults[_MOST_FAULTS:]:
        results.print(f"  and {len(check.faults) - _MOST_FAULTS} more combinations, which --json lists")
