"""The two views of a part as plain text."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Any

from synth.parts.part import Part
from synth.shop.view import View

MOST_OF_A_KIND = 12


def design_lines(part: Part, before: Part) -> list[str]:
    """With the earlier value of each attribute that differs in `before`."""
    rows = [(name, _change(value, before.attributes[name])) for name, value in part.attributes.items()]
    kinds = Counter(form.kind for form in part.forms)
    forms = ", ".join(kind if count == 1 else f"{count} × {kind}" for kind, count in kinds.items())
    return [f"Design view of {part.family}: {forms}", *_table(rows)]


def manufacturing_lines(view: View, before: View) -> list[str]:
    earlier, seen, rows = before.dimensions, Counter[str](), []
    for name, kind, dimensions in view.features:
        seen[kind] += 1
        sizes = [f"{key} {_change(value, earlier.get(f'{name}.{key}', value))}" for key, value in dimensions.items()]
        has_changed = any(earlier.get(f"{name}.{key}") != value for key, value in dimensions.items())
        if seen[kind] <= MOST_OF_A_KIND or has_changed:
            rows.append((name, ", ".join(sizes if name.startswith(kind) else [kind.removeprefix("bend "), *sizes])))
    proof = "proved by rebuilding the solid" if view.is_proved else "not proved"
    hidden = len(view.features) - len(rows)
    return [f"Manufacturing view: {view.process}, {proof}", *_table(rows), *[f"  and {hidden} more"] * bool(hidden)]


def _change(value: Any, before: Any) -> str:
    now, then = (f"{round(v, 3):.10g}" if isinstance(v, float) else str(v) for v in (value, before))
    return now if now == then else f"{now} (was {then})"


def _table(rows: Sequence[tuple[str, str]]) -> list[str]:
    width = max((len(name) for name, _ in rows), default=0)
    return [f"  {name:<{width}}  {text}" for name, text in rows]
