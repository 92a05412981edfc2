"""An order's revisions, and what changed in the one shown."""

from __future__ import annotations

from synth.desk import Diff, KeptRevision
from synth.web.pages.labels import Labels
from synth.web.pages.widgets import Column, local_time, order_address, table, text

_HISTORY = (
    Column("revision", "Revision", "link"),
    Column("status", "Status", "status"),
    Column("entered", "Entered"),
    Column("place", "From"),
    Column("built", "Built"),
    Column("rules", "Rules' fingerprint"),
    Column("mass", "Mass (kg)", "number"),
)
_INPUTS = Column("name", "What"), Column("old", "Was"), Column("new", "Is")
_BOM = (
    Column("part_number", "Part number"),
    Column("description", "Description"),
    Column("old", "Was", "number"),
    Column("new", "Is", "number"),
)


def show_revisions(revisions: list[KeptRevision], diff: Diff, labels: Labels) -> None:
    table(_HISTORY, [_row(diff.id, revision) for revision in reversed(revisions)], sortable=False)
    old, new = diff.revisions
    if old == new:
        return
    text(f"From revision {old} to {new}", tag="h2")
    rows = [
        {"name": labels.name(c.name), "old": labels.value(c.name, c.old), "new": labels.value(c.name, c.new)}
        for c in diff.inputs
    ]
    before, after = diff.mass
    if before is not None and after is not None:
        rows.append({"name": "Mass", "old": f"{before:,.1f} kg", "new": f"{after:,.1f} kg ({after - before:+,.1f})"})
    table(_INPUTS, rows, sortable=False)
    if all(diff.fingerprint) and len(set(diff.fingerprint)) > 1:
        text("The rules, parts or configs changed between the two builds as well.", "finding warning")
    if diff.bom:
        table(_BOM, [vars(change) for change in diff.bom], per_page=100)
    elif diff.bom is None:
        text("Bills of materials are compared once both revisions are approved.", "soft")
    else:
        text("The bill of materials is the same.", "soft")


def _row(order_id: str, revision: KeptRevision) -> dict[str, object]:
    build = revision.build
    return {
        "revision": f"Revision {revision.number}",
        "href": order_address(order_id, revision.number),
        "status": build.report.status.value if build else "unbuilt",
        "entered": local_time(revision.created_at),
        "place": revision.place,
        "built": build and local_time(build.finished_at),
        "rules": build and build.fingerprint[:12],
        "mass": None if build is None or build.report.mass is None else f"{build.report.mass:,.1f}",
    }
