"""Signing in and out. The form is one plain document, so that nothing else need be open to strangers."""

from __future__ import annotations

import asyncio
import math
import re
from urllib.parse import parse_qsl

from fastapi import APIRouter, Request
from jinja2 import Environment, PackageLoader
from starlette.responses import HTMLResponse, RedirectResponse, Response

from synth.web.guard import COOKIE, SIGN_IN
from synth.web.sessions import SESSION_SECONDS, Sessions, Throttle

SIGN_OUT = "/sign-out"

_FORM = Environment(loader=PackageLoader("synth.web", "."), autoescape=True).get_template("sign_in.html")
_OWN_PATH = re.compile(r"/(?![/\\])[!-~]*")
_HASHES_AT_ONCE = 2


def sign_in_routes(sessions: Sessions) -> APIRouter:
    router, throttle, hashing = APIRouter(include_in_schema=False), Throttle(), asyncio.Semaphore(_HASHES_AT_ONCE)

    @router.get(SIGN_IN)
    def form() -> Response:
        return HTMLResponse(_FORM.render())

    @router.post(SIGN_IN)
    async def sign_in(request: Request, then: str = "/") -> Response:
        given = dict(parse_qsl((await request.body()).decode(errors="replace")))
        name = given.get("name", "").strip().casefold()[:100]
        keys = f"name {name}", f"address {request.client and request.client.host}"
        if wait := math.ceil(throttle.admit(*keys)):
            page = _FORM.render(name=name, problem=f"Too many attempts. Try again in {wait} s.")
            return HTMLResponse(page, 429, {"retry-after": str(wait)})
        async with hashing:
            password = await asyncio.to_thread(sessions.accounts.verify, name, given.get("password", ""))
        if password is None:
            return HTMLResponse(_FORM.render(name=name, problem="The name or the password is wrong."), 401)
        throttle.forgive(*keys)
        response = RedirectResponse(then if _OWN_PATH.fullmatch(then) else "/", 303)
        key, is_secure = sessions.begin(name, password), request.scope["scheme"] == "https"
        response.set_cookie(COOKIE, key, SESSION_SECONDS, secure=is_secure, httponly=True, samesite="lax")
        return response

    @router.post(SIGN_OUT)
    async def sign_out(request: Request) -> Response:
        sessions.end(request.cookies.get(COOKIE, ""))
        response = RedirectResponse(SIGN_IN, 303)
        response.delete_cookie(COOKIE)
        return response

    return router
