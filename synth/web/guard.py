"""The gate in front of every route, file and socket: host, origin, account and size."""

from __future__ import annotations

import ipaddress
import re
from urllib.parse import urlencode

from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import HTTPConnection
from starlette.responses import RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from synth.findings import Code, Finding, SynthError
from synth.intake.text import MAX_BYTES
from synth.web.problems import refusal
from synth.web.sessions import Sessions

COOKIE = "synth_session"
SIGN_IN = "/sign-in"
MAX_BODY = 1_000_000

_UPLOADS = "/_nicegui/client/"
_UPLOAD_WRAPPING = 100_000
_POLICY_VIOLATION = 1008
_HOST = re.compile(r"(?:\[([^\]]+)\]|([^:]+))(?::\d+)?")
_HEADERS = {
    # Vue compiles its templates in the browser, hence the two unsafe sources. No other host may be reached at all.
    "content-security-policy": (
        "default-src 'self'; script-src 'self' 'unsafe-inline' 'unsafe-eval'; style-src 'self' 'unsafe-inline'; "
        "img-src 'self' data: blob:; object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
    ),
    "x-frame-options": "DENY",
    "x-content-type-options": "nosniff",
    "cross-origin-resource-policy": "same-origin",
    "referrer-policy": "same-origin",
    "cache-control": "no-store",
}


def is_loopback(host: str) -> bool:
    """By its spelling alone: what another name resolves to is up to whoever owns it."""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def account_of(request: HTTPConnection) -> str | None:
    """Whom the guard let in; None if the desk has no accounts."""
    return getattr(request.state, "account", None)


class Guard:
    """With `sessions` all but the sign-in form needs an account. Without, only this machine is answered."""

    def __init__(self, app: ASGIApp, sessions: Sessions | None) -> None:
        self._app, self._sessions = app, sessions

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self._app(scope, receive, send)
        # NiceGUI would write this header into its pages.
        scope["headers"] = [header for header in scope["headers"] if header[0] != b"x-forwarded-prefix"]
        request = HTTPConnection(scope)
        refused = self._refusal(request)
        if scope["type"] == "http":
            return await (refused or self._app)(scope, _measured(receive, _body_limit(request)), _with_headers(send))
        if refused:
            return await send({"type": "websocket.close", "code": _POLICY_VIOLATION})
        return await self._app(scope, self._while_signed_in(request, receive), send)

    def _refusal(self, request: HTTPConnection) -> Response | None:
        if self._sessions is None and not _is_local(request):
            return refusal(403, "Without accounts the desk answers only as localhost. See: synth serve --help")
        if _is_foreign(request):
            return refusal(403, "Another site may not use the desk.")
        if self._sessions and request.scope["path"] != SIGN_IN:
            try:
                if not (name := _identify(request, self._sessions)):
                    return _ask_for_account(request)
            except SynthError:
                return refusal(503, Finding(Code.INTERNAL_FAILURE, "No account can be read. See: synth accounts list"))
            request.state.account = name
        length, limit = request.headers.get("content-length", ""), _body_limit(request)
        return refusal(413, _too_large(limit)) if length.isdecimal() and int(length) > limit else None

    def _while_signed_in(self, request: HTTPConnection, receive: Receive) -> Receive:
        """A socket outlives the check that let it in, so each message is checked again."""

        async def checked() -> Message:
            message = await receive()
            if message["type"] == "websocket.receive" and self._refusal(request):
                return {"type": "websocket.disconnect", "code": _POLICY_VIOLATION}
            return message

        return checked


def _is_local(request: HTTPConnection) -> bool:
    """Not so a site whose name was pointed at this machine, nor anyone behind a proxy."""
    host = _HOST.fullmatch(request.headers.get("host", ""))
    is_proxied = "forwarded" in request.headers or "x-forwarded-for" in request.headers
    return host is not None and is_loopback(host[1] or host[2]) and not is_proxied


def _is_foreign(request: HTTPConnection) -> bool:
    """Whether a browser sent this for another site. Following a link to the desk is allowed."""
    headers = request.headers
    if origin := headers.get("origin"):
        return origin.lower().partition("://")[2] != headers.get("host", "").lower()
    if headers.get("sec-fetch-site", "none") in ("none", "same-origin"):
        return False
    return request.scope.get("method") != "GET" or headers.get("sec-fetch-dest") != "document"


def _identify(request: HTTPConnection, sessions: Sessions) -> str | None:
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    if scheme.lower() == "bearer":
        return sessions.accounts.holder(token.strip()) if request.scope["path"].startswith("/api/") else None
    return sessions.person(request.cookies.get(COOKIE, ""))


def _ask_for_account(request: HTTPConnection) -> Response:
    scope = request.scope
    if scope.get("method") == "GET" and "text/html" in request.headers.get("accept", ""):
        wanted = b"?".join(filter(None, (scope["raw_path"], scope["query_string"])))
        return RedirectResponse(f"{SIGN_IN}?{urlencode({'then': wanted})}", 303)
    message = "Send the header Authorization: Bearer TOKEN. Make a token with: synth accounts token NAME"
    return refusal(401, message, headers={"www-authenticate": "Bearer"})


def _body_limit(request: HTTPConnection) -> int:
    return MAX_BYTES + _UPLOAD_WRAPPING if request.scope["path"].startswith(_UPLOADS) else MAX_BODY


def _too_large(limit: int) -> str:
    return f"The request is larger than {limit:,} bytes, which is the limit."


def _measured(receive: Receive, limit: int) -> Receive:
    """For a body that comes in chunks, without its length."""
    size = 0

    async def measured() -> Message:
        nonlocal size
        message = await receive()
        if (size := size + len(message.get("body", b""))) > limit:
            raise HTTPException(413, _too_large(limit))
        return message

    return measured


def _with_headers(send: Send) -> Send:
    async def sending(message: Message) -> None:
        if message["type"] == "http.response.start":
            headers = MutableHeaders(scope=message)
            for name, value in _HEADERS.items():
                headers.setdefault(name, value)
            headers["cache-control"] = headers["cache-control"].replace("public", "private")
        await send(message)

    return sending
