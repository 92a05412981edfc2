"""The one shape of every refusal over HTTP."""

from __future__ import annotations

from collections.abc import Mapping

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel
from starlette.exceptions import HTTPException
from starlette.responses import JSONResponse, Response

from synth.desk import NotFound
from synth.findings import Code, Finding, InvalidInput, SynthError


class Problem(BaseModel):
    findings: list[Finding]


def refusal(status: int, *reasons: str | Finding, headers: Mapping[str, str] | None = None) -> Response:
    findings = [Finding(Code.INVALID_INPUT, reason) if isinstance(reason, str) else reason for reason in reasons]
    return JSONResponse(Problem(findings=findings).model_dump(mode="json"), status, headers)


def answer_with_findings(app: FastAPI) -> None:
    @app.exception_handler(SynthError)
    def from_the_desk(_: Request, error: SynthError) -> Response:
        status = 404 if isinstance(error, NotFound) else 422 if isinstance(error, InvalidInput) else 503
        return refusal(status, *error.findings)

    @app.exception_handler(RequestValidationError)
    def from_a_parameter(_: Request, error: RequestValidationError) -> Response:
        return refusal(422, *(f"{fault['loc'][1]}: {fault['msg']}." for fault in error.errors()))

    @app.exception_handler(HTTPException)
    def from_routing(_: Request, error: HTTPException) -> Response:
        return refusal(error.status_code, error.detail, headers=error.headers)
