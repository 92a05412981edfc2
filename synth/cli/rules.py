"""`synth rules`: the rule author's tools."""

from __future__ import annotations

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from synth.cli.options import JsonOption, WorkspaceOption, log, results
from synth.cli.terminal import STYLES, counted, plain, print_columns, print_findings, print_json
from synth.findings import InvalidInput, Status, did_you_mean, listed, verdict
from synth.workspace import Workspace

if TYPE_CHECKING:
    from synth.authoring.comparison import Difference
    from synth.authoring.trials import Results
    from synth.intake import Entry

MAX_PROBLEMS = 5  # printed for one order

app = typer.Typer(no_args_is_help=True, help="Check, explain, test and compare a product's rules.")

ProductOption = Annotated[list[str] | None, typer.Option("--product", metavar="NAME", help="Default: every product.")]


@app.command()
def check(
    product: ProductOption = None,
    sample: Annotated[int, typer.Option(min=0, metavar="N", help="Also make the parts of N drawn orders.")] = 1,
    as_json: JsonOption = False,
    workspace: WorkspaceOption = None,
) -> None:
    """Find unknown names, parts and ports, type errors, cycles, conflicts, and gaps and overlaps in tables."""
    from synth.authoring.checking import check_product

    found = Workspace.find(workspace)
    checked = {name: check_product(found, name, sample) for name in _products(found, product)}
    if as_json:
        print_json([{"product": name, "findings": findings} for name, findings in checked.items()])
    for name, findings in () if as_json else checked.items():
        errors = sum(finding.is_error for finding in findings)
        for finding in findings:
            results.print(plain(f"{finding.severity}: {finding.message}"))
        summary = f"{name}: {counted(errors, 'error')}, {counted(len(findings) - errors, 'warning')}"
        results.print(plain(summary), style="red" if errors else "green")
    is_broken = any(finding.is_error for findings in checked.values() for finding in findings)
    raise typer.Exit(Status.INVALID.exit_status if is_broken else 0)


@app.command()
def explain(
    order: Annotated[Path, typer.Argument(metavar="ORDER", help="An order file.", show_default=False)],
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help='A value, a component, a rule, a joint or "end,end".')
    ] = None,
    order_id: Annotated[str | None, typer.Option("--id", help="Which order, if the file has several.")] = None,
    as_json: JsonOption = False,
    workspace: WorkspaceOption = None,
) -> None:
    """Show why a value, component or connection is there, or why a rule did not fire."""
    from synth.authoring.explanation import Explainer
    from synth.intake import read_orders
    from synth.knowledge import load_rules

    found = Workspace.find(workspace)
    entry = _chosen(read_orders([order], found), order, order_id)
    if entry.order is None:
        raise InvalidInput(*entry.findings)
    trace = load_rules(found, entry.order.product).trace(entry.order)
    outcome, explainer = trace.outcome, Explainer(trace)
    reasons = explainer.about(name) if name else explainer.overview()
    if as_json:
        print_json({"id": entry.id, "status": outcome.status, "findings": outcome.findings, "reasons": reasons})
    else:
        results.print(plain(f"{entry.id}: {outcome.status}"), style=STYLES[outcome.status])
        print_findings(outcome.findings)
        results.print("\n".join(plain(line) for reason in reasons for line in reason.lines()))
    raise typer.Exit(verdict(outcome.findings).exit_status)


@app.command("test")
def run_tests(
    product: ProductOption = None,
    build: Annotated[bool, typer.Option("--build", help="Put the orders through every geometric check.")] = False,
    sample: Annotated[int, typer.Option(min=0, metavar="N", help="Also draw N orders that the rules accept.")] = 0,
    seed: Annotated[int, typer.Option(metavar="S", help="The same seed draws the same orders.")] = 0,
    shrink: Annotated[bool, typer.Option(help="Simplify drawn orders that fail.")] = True,
    as_json: JsonOption = False,
    workspace: WorkspaceOption = None,
) -> None:
    """Run the example orders beside the rules, and list the rules that none of them fires."""
    from synth.authoring.trials import Trial

    found, status, everything = Workspace.find(workspace), 0, []
    for name in _products(found, product):
        try:
            tried = Trial(found, name, build, lambda line: log.print(plain(line))).run(sample, seed, shrink)
        except InvalidInput as error:  # one broken product does not stop the others
            log.print("\n".join(plain(finding.message) for finding in error.findings), style="red")
            status = Status.INVALID.exit_status
            continue
        status = max(status, Status.REJECTED.exit_status if tried.failures else 0)
        everything.append(tried)
        if not as_json:
            _print_results(tried)
    if as_json:
        print_json(everything)
    raise typer.Exit(status)


@app.command()
def diff(
    old: Annotated[str, typer.Argument(metavar="OLD", help="A workspace or a git revision.", show_default=False)],
    new: Annotated[str, typer.Argument(metavar="NEW", help='The same; "." is this folder.', show_default=False)],
    orders: Annotated[list[Path], typer.Argument(metavar="ORDERS...", help="Files or folders.", show_default=False)],
    bolts: Annotated[
        bool, typer.Option("--bolts", help="Run the matcher, to count each bolt, washer and nut.")
    ] = False,
    as_json: JsonOption = False,
    workspace: WorkspaceOption = None,
) -> None:
    """Show which orders change verdict, values or BOM between two versions of the rules and parts."""
    from synth.authoring.comparison import differences, workspace_at

    within = Workspace.find(workspace).root if workspace else Path.cwd()
    with workspace_at(old, within) as before, workspace_at(new, within) as after:
        compared = list(differences(before, after, orders, bolts))
    changed = [difference for difference in compared if difference.is_changed]
    unread = [difference.id for difference in compared if difference.verdict == ("invalid", "invalid")]
    if as_json:
        print_json(changed)
    else:
        for difference in changed:
            _print_difference(difference)
        results.print(f"{len(changed)} of {counted(len(compared), 'order')} changed.")
    if unread:
        raise InvalidInput(f"Invalid on both sides: {plain(listed(unread))}. See why with: synth orders check")


@app.command()
def schema() -> None:
    """Print the JSON Schema of rule files, for an editor's completion."""
    from synth.authoring.editor_schema import editor_schema

    print_json(editor_schema())


def _products(workspace: Workspace, chosen: list[str] | None) -> list[str]:
    from synth.knowledge.loading import products

    if not (known := products(workspace)):
        raise InvalidInput(f"{workspace.rules} has no product. Start one with rules/<product>/order.yaml.")
    for name in (name for name in chosen or () if name not in known):
        raise InvalidInput(f'The workspace has no product "{plain(name)}".{did_you_mean(name, known)}')
    return chosen or known


def _chosen(entries: list[Entry], path: Path, order_id: str | None) -> Entry:
    if len(matching := [entry for entry in entries if order_id in (None, entry.id)]) != 1:
        hint = did_you_mean(order_id or "", (entry.id for entry in entries if entry.id))
        raise InvalidInput(f"{path} holds {counted(len(entries), 'order')}. Name one with --id.{hint}")
    return matching[0]


def _json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)


def _print_results(tried: Results) -> None:
    for failure in tried.failures:
        results.print(plain(f"FAILED {failure.name}"), style="red")
        lines = failure.problems[:MAX_PROBLEMS]
        lines += [f"and {len(failure.problems) - MAX_PROBLEMS} more"] * (len(failure.problems) > MAX_PROBLEMS)
        lines += [
            f"{what}: {_json(it)}" for what, it in (("order", failure.order), ("simplest", failure.simplest)) if it
        ]
        results.print("\n".join(plain(f"  {line}") for line in lines))
    for rule in tried.unfired:
        results.print(plain(f"No example fires {rule}."), style="yellow")
    summary = f"{tried.product}: {counted(tried.examples, 'example')}, {counted(len(tried.unfired), 'rule')} not fired"
    summary += "".join(f", {count} {what}" for what, count in tried.counts.items())
    results.print(plain(f"{summary}, {len(tried.failures)} failed"), style="red" if tried.failures else "green")


def _print_difference(difference: Difference) -> None:
    results.print(plain(f"{difference.id}: {' → '.join(dict.fromkeys(difference.verdict))}"), style="bold")
    for change in difference.findings:
        results.print(plain(f"  {'+' if change.new else '-'} {change.name}"))
    print_columns(((c.name, f"{_json(c.old):.60}", "→", f"{_json(c.new):.60}") for c in difference.values), "  ")
    print_columns(((f"{c.new - c.old:+}", c.name, c.old, "→", c.new, c.description) for c in difference.bom), "  ")
    if difference.structure and not difference.bom:
        results.print("  The components or connections differ.")
