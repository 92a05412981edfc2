"""The clerk's pages. NiceGUI is global, so a process can add them to one app only."""

from __future__ import annotations

from pathlib import Path

from fastapi import FastAPI
from nicegui import app as nicegui_app
from nicegui import ui
from starlette.responses import Response
from starlette.staticfiles import StaticFiles

from synth.web.office import Office
from synth.web.pages.form import form_page
from synth.web.pages.frame import frame
from synth.web.pages.listing import listing_page
from synth.web.pages.order import order_page
from synth.web.pages.upload import upload_page
from synth.web.problems import refusal

__all__ = ["add_pages"]

_STATIC = Path(__file__).parent.parent / "static"
_PATIENCE_SECONDS = 60  # for a busy database, and for a browser to come back before its half-filled form is dropped


def add_pages(app: FastAPI, office: Office) -> None:
    @ui.page("/", response_timeout=_PATIENCE_SECONDS)
    async def listing(search: str = "", status: str = "") -> None:
        async with frame("Orders"):
            await listing_page(office, search, status)

    @ui.page("/new", response_timeout=_PATIENCE_SECONDS)
    async def new(product: str | None = None, copy: str | None = None, revision: int | None = None) -> None:
        async with frame("New order"):
            await form_page(office, product, copy, revision, keep_id=False)

    @ui.page("/upload", response_timeout=_PATIENCE_SECONDS)
    async def upload() -> None:
        async with frame("Upload"):
            upload_page(office)

    @ui.page("/orders/{order_id}", response_timeout=_PATIENCE_SECONDS)
    async def order(order_id: str, revision: int | None = None) -> None:
        async with frame(order_id):
            await order_page(office, order_id, revision)

    @ui.page("/orders/{order_id}/revise", response_timeout=_PATIENCE_SECONDS)
    async def revise(order_id: str, revision: int | None = None) -> None:
        async with frame(f"Revise {order_id}"):
            await form_page(office, None, order_id, revision, keep_id=True)

    @app.api_route("/api/{path:path}", methods=["GET", "POST", "PUT", "PATCH", "DELETE"], include_in_schema=False)
    def no_such_route() -> Response:  # else NiceGUI would answer a program with a page
        return refusal(404, f"The API has no such route. See {app.openapi_url}")

    app.mount("/static", StaticFiles(directory=_STATIC))
    nicegui_app.colors(primary="#2459a8", positive="#17743f", negative="#b9251c", warning="#946000")
    ui.run_with(
        app,
        favicon=_STATIC / "icon.svg",
        language="en-GB",
        binding_refresh_interval=None,
        reconnect_timeout=_PATIENCE_SECONDS,
        gzip_middleware_factory=None,  # it would compress each STEP file in the thread that serves all the pages
        tailwind=False,
        show_welcome_message=False,
    )
