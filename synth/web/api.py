"""The JSON API, for an ERP. See docs/api.md."""

from dataclasses import replace
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Depends, Query, Request, Response
from fastapi.security import HTTPBearer
from pydantic import BaseModel, Field
from starlette.concurrency import run_in_threadpool

from synth.desk import Diff, NotFound, Standing
from synth.findings import Finding, InvalidInput, did_you_mean
from synth.intake import Entry, OrderSchema, read_content
from synth.knowledge import check_order
from synth.report import Extra
from synth.web import downloads
from synth.web.guard import account_of
from synth.web.office import API, Office, OrderState, revision_address
from synth.web.problems import Problem

MAX_PAGE = 1000

_BODY = "<request>.json"  # an unreadable file lends its name to the order, and this name can be no id
_ORDER = {
    "type": "object",
    "description": "Flat: id, product, and the fields that /products lists. A number may be text with a unit.",
    "required": ["id", "product"],
    "properties": {"id": {"type": "string"}, "product": {"type": "string"}},
    "additionalProperties": {"type": ["string", "number", "boolean", "null"]},
}
_TAKES_AN_ORDER = {"requestBody": {"required": True, "content": {"application/json": {"schema": _ORDER}}}}
_GIVES_A_FILE: dict[str, Any] = {
    "response_class": Response,
    "responses": {200: {"content": {"*/*": {"schema": {"type": "string", "format": "binary"}}}}},
}

router = APIRouter(
    prefix=API,
    dependencies=[Depends(HTTPBearer(auto_error=False))],  # only to describe it: the guard does the checking
    responses={"4XX": {"model": Problem}, 503: {"model": Problem}},
    generate_unique_id_function=lambda route: route.name,
)


class Checked(BaseModel):
    id: str | None
    status: Literal["accepted", "rejected", "invalid"]
    order: dict[str, Any] | None = Field(description="Normalised. Null if it cannot be read.")
    values: dict[str, Any]
    findings: list[Finding]


class Submitted(BaseModel):
    id: str
    revision: int
    is_new: bool = Field(description="False if the latest revision had this content already.")
    status: str
    findings: list[Finding] = Field(description="Warnings from reading the order.")


async def _office(request: Request) -> Office:
    return request.app.state.office


TheOffice = Annotated[Office, Depends(_office)]


async def _entry(request: Request, office: TheOffice) -> Entry:
    """Read as an order file is, so that a key given twice or an ambiguous number is refused here too."""
    entries = await run_in_threadpool(read_content, await request.body(), _BODY, office.desk.workspace)
    if len(entries) > 1:
        raise InvalidInput(f"The request holds {len(entries)} orders. Send each in a request of its own.")
    return entries[0]


TheEntry = Annotated[Entry, Depends(_entry)]


@router.get("/products")
def list_products(office: TheOffice) -> list[OrderSchema]:
    """Each product's fields, with types, units, bounds and defaults."""
    return list(office.schemas().values())


@router.get("/products/{product}/template", **_GIVES_A_FILE)
def get_template(office: TheOffice, product: str) -> Response:
    """An empty XLSX order sheet."""
    if product not in (schemas := office.schemas()):
        raise NotFound(f'There is no product "{product}".{did_you_mean(product, schemas)}')
    return downloads.order_sheet(schemas[product])


@router.post("/check", openapi_extra=_TAKES_AN_ORDER)
def check(office: TheOffice, entry: TheEntry) -> Checked:
    """Read an order and run the rules. Nothing is stored or built, and a refusal is still a 200."""
    return Checked(**check_order(entry, office.desk.workspace))


@router.post(
    "/orders",
    status_code=201,
    openapi_extra=_TAKES_AN_ORDER,
    responses={200: {"model": Submitted, "description": "The latest revision had this content already."}},
)
def submit(
    office: TheOffice,
    entry: TheEntry,
    request: Request,
    response: Response,
    now: Annotated[bool, Query(description="Build now instead of waiting for the batch.")] = False,
    extras: Annotated[list[Extra] | None, Query(alias="with")] = None,
) -> Submitted:
    """Store an order and queue it. Safe to repeat: only changed content makes a new revision."""
    receipt = office.submit(replace(entry, place="the API"), now=now, extras=extras or (), by=account_of(request))
    response.status_code = 201 if receipt.is_new else 200
    response.headers["location"] = revision_address(receipt.id, receipt.revision)
    return Submitted(**vars(receipt), findings=list(entry.findings))


@router.get("/orders")
def list_orders(
    office: TheOffice,
    search: Annotated[str, Query(max_length=200)] = "",
    status: str | None = None,
    limit: Annotated[int, Query(ge=1, le=MAX_PAGE)] = 100,
    offset: Annotated[int, Query(ge=0, lt=2**31)] = 0,
) -> list[Standing]:
    """The last changed first."""
    return office.desk.history.orders(search, status, limit, offset)


@router.get("/orders/{id}")
def get_order(office: TheOffice, id: str) -> OrderState:
    """The latest revision: its status, findings and files."""
    return office.state(id)


@router.get("/orders/{id}/files/{name:path}", **_GIVES_A_FILE)
def get_file(office: TheOffice, id: str, name: str) -> Response:
    """A file of the latest revision, such as assembly.step."""
    return downloads.result_file(office.desk.history, id, name, None)


@router.get("/orders/{id}/diff")
def get_diff(office: TheOffice, id: str, old: int | None = None, new: int | None = None) -> Diff:
    """What changed in the inputs, the BOM and the mass; by default in the latest revision."""
    return office.desk.history.diff(id, old, new)


@router.get("/orders/{id}/revisions")
def list_revisions(office: TheOffice, id: str) -> list[OrderState]:
    """Oldest first."""
    return office.states(id)


@router.get("/orders/{id}/revisions/{revision}")
def get_revision(office: TheOffice, id: str, revision: int) -> OrderState:
    return office.state(id, revision)


@router.get("/orders/{id}/revisions/{revision}/files/{name:path}", **_GIVES_A_FILE)
def get_revision_file(office: TheOffice, id: str, revision: int, name: str) -> Response:
    return downloads.result_file(office.desk.history, id, name, revision)


@router.get("/orders/{id}/revisions/{revision}/archive", **_GIVES_A_FILE)
def get_archive(office: TheOffice, id: str, revision: int, folder: str = "") -> Response:
    """All the files as a ZIP, or those of one folder such as shop."""
    return downloads.result_archive(office.desk.history, id, revision, folder)
