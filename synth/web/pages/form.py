"""The order form, generated from a product's schema. The rules run as the clerk types."""

from __future__ import annotations

import asyncio
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from nicegui import ui

from synth.desk import NotFound
from synth.findings import Code, Finding, InvalidInput, did_you_mean
from synth.intake import OrderField, OrderSchema
from synth.intake.schema import load_each_schema
from synth.web.guard import account_of
from synth.web.office import Office, OrderState
from synth.web.pages.draft import Draft, read_draft
from synth.web.pages.fields import FieldRow
from synth.web.pages.labels import Labels
from synth.web.pages.widgets import (
    address,
    box,
    button,
    extras_chooser,
    link,
    order_address,
    pairs,
    shortcut,
    show_findings,
    text,
    worded,
)

_ID = OrderField(name="id", type="text", label="Order id", required=True)


async def form_page(
    office: Office, product: str | None, source: str | None, revision: int | None, *, keep_id: bool
) -> None:
    """An empty form, or one filled in from the order `source`: to revise it, or to make another like it."""
    given: dict[str, Any] = {}
    state = None
    if source is not None:
        state = await asyncio.to_thread(office.state, source, revision)
        given = state.order | {"id": source if keep_id else None}
        product = given.get("product", source)
    schemas, schema = await asyncio.to_thread(_schemas, office, product)
    labels = await asyncio.to_thread(Labels.of, schema, office.desk.workspace)
    with box("heading"):
        text(f"Revise {source}" if keep_id else "New order", tag="h1")
        if source is None:
            with box("switch", "nav").props("aria-label=Product"):
                for other in schemas.values():
                    link(other.title, address("/new", {"product": other.product}), "here" if other is schema else "")
        else:
            text(schema.title if keep_id else f"{schema.title}, copied from {source}", "soft")
    if dropped := [name for name in given if name not in (*schema.headings.values(), *schema.fields)]:
        text(f"The product no longer has these fields, so they are left out: {', '.join(dropped)}.", "finding warning")
    await _Form(office, schema, labels, given, state).check()


def _schemas(office: Office, product: str | None) -> tuple[dict[str, OrderSchema], OrderSchema]:
    """All of them, and the one wanted: by default that of the last order."""
    schemas, broken = load_each_schema(office.desk.workspace)
    if product is None:
        recent = [standing.order.get("product") for standing in office.desk.history.orders(limit=1)]
        product = next((name for name in (*recent, *schemas, *broken) if name in schemas or name in broken), None)
    if product is None:
        raise InvalidInput("The workspace has no product. Add rules/<product>/order.yaml.")
    if product in broken:
        raise InvalidInput(*broken[product])
    if product not in schemas:
        raise NotFound(f'There is no product "{product}".{did_you_mean(product, schemas)}')
    return schemas, schemas[product]


class _Form:
    def __init__(
        self, office: Office, schema: OrderSchema, labels: Labels, given: Mapping[str, Any], source: OrderState | None
    ) -> None:
        self._office, self._schema, self._labels = office, schema, labels
        self._revised: str | None = given.get("id")
        self._checking = asyncio.Lock()
        self._checked: dict[str, str] | None = None
        self._insists = False  # that the required fields are filled in; not before the clerk tries to submit
        # The stored order and revision that the clerk knows this form would supersede.
        self._known = (source.id, source.latest_revision) if source and self._revised else None
        self._rows: dict[str, FieldRow] = {}
        with box("form"):
            with box("card sheet"):
                self._fields(given)
            with box("card verdict", "aside"):
                self._summary = box("summary").props("role=status")
                self._extras = extras_chooser(source.extras if source else (), for_good=bool(self._revised))
                shortcut(button("Build now", lambda: self._submit(now=True), "primary"), "Control+Enter")
                button("Queue for the batch", lambda: self._submit(now=False))
                text("Ctrl+Enter builds. Alt+Enter takes the first suggested value.", "soft hint")

    def _fields(self, given: Mapping[str, Any]) -> None:
        own = [name for name in self._schema.extra_columns if name not in self._schema.fields]
        desk_fields = [OrderField.model_construct(name=name, type="text", label=worded(name)) for name in own]
        sections = ([_ID], self._schema.fields.values(), desk_fields)
        for fields in filter(None, sections):
            with box(tag="section"):
                self._rows |= {field.name: FieldRow(field, given.get(field.name), self.check) for field in fields}
        first, *others = (row.control for row in self._rows.values())
        if self._revised:
            first.props("readonly")
        (others[0] if self._revised and others else first).props("autofocus")

    def _typed(self) -> dict[str, str]:
        return {"product": self._schema.product} | {name: row.typed for name, row in self._rows.items()}

    async def check(self) -> None:
        """Keys that come while the rules run are taken together in the next run."""
        async with self._checking:
            if (typed := self._typed()) != self._checked:
                draft = await asyncio.to_thread(read_draft, self._office, typed)
                if typed == self._typed():
                    self._show(draft)
                    self._checked = typed

    async def _submit(self, *, now: bool) -> None:
        async with self._checking:
            self._insists, self._checked = True, None
            draft = await asyncio.to_thread(read_draft, self._office, self._typed())
            self._show(draft)
            if draft.is_refused:
                refused = {finding.field for finding in draft.findings if finding.is_error}
                if row := next((row for name, row in self._rows.items() if name in refused), None):
                    row.focus()
            elif draft.stored and (draft.stored.id, draft.stored.revision) != self._known:
                self._known = draft.stored.id, draft.stored.revision
                cause = "Someone has revised this order meanwhile." if self._revised else "That id is taken."
                ui.notify(f"{cause} Submit again to supersede its revision {draft.stored.revision}.", type="warning")
            else:
                extras, by = self._extras(), account_of(ui.context.client.request)
                receipt = await asyncio.to_thread(self._office.submit, draft.entry, now=now, extras=extras, by=by)
                self._known = receipt.id, receipt.revision
                ui.navigate.to(order_address(receipt.id))

    def _show(self, draft: Draft) -> None:
        missing = [name for name, row in self._rows.items() if row.field.required and not row.typed]
        findings = [self._reworded(f, missing) for f in draft.findings if self._insists or f.field not in missing]
        if (stored := draft.stored) and stored.id != self._revised:
            message = f"{stored.id} exists already. Submitting a change makes its revision {stored.revision + 1}."
            findings.append(Finding(Code.INVALID_INPUT, message, severity="warning", field="id"))
        for name, row in self._rows.items():
            row.say(tuple(finding for finding in findings if finding.field == name))
            row.supply(draft.values.get(name, row.field.default))
        with self._summary.clear():
            self._headline([f for f in findings if f.is_error and f.field not in missing], missing)
            show_findings(finding for finding in findings if finding.field not in self._rows)
            pairs(self._labels.derived(draft.values))

    def _reworded(self, finding: Finding, missing: list[str]) -> Finding:
        return replace(finding, message="Fill this in.") if finding.field in missing else finding

    def _headline(self, refusals: list[Finding], missing: list[str]) -> None:
        def named(names: list[str | None]) -> str:
            return ", ".join(
                self._rows[name].field.label for name in dict.fromkeys(names) if name and name in self._rows
            )

        if refusals:
            text("Cannot be built yet", "headline rejected")
            if fields := named([finding.field for finding in refusals]):
                text(f"See: {fields}", "soft")
        elif set(missing) - {"id"}:
            text("Not complete", "headline")
        else:
            text("The rules accept it", "headline approved")
        if missing:
            text(f"Still needed: {named([*missing])}", "soft")
