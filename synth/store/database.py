"""Opening the database, and transactions that are safe among many processes."""

from __future__ import annotations

import errno
import os
import sqlite3
import threading
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sqlalchemy import URL, Connection, Engine, create_engine, event, func, inspect, make_url, select, text
from sqlalchemy.exc import ArgumentError, DBAPIError
from sqlmodel import Session

from synth.findings import Code, Finding, InvalidInput, SynthError
from synth.workspace import home

SCHEMA = "0001"  # the last migration, named here so that a current database opens without importing Alembic
VERSION_TABLE = "synth_version"
BUSY_SECONDS = 60
CONNECT_SECONDS = 10

_MIGRATING = threading.Lock()  # Alembic keeps its context in globals
_FORMS = "Write sqlite:///PATH or postgresql://USER:PASSWORD@HOST/DATABASE, or unset it."


class StoreError(SynthError):
    """The database stopped answering or has no room. The transaction under way changed nothing."""

    def __init__(self, *problems: str | Finding) -> None:
        super().__init__(*(Finding(Code.INTERNAL_FAILURE, p) if isinstance(p, str) else p for p in problems))


class Store:
    """The database at `url`, else at `SYNTH_DB`, else in `SYNTH_HOME`, brought up to date. Threads may share it."""

    def __init__(self, url: str | None = None) -> None:
        address = _address(url or os.environ.get("SYNTH_DB"))
        self.name = address.set(query={}).render_as_string(hide_password=True)
        self._engine = _sqlite(address) if address.drivername == "sqlite" else _postgresql(address)
        try:
            self._migrate()
        except DBAPIError as error:
            self.close()
            problem = f"The database {self.name} cannot be opened ({_cause(error)})."
            if getattr(error.orig, "sqlite_errorname", "").startswith(("SQLITE_FULL", "SQLITE_IOERR")):
                raise StoreError(f"{problem} Check that its disk has room.") from error
            raise InvalidInput(f"{problem} Check SYNTH_DB and SYNTH_HOME.") from error

    def close(self) -> None:
        self._engine.dispose()

    @contextmanager
    def reading(self) -> Iterator[Session]:
        with self._reported(), Session(self._engine) as session:
            yield session

    @contextmanager
    def changing(self, order_id: str) -> Iterator[Session]:
        """A transaction during which nobody else changes this order."""
        with self._reported(), Session(self._engine, expire_on_commit=False) as session, session.begin():
            _lock(session.connection(), f"order {order_id}")
            yield session

    @contextmanager
    def _reported(self) -> Iterator[None]:
        try:
            yield
        except DBAPIError as error:
            raise StoreError(
                f"The database {self.name} failed ({_cause(error)}). Check that it is running and has room."
            ) from error

    def _migrate(self) -> None:
        with self._engine.connect() as connection:
            if _version(connection) == SCHEMA:
                return
        from synth.store import migrations

        with _MIGRATING, self._engine.begin() as connection:
            _lock(connection, "schema")
            if (version := _version(connection)) and version not in migrations.known():
                raise InvalidInput(
                    f"The database {self.name} was written by a newer release of synth (schema {version}, "
                    f"and this one knows {SCHEMA}). Upgrade synth, or name another database in SYNTH_DB."
                )
            migrations.upgrade(connection)


def _address(url: str | None) -> URL:
    if not url:
        return URL.create("sqlite", database=str(home() / "synth.db"))
    try:
        address = make_url(url)
    except (ArgumentError, ValueError) as error:  # the text may hold a password, so it is not repeated
        raise InvalidInput(f"SYNTH_DB is not a database URL. {_FORMS}") from error
    kind = address.drivername.partition("+")[0]
    if kind in ("postgresql", "postgres"):
        return address.set(drivername="postgresql+psycopg")
    if kind == "sqlite" and address.database not in (None, "", ":memory:") and not address.host:
        return URL.create("sqlite", database=str(Path(address.database or "").absolute()))
    raise InvalidInput(f"SYNTH_DB names neither a SQLite file nor a PostgreSQL database. {_FORMS}")


def _sqlite(address: URL) -> Engine:
    folder = Path(address.database or "").parent
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        kind = StoreError if error.errno in (errno.ENOSPC, errno.EDQUOT) else InvalidInput
        raise kind(f"{folder} cannot hold the database ({error.strerror}). Check SYNTH_HOME and SYNTH_DB.") from error
    # The driver's own transactions are off: they would leave schema changes outside, and lock too late.
    engine = create_engine(address, connect_args={"timeout": BUSY_SECONDS, "isolation_level": None}, pool_timeout=None)
    event.listen(engine, "connect", _tune)
    return engine


def _tune(connection: sqlite3.Connection, _record: object) -> None:
    deadline = time.monotonic() + BUSY_SECONDS
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            break
        except sqlite3.OperationalError as error:  # SQLite does not wait for this one lock by itself
            if not error.sqlite_errorname.startswith("SQLITE_BUSY") or time.monotonic() > deadline:
                raise
            time.sleep(0.02)
    connection.execute("PRAGMA foreign_keys = ON")


def _postgresql(address: URL) -> Engine:
    address = address.update_query_dict({"connect_timeout": str(CONNECT_SECONDS), **address.query})
    try:
        return create_engine(address, pool_pre_ping=True, pool_timeout=None, isolation_level="READ COMMITTED")
    except ImportError as error:
        raise InvalidInput('SYNTH_DB names PostgreSQL. Install its driver: pip install "psycopg[binary]"') from error


def _lock(connection: Connection, name: str) -> None:
    """Until the transaction ends. SQLite has one lock for all names."""
    if connection.dialect.name == "sqlite":
        connection.exec_driver_sql("BEGIN IMMEDIATE")
    else:
        connection.execute(select(func.pg_advisory_xact_lock(zlib.crc32(f"synth {name}".encode()))))


def _version(connection: Connection) -> str | None:
    if not inspect(connection).has_table(VERSION_TABLE):
        return None
    return connection.scalar(text(f"SELECT version_num FROM {VERSION_TABLE}"))


def _cause(error: DBAPIError) -> str:
    return str(error.orig).strip().partition("\n")[0]
