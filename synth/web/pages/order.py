"""One order: its progress while it is built, and then its result."""

from __future__ import annotations

import asyncio

from nicegui import ui

from synth.report import STAGES
from synth.web.office import Office, OrderState
from synth.web.pages.result import Result, read_result, show_result
from synth.web.pages.widgets import address, box, button, chip, link, order_address, text

_BUSY = ("queued", "building")
_BUSY_POLL_SECONDS, _IDLE_POLL_SECONDS = 0.5, 3.0


async def order_page(office: Office, order_id: str, revision: int | None) -> None:
    await _OrderPage(office, order_id, revision).follow()


class _OrderPage:
    def __init__(self, office: Office, order_id: str, revision: int | None) -> None:
        self._office, self._id, self._revision = office, order_id, revision
        self._state: OrderState | None = None
        self._result: Result | None = None
        self._tabs: ui.tabs | None = None
        self._following = asyncio.Lock()
        self._heading, self._progress, self._body = box("heading"), box("flow"), box("flow")
        self._timer = ui.timer(_IDLE_POLL_SECONDS, self.follow, immediate=False)

    async def follow(self) -> None:
        """Draw again only what has changed, so that the viewer keeps its place."""
        async with self._following:
            old, new = self._state, await asyncio.to_thread(self._office.state, self._id, self._revision)
            if new == old:
                return
            if not old or not self._result or _edition(old) != _edition(new):
                self._result = await asyncio.to_thread(read_result, self._office, new)
                wanted = self._tabs.value if self._tabs and old and old.built_at else None
                with self._body.clear():
                    self._tabs = show_result(self._result, self._rebuild, wanted)
            self._state = new
            self._timer.interval = _BUSY_POLL_SECONDS if new.status in _BUSY else _IDLE_POLL_SECONDS
            with self._heading.clear():
                self._show_heading(new, self._result)
            with self._progress.clear():
                self._show_progress(new)

    async def _rebuild(self, *extras: str) -> None:
        await asyncio.to_thread(self._office.rebuild, self._id, extras)
        self._timer.interval = _BUSY_POLL_SECONDS
        await self.follow()

    def _show_heading(self, state: OrderState, result: Result) -> None:
        text(state.id, tag="h1")
        chip(state.status).props("role=status")
        text(" · ".join(result.particulars), "soft")
        with box("actions pushed"):
            if result.schema:
                link("Revise", order_address(state.id, self._revision, "/revise"), "button", key="r")
                link("Copy as new", address("/new", {"copy": state.id, "revision": self._revision}), "button", key="c")
            if result.can_rebuild and state.status not in _BUSY:
                again = button("Build again" if state.built_at else "Build now", self._ask_to_rebuild)
                again.props["title"] = "With today's rules and parts. If nothing has changed, the result stands."
            if step := state.files.get("assembly.step"):
                link("Download STEP", step, "button primary", key="d").props("download")

    async def _ask_to_rebuild(self) -> None:
        await self._rebuild(*(self._state.extras if self._state and self._state.status != "rejected" else ()))

    def _show_progress(self, state: OrderState) -> None:
        if state.revision != state.latest_revision:
            with box("finding warning"):
                text(f"This is revision {state.revision}. The latest is {state.latest_revision}.")
                link("Open the latest", order_address(state.id), "button small")
        if state.delay:
            text(f"It cannot be built at present, and will be tried again. {state.delay}", "finding error")
        if state.status == "building":
            _stages(state.stage)
        elif state.status == "queued":
            with box("card progress"):
                if state.place_in_queue:
                    ui.spinner()
                    text(f"Waiting for a builder, in place {state.place_in_queue} of the queue.")
                else:
                    text("Queued for the next batch.")
                    button("Build now", self._ask_to_rebuild, "small")


def _edition(state: OrderState) -> object:
    return state.revision, state.latest_revision, state.built_at


def _stages(current: str | None) -> None:
    """The extras take their turn before the export, and are listed only while they run."""
    stages = [*STAGES[:-1], *([current] if current and current not in STAGES else []), STAGES[-1]]
    reached = stages.index(current) if current else 0
    with box("card progress").props("role=progressbar aria-label=Building"):
        ui.spinner()
        with box("stages", "ol"):
            for number, stage in enumerate(stages):
                text(stage, "done" if number < reached else "now" if number == reached else "", "li")
