"""A shift: a spell of work on stored orders with one fixed workspace. The batch and the runner each work one."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from sqlmodel import col, func, select

from synth.desk import ledger
from synth.desk.builder import Delivery, Job
from synth.desk.claims import Hold
from synth.desk.service import Desk
from synth.desk.sources import Files, Snapshot, read_files
from synth.export.folder import check_replaceable, scratch_folder
from synth.findings import Finding, Status
from synth.intake import Entry, Order, read_mapping
from synth.intake.schema import load_each_schema
from synth.report import Report
from synth.store import Build, Revision, StoredOrder
from synth.workspace import home

Action = Literal["built", "skipped", "restored", "refused", "not built"]


@dataclass(frozen=True)
class Handled:
    """What became of one order."""

    id: str | None
    status: Status
    action: Action
    findings: tuple[Finding, ...] = ()
    revision: int | None = None
    folder: Path | None = None
    attempts: int = 0
    note: str | None = None


@dataclass(frozen=True)
class Ticket:
    """An order that is claimed and has to be built."""

    job: Job
    revision: Revision
    hold: Hold


class Shift:
    """`begin` each order, give the job of a `Ticket` to a `Builder`, and `finish` with what that delivers.

    A result is recorded before it is published, so whatever a killed run left in `out` is never built again.
    """

    def __init__(self, desk: Desk, out: Path, *, extras: Iterable[str] = (), force: bool = False) -> None:
        self.snapshot = Snapshot.take(desk.workspace)
        self._schemas, self._broken = load_each_schema(desk.workspace)
        self._store, self._out, self._extras, self._force = desk.store, out, set(map(str, extras)), force
        self._entries: dict[tuple[str, int], Entry] = {}
        self._notes: dict[str, str] = {}
        with self._store.reading() as session:
            self._earlier_builds = session.exec(select(func.max(Build.id))).one() or 0

    def enter(self, order: Order, entry: Entry) -> None:
        """Store an order from a file, unless the file is an old copy of one that was since changed at the desk."""
        with self._store.changing(order.id) as session:
            newest_first = select(Revision).where(Revision.order_id == order.id).order_by(col(Revision.number).desc())
            revisions = session.exec(newest_first).all()
            same = next((r for r in revisions if r.digest == ledger.content_digest(order.as_dict())), None)
            if same and same is not revisions[0] and revisions[0].submitted:
                self._notes[order.id] = (
                    f"{entry.place} holds an older revision, so revision {revisions[0].number} stands. "
                    "Update the file, or go back to it with: synth orders submit"
                )
            else:
                revision = ledger.revise(session, order.id, order.as_dict(), entry.place, submitted=False)
                self._entries[order.id, revision.number] = entry

    def begin(self, order_id: str) -> Ticket | Handled | None:
        """Claim an order's latest revision. None if another run holds it, and `Handled` if it needs no build."""
        if not (hold := Hold.take(self._store, order_id)):
            return None
        outcome = None
        try:
            outcome = self._assess(order_id, hold)
        finally:
            if not isinstance(outcome, Ticket):
                hold.release()
        return outcome

    def finish(self, ticket: Ticket, delivery: Delivery) -> Handled:
        with ticket.hold:
            files = delivery.files or _failure_files(ticket.revision.order_id, delivery.failure or "")
            build = ledger.record(self._store, ticket.hold, ticket.revision, self.snapshot, ticket.job.extras, files)
            ledger.publish(files, self._out / build.order_id)
            return self._done(build, "built", delivery.attempts)

    def _assess(self, order_id: str, hold: Hold) -> Ticket | Handled:
        with self._store.reading() as session:
            order = session.get_one(StoredOrder, order_id)
            revision = session.get_one(Revision, (order_id, order.revision))
            build = ledger.latest_build(session, order_id, order.revision)
        extras, folder = tuple(sorted({*self._extras, *order.extras})), self._out / order_id
        check_replaceable(folder)
        if build and self._stands(build, revision, extras):
            if ledger.intact(build, folder):
                return self._done(build, "skipped")
            if files := ledger.intact(build, home() / build.folder):
                ledger.publish(files, folder)
                return self._done(build, "restored")
        return Ticket(Job(self._entry(revision), revision.number, extras), revision, hold)

    def _entry(self, revision: Revision) -> Entry:
        """A stored order is read again, since its product's schema may have changed."""
        if entry := self._entries.get((revision.order_id, revision.number)):
            return entry
        place = f"{revision.order_id}, revision {revision.number}"
        if findings := self._broken.get(revision.content["product"]):
            return Entry(revision.order_id, place, None, findings)
        return read_mapping(revision.content, self._schemas, place)

    def _stands(self, build: Build, revision: Revision, extras: Iterable[str]) -> bool:
        """A failed or forced order is built again, but not if another run has done so since this one began."""
        if build.stamp != self.snapshot.stamp(revision.content["product"], build.families, extras):
            return False
        return (build.id or 0) > self._earlier_builds or not (self._force or build.status == Status.FAILED)

    def _done(self, build: Build, action: Action, attempts: int = 0) -> Handled:
        ledger.dequeue(self._store, build)
        report, order_id = Report.model_validate(build.report), build.order_id
        folder, note = self._out / order_id, self._notes.get(order_id)
        return Handled(order_id, report.status, action, report.findings, build.revision, folder, attempts, note)


def _failure_files(order_id: str, cause: str) -> Files:
    from synth import pipeline

    with scratch_folder(home() / "scratch") as scratch:
        return read_files(pipeline.record_failure(order_id, cause, scratch).folder)
