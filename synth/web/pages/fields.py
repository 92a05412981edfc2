"""One line of the order form: a label, a control, and beside it the help or the refusal."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from nicegui import ui

from synth.findings import Finding
from synth.intake import OrderField, Value
from synth.intake.cells import MAX_TEXT
from synth.web.pages.labels import Labels
from synth.web.pages.widgets import FIELD, MENU, box, button, shortcut, text, worded

_YES_NO = {"yes": "Yes", "no": "No"}


class FieldRow:
    """Numbers are typed as text, so that "1.1 m" is read as it is in an order file."""

    def __init__(self, field: OrderField, value: Value | None, changed: Callable[[], Any]) -> None:
        self.field, self._labels = field, Labels({field.name: field})
        self._said: Sequence[Finding] | None = None
        with box("field") as self._row:
            self._row.props["data-field"] = field.name
            label = text(field.label, "caption required" if field.required else "caption", "label")
            self.control = self._control(field.default if value is None else value).on_value_change(changed)
            self._beside = box("beside").props("aria-live=polite")
        name = f"field-{self._row.id}"
        label.props["for"] = self.control.props["for"] = name
        self.control.props.update({"aria-label": field.label, "aria-describedby": self._beside.html_id})
        self.say(())

    @property
    def typed(self) -> str:
        return str(self.control.value or "").strip()

    def focus(self) -> None:
        self.control.run_method("focus")

    def supply(self, value: object) -> None:
        """Show in grey what an empty field stands for."""
        hint = "" if value is None or self.typed else self._labels.value(self.field.name, value)
        if isinstance(self.control, ui.input):
            self.control.props["placeholder"] = hint.removesuffix(f" {self.field.unit}")
        elif hint:
            self.control.classes("supplied").props["display-value"] = hint
        else:
            self.control.classes(remove="supplied").props(remove="display-value")

    def say(self, findings: Sequence[Finding]) -> None:
        if findings == self._said:
            return
        self._said = findings
        is_refused = any(finding.is_error for finding in findings)
        self._row.classes(replace="field refused" if is_refused else "field")
        self.control.props["aria-invalid"] = is_refused
        with self._beside.clear():
            if not findings:
                text(self._help(), "soft")
            for finding in findings:
                self._remark(finding)

    def _remark(self, finding: Finding) -> None:
        with box(f"finding {finding.severity}"):
            text(self._relabelled(finding.message))
            if (fix := finding.suggestion) is not None:
                label = f"Use {self._labels.value(self.field.name, fix)}"
                shortcut(button(label, partial(self._take, fix), "small"), "Alt+Enter")

    def _relabelled(self, message: str) -> str:
        """The reader's messages start with the field's name."""
        name, _, rest = message.partition(" ")
        return f"{self.field.label} {rest}" if name == self.field.name else message

    def _take(self, value: Value) -> None:
        self.control.set_value(_as_typed(value))
        self.focus()

    def _control(self, value: Value | None) -> ui.select | ui.input:
        field, typed = self.field, None if value is None else _as_typed(value)
        if field.type in ("choice", "boolean"):
            options = {choice: worded(choice) for choice in field.choices} or dict(_YES_NO)
            if typed is not None:  # a copied order may hold a choice since withdrawn, which must be refused, not lost
                options.setdefault(typed, typed)
            if field.default is None and not field.required:
                options = {"": "Leave it to the rules", **options}
            return ui.select(options, value=typed).props(MENU)
        control = ui.input(value=typed or "").props(f"{FIELD} autocomplete=off spellcheck=false maxlength={MAX_TEXT}")
        control.props["suffix"] = field.unit
        return control

    def _help(self) -> str:
        field = self.field
        if field.help or not field.is_numeric or field.max is None:
            return field.help
        return f"From {field.bounds[0]:g} to {self._labels.value(field.name, field.max)}."


def _as_typed(value: Value) -> str:
    """A fourth decimal keeps 1.125 from being read as 1125."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float) and len(str(value).partition(".")[2]) == 3:
        return f"{value}0"
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)
