"""`synth batch`."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from synth.cli.options import OutOption, WithOption, WorkspaceOption, log, results
from synth.cli.terminal import STYLES, plain, print_findings
from synth.findings import Status
from synth.workspace import Workspace

if TYPE_CHECKING:
    from synth.batch import Summary
    from synth.desk import Handled

app = typer.Typer()

MAX_LISTED = 20


@app.command()
def batch(
    paths: Annotated[list[Path] | None, typer.Argument(metavar="[FILE_OR_FOLDER]...", show_default=False)] = None,
    out: OutOption = Path("out"),
    workers: Annotated[
        int | None,
        typer.Option(
            metavar="N", min=1, max=256, help="Orders built at once here. Default: one a core, if memory allows."
        ),
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Build on the workers of this Dask scheduler instead.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Build unchanged orders too.")] = False,
    extras: WithOption = None,
    time_limit: Annotated[int, typer.Option(metavar="SECONDS", min=1, help="For one attempt at one order.")] = 300,
    memory_limit: Annotated[
        int, typer.Option(metavar="MB", min=1, help="For the process that builds one order.")
    ] = 4096,
    recycle_after: Annotated[int, typer.Option(metavar="N", min=1, help="Replace that process after N orders.")] = 200,
    workspace: WorkspaceOption = None,
) -> None:
    """Build many orders, and those queued in the store, in parallel. Run it again to finish or update."""
    from synth.batch import Batch
    from synth.desk import Desk, Limits

    limits = Limits(seconds=time_limit, megabytes=memory_limit, recycle_orders=recycle_after)
    try:
        work = Batch(Desk(Workspace.find(workspace)), paths or (), out, extras=extras or (), force=force)
        with (_bar if log.is_terminal else _lines)(len(work)) as watch:
            summary = work.run(workers=workers, scheduler=scheduler, limits=limits, watch=watch)
        _print(summary)
        results.print(plain(f"Summary: {summary.write(out)}"))
    except OSError as error:
        log.print(
            plain(f"{out} cannot be written ({error.strerror}). Make room and run the same command again."), style="red"
        )
        raise typer.Exit(Status.FAILED.exit_status) from error
    raise typer.Exit(summary.exit_status)


@contextmanager
def _lines(total: int) -> Iterator[Callable[[Handled], None]]:
    count = itertools.count(1)
    yield lambda order: log.print(f"[{next(count)}/{total}] {_line(order)}")


@contextmanager
def _bar(total: int) -> Iterator[Callable[[Handled], None]]:
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn, TimeRemainingColumn

    columns = (BarColumn(), MofNCompleteColumn(), "in", TimeElapsedColumn(), "· time left", TimeRemainingColumn())
    with Progress(*columns, console=log, refresh_per_second=2, speed_estimate_period=600, transient=True) as bar:
        task = bar.add_task("", total=total)

        def watch(order: Handled) -> None:
            if order.action == "built":
                log.print(_line(order), style=STYLES[order.status])
                bar.advance(task)
            else:  # it took no time, so it must not count towards the pace
                bar.tasks[0].completed += 1

        yield watch


def _line(order: Handled) -> str:
    return plain(f"{order.id or 'no id'}: {order.status} ({order.action})")


def _print(summary: Summary) -> None:
    for finding in summary.stopped:
        log.print(plain(f"Stopped early. {finding.message}"), style="red")
    for order in summary.attention[:MAX_LISTED]:
        results.print(_line(order), style=STYLES[order.status])
        print_findings([finding for finding in order.findings if finding.is_error][:3])
        if order.note:
            results.print(plain(f"  {order.note}"))
    if unlisted := len(summary.attention[MAX_LISTED:]):
        results.print(f"{unlisted} more need a person.")
    if summary.orders:
        tallies = (summary.counts, summary.actions)
        counts, actions = (", ".join(f"{n} {word}" for word, n in tally.items() if n) for tally in tallies)
        results.print(f"{counts} ({actions}) in {summary.seconds:.1f} s")
    else:
        results.print("No orders were given or queued.")
