"""Checking one record against its product's schema."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from synth.findings import Code, Finding, did_you_mean, listed
from synth.intake.cells import Cell
from synth.intake.headings import Heading, nearest_heading, read_heading
from synth.intake.order import Entry, Order, order_id
from synth.intake.records import Record
from synth.intake.schema import OrderSchema, Value, schema_named
from synth.intake.spelling import key, quoted
from synth.intake.values import BadValue, is_left_out, is_not_applicable, read_text, read_value

ANY_PRODUCT = OrderSchema(product="", title="", fields={})
"""Knows the headings of id and product alone."""


def read_entry(record: Record, schemas: Mapping[str, OrderSchema], broken: Mapping[str, tuple[Finding, ...]]) -> Entry:
    """`broken` says, for each product whose schema cannot be read, why not."""
    if not record.pairs:
        return Entry(None, record.place, None, record.findings)
    check = _Check(record, schemas, list(record.findings))
    schema = check.product(broken)
    check.sort_cells(schema or ANY_PRODUCT)
    identifier = check.identifier()
    fields, extras = (check.fields(schema), check.extras(schema)) if schema else ({}, {})
    findings = tuple(check.findings)
    if identifier is None or schema is None or any(finding.is_error for finding in findings):
        return Entry(identifier, record.place, None, findings)
    return Entry(identifier, record.place, Order(identifier, schema.product, fields, extras), findings)


@dataclass
class _Check:
    """Collects every fault of an order, and names each once."""

    record: Record
    schemas: Mapping[str, OrderSchema]
    findings: list[Finding]
    given: dict[str, tuple[Heading, Cell]] = field(default_factory=dict)
    doubled: set[str] = field(default_factory=set)

    def refuse(self, place: str, message: str, name: str | None, suggestion: Value | None = None) -> None:
        self.findings.append(Finding(Code.INVALID_INPUT, f"{place}: {message}", field=name, suggestion=suggestion))

    def is_refused(self, name: str) -> bool:
        return any(finding.field == name for finding in self.findings)

    def product(self, broken: Mapping[str, tuple[Finding, ...]]) -> OrderSchema | None:
        # "Product type" may be a field of the product, so a plain "Product" goes first.
        pairs = sorted(self.record.pairs, key=lambda pair: key(pair[0].text) != "product")
        cells = (cell for heading, cell in pairs if read_heading(heading.text, ANY_PRODUCT) == Heading("product"))
        cell = next((cell for cell in cells if not cell.is_empty), Cell(self.record.product or ""))
        if cell.text and not cell.problem and (schema := schema_named(cell.text, self.schemas)):
            return schema
        hint = (
            did_you_mean(cell.text[:100], [*self.schemas, *broken])
            or " The workspace has no rules/<product>/order.yaml."
        )
        if faults := next((faults for name, faults in broken.items() if key(name) == key(cell.text)), None):
            self.findings.extend(faults)
        elif cell.problem:
            self.refuse(cell.place, f"product cannot be read: {cell.problem}.", "product")
        elif cell.text:
            self.refuse(cell.place, f"{quoted(cell.text)} is not a known product.{hint}", "product")
        elif not any(cell.text and nearest_heading(h.text, ANY_PRODUCT) == "product" for h, cell in self.record.pairs):
            self.refuse(self.record.place, f"product is missing.{hint}", "product")
        return None

    def sort_cells(self, schema: OrderSchema) -> None:
        for written, cell in self.record.pairs:
            heading = read_heading(written.text, schema)
            if heading is None:
                self._refuse_unknown(written, cell, schema)
            elif heading.name in self.given:
                self.doubled.add(heading.name)
                first = self.given[heading.name][1]
                where = f"cell {first.address}" if first.address else first.place
                self.refuse(cell.place, f"{heading.name} is given twice, here and at {where}. Keep one.", heading.name)
            else:
                self.given[heading.name] = heading, cell

    def _refuse_unknown(self, heading: Cell, cell: Cell, schema: OrderSchema) -> None:
        nearest, name = nearest_heading(heading.text, schema), quoted(heading.text)
        owners = [other.product for other in self.schemas.values() if read_heading(heading.text, other)]
        if schema is ANY_PRODUCT and nearest != "product":
            return  # the product is refused already, and without it no other heading can be judged
        if heading.problem or (cell.problem and not heading.text):
            faulty = heading if heading.problem else cell
            self.refuse(faulty.place, f"{faulty.problem}.", None)
        elif not heading.text:
            self.refuse(cell.place, f"{quoted(cell.text)} is under no heading. Add one, or check the separators.", None)
        elif owners and schema is not ANY_PRODUCT:
            if not (cell.is_empty or is_not_applicable(cell)):
                message = f"{name} is a field of {listed(owners)}, not of {schema.product}. Leave it empty."
                self.refuse(cell.place, message, None)
        else:
            hint = f'Did you mean "{nearest}"?' if nearest else f"Its fields are {listed(schema.fields, most=12)}."
            self.refuse(
                heading.place,
                f"{name} is not a field of {schema.product or 'an order'}. {hint} "
                "If it is the desk's own, list it under extra_columns in configs/desk.yaml.",
                nearest,
            )

    def identifier(self) -> str | None:
        cell = self._cell("id")
        if cell.is_empty:
            if not self.is_refused("id"):
                self.refuse(self.record.place, "id is missing. Give the order an id such as A-1001.", "id")
            return None
        if "id" in self.doubled:
            return None
        try:
            if isinstance(cell.stored, bool):
                raise BadValue(f"cannot be the truth value {cell.text}. Give text or a number.")
            return order_id(read_text(cell))
        except ValueError as error:
            self.refuse(cell.place, f"id {str(error).removeprefix('the name ').rstrip('.')}.", "id")
            return None

    def fields(self, schema: OrderSchema) -> dict[str, Value]:
        values: dict[str, Value] = {}
        for name, declared in schema.fields.items():
            cell = self._cell(name)
            if not is_left_out(cell, declared):
                try:
                    reading = read_value(cell, declared, self.given[name][0].unit)
                except BadValue as error:
                    self.refuse(cell.place, f"{name} {error}", name, error.suggestion)
                    continue
                values[name] = reading.value
                if reading.warning:
                    message = f"{cell.place}: {name} {reading.warning}"
                    self.findings.append(Finding(Code.INVALID_INPUT, message, severity="warning", field=name))
            elif declared.default is not None:
                values[name] = declared.default
            elif declared.required and not self.is_refused(name):
                self.refuse(self.record.place, f"{name} is missing. Give {declared.expected}.", name)
        return values

    def extras(self, schema: OrderSchema) -> dict[str, str]:
        extras = {}
        for name in schema.extra_columns:
            if name not in (*schema.fields, "id", "product") and not (cell := self._cell(name)).is_empty:
                try:
                    extras[name] = read_text(cell)
                except BadValue as error:
                    self.refuse(cell.place, f"{name} {error}", name)
        return extras

    def _cell(self, name: str) -> Cell:
        return self.given[name][1] if name in self.given else Cell("")
