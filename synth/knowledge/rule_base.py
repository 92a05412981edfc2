"""A product's rules, compiled and ready for orders."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

from synth.findings import Finding, InvalidInput, Status, verdict
from synth.intake import Entry, Order, OrderSchema
from synth.knowledge.chaining import Chainer, Memory
from synth.knowledge.derivation import Derivation, Deriver
from synth.knowledge.loading import read_product, rule_files, schema_of
from synth.knowledge.nearest import Dependencies
from synth.knowledge.product import Product
from synth.knowledge.refusals import Advisor
from synth.knowledge.rules import Shown
from synth.knowledge.structure import schematic_model
from synth.schematic import Origin, SchematicModel
from synth.workspace import Workspace


@dataclass(frozen=True)
class Outcome:
    values: dict[str, Any]  # the order's fields and all that the rules derive
    findings: tuple[Finding, ...]
    schematic: SchematicModel | None
    origins: dict[str, Origin] = field(default_factory=dict)  # of the values that the order does not give

    @property
    def status(self) -> str:
        """`accepted`, `rejected` or `invalid`. Only the geometric checks can approve."""
        return _status(self.findings)


@dataclass(frozen=True)
class Trace:
    """An outcome with all that led to it."""

    outcome: Outcome
    values: Derivation
    memory: Memory

    @cached_property
    def fired(self) -> set[str]:
        """The rules that gave a value, refused, warned, made something or had their function called."""
        values, memory = self.values, self.memory
        origins = [
            *(definition.rule.origin for definitions in values.decided_by.values() for definition in definitions),
            *(requirement.rule.origin for requirement in values.unmet),
            *(values.product.formulas[name].body.origin for name in values.called),
            *(rule.origin for rule in values.product.rules if rule.shows.keys() & values.keys()),
            *(fact.origin for fact in memory.facts),
            *(link.origin for link in (*memory.connections, *memory.dimensions)),
        ]
        return {origin.rule for origin in origins}


class RuleBase:
    """Safe to share between threads. Nothing of an order stays behind in it."""

    def __init__(self, product: Product) -> None:
        self.product = product
        self.deriver = Deriver(product)
        self.dependencies = Dependencies(product)

    @cached_property
    def chainer(self) -> Chainer:
        return Chainer(self.product)

    @cached_property
    def shown(self) -> dict[str, Shown]:
        """The values that the rules mark for the order form, with label and unit."""
        return {name: shown for rule in self.product.rules for name, shown in rule.shows.items()}

    def run(self, order: Order, schematic: bool = True) -> Outcome:
        """A refusal, or a fault of the rules, is a finding. Without `schematic`, no facts are added."""
        return self.trace(order, schematic).outcome

    def trace(self, order: Order, schematic: bool = True) -> Trace:
        values, memory, model = self.deriver.derive(order.fields), Memory(), None
        findings = Advisor(values, self.dependencies).findings()
        if verdict(findings) is Status.APPROVED:  # else the faults are taken to follow from what is refused
            findings += sorted({f for error in values.faults.values() for f in error.findings}, key=lambda f: f.message)
        if schematic and verdict(findings) is Status.APPROVED:
            try:
                self.chainer.chain(values, memory)
                model = schematic_model(order.id, memory, f"rules/{order.product}")
            except InvalidInput as error:
                findings += error.findings
        public = {name: values[name] for name in sorted(values) if not name.startswith("_")}
        origins = {name: values.decided_by[name][0].expression.origin for name in public if name in values.decided_by}
        return Trace(Outcome(public, tuple(findings), model, origins), values, memory)


def load_rules(workspace: Workspace, product: str) -> RuleBase:
    """Compiles again only when a file has changed. Broken rules raise `InvalidInput` with file and line."""
    schema = schema_of(workspace, product)
    return _compiled(_Sources(workspace.root, repr(schema), tuple(rule_files(workspace, product).items()), schema))


@dataclass(frozen=True)
class _Sources:
    root: Path
    schema_text: str
    files: tuple[tuple[str, bytes], ...]
    schema: OrderSchema = field(compare=False)


@lru_cache(maxsize=16)
def _compiled(sources: _Sources) -> RuleBase:
    return RuleBase(read_product(sources.root, sources.schema, dict(sources.files)))


def run_entry(entry: Entry, workspace: Workspace, schematic: bool = True) -> Outcome:
    """The outcome for an order as it was read, whatever is wrong with it or with the rules."""
    if entry.order is None:
        return Outcome({}, entry.findings, None)
    try:
        outcome = load_rules(workspace, entry.order.product).run(entry.order, schematic)
    except InvalidInput as error:
        outcome = Outcome({}, error.findings, None)
    return Outcome(outcome.values, entry.findings + outcome.findings, outcome.schematic, outcome.origins)


def check_order(entry: Entry, workspace: Workspace, schematic: bool = True) -> dict[str, Any]:
    """One item of `synth orders check --json`."""
    outcome = run_entry(entry, workspace, schematic)
    return {
        "id": entry.id,
        "status": outcome.status,
        "order": entry.order and entry.order.as_dict(),
        "values": outcome.values,
        "findings": [asdict(f) | {"code": f.code.value, "components": list(f.components)} for f in outcome.findings],
    }


def _status(findings: tuple[Finding, ...]) -> str:
    status = verdict(findings)
    return "accepted" if status is Status.APPROVED else status.value
