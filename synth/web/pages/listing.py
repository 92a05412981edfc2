"""The list of orders. It follows the store, so builds are seen to move."""

from __future__ import annotations

import asyncio
from collections.abc import Mapping, Sequence
from typing import Any

from nicegui import ui

from synth.desk import STATUSES, Standing
from synth.intake import OrderSchema
from synth.web.office import Office
from synth.web.pages.labels import Labels
from synth.web.pages.widgets import (
    FIELD,
    MENU,
    Column,
    address,
    box,
    button,
    link,
    local_time,
    numbered,
    order_address,
    table,
    text,
    worded,
)

PAGE = 50
_POLL_SECONDS = 2.0
_COLUMNS = (
    Column("id", "Order", "link"),
    Column("status", "Status", "status"),
    Column("desk", "Reference"),
    Column("product", "Product"),
    Column("outline", "Outline"),
    Column("revision", "Revision", "number"),
    Column("changed", "Changed"),
    Column("copy", ""),
)
_COPY = '<q-td :props="props"><a v-if="props.value" :href="props.value" class="aside">Copy as new</a></q-td>'


async def listing_page(office: Office, search: str, status: str) -> None:
    listing = _Listing(office, search, status if status in STATUSES else "")
    await listing.load()
    ui.timer(_POLL_SECONDS, listing.load, immediate=False)


class _Listing:
    def __init__(self, office: Office, search: str, status: str) -> None:
        self._office, self._offset, self._loading = office, 0, asyncio.Lock()
        with box("heading"):
            text("Orders", tag="h1")
            self._search = ui.input(value=search, placeholder="Search ids and text", on_change=self._filter)
            self._search.props(f"{FIELD} type=search aria-label=Search aria-keyshortcuts=/ maxlength=200")
            self._search.classes("search").on("keydown.enter", self._open_first, [])
            statuses = {"": "Any status"} | {name: worded(name) for name in STATUSES}
            self._status = ui.select(statuses, value=status, on_change=self._filter).props(f"{MENU} aria-label=Status")
            link("New order", "/new", "button primary pushed")
        self._table = table(_COLUMNS, [], sortable=False)
        self._table.add_slot("body-cell-copy", _COPY)
        self._nothing = text("", "card empty")
        with box("actions"):
            self._newer = button("Newer", lambda: self._turn(-PAGE))
            self._older = button("Older", lambda: self._turn(PAGE))

    async def load(self) -> None:
        async with self._loading:
            search, status = (self._search.value or "").strip(), self._status.value or None
            rows = await asyncio.to_thread(self._rows, search, status)
            if (shown := numbered(rows[:PAGE])) != self._table.rows:
                self._table.rows = shown
            self._table.visible, self._nothing.visible = bool(rows), not rows
            self._nothing.text = "No order matches." if search or status else "No orders yet. Press N to enter one."
            self._newer.visible, self._older.visible = self._offset > 0, len(rows) > PAGE

    async def _filter(self) -> None:
        self._offset = 0
        ui.navigate.history.replace(address("/", {"search": self._search.value, "status": self._status.value}))
        await self.load()

    async def _turn(self, by: int) -> None:
        self._offset = max(0, self._offset + by)
        await self.load()

    async def _open_first(self) -> None:
        await self.load()
        if self._table.rows:
            ui.navigate.to(self._table.rows[0]["href"])

    def _rows(self, search: str, status: str | None) -> list[dict[str, Any]]:
        schemas = self._office.schemas()
        found = self._office.desk.history.orders(search, status, PAGE + 1, self._offset)
        return [_row(standing, schemas.get(standing.order.get("product", ""))) for standing in found]


def _row(standing: Standing, schema: OrderSchema | None) -> dict[str, Any]:
    order = standing.order
    return {
        "id": standing.id,
        "href": order_address(standing.id),
        "status": standing.status,
        "note": standing.stage,
        "desk": _given(order, schema.extra_columns if schema else ()),
        "product": schema.title if schema else order.get("product", "Schematic model"),
        "outline": outline(order, schema),
        "revision": standing.revision,
        "changed": local_time(standing.updated_at),
        "copy": schema and address("/new", {"copy": standing.id}),
    }


def outline(order: Mapping[str, Any], schema: OrderSchema | None) -> str:
    """The required fields, which are what tells one order from another."""
    fields = schema.fields if schema else {}
    required = {name: order[name] for name, field in fields.items() if field.required and name in order}
    return ", ".join(f"{name.lower()} {value}" for name, value in Labels(fields).pairs(required))


def _given(order: Mapping[str, Any], names: Sequence[str]) -> str:
    return " · ".join(str(order[name]) for name in names if name in order)
