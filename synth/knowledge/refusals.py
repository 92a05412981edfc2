"""Unmet requirements as findings that tell a clerk what to change."""

from __future__ import annotations

import ast
from collections.abc import Collection

from synth.findings import Code, Finding, InvalidInput
from synth.knowledge.derivation import Derivation
from synth.knowledge.nearest import Dependencies, Search, Subject, Suggestion
from synth.knowledge.operations import Meter, as_text
from synth.knowledge.product import Requirement

MAX_FIELDS = 4  # tried for a rule that names none
MAX_ADVISED = 20  # refusals of one order that get a suggestion


class Advisor:
    """For one order."""

    def __init__(self, values: Derivation, dependencies: Dependencies) -> None:
        self._values, self._dependencies = values, dependencies
        self._unmet = values.unmet
        self._refusing = values.refusing
        self._searches: dict[str, Search] = {}
        self._meter = Meter()

    def findings(self) -> list[Finding]:
        ranked = sorted(self._unmet, key=lambda requirement: not requirement.demand.refuses)
        return [self._finding(requirement, advise=rank < MAX_ADVISED) for rank, requirement in enumerate(ranked)]

    def suggestions(self, requirement: Requirement) -> tuple[list[Suggestion], bool]:
        """The changes that meet a requirement, and whether they make the whole order pass."""
        fields = self.fields(requirement)
        everything = [requirement, *(other for other in self._refusing if other is not requirement)]
        aims: list[tuple[list[Requirement], Collection[Subject] | None]] = [(everything, ())]
        if len(everything) > 1:
            aims.append(([requirement], {*self._refusing, *self._values.faults}))
        for meets, ignoring in aims:
            if found := [suggestion for name in fields if (suggestion := self._search(name).nearest(meets, ignoring))]:
                return found, ignoring == ()
        return self.changes(requirement), False

    def changes(self, requirement: Requirement) -> list[Suggestion]:
        """Those that meet one requirement, whatever else they break."""
        found = (self._search(name).nearest([requirement], None) for name in self.fields(requirement))
        return list(filter(None, found))

    def fields(self, requirement: Requirement) -> list[str]:
        if requirement.demand.change:
            return list(requirement.demand.change)
        fields = self._values.product.schema.fields
        names = [name for name in self._dependencies.upstream(requirement) if name in fields]
        return sorted(names, key=lambda name: name not in self._values.fields)[:MAX_FIELDS]

    def _search(self, name: str) -> Search:
        if name not in self._searches:
            field = self._values.product.schema.fields[name]
            self._searches[name] = Search(self._values, self._dependencies, field, self._meter)
        return self._searches[name]

    def _finding(self, requirement: Requirement, advise: bool) -> Finding:
        suggestions, passes = self.suggestions(requirement) if advise else ([], False)
        message, source = self._message(requirement), requirement.rule.source
        if source and source not in message:
            message = f"{message.removesuffix('.')} ({source})"
        message += "" if message.endswith((".", "!", "?")) else "."
        return Finding(
            Code.RULE_VIOLATION,
            f"{message} {_advice(suggestions, passes and requirement.demand.refuses)}" if suggestions else message,
            severity="error" if requirement.demand.refuses else "warning",
            field=suggestions[0].field.name if suggestions else next(iter(self.fields(requirement)), None),
            suggestion=suggestions[0].value if suggestions else None,
        )

    def _message(self, requirement: Requirement) -> str:
        """A figure that cannot be computed for a refused order must not cost the clerk the rest of the message."""
        message, scope, text = requirement.demand.message, requirement.rule.scope(self._values.scope), ""
        for piece in message.tree.values if isinstance(message.tree, ast.JoinedStr) else [message.tree]:
            try:
                text += message.part(piece)(scope)
            except InvalidInput:
                text += "?"
        return text


def _advice(suggestions: list[Suggestion], passes: bool) -> str:
    first, *others = map(_phrase, suggestions)
    alternatives = "".join(f", or {_lowered(other)}" for other in others) + ("," if others else "")
    return f"{first}{alternatives} would {'pass' if passes else 'meet this rule'}."


def _phrase(suggestion: Suggestion) -> str:
    field, value = suggestion.field, suggestion.value
    if not field.is_numeric:
        return f'{field.label} "{("no", "yes")[value] if isinstance(value, bool) else value}"'
    onwards = {-1: "or less", 0: None, 1: "or more"}[suggestion.onwards]
    return " ".join(filter(None, (field.label, as_text(value, Meter()), field.unit, onwards)))


def _lowered(phrase: str) -> str:
    """An abbreviation keeps its capitals."""
    return phrase if phrase[1:2].isupper() else phrase[0].lower() + phrase[1:]
