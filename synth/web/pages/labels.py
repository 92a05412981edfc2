"""A product's fields and values in the clerk's words."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from synth.findings import InvalidInput
from synth.intake import OrderField, OrderSchema
from synth.knowledge import Shown, load_rules
from synth.web.pages.widgets import spoken, worded
from synth.workspace import Workspace


@dataclass(frozen=True)
class Labels:
    """A stored order may be older than its product's schema, so any name gets a label."""

    fields: Mapping[str, OrderField] = field(default_factory=dict)
    shown: Mapping[str, Shown] = field(default_factory=dict)

    @classmethod
    def of(cls, schema: OrderSchema | None, workspace: Workspace) -> Labels:
        try:
            return cls(schema.fields, load_rules(workspace, schema.product).shown) if schema else cls()
        except InvalidInput:  # running the rules reports what is wrong with them
            return cls(schema.fields if schema else {})

    def name(self, name: str) -> str:
        known = self.fields.get(name) or self.shown.get(name)
        return known.label if known else worded(name)

    def value(self, name: str, value: object) -> str:
        known = self.fields.get(name) or self.shown.get(name)
        if isinstance(known, OrderField) and known.choices and isinstance(value, str):
            return worded(value)
        return spoken(value, known.unit if known else None)

    def pairs(self, values: Mapping[str, object]) -> list[tuple[str, str]]:
        return [(self.name(name), self.value(name, value)) for name, value in values.items()]

    def derived(self, values: Mapping[str, object]) -> list[tuple[str, str]]:
        """The values that the rules mark for showing, less those that have a field of their own."""
        return self.pairs({name: values[name] for name in self.shown if name in values and name not in self.fields})
