"""The tables. A change here needs a migration: see docs/store.md."""

from __future__ import annotations

from datetime import UTC, datetime
from typing import Any

from sqlalchemy import JSON, Column, DateTime, Dialect, ForeignKeyConstraint, Index, MetaData, Text, TypeDecorator
from sqlmodel import Field, SQLModel


def now() -> datetime:
    return datetime.now(UTC)


class _Instant(TypeDecorator[datetime]):
    """SQLite forgets time zones, so both databases hold plain UTC."""

    impl = DateTime
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value.astimezone(UTC).replace(tzinfo=None) if value else None

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value.replace(tzinfo=UTC) if value else None


class Table(SQLModel):
    metadata = MetaData()  # apart from the tables of any program that embeds synth


class StoredOrder(Table, table=True):
    """Where an order stands today."""

    __tablename__ = "synth_order"

    id: str = Field(primary_key=True)
    revision: int
    verdict: str | None = None  # of the latest revision's latest build
    search: str = Field(default="", sa_type=Text)
    updated_at: datetime = Field(default_factory=now, sa_type=_Instant, index=True)
    queued_at: datetime | None = Field(default=None, sa_type=_Instant, index=True)
    urgent: bool = False  # not to wait for the nightly batch
    extras: list[str] = Field(default_factory=list, sa_column=Column(JSON, nullable=False))


class Revision(Table, table=True):
    """One version of an order. It never changes."""

    __tablename__ = "synth_revision"

    order_id: str = Field(primary_key=True, foreign_key="synth_order.id")
    number: int = Field(primary_key=True)
    content: dict[str, Any] = Field(sa_column=Column(JSON, nullable=False))  # the flat, normalised order
    digest: str
    place: str = Field(sa_type=Text)  # where it was read
    submitted: bool  # handed in for the queue, rather than met by a build or a batch
    created_at: datetime = Field(default_factory=now, sa_type=_Instant)


class StoredSchematic(Table, table=True):
    """The text of a `sam.json`, once however many builds gave it."""

    __tablename__ = "synth_schematic"

    order_id: str = Field(primary_key=True, foreign_key="synth_order.id")
    digest: str = Field(primary_key=True)
    text: str = Field(sa_type=Text)


class Build(Table, table=True):
    """One run of the pipeline on one revision. It never changes."""

    __tablename__ = "synth_build"
    __table_args__ = (
        ForeignKeyConstraint(["order_id", "revision"], ["synth_revision.order_id", "synth_revision.number"]),
        Index("ix_synth_build_revision", "order_id", "revision"),
    )

    id: int | None = Field(default=None, primary_key=True)
    order_id: str
    revision: int
    status: str
    report: dict[str, Any] = Field(sa_column=Column(JSON, nullable=False))  # findings, values, mass and the rest
    bom: list[dict[str, str]] | None = Field(sa_column=Column(JSON))
    fingerprint: str  # of the whole workspace
    engine: str
    extras: list[str] = Field(sa_column=Column(JSON, nullable=False))
    families: list[str] | None = Field(sa_column=Column(JSON))  # of the parts used; None if the build cannot tell
    stamp: str  # of all that this build depends on besides the order
    files: dict[str, str] = Field(sa_column=Column(JSON, nullable=False))  # each file's SHA-256
    folder: str  # where the files are kept, within SYNTH_HOME
    finished_at: datetime = Field(default_factory=now, sa_type=_Instant)


class Claim(Table, table=True):
    """A process's sole right to build an order."""

    __tablename__ = "synth_claim"

    order_id: str = Field(primary_key=True)
    token: str
    machine: str
    pid: int
    born: float  # seconds from the machine's boot to the process's start, since a pid is used again
    expires_at: datetime = Field(sa_type=_Instant)
    stage: str | None = None
