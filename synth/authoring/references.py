"""Checks what rules say about parts against the catalogue: names, attributes, ports and features."""

from __future__ import annotations

import ast
from collections.abc import Iterator
from dataclasses import replace

from synth.findings import Finding, SynthError, did_you_mean
from synth.knowledge.chaining import Link, Memory
from synth.knowledge.expressions import Expression, fault
from synth.knowledge.inference import TypeCheck
from synth.knowledge.product import Product
from synth.knowledge.rules import Addition, Rule
from synth.parts import THREADS, AssemblyFeature, Catalogue, Family, Part
from synth.schematic import Origin


class References:
    """First `in_memory` for some orders, where the parts are exactly known; then `in_rules` for what those miss."""

    def __init__(self, product: Product, types: TypeCheck, catalogue: Catalogue) -> None:
        self.product, self.types, self.catalogue = product, types, catalogue
        self._ports: set[str] = set()
        self._unsearched: set[str] = set()  # families that the rules may use, whose ports are not yet listed

    def in_memory(self, memory: Memory) -> Iterator[Finding]:
        features: dict[str, dict[str, AssemblyFeature]] = {}  # of each component, by path from it
        unsound: set[str] = set()
        for fact in (fact for fact in memory.facts if fact.fields["part"]):
            steps, part = str(fact.path).split("/"), None
            try:
                part = self.catalogue.part(
                    fact.fields["part"], {k: v for k, v in fact.attributes.items() if v is not None}
                )
            except SynthError as error:
                unsound.update("/".join(steps[:depth]) for depth in range(1, len(steps) + 1))
                yield from _blamed(fact.origin, error)
            if part:
                self._offer(part, steps, features)
        for link in (link for link in memory.connections if not link.keys.get("cut")):
            for end, hint in zip(link.ends, link.keys.get("features", (None, None)), strict=True):
                if end not in unsound and (problem := _end_problem(link, end, hint, features.get(end, {}))):
                    yield from fault(link.origin, problem).findings

    def _offer(self, part: Part, steps: list[str], features: dict[str, dict[str, AssemblyFeature]]) -> None:
        self._ports.update(feature.port for feature in part.features.values())
        for depth in range(1, len(steps) + 1):
            prefix = "".join(f"{step}/" for step in steps[depth:])
            offered = {prefix + name: feature for name, feature in part.features.items()}
            features.setdefault("/".join(steps[:depth]), {}).update(offered)

    def in_rules(self) -> Iterator[Finding]:
        for rule in self.product.rules:
            for addition in (addition for addition in rule.additions if "part" in addition.keys):
                yield from self._check_addition(rule, addition)
        for rule in self.product.rules:
            for keys in (connection.keys for connection in rule.connections):
                for thread in self._words(keys.get("fasten"), rule) - THREADS.keys():
                    yield from fault(
                        keys["fasten"].origin, f'"{thread}" is no thread.{did_you_mean(thread, THREADS)}'
                    ).findings
                for port in (port for port in self._words(keys.get("port"), rule) if not self._is_offered(port)):
                    problem = f'no part of this product offers the port "{port}".{did_you_mean(port, self._ports)}'
                    yield from fault(keys["port"].origin, problem).findings

    def _words(self, expression: Expression | None, rule: Rule) -> set[str]:
        """All that a text key can be, or nothing if that cannot be told."""
        return set(filter(None, self.types.of(expression, rule).words or ())) if expression else set()

    def _check_addition(self, rule: Rule, addition: Addition) -> Iterator[Finding]:
        names = sorted(self._words(addition.keys["part"], rule))
        self._unsearched.update(names or self.catalogue.names)
        for name in names:
            try:
                family = self.catalogue.family(name)
                problems = list(self._attribute_problems(rule, addition, family, is_certain=len(names) == 1))
            except SynthError as error:
                yield from _blamed(addition.origin, error)
            else:
                yield from (finding for origin, problem in problems for finding in fault(origin, problem).findings)

    def _attribute_problems(
        self, rule: Rule, addition: Addition, family: Family, is_certain: bool
    ) -> Iterator[tuple[Origin, str]]:
        known = family.attributes
        for name, expression in addition.attributes.items() if is_certain else ():  # else none may leave it out
            if name not in known:
                hint = f'{did_you_mean(name, known)} A field that only rules read goes under "tags".'
                yield expression.origin, f'part {family.name} has no attribute "{name}".{hint}'
            elif known[name].annotation in (int, float) and (found := self.types.of(expression, rule)).family not in (
                None,
                "number",
            ):
                yield expression.origin, f"{name} of {family.name} must be a number, but {expression} is {found}"
        record = addition.keys.get("attributes")
        if record is None or isinstance(record.tree, ast.Dict):
            given = {
                *addition.attributes,
                *(getattr(key, "value", "") for key in getattr(record and record.tree, "keys", ())),
            }
            for name in (name for name, field in known.items() if field.is_required() and name not in given):
                yield addition.origin, f'part {family.name} needs the attribute "{name}"'

    def _is_offered(self, port: str) -> bool:
        """Makes the examples of one family after another, which is slow, until the port turns up."""
        while port not in self._ports and self._unsearched:
            try:
                self._ports |= self.catalogue.family(min(self._unsearched)).ports()
            except SynthError:
                return True  # that part is reported itself, and may be the one with the port
            self._unsearched.remove(min(self._unsearched))
        return port in self._ports


def _blamed(origin: Origin, error: SynthError) -> Iterator[Finding]:
    return (replace(finding, message=str(fault(origin, finding.message))) for finding in error.findings)


def _end_problem(link: Link, end: str, hint: str | None, features: dict[str, AssemblyFeature]) -> str | None:
    if hint:
        named = {
            path: feature
            for path, feature in features.items()
            if path == hint or path.endswith(f"/{hint}") or (hint.endswith("*") and path.startswith(hint[:-1]))
        }
        if not named:
            return f'"{end}" has no feature "{hint}".{did_you_mean(hint, features)}'
        features = named
    ports = {feature.port for feature in features.values()}
    if (port := link.keys.get("port")) and port not in ports:
        return f'"{end}" has no port "{port}"{f" at {hint}" if hint else ""}.{did_you_mean(port, ports)}'
    parent = end.rpartition("/")[0]
    is_lifted = parent and not all(f"{other}/".startswith(f"{parent}/") for other in link.ends)
    if is_lifted and not any(feature.external for feature in features.values()):
        return f'"{end}" is joined from outside its sub-assembly, so {hint or "one of its features"} must be external'
    return None
