"""A sheet of orders: a verdict for each row, and then the accepted ones are submitted."""

from __future__ import annotations

import asyncio
import re
from collections import Counter
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote

from nicegui import events, ui

from synth.findings import InvalidInput
from synth.intake import Entry, read_content
from synth.intake.text import MAX_BYTES
from synth.knowledge.rule_base import run_entry
from synth.web.guard import account_of
from synth.web.office import API, Office
from synth.web.pages.listing import outline
from synth.web.pages.widgets import (
    Column,
    box,
    button,
    extras_chooser,
    link,
    numbered,
    order_address,
    shortcut,
    table,
    text,
)

MAX_ORDERS = 1000

_COLUMNS = (
    Column("place", "Row"),
    Column("id", "Order", "link"),
    Column("status", "Verdict", "status"),
    Column("outline", "Outline"),
    Column("messages", "What to change", "lines"),
)
_DROP_ZONE = """
    <label class="drop">
      <b>Drop a sheet of orders here, or choose a file</b>
      <span class="soft">XLSX, CSV, TSV, YAML or JSON. Nothing is stored until you submit.</span>
      <input type="file" aria-label="Sheet of orders"
        @change="props.addFiles([...$event.target.files]); $event.target.value = ''">
    </label>"""


@dataclass
class _Line:
    entry: Entry
    row: dict[str, Any]


def row_label(place: str, name: str) -> str:
    """A place without the file's name: the row, and in a workbook its sheet."""
    return re.sub(r"^\[(.*)\]:(\d+)$", r"\2 of \1", place.removeprefix(name).lstrip(":, "))


def upload_page(office: Office) -> None:
    with box("heading"):
        text("Upload", tag="h1")
        text("Empty sheets:", "soft pushed")
        for schema in office.schemas().values():
            link(schema.title, f"{API}/products/{quote(schema.product, safe='')}/template")
    _Sheet(office)


class _Sheet:
    def __init__(self, office: Office) -> None:
        self._office, self._working = office, asyncio.Lock()
        self._lines: list[_Line] = []
        self._uploader = ui.upload(
            auto_upload=True, max_file_size=MAX_BYTES, on_upload=self._receive, on_rejected=self._too_large
        )
        self._uploader.props("flat").classes("uploader").add_slot("header", _DROP_ZONE)
        self._uploader.on("failed", lambda: self._refuse("The file did not arrive. Try again."), [])
        with box("heading"):
            self._tally = text("", "tally").props("role=status")
            with box("actions pushed") as self._actions:
                self._extras = extras_chooser()
                button("Queue for the batch", lambda: self._submit(now=False))
                self._build = shortcut(button("", lambda: self._submit(now=True), "primary"), "Control+Enter")
        self._table = table(_COLUMNS, [], per_page=100)
        self._show("")

    async def _receive(self, upload: events.UploadEventArguments) -> None:
        name, content = upload.file.name or "upload", await upload.file.read()
        self._uploader.reset()
        async with self._working:
            self._lines = []
            self._show(f"Reading {name}…")
            try:
                await self._check(name, content)
            except InvalidInput as error:
                self._refuse(str(error))

    async def _check(self, name: str, content: bytes) -> None:
        entries = await asyncio.to_thread(read_content, content, name, self._office.desk.workspace)
        if len(entries) > MAX_ORDERS:
            raise InvalidInput(
                f"{name} has {len(entries):,} orders, and the page takes {MAX_ORDERS:,} at a time. "
                "Split it, or use: synth orders submit"
            )
        for number, entry in enumerate(entries, 1):
            self._tally.text = f"Checking {number} of {len(entries)}…"
            self._lines.append(_Line(entry, await asyncio.to_thread(self._judge, entry, name)))
        verdicts = Counter(line.row["status"] for line in self._lines)
        self._show(f"{name}: " + ", ".join(f"{count} {verdict}" for verdict, count in sorted(verdicts.items())))

    def _judge(self, entry: Entry, name: str) -> dict[str, Any]:
        office, order = self._office, entry.order
        outcome = run_entry(entry, office.desk.workspace, schematic=False)
        stored = office.stored(entry.id) if order and outcome.status == "accepted" else None
        return {
            "place": row_label(entry.place, name),
            "id": entry.id,
            "status": outcome.status,
            "note": stored and order and ("stored already" if stored.order == order.as_dict() else "as a new revision"),
            "outline": order and outline(order.as_dict(), office.schemas().get(order.product)),
            "messages": [re.sub(f"^{re.escape(entry.place)}[:,] ", "", f.message) for f in outcome.findings],
        }

    async def _submit(self, *, now: bool) -> None:
        async with self._working:
            if not (accepted := self._accepted()):
                return
            extras, by = self._extras(), account_of(ui.context.client.request)
            try:
                for number, line in enumerate(accepted, 1):
                    self._tally.text = f"Submitting {number} of {len(accepted)}…"
                    receipt = await asyncio.to_thread(self._office.submit, line.entry, now=now, extras=extras, by=by)
                    note = f"revision {receipt.revision}, {receipt.status}"
                    line.row |= {"status": "submitted", "note": note, "href": order_address(receipt.id)}
            finally:
                done = len(accepted) - len(self._accepted())
                self._show(f"{done} submitted, {len(self._lines) - done} left out.")

    def _accepted(self) -> list[_Line]:
        return [line for line in self._lines if line.row["status"] == "accepted"]

    def _too_large(self) -> None:
        self._refuse(f"Give one file of at most {MAX_BYTES:,} bytes.")

    def _refuse(self, message: str) -> None:
        self._lines = []
        self._uploader.reset()
        self._show(message)
        self._tally.classes("rejected")

    def _show(self, tally: str) -> None:
        self._tally.classes(remove="rejected").set_text(tally)
        self._table.rows = numbered([line.row for line in self._lines])
        self._table.visible, self._actions.visible = bool(self._lines), bool(self._accepted())
        self._build.text = f"Build the {len(self._accepted())} accepted"
