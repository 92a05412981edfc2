"""`synth rules test`: runs the examples and drawn orders, through the rules alone or through every check."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

from synth.authoring.examples import mismatches, read_examples
from synth.authoring.sampling import Sampler, shrunk
from synth.findings import Code, Finding
from synth.intake import Order, Value
from synth.knowledge import RuleBase, load_rules
from synth.knowledge.expressions import cited
from synth.workspace import Workspace

MAX_SHRUNK = 3  # kinds of failure; each costs many builds


@dataclass(frozen=True)
class Failure:
    name: str
    problems: list[str]
    order: dict[str, Value] | None = None
    simplest: dict[str, Value] | None = None  # a simpler order that fails in the same way


@dataclass
class Results:
    product: str
    examples: int = 0
    unfired: list[str] = field(default_factory=list)
    counts: Counter[str] = field(default_factory=Counter)  # of drawn orders: drawn, refused, accepted, approved
    failures: list[Failure] = field(default_factory=list)


@dataclass(frozen=True)
class Trial:
    workspace: Workspace
    product: str
    build: bool = False
    progress: Callable[[str], None] = lambda line: None

    @cached_property
    def rule_base(self) -> RuleBase:
        """Read once, so that the author can go on editing during a long sample."""
        return load_rules(self.workspace, self.product)

    def run(self, sample: int = 0, seed: int = 0, shrink: bool = True) -> Results:
        results = Results(self.product)
        self._run_examples(results, build=self.build and not sample)
        if sample:
            self._run_sample(results, Sampler(self.rule_base, seed), sample, shrink)
        return results

    def _run_examples(self, results: Results, build: bool) -> None:
        rule_base, fired = self.rule_base, set()
        for example in read_examples(self.workspace, rule_base):
            trace = rule_base.trace(example.order)
            problems = list(mismatches(example, trace, rule_base))
            if build and trace.outcome.schematic:
                self.progress(f"{self.product}: building {example.name}")
                problems += map(_spelled, self._errors(example.order))
            results.examples += 1
            results.failures += [Failure(f"{example.place}: {example.name}", problems)] if problems else []
            fired |= trace.fired
        results.unfired = [cited(rule.origin) for rule in rule_base.product.rules if rule.name not in fired]

    def _run_sample(self, results: Results, sampler: Sampler, count: int, shrink: bool) -> None:
        kinds: set[str] = set()
        approved = 0
        for number, order in enumerate(sampler.orders(count), 1):
            errors, simplest = self._errors(order), None
            approved += not errors
            if self.build:
                self.progress(f"{self.product} {number}/{count}: {_spelled(errors[0]) if errors else 'approved'}")
            if errors and shrink and len(kinds) < MAX_SHRUNK and _kind(errors[0]) not in kinds:
                kinds.add(_kind(errors[0]))
                simplest = self._shrunk(order, errors[0]).as_dict()
            if errors:
                results.failures.append(Failure(order.id, list(map(_spelled, errors)), order.as_dict(), simplest))
        results.counts.update(drawn=sampler.drawn, refused=sampler.refused, accepted=count)
        results.counts.update({"approved" if self.build else "sound": approved})

    def _shrunk(self, order: Order, error: Finding) -> Order:
        self.progress(f"{self.product}: looking for a simpler order than {order.id}")
        return shrunk(order, self.rule_base, lambda other: _kind(error) in map(_kind, self._errors(other)))

    def _errors(self, order: Order) -> list[Finding]:
        outcome = self.rule_base.run(order)
        findings = list(outcome.findings)
        if self.build and outcome.schematic:
            from synth import pipeline  # brings the kernel

            findings += pipeline.check(outcome.schematic, self.workspace).findings
        return [finding for finding in findings if finding.is_error]


def _spelled(finding: Finding) -> str:
    return f"{finding.code}: {finding.message}"


def _kind(finding: Finding) -> str:
    """The same for one fault in orders of different sizes: its code and components, or the line of its rule."""
    if finding.code is Code.INVALID_INPUT and not finding.components:
        return finding.message.partition(": ")[0]
    return f"{finding.code} {sorted({re.sub('[0-9]+', '', name) for name in finding.components[:2]})}"
