"""An order once it is read."""

from __future__ import annotations

from dataclasses import dataclass, field

from synth.findings import Finding
from synth.intake.schema import Value
from synth.schematic import folder_name

SUMMARY_FILES = ("summary.json", "summary.html")
"""What a batch writes beside the result folders."""


def order_id(text: str) -> str:
    """The text, if it can name a result folder; otherwise a ValueError that says why not."""
    if text.casefold() in SUMMARY_FILES:
        raise ValueError(f'"{text}" is the name of the batch\'s summary. Choose another')
    return folder_name(text)


@dataclass(frozen=True)
class Order:
    """Within its product's schema, in the schema's units and with its defaults."""

    id: str
    product: str
    fields: dict[str, Value]
    extras: dict[str, str] = field(default_factory=dict)  # the desk's own columns

    def as_dict(self) -> dict[str, Value]:
        """The flat, normalised order. `read_mapping` reads it back unchanged."""
        return {"id": self.id, "product": self.product, **self.fields, **self.extras}


@dataclass(frozen=True)
class Entry:
    """One order as it was found: `order` is None exactly when a finding is an error."""

    id: str | None  # always safe as a folder's name
    place: str
    order: Order | None
    findings: tuple[Finding, ...] = ()
