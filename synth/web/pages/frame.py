"""What every page has: the bar at the top, and a calm way to fail."""

from __future__ import annotations

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from nicegui import ui

from synth.desk import NotFound
from synth.findings import SynthError
from synth.web.guard import account_of
from synth.web.office import API
from synth.web.pages.widgets import box, link, show_findings, text
from synth.web.sign_in import SIGN_OUT

_PLACES = (("Orders", "/", "o"), ("New order", "/new", "n"), ("Upload", "/upload", "u"))
_HEAD = """<link rel="stylesheet" href="/static/desk.css">
<script type="module" src="/static/keys.js"></script>
<script type="module" src="/static/session.js"></script>"""


@asynccontextmanager
async def frame(title: str) -> AsyncIterator[None]:
    ui.add_head_html(_HEAD)
    ui.page_title(f"{title} · synth")
    ui.on_exception(_apologise)
    _bar()
    with box("page", "main") as page:
        try:
            yield
        except SynthError as error:
            ui.context.client.status_code = 404 if isinstance(error, NotFound) else 503
            page.clear()
            text("Not found" if isinstance(error, NotFound) else "This page cannot be shown", tag="h1")
            show_findings(error.findings)


def _bar() -> None:
    request = ui.context.client.request
    with box("bar", "header"):
        link("synth", "/", "brand")
        with box("places", "nav"):
            for name, address, key in _PLACES:
                with link(name, address, "here" if request.url.path == address else "", key=key):
                    text(key, tag="kbd").props("aria-hidden=true")
        link("API", f"{API}/openapi.json", "aside")
        if account := account_of(request):
            with box("account", "form").props(f"method=post action={SIGN_OUT}"):
                text(account, tag="span")
                text("Sign out", "quiet", "button")


def _apologise(error: Exception) -> None:
    message = str(error) if isinstance(error, SynthError) else "That failed. The server's log has the cause."
    ui.notify(message, type="negative", multi_line=True, close_button=True, timeout=0)
