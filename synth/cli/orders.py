"""`synth orders`: checking and submitting orders, and their history."""

from __future__ import annotations

from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from synth.cli.options import JsonOption, OutOption, WithOption, WorkspaceOption, results
from synth.cli.terminal import STYLES, plain, print_columns, print_findings, print_json
from synth.findings import Finding, InvalidInput, Status, did_you_mean
from synth.workspace import Workspace

if TYPE_CHECKING:
    from synth.desk import Desk, Diff, History, KeptBuild, KeptRevision
    from synth.intake import Entry

app = typer.Typer(no_args_is_help=True, help="Check and submit orders, and see their history.")

OrderFiles = Annotated[list[Path], typer.Argument(metavar="ORDER_FILE...", show_default=False)]
OrderId = Annotated[str, typer.Argument(metavar="ID", show_default=False)]


@app.command()
def check(files: OrderFiles, as_json: JsonOption = False, workspace: WorkspaceOption = None) -> None:
    """Read orders and run the rules, without geometry or stored state."""
    from synth.knowledge import check_order

    found = Workspace.find(workspace)
    items = [check_order(entry, found) for entry in _read(files, found)]
    if as_json:
        print_json(items)
    else:
        for item in items:
            results.print(plain(f"{item['id'] or 'no id'}: {item['status']}"), style=STYLES[item["status"]])
            print_findings(Finding(**finding) for finding in item["findings"])
    _exit(items)


@app.command()
def submit(
    files: OrderFiles,
    now: Annotated[bool, typer.Option("--now", help="Build now instead of waiting for the batch.")] = False,
    out: OutOption = Path("out"),
    extras: WithOption = None,
    as_json: JsonOption = False,
    workspace: WorkspaceOption = None,
) -> None:
    """Store orders and queue them for the batch. A changed order becomes a new revision."""
    from synth.desk import Desk

    desk, items = Desk(Workspace.find(workspace)), []
    for entry in _read(files, desk.workspace):
        items.append(item := _submit(desk, entry, out if now else None, [extra.value for extra in extras or ()]))
        if not as_json:
            revision = (
                f", {'new' if item['is_new'] else 'same as'} revision {item['revision']}" if item["revision"] else ""
            )
            results.print(plain(f"{entry.id or 'no id'}: {item['status']}{revision}"), style=STYLES.get(item["status"]))
            print_findings(item["findings"])
    if as_json:
        print_json(items)
    _exit(items)


@app.command("list")
def list_orders(
    search: Annotated[
        str, typer.Argument(metavar="[TEXT]", help="Only orders with this in their id or any text.")
    ] = "",
    status: Annotated[str | None, typer.Option(help="Only orders that are queued, approved, rejected...")] = None,
    as_json: JsonOption = False,
    workspace: WorkspaceOption = None,
) -> None:
    """List the stored orders, the last changed first."""
    orders = _history(workspace).orders(search, status)
    if as_json:
        print_json(orders)
    elif orders:
        rows = (
            (
                o.id,
                o.order.get("product", ""),
                o.revision,
                f"{o.status}: {o.stage}" if o.stage else o.status,
                _time(o.updated_at),
            )
            for o in orders
        )
        print_columns([("Order", "Product", "Revision", "Status", "Changed"), *rows])
    else:
        results.print("No such orders are stored." if search or status else "No orders are stored.")


@app.command()
def show(
    order_id: OrderId,
    revision: Annotated[int | None, typer.Option(metavar="N", help="Default: the latest.")] = None,
    as_json: JsonOption = False,
    workspace: WorkspaceOption = None,
) -> None:
    """Show an order's status, inputs, findings, kept files and history."""
    history = _history(workspace)
    standing, shown = history.standing(order_id), history.revision(order_id, revision)
    revisions = history.revisions(order_id)
    if as_json:
        print_json(vars(standing) | {"revisions": revisions if revision is None else [shown]})
        return
    status = standing.status if shown.number == standing.revision else _verdict(shown.build)
    results.print(
        plain(f"{order_id}: {status}, revision {shown.number} of {standing.revision}"), style=STYLES.get(status)
    )
    print_findings(shown.build.report.findings if shown.build else ())
    _print_revision(shown)
    _section("History")
    rows = (
        (r.number, _time(b.finished_at if b else r.created_at), _verdict(b), *_particulars(b))
        for r in revisions
        for b in r.builds or [None]
    )
    print_columns([("Revision", "When", "Status", "Mass", "Rules", "Files"), *rows], indent="  ")


@app.command()
def diff(
    order_id: OrderId,
    old: Annotated[int | None, typer.Argument(help="Default: the revision before NEW.")] = None,
    new: Annotated[int | None, typer.Argument(help="Default: the latest revision.")] = None,
    as_json: JsonOption = False,
    workspace: WorkspaceOption = None,
) -> None:
    """Show what changed between two revisions: inputs, BOM and mass."""
    changes = _history(workspace).diff(order_id, old, new)
    if as_json:
        print_json(changes)
    elif changes.revisions[0] == changes.revisions[1]:
        results.print(plain(f"{order_id}: there is no other revision to compare revision {changes.revisions[0]} with."))
    else:
        _print_diff(changes)


@app.command()
def template(
    product: Annotated[str, typer.Argument(metavar="PRODUCT", show_default=False)],
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Default: PRODUCT.xlsx.")] = None,
    workspace: WorkspaceOption = None,
) -> None:
    """Write an empty XLSX order sheet, with units and drop-downs."""
    from synth.intake import load_schemas, write_template
    from synth.intake.schema import schema_named

    schemas = load_schemas(Workspace.find(workspace))
    if not (schema := schema_named(product, schemas)):
        raise InvalidInput(f'The workspace has no product "{plain(product)}".{did_you_mean(product, schemas)}')
    path = out or Path()
    if path.is_dir():
        path /= f"{schema.product}.xlsx"
    if path.exists():  # it may have been filled in since
        raise InvalidInput(f"{path} exists already. Move it, or name another file with --out.")
    write_template(schema, path)
    results.print(plain(path))


def _read(files: list[Path], workspace: Workspace) -> list[Entry]:
    from synth.intake import read_orders

    if not (entries := read_orders(files, workspace)):
        raise InvalidInput(f"No order file is in {', '.join(map(plain, files))}. Check the path.")
    return entries


def _history(workspace: Path | None) -> History:
    from synth.desk import Desk

    return Desk(Workspace.find(workspace)).history


def _submit(desk: Desk, entry: Entry, out: Path | None, extras: list[str]) -> dict[str, Any]:
    item = {"id": entry.id, "revision": None, "is_new": False, "findings": entry.findings}
    try:
        item |= vars(desk.submit(entry, extras=extras))
        if out:
            report = desk.build(entry, out, extras=extras).report
            item |= {"status": report.status, "findings": report.findings}
    except InvalidInput as error:
        item |= {"status": Status.INVALID, "findings": error.findings}
    return item


def _exit(items: list[dict[str, Any]]) -> None:
    exit_statuses = {status.value: status.exit_status for status in Status}
    raise typer.Exit(max(exit_statuses.get(item["status"], 0) for item in items))


def _print_revision(revision: KeptRevision) -> None:
    _section(f"Inputs, from {revision.place}")
    print_columns(((name, _value(value)) for name, value in revision.order.items()), indent="  ")
    if build := revision.build:
        _section(f"Files, in {build.folder}")
        results.print(plain("  " + "  ".join(dict.fromkeys("".join(name.partition("/")[:2]) for name in build.files))))


def _print_diff(changes: Diff) -> None:
    results.print(plain("{}: revision {} → {}".format(changes.id, *changes.revisions)))
    results.print("Status: " + " → ".join(status or "not built" for status in changes.status))
    before, after = changes.mass
    if before is not None and after is not None:
        results.print(f"Mass: {before:.2f} → {after:.2f} kg ({after - before:+.2f})")
    before_rules, after_rules = changes.fingerprint
    if before_rules and after_rules and before_rules != after_rules:
        results.print(f"Rules, parts or configs changed too: {before_rules[:12]} → {after_rules[:12]}")
    _section("Inputs" if changes.inputs else "The inputs are the same.")
    print_columns(((change.name, _value(change.old), "→", _value(change.new)) for change in changes.inputs), "  ")
    if changes.bom is None:
        _section("BOM and mass are compared once both revisions are approved.")
    else:
        _section("BOM" if changes.bom else "The BOM is the same.")
        print_columns(
            ((f"{c.new - c.old:+}", c.part_number, c.old, "→", c.new, c.description) for c in changes.bom), "  "
        )


def _section(title: str) -> None:
    results.print(f"\n{plain(title)}", style="bold")


def _verdict(build: KeptBuild | None) -> str:
    return build.report.status if build else "unbuilt"


def _particulars(build: KeptBuild | None) -> tuple[object, ...]:
    if build is None:
        return "", "", ""
    return "" if build.report.mass is None else f"{build.report.mass:.2f} kg", build.fingerprint[:12], build.folder


def _value(value: object) -> object:
    return "(not given)" if value is None else ("yes" if value else "no") if isinstance(value, bool) else value


def _time(moment: datetime) -> str:
    return f"{moment.astimezone():%Y-%m-%d %H:%M}"
