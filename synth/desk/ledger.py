"""Writing revisions, the queue and builds into the store, and keeping each build's files."""

from __future__ import annotations

import csv
import io
import json
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from sqlmodel import Session, col, select

from synth.desk.claims import Hold
from synth.desk.sources import Files, Snapshot, digest, engine_version, hashes, write_files
from synth.export.folder import whole_folder
from synth.findings import Status
from synth.store import Build, Revision, Store, StoredOrder, StoredSchematic
from synth.store.tables import now
from synth.workspace import home

SCHEMATIC_PREFIX = "sam:"  # no order's id has a colon, so a schematic model never becomes a revision of an order


def revise(session: Session, order_id: str, content: dict[str, Any], place: str, *, submitted: bool) -> Revision:
    """The revision with this content: the latest if that has it, else a new one."""
    order = session.get(StoredOrder, order_id) or StoredOrder(id=order_id, revision=0)
    latest = session.get(Revision, (order_id, order.revision))
    if latest and latest.digest == content_digest(content):
        return latest
    order.revision, order.verdict, order.updated_at = order.revision + 1, None, now()
    texts = (order_id, *(value for value in content.values() if isinstance(value, str)))
    order.search = storable("\n".join(texts).casefold())
    session.add(order)
    session.flush()
    revision = Revision(
        order_id=order_id,
        number=order.revision,
        content=content,
        digest=content_digest(content),
        place=storable(place),
        submitted=submitted,
    )
    session.add(revision)
    return revision


def content_digest(content: dict[str, Any]) -> str:
    """1100 from one file and 1100.0 from another are the same order."""
    return digest({k: int(v) if isinstance(v, float) and v.is_integer() else v for k, v in content.items()})


def storable(text: str) -> str:
    """PostgreSQL's text holds no NUL, and neither database's a lone surrogate."""
    return text.replace("\0", "?").encode(errors="replace").decode()


def enqueue(order: StoredOrder, urgent: bool, extras: Iterable[str]) -> None:
    order.queued_at = order.queued_at or now()
    order.urgent |= urgent
    order.extras = sorted({*order.extras, *map(str, extras)})


def dequeue(store: Store, build: Build) -> None:
    """Take an order off the queue, unless more has been asked for than `build` gives."""
    with store.changing(build.order_id) as session:
        order = session.get_one(StoredOrder, build.order_id)
        if order.revision == build.revision and set(order.extras) <= set(build.extras):
            order.queued_at, order.urgent = None, False


def latest_build(session: Session, order_id: str, revision: int) -> Build | None:
    builds = select(Build).where(Build.order_id == order_id, Build.revision == revision)
    return session.exec(builds.order_by(col(Build.id).desc()).limit(1)).first()


def record(
    store: Store, hold: Hold, revision: Revision, snapshot: Snapshot, extras: Iterable[str], files: Files
) -> Build:
    """Keep a result's files and then its row, so that every row has its files."""
    build = _build(revision, snapshot, sorted(set(map(str, extras))), files)
    publish(files, home() / build.folder)
    with store.changing(build.order_id) as session:
        hold.confirm(session)
        session.add(build)
        if text := files.get("sam.json"):
            session.merge(StoredSchematic(order_id=build.order_id, digest=build.files["sam.json"], text=text.decode()))
        order = session.get_one(StoredOrder, build.order_id)
        if order.revision == build.revision:
            order.verdict, order.updated_at = build.status, now()
    return build


def publish(files: Files, folder: Path) -> None:
    with whole_folder(folder) as staging:
        write_files(staging, files)


def intact(build: Build, folder: Path) -> Files | None:
    """The files of `build` if `folder` has them all, unchanged."""
    try:
        files = {name: (folder / name).read_bytes() for name in build.files}
    except OSError:
        return None
    return files if hashes(files) == build.files else None


def _build(revision: Revision, snapshot: Snapshot, extras: list[str], files: Files) -> Build:
    report = json.loads(files["report.json"])
    ran_through = report["status"] in (Status.APPROVED, Status.REJECTED)
    families = sorted(set(_families(json.loads(files.get("sam.json", "{}"))))) if ran_through else None
    stamp = snapshot.stamp(revision.content.get("product", ""), families, extras)
    name = revision.order_id.removeprefix(SCHEMATIC_PREFIX)
    shelf = "revisions" if name == revision.order_id else "schematics"
    bom = files.get("bom.csv")
    return Build(
        order_id=revision.order_id,
        revision=revision.number,
        status=report["status"],
        report=report,
        bom=_bom_lines(bom) if bom else None,
        fingerprint=snapshot.fingerprint,
        engine=engine_version(),
        extras=extras,
        families=families,
        stamp=stamp,
        files=hashes(files),
        folder=f"{shelf}/{name}/{revision.number}-{report['status']}-{stamp[:10]}",
    )


def _bom_lines(bom: bytes) -> list[dict[str, str]]:
    """Without the apostrophes that keep a spreadsheet from running text."""
    lines = csv.DictReader(io.StringIO(bom.decode(), newline=""))
    return [{column: cell.removeprefix("'") for column, cell in line.items()} for line in lines]


def _families(assembly: dict[str, Any]) -> Iterator[str]:
    for component in assembly.get("components", ()):
        yield from [component["part"]] if "part" in component else _families(component)
