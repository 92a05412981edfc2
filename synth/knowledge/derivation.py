"""The first phase: values, each settled once all that it reads is settled, and the requirements on them."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import Any

from synth.findings import InvalidInput
from synth.intake import Value
from synth.knowledge.evaluation import Absent, Scope
from synth.knowledge.expressions import cited, fault
from synth.knowledge.network import MAX_CONDITIONS, Condition, Network
from synth.knowledge.operations import Failure, Meter, described, equal, stored
from synth.knowledge.product import Definition, Product, Requirement

_START = "(start)"


class Derivation(dict[str, Any]):
    """The values of one order. A value whose rule fails keeps its fault until something reads it."""

    def __init__(self, product: Product, fields: Mapping[str, Value], meter: Meter) -> None:
        self.product, self.fields, self.meter = product, fields, meter
        self.scope = Scope(self, self)
        self.decided_by: dict[str, list[Definition]] = {}
        self.faults: dict[str | Requirement, InvalidInput] = {}
        self.verdicts: dict[Requirement, bool] = {}  # of those that apply
        self.called: set[str] = set()

    def __missing__(self, name: str) -> Any:
        if table := self.product.tables.get(name):
            return table.records
        if name in self.faults:
            raise self.faults[name].with_traceback(None)
        raise Absent(f'"{name}" has no value for this order; give it a default, or test known({name}) first')

    def is_given(self, field: str) -> bool:
        return field in self.fields

    def call(self, name: str, arguments: list[Any], keywords: dict[str, Any]) -> Any:
        if table := self.product.tables.get(name):
            return table.look_up(self.meter, arguments, **keywords)
        formula = self.product.formulas[name]
        self.called.add(name)
        self.meter.spend(formula.body.size)
        return formula.body(self.scope.child(dict(zip(formula.parameters, arguments, strict=False)) | keywords))

    @property
    def unmet(self) -> list[Requirement]:
        return [requirement for requirement in self.product.requirements if self.verdicts.get(requirement) is False]

    @property
    def refusing(self) -> list[Requirement]:
        return [requirement for requirement in self.unmet if requirement.demand.refuses]

    def settle(self, subject: str | Requirement) -> None:
        try:
            if isinstance(subject, Requirement):
                if subject.rule.applies(scope := subject.rule.scope(self.scope)):
                    self.verdicts[subject] = bool(subject.demand.condition(scope))
            elif subject in self.fields:
                self[subject] = self.fields[subject]
            else:
                self._derive(subject)
        except InvalidInput as error:
            self.faults[subject] = error

    def _derive(self, name: str) -> None:
        keep = partial(stored, meter=self.meter)
        for is_default in (False, True):
            offers = [
                (definition, definition.expression.then(keep, scope))
                for definition in self.product.definitions[name]
                if definition.is_default == is_default
                and definition.rule.applies(scope := definition.rule.scope(self.scope))
            ]
            if offers:
                self._check_agreement(name, offers)
                self[name], self.decided_by[name] = offers[0][1], [definition for definition, _ in offers]
                return

    def _check_agreement(self, name: str, offers: list[tuple[Definition, Any]]) -> None:
        first, value = offers[0]
        for other, rival in offers[1:]:
            try:
                agrees = equal(value, rival, self.meter)
            except Failure as error:
                raise fault(first.expression.origin, str(error)) from error
            if not agrees:
                verb, cure = ("defaults", "a set") if first.is_default else ("sets", "a default")
                raise fault(
                    first.expression.origin,
                    f"it {verb} {name} to {described(value)}, but {cited(other.expression.origin)} {verb} it to "
                    f'{described(rival)}. Make one of them {cure}, or keep them apart with "if"',
                )


class Deriver:
    """Forward chaining over values: each waits in the network for the facts that say its inputs are settled."""

    def __init__(self, product: Product) -> None:
        self.product = product
        self._steps: list[tuple[str | Requirement | None, str]] = []  # what to settle, and the fact to tell then
        self._productions: list[list[Condition]] = []
        for subject, inputs in product.inputs.items():
            waits_for = [name for name in inputs if name in product.definitions] or [_START]
            while len(waits_for) > MAX_CONDITIONS:
                gathered = self._step(None, waits_for[:MAX_CONDITIONS])
                waits_for = [*waits_for[MAX_CONDITIONS:], gathered]
            self._step(subject, waits_for)
        self._network = Network(self._productions)

    def _step(self, subject: str | Requirement | None, waits_for: list[str]) -> str:
        done = subject if isinstance(subject, str) else f"(step {len(self._steps)})"
        self._steps.append((subject, done))
        self._productions.append([Condition(name) for name in waits_for])
        return done

    def derive(self, fields: Mapping[str, Value]) -> Derivation:
        derivation, agenda = Derivation(self.product, fields, Meter()), [_START]
        with self._network.session() as session:
            while agenda:
                for index, _ in session.tell(agenda.pop(), None, {}):
                    subject, done = self._steps[index]
                    if subject is not None:
                        derivation.settle(subject)
                    agenda.append(done)
        return derivation
