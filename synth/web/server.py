"""Putting the API, the pages and the guard together, and listening."""

from __future__ import annotations

import asyncio
import signal
import socket
import ssl
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from dataclasses import dataclass
from pathlib import Path

import uvicorn
from fastapi import FastAPI

import synth
from synth.desk import Desk, Runner
from synth.findings import InvalidInput
from synth.web import api
from synth.web.accounts import Accounts
from synth.web.guard import MAX_BODY, Guard, is_loopback
from synth.web.office import API, Office
from synth.web.problems import answer_with_findings
from synth.web.sessions import Sessions
from synth.web.sign_in import sign_in_routes
from synth.workspace import Workspace

_GRACE_SECONDS = 3


@dataclass(frozen=True)
class Address:
    host: str
    port: int  # 0 for any that is free
    certificate: Path | None = None
    key: Path | None = None


def create_app(office: Office, accounts: Accounts | None = None) -> FastAPI:
    """The API behind the guard, without the pages. The office's runner works for as long as the app does."""

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        office.runner.start()
        try:
            yield
        finally:
            await asyncio.to_thread(office.runner.stop)

    app = FastAPI(
        title="synth order desk",
        version=synth.__version__,
        lifespan=lifespan,
        openapi_url=f"{API}/openapi.json",
        docs_url=None,  # both of FastAPI's viewers load from a CDN
        redoc_url=None,
    )
    app.state.office = office
    app.include_router(api.router)
    answer_with_findings(app)
    if sessions := Sessions(accounts) if accounts else None:
        app.include_router(sign_in_routes(sessions))
    app.add_middleware(Guard, sessions=sessions)
    return app


def serve(
    workspace: Workspace,
    out: Path,
    address: Address,
    *,
    workers: int,
    with_accounts: bool,
    ready: Callable[[str], None],
) -> None:
    """Until interrupted. `ready` is given the page's address once connections are accepted."""
    accounts = _accounts() if with_accounts or not is_loopback(address.host) else None
    _check_certificate(address)
    with _listen(address) as listener:
        from synth.web.pages import add_pages  # NiceGUI is slow to import, and a refusal should be quick

        desk = Desk(workspace)
        app = create_app(office := Office(desk, Runner(desk, out, workers=workers)), accounts)
        add_pages(app, office)
        config = uvicorn.Config(
            app,
            log_level="warning",
            server_header=False,
            ws_max_size=MAX_BODY,
            timeout_graceful_shutdown=_GRACE_SECONDS,
            ssl_certfile=address.certificate,
            ssl_keyfile=address.key,
        )
        host = f"[{address.host}]" if ":" in address.host else address.host
        ready(f"{'https' if address.certificate else 'http'}://{host}:{listener.getsockname()[1]}")
        # Uvicorn raises the signal again once it has stopped. Being asked to stop is no failure.
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        uvicorn.Server(config).run([listener])


def _accounts() -> Accounts:
    accounts = Accounts()
    if not ((register := accounts.read()).people or register.programs):
        raise InvalidInput(
            f"Others could reach the desk, so it needs accounts, and {accounts.path} has none. "
            "Add a person with: synth accounts add NAME, or a program with: synth accounts token NAME"
        )
    return accounts


def _check_certificate(address: Address) -> None:
    if address.certificate:
        try:
            ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(address.certificate, address.key)
        except OSError as error:
            raise InvalidInput(
                f"{address.certificate} cannot be used ({error.strerror}). Give a PEM certificate and its --key."
            ) from error
    elif address.key:
        raise InvalidInput("--key needs its --certificate. Give both or neither.")


def _listen(address: Address) -> socket.socket:
    family = socket.AF_INET6 if ":" in address.host else socket.AF_INET
    try:
        listener = socket.create_server((address.host, address.port), family=family, backlog=1024)
    except (OSError, TypeError) as error:  # the second for a name that cannot be encoded
        raise InvalidInput(
            f"Cannot listen on {address.host!r}, port {address.port} ({error}). Choose another --host or --port."
        ) from error
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # connections inherit it; answers are small
    return listener
