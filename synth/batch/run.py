"""The coordinator of a batch. It alone touches the store and the results, and it never loads the kernel."""

from __future__ import annotations

import errno
import os
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from datetime import UTC, datetime
from functools import cache
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

import psutil

from synth.batch.summary import Summary
from synth.desk import Desk, Handled, Limits, Shift, Ticket
from synth.export.folder import scratch_folder
from synth.findings import Code, Finding, Status, SynthError, verdict
from synth.intake import Entry, order_files, read_orders
from synth.intake.order import SUMMARY_FILES
from synth.store import StoreError

if TYPE_CHECKING:
    from synth.batch.cluster import Cluster

POLL_SECONDS = 0.25
WORKER_BYTES = 1.5e9


def default_workers() -> int:
    """One for each core, as far as the memory goes."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(1, min(cores, int(psutil.virtual_memory().available / WORKER_BYTES)))


class Batch:
    """The orders of some files and folders and of the queue, with the workspace as it is at this moment."""

    def __init__(
        self, desk: Desk, paths: Iterable[Path], out: Path, *, extras: Iterable[str] = (), force: bool = False
    ) -> None:
        self._desk, self._out, self._started_at = desk, out, datetime.now(UTC)
        with scratch_folder(out):  # refuses an unwritable folder before any work, and tidies after killed runs
            self._shift = Shift(desk, out, extras=extras, force=force)
        summaries = {os.path.realpath(out / name) for name in SUMMARY_FILES}
        files = [file for file in order_files(paths) if os.path.realpath(file) not in summaries]
        self._entries = read_orders(files, desk.workspace)
        self._invalid = [entry for entry in self._entries if entry.order is None]
        valid = (entry.order.id for entry in self._entries if entry.order)
        self._ids = dict.fromkeys([*desk.queue(), *valid])
        self._handled: list[Handled] = []
        self._watch: Callable[[Handled], None] = lambda _: None

    def __len__(self) -> int:
        return len(self._ids) + len(self._invalid)

    def run(
        self,
        *,
        workers: int | None = None,
        scheduler: str | None = None,
        limits: Limits | None = None,
        watch: Callable[[Handled], None] | None = None,
    ) -> Summary:
        """`watch` hears of each order as it is settled. Trouble that would meet every order ends the run early."""
        self._watch = watch or self._watch
        stopped: tuple[Finding, ...] = ()
        with ExitStack() as stack:

            @cache
            def cluster() -> Cluster:
                from synth.batch.cluster import connect

                count = min(workers or default_workers(), len(self._ids))
                return stack.enter_context(connect(scheduler, count, self._shift.snapshot, limits or Limits()))

            if scheduler:
                cluster()  # a wrong address is refused before anything is stored
            try:
                self._enter()
                self._work(self._tickets(stack), cluster)
            except (OSError, SynthError) as error:
                stopped = _findings(error)
        return self._summary(stopped)

    def _summary(self, stopped: tuple[Finding, ...]) -> Summary:
        settled = {order.id for order in self._handled if order.action != "refused"}
        left = [Handled(order_id, Status.FAILED, "not built") for order_id in self._ids if order_id not in settled]
        seconds = (datetime.now(UTC) - self._started_at).total_seconds()
        return Summary((*self._handled, *left), stopped, self._started_at, seconds, self._shift.snapshot.fingerprint)

    def _enter(self) -> None:
        for entry in self._invalid:
            with self._alone(entry.id):
                self._settle(self._refuse(entry))
        for entry in self._entries:
            if entry.order:
                self._shift.enter(entry.order, entry)

    def _refuse(self, entry: Entry) -> Handled:
        """The folder of an id that is also queued is left to the queued order."""
        has_folder = entry.id is not None and entry.id not in self._ids
        folder = self._desk.build(entry, self._out).folder if has_folder else None
        return Handled(entry.id, Status.INVALID, "refused", entry.findings, folder=folder)

    def _work(self, tickets: Iterator[Ticket | None], cluster: Callable[[], Cluster]) -> None:
        for ticket in tickets:  # a run that has nothing to build starts no cluster
            if ticket:
                self._build(chain([ticket], tickets), cluster())
            else:
                time.sleep(POLL_SECONDS)

    def _build(self, tickets: Iterator[Ticket | None], cluster: Cluster) -> None:
        more = _hand_out(tickets, cluster)
        while more or cluster.is_busy:
            finished = cluster.next_finished(POLL_SECONDS)
            more = _hand_out(tickets, cluster)  # first, so that no worker waits while a result is saved
            if finished:
                with self._alone(finished[0].job.entry.id):
                    self._settle(self._shift.finish(*finished))

    def _tickets(self, stack: ExitStack) -> Iterator[Ticket | None]:
        """Claims each order only when it is asked for. None means that other runs hold all that are left."""
        pending = list(self._ids)
        while pending:
            this_round, pending = pending, []
            for order_id in this_round:
                begun: Ticket | Handled | None = None
                with self._alone(order_id):
                    if (begun := self._shift.begin(order_id)) is None:
                        pending.append(order_id)
                if isinstance(begun, Ticket):
                    stack.callback(begun.hold.release)
                    yield begun
                elif begun:
                    self._settle(begun)
            if pending:
                yield None

    def _settle(self, order: Handled) -> None:
        self._handled.append(order)
        self._watch(order)

    @contextmanager
    def _alone(self, order_id: str | None) -> Iterator[None]:
        """Trouble with one order costs that order alone. A full disk or a lost database would meet them all."""
        try:
            yield
        except Exception as error:
            if isinstance(error, StoreError) or getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT):
                raise
            self._settle(Handled(order_id, verdict(_findings(error)), "not built", _findings(error)))


def _hand_out(tickets: Iterator[Ticket | None], cluster: Cluster) -> bool:
    """Give each free worker an order, and say whether any may be left."""
    for address in cluster.vacancies():
        try:
            ticket = next(tickets)
        except StopIteration:
            return False
        if ticket is None:
            break
        cluster.submit(ticket, address)
    return True


def _findings(error: Exception) -> tuple[Finding, ...]:
    if isinstance(error, SynthError):
        return error.findings
    if isinstance(error, OSError):
        message = f"Files cannot be saved ({error}). Make room and run the same command again."
    else:
        message = f"synth failed on this order ({error!r}). Please report it."
    return (Finding(Code.INTERNAL_FAILURE, message),)
