"""`synth rules check`: all that can be found wrong with a product's rules without the geometry kernel."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from synth.authoring.conflicts import conflict_findings
from synth.authoring.examples import read_examples
from synth.authoring.references import References
from synth.authoring.sampling import Sampler
from synth.authoring.table_checks import table_findings
from synth.findings import Code, Finding, InvalidInput
from synth.intake import Order
from synth.knowledge import RuleBase, load_rules
from synth.knowledge.inference import TypeCheck
from synth.parts import Catalogue
from synth.workspace import Workspace

_MODEST = 0.1  # of each size's range: the first drawn order is a small one, so that the usual check is quick


def check_product(workspace: Workspace, product: str, sample: int = 1) -> list[Finding]:
    """`sample` is the number of drawn orders whose parts are made."""
    try:
        rule_base = load_rules(workspace, product)
    except InvalidInput as error:
        return list(error.findings)
    types = TypeCheck(rule_base.product)
    references = References(rule_base.product, types, Catalogue(workspace))
    findings = [replace(finding, severity="warning") for doubt in types.doubts for finding in doubt.findings]
    findings += table_findings(rule_base.product)
    orders: list[Order] = []
    try:
        orders += Sampler(rule_base, seed=0, reach=_MODEST).orders(1)
        orders += Sampler(rule_base, seed=0).orders(sample - 1)
        examples = [example.order for example in read_examples(workspace, rule_base) if not example.refused]
        findings += conflict_findings(rule_base, [order.fields for order in (*orders, *examples)])
    except InvalidInput as error:
        findings += error.findings
    seen = list(_run(rule_base, orders[:sample], references))
    findings += references.in_rules()
    return sorted([*dict.fromkeys(findings), *_new(seen, findings)], key=_position)


def _run(rule_base: RuleBase, orders: list[Order], references: References) -> Iterator[Finding]:
    for order in orders:
        trace = rule_base.trace(order)
        yield from (finding for finding in trace.outcome.findings if finding.code is Code.INVALID_INPUT)
        yield from references.in_memory(trace.memory) if trace.outcome.schematic else ()


def _new(seen: Iterable[Finding], known: list[Finding]) -> Iterator[Finding]:
    """One finding for a line, however many components and orders show it."""
    places = {_position(finding) for finding in known if finding.is_error}
    for finding in seen:
        if _position(finding) not in places:
            places.add(_position(finding))
            yield finding


def _position(finding: Finding) -> tuple[str, int]:
    found = re.match(r"(.*?):(\d+)", finding.message)
    return (found[1], int(found[2])) if found else (finding.message, 0)
