"""What the page and the API share: the desk, its runner, and an order as both show it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any
from urllib.parse import quote

from pydantic import BaseModel, Field

from synth.desk import Desk, KeptRevision, NotFound, Receipt, Runner, Standing
from synth.findings import Finding
from synth.intake import Entry, OrderSchema
from synth.intake.schema import load_each_schema
from synth.report import Counts

API = "/api/v1"


class OrderState(BaseModel):
    """One revision of an order, with the result of its latest build if it has one."""

    id: str
    revision: int
    latest_revision: int
    status: str = Field(description="queued, building, unbuilt, approved, rejected, invalid or failed")
    stage: str | None = Field(None, description="The stage of the pipeline, while building.")
    place_in_queue: int | None = Field(None, description="From 1. Null if it waits for the batch, or does not wait.")
    delay: str | None = Field(None, description="Why a queued order cannot be built at present.")
    order: dict[str, Any]
    created_at: datetime
    built_at: datetime | None = None
    findings: list[Finding] = []
    values: dict[str, Any] = {}
    counts: Counts | None = None
    mass: float | None = None
    fingerprint: str | None = None
    extras: list[str] = []
    files: dict[str, str] = Field({}, description="The address of each file, by its name.")


@dataclass(frozen=True)
class Office:
    desk: Desk
    runner: Runner

    def schemas(self) -> dict[str, OrderSchema]:
        """Read each time, so that edited rules need no restart. One broken product does not hide the others."""
        return load_each_schema(self.desk.workspace)[0]

    def submit(self, entry: Entry, *, now: bool, extras: Iterable[str], by: str | None) -> Receipt:
        entry = replace(entry, place=f"{entry.place}, by {by}") if by else entry
        receipt = self.desk.submit(entry, now=now, extras=map(str, extras))
        self.runner.wake()
        return receipt

    def rebuild(self, order_id: str, extras: Iterable[str] = ()) -> None:
        self.desk.requeue(order_id, now=True, extras=extras)
        self.runner.wake()

    def stored(self, order_id: str | None) -> Standing | None:
        try:
            return self.desk.history.standing(order_id or "")
        except NotFound:
            return None

    def state(self, order_id: str, revision: int | None = None) -> OrderState:
        standing = self.desk.history.standing(order_id)
        number = standing.revision if revision is None else revision
        return self._state(standing, self.desk.history.revision(order_id, number))

    def states(self, order_id: str) -> list[OrderState]:
        revisions = self.desk.history.revisions(order_id)
        standing = self.desk.history.standing(order_id)
        return [self._state(standing, kept) for kept in revisions]

    def _state(self, standing: Standing, kept: KeptRevision) -> OrderState:
        state = OrderState(
            id=standing.id,
            revision=kept.number,
            latest_revision=standing.revision,
            status=kept.build.report.status if kept.build else "unbuilt",
            order=kept.order,
            created_at=kept.created_at,
        )
        if build := kept.build:
            report, folder = build.report, f"{revision_address(standing.id, kept.number)}/files"
            state.findings, state.values, state.counts = list(report.findings), report.values, report.counts
            state.mass, state.fingerprint, state.built_at = report.mass, build.fingerprint, build.finished_at
            state.extras, state.files = list(build.extras), {name: f"{folder}/{quote(name)}" for name in build.files}
        if kept.number == standing.revision:
            state.status, state.stage = standing.status, standing.stage
        if state.status == "queued" and state.id in (queue := self.desk.queue(urgent_only=True)):
            state.place_in_queue, state.delay = queue.index(state.id) + 1, self.runner.problems.get(state.id)
        return state


def revision_address(order_id: str, revision: int) -> str:
    return f"{API}/orders/{quote(order_id, safe='')}/revisions/{revision}"
