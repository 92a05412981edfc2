"""The order desk: the one service behind `synth build`, the batch and the web page."""

from __future__ import annotations

import logging
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sqlmodel import col, select

from synth.desk import ledger
from synth.desk.claims import Hold
from synth.desk.history import History
from synth.desk.sources import Snapshot, digest, read_files
from synth.findings import InvalidInput, Status
from synth.intake import Entry
from synth.schematic import SchematicModel
from synth.store import Store, StoredOrder
from synth.workspace import Workspace

if TYPE_CHECKING:
    from synth.pipeline import Result

Progress = Callable[[str], None]

POLL_SECONDS = 0.2

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Receipt:
    id: str
    revision: int
    is_new: bool  # False if the latest revision had this content already
    status: str  # one of STATUSES


class Desk:
    """Threads may share a desk, and processes and machines its store."""

    def __init__(self, workspace: Workspace, store: Store | None = None) -> None:
        self.workspace = workspace
        self.store = store or Store()
        self.history = History(self.store)

    def submit(self, entry: Entry, *, now: bool = False, extras: Iterable[str] = ()) -> Receipt:
        """Store an order and queue it: for the nightly batch or, with `now`, for a `Runner` too.

        Safe to repeat: the same content makes no new revision, and is queued again only if it failed or lacks `extras`.
        An invalid entry raises `InvalidInput` and changes nothing.
        """
        if entry.order is None:
            raise InvalidInput(*entry.findings)
        order_id, extras = entry.order.id, set(extras)
        with self.store.changing(order_id) as session:
            known = session.get(StoredOrder, order_id)
            previous = known.revision if known else 0
            revision = ledger.revise(session, order_id, entry.order.as_dict(), entry.place, submitted=True)
            order = session.get_one(StoredOrder, order_id)
            if order.queued_at or order.verdict in (None, Status.FAILED) or not extras <= set(order.extras):
                ledger.enqueue(order, now, extras)
        return Receipt(order_id, revision.number, revision.number > previous, self.history.standing(order_id).status)

    def requeue(self, order_id: str, *, now: bool = False, extras: Iterable[str] = ()) -> None:
        """Queue a stored order's latest revision. It is built again if anything it depends on has changed.

        A rejected order forgets the extras that it was asked for before, since one of them may be what rejects it.
        """
        self.history.standing(order_id)
        if order_id.startswith(ledger.SCHEMATIC_PREFIX):
            raise InvalidInput(f"{order_id} is a schematic model. Build it again with: synth assemble")
        with self.store.changing(order_id) as session:
            order = session.get_one(StoredOrder, order_id)
            if order.verdict == Status.REJECTED and not order.queued_at:
                order.extras = []
            ledger.enqueue(order, now, extras)

    def queue(self, *, urgent_only: bool = False) -> list[str]:
        """The ids that wait or are being built: those wanted now first, then the longest waiting."""
        waiting = select(StoredOrder.id).where(col(StoredOrder.queued_at).is_not(None))
        if urgent_only:
            waiting = waiting.where(StoredOrder.urgent)
        with self.store.reading() as session:
            return list(session.exec(waiting.order_by(col(StoredOrder.urgent).desc(), col(StoredOrder.queued_at))))

    def build(self, entry: Entry, out: Path, *, extras: Sequence[str] = (), progress: Progress | None = None) -> Result:
        """Build an order in this process, changed or not, and record it. An invalid entry is only reported."""
        from synth import pipeline

        def run(revision: int | None, progress: Progress | None) -> Result:
            return pipeline.build(entry, self.workspace, out, extras=extras, revision=revision, progress=progress)

        if entry.order is None:
            return run(None, progress)
        return self._recorded(entry.order.id, entry.order.as_dict(), entry.place, extras, progress, run)

    def assemble(
        self, schematic: SchematicModel, out: Path, *, extras: Sequence[str] = (), progress: Progress | None = None
    ) -> Result:
        """Assemble a schematic model in this process, and record it under the id `sam:<name>`."""
        from synth import pipeline

        def run(_revision: int, progress: Progress) -> Result:
            return pipeline.assemble(schematic, self.workspace, out, extras=extras, progress=progress)

        content = {"schematic": digest(schematic.to_json())}
        return self._recorded(
            ledger.SCHEMATIC_PREFIX + schematic.name, content, "synth assemble", extras, progress, run
        )

    def _recorded(
        self,
        order_id: str,
        content: dict[str, Any],
        place: str,
        extras: Sequence[str],
        progress: Progress | None,
        run: Callable[[int, Progress], Result],
    ) -> Result:
        with self._wait_for(order_id) as hold:

            def reach(stage: str) -> None:
                hold.reach(stage)
                if progress:
                    progress(stage)

            snapshot = Snapshot.take(self.workspace)
            with self.store.changing(order_id) as session:
                revision = ledger.revise(session, order_id, content, place, submitted=False)
            result = run(revision.number, reach)
            build = ledger.record(self.store, hold, revision, snapshot, extras, read_files(result.folder))
            ledger.dequeue(self.store, build)
        return result

    def _wait_for(self, order_id: str) -> Hold:
        if not (hold := Hold.take(self.store, order_id)):
            _log.warning("Waiting for another run that is building %s.", order_id)
        while not hold:
            time.sleep(POLL_SECONDS)
            hold = Hold.take(self.store, order_id)
        return hold
