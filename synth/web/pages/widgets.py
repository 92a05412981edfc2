"""Small pieces that the pages share. Text goes in as text or as a property's value, never as markup or a template."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import datetime
from typing import Any, Literal, NamedTuple
from urllib.parse import quote, urlencode

from nicegui import ui
from nicegui.elements.mixins.text_element import TextElement

from synth.findings import Finding
from synth.report import Extra

FIELD = "dense outlined hide-bottom-space"
MENU = f"{FIELD} options-dense transition-duration=0"
EXTRAS = {Extra.SHOP: "Shop files", Extra.PLAN: "Assembly plan"}

_CELLS = {
    "link": """<a v-if="props.row.href" :href="props.row.href">{{ props.value }}</a>
        <span v-else>{{ props.value }}</span>""",
    "status": """<span :class="['chip', props.value]">{{ props.value }}</span>
        <span class="soft"> {{ props.row.note }}</span>""",
    "lines": """<div v-for="line in props.value" class="line">{{ line }}</div>""",
}


class Column(NamedTuple):
    name: str
    label: str
    kind: Literal["text", "number", "link", "status", "lines"] = "text"


def box(classes: str = "", tag: str = "div") -> ui.element:
    return ui.element(tag).classes(classes)


def text(content: str, classes: str = "", tag: str = "div") -> TextElement:
    return TextElement(tag=tag, text=content).classes(classes)


def link(label: str, address: str, classes: str = "", key: str | None = None) -> TextElement:
    element = text(label, classes, "a")
    element.props["href"] = address
    return shortcut(element, key) if key else element


def button(label: str, action: Callable[[], Any], classes: str = "") -> TextElement:
    return text(label, f"button {classes}", "button").on("click", action, [])


def shortcut(element: TextElement, key: str) -> TextElement:
    """`keys.js` presses the element."""
    element.props.update({"aria-keyshortcuts": key, "title": f"Shortcut: {key.replace('Control', 'Ctrl')}"})
    return element


def chip(status: str) -> TextElement:
    return text(status, f"chip {status}", "span")


def table(columns: Sequence[Column], rows: list[dict[str, Any]], per_page: int = 0, sortable: bool = True) -> ui.table:
    """A row may have an `href` for its link and a `note` for its status."""
    described = [
        {
            "name": name,
            "label": label,
            "field": name,
            "align": "right" if kind == "number" else "left",
            "sortable": sortable and kind != "lines",
        }
        for name, label, kind in columns
    ]
    element = ui.table(columns=described, rows=numbered(rows), row_key="row", pagination=per_page or None)
    for column in columns:
        if template := _CELLS.get(column.kind):
            element.add_slot(f"body-cell-{column.name}", f'<q-td :props="props">{template}</q-td>')
    return element.props("flat dense wrap-cells hide-no-data").classes("card")


def numbered(rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    return [row | {"row": number} for number, row in enumerate(rows)]


def pairs(items: Iterable[tuple[str, str]]) -> None:
    with box("pairs", "dl"):
        for name, value in items:
            text(name, tag="dt")
            text(value, tag="dd")


def show_findings(findings: Iterable[Finding]) -> None:
    for finding in findings:
        text(finding.message, f"finding {finding.severity}")


def extras_chooser(ticked: Iterable[str] = (), *, for_good: bool = False) -> Callable[[], list[Extra]]:
    """What was once asked for stays with an order, so in a revision those `ticked` are ticked `for_good`."""
    with box("extras"):
        boxes = {extra: ui.checkbox(label, value=extra in ticked).props("dense") for extra, label in EXTRAS.items()}
    for checkbox in boxes.values():
        checkbox.enabled = not (for_good and checkbox.value)
    return lambda: [extra for extra, checkbox in boxes.items() if checkbox.value]


def order_address(order_id: str, revision: int | None = None, action: str = "") -> str:
    return address(f"/orders/{quote(order_id, safe='')}{action}", {"revision": revision})


def address(path: str, query: Mapping[str, object]) -> str:
    return f"{path}?{given}" if (given := urlencode({name: value for name, value in query.items() if value})) else path


def worded(name: str) -> str:
    return name[:1].upper() + name[1:].replace("_", " ")


def spoken(value: object, unit: str | None = None) -> str:
    if value is None:
        return "(not given)"
    if isinstance(value, bool):
        return "Yes" if value else "No"
    return f"{f'{value:.7g}' if isinstance(value, float) else value} {unit or ''}".rstrip()


def local_time(moment: datetime) -> str:
    return f"{moment.astimezone():%Y-%m-%d %H:%M}"
