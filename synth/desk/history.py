"""Reading the store: where orders stand, their revisions, and what changed between two."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from sqlalchemy import and_, case, func
from sqlmodel import col, select

from synth.desk.claims import is_live
from synth.desk.ledger import storable
from synth.findings import InvalidInput, Status, did_you_mean
from synth.report import Report
from synth.store import Build, Claim, Revision, Store, StoredOrder
from synth.workspace import home

STATUSES = ("queued", "building", "unbuilt", *(status.value for status in Status))


class NotFound(InvalidInput):
    """The store has no such order, revision or file."""


@dataclass(frozen=True)
class Standing:
    """Where an order's latest revision stands."""

    id: str
    revision: int
    status: str  # one of STATUSES
    stage: str | None  # of the pipeline, while building
    order: dict[str, Any]
    updated_at: datetime


@dataclass(frozen=True)
class KeptBuild:
    report: Report
    fingerprint: str
    engine: str
    extras: tuple[str, ...]
    bom: list[dict[str, str]] | None
    folder: Path
    files: tuple[str, ...]
    finished_at: datetime


@dataclass(frozen=True)
class KeptRevision:
    number: int
    order: dict[str, Any]
    place: str
    created_at: datetime
    builds: tuple[KeptBuild, ...]  # oldest first

    @property
    def build(self) -> KeptBuild | None:
        return self.builds[-1] if self.builds else None


@dataclass(frozen=True)
class Change:
    name: str
    old: Any
    new: Any


@dataclass(frozen=True)
class BomChange:
    part_number: str
    description: str
    old: int
    new: int


@dataclass(frozen=True)
class Diff:
    """Each pair is (old, new), with None for a revision that has not been built."""

    id: str
    revisions: tuple[int, int]
    status: tuple[Status | None, ...]
    fingerprint: tuple[str | None, ...]
    mass: tuple[float | None, ...]
    inputs: list[Change]
    bom: list[BomChange] | None  # None unless both revisions have one


class History:
    def __init__(self, store: Store) -> None:
        self._store = store

    def orders(
        self, search: str = "", status: str | None = None, limit: int | None = None, offset: int = 0
    ) -> list[Standing]:
        """The last changed first. `search` is looked for in the id and in every text of the order, in any case."""
        if status is not None and status not in STATUSES:
            raise InvalidInput(f'"{status}" is not a status.{did_you_mean(status, STATUSES)}')
        matches = col(StoredOrder.search).contains(storable(search.casefold()), autoescape=True)
        return self._standings(matches, status, limit, offset)

    def standing(self, order_id: str) -> Standing:
        if found := self._standings(StoredOrder.id == storable(order_id)):
            return found[0]
        raise NotFound(f'No order "{order_id}" is stored. Check the id against the list of orders.')

    def revisions(self, order_id: str) -> list[KeptRevision]:
        """Oldest first."""
        self.standing(order_id)
        with self._store.reading() as session:
            revisions = session.exec(
                select(Revision).where(Revision.order_id == order_id).order_by(col(Revision.number))
            ).all()
            builds = session.exec(select(Build).where(Build.order_id == order_id).order_by(col(Build.id))).all()
        return [
            KeptRevision(
                r.number, r.content, r.place, r.created_at, tuple(_kept(b) for b in builds if b.revision == r.number)
            )
            for r in revisions
        ]

    def revision(self, order_id: str, number: int | None = None) -> KeptRevision:
        """By default the latest."""
        revisions = self.revisions(order_id)
        if number is not None and not 1 <= number <= len(revisions):
            raise NotFound(f'"{order_id}" has no revision {number}. Its latest is {len(revisions)}.')
        return revisions[-1 if number is None else number - 1]

    def file(self, order_id: str, name: str, revision: int | None = None) -> Path:
        """A kept file. Only a name that the build recorded is found, so none leads out of its folder."""
        kept = self.revision(order_id, revision)
        if kept.build and name in kept.build.files and (path := kept.build.folder / name).is_file():
            return path
        raise NotFound(f'Revision {kept.number} of "{order_id}" has no file "{name}".')

    def diff(self, order_id: str, old: int | None = None, new: int | None = None) -> Diff:
        """By default from the revision before `new`, to the latest. A first revision is compared with itself."""
        after = self.revision(order_id, new)
        before = self.revision(order_id, max(after.number - 1, 1) if old is None else old)
        builds = (before.build, after.build)
        old_bom, new_bom = (build.bom if build else None for build in builds)
        return Diff(
            id=order_id,
            revisions=(before.number, after.number),
            status=tuple(build.report.status if build else None for build in builds),
            fingerprint=tuple(build.fingerprint if build else None for build in builds),
            mass=tuple(build.report.mass if build else None for build in builds),
            inputs=_changes(before.order, after.order),
            bom=_bom_changes(old_bom, new_bom) if old_bom and new_bom else None,
        )

    def _standings(
        self, wanted: Any, status: str | None = None, limit: int | None = None, offset: int = 0
    ) -> list[Standing]:
        with self._store.reading() as session:
            stages = {claim.order_id: claim.stage for claim in session.exec(select(Claim)).all() if is_live(claim)}
            state = case(
                (col(StoredOrder.id).in_(stages), "building"),
                (col(StoredOrder.queued_at).is_not(None), "queued"),
                else_=func.coalesce(StoredOrder.verdict, "unbuilt"),
            )
            is_latest = and_(col(Revision.order_id) == StoredOrder.id, col(Revision.number) == StoredOrder.revision)
            query = select(StoredOrder, Revision, state).join(Revision, is_latest).where(wanted)
            if status:
                query = query.where(state == status)
            query = query.order_by(col(StoredOrder.updated_at).desc(), StoredOrder.id).limit(limit).offset(offset)
            return [
                Standing(order.id, order.revision, word, stages.get(order.id), revision.content, order.updated_at)
                for order, revision, word in session.exec(query)
            ]


def _kept(build: Build) -> KeptBuild:
    return KeptBuild(
        report=Report.model_validate(build.report),
        fingerprint=build.fingerprint,
        engine=build.engine,
        extras=tuple(build.extras),
        bom=build.bom,
        folder=home() / build.folder,
        files=tuple(build.files),
        finished_at=build.finished_at,
    )


def _changes(old: Mapping[str, Any], new: Mapping[str, Any]) -> list[Change]:
    return [Change(name, old.get(name), new.get(name)) for name in {**old, **new} if old.get(name) != new.get(name)]


def _bom_changes(old: list[dict[str, str]], new: list[dict[str, str]]) -> list[BomChange]:
    before, after = (Counter({line["part_number"]: int(line["quantity"]) for line in bom}) for bom in (old, new))
    names = {line["part_number"]: line["description"] or line["part"] for line in old + new}
    return [BomChange(n, names[n], before[n], after[n]) for n in sorted(names) if before[n] != after[n]]
