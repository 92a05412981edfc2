"""The tabs of an order: model, bill of materials, files, inputs and revisions."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from nicegui import ui

from synth.desk import Diff, KeptRevision
from synth.findings import Finding
from synth.intake import OrderSchema
from synth.report import Extra, kilograms
from synth.web.office import Office, OrderState, revision_address
from synth.web.pages.explorer import Explorer
from synth.web.pages.labels import Labels
from synth.web.pages.revisions import show_revisions
from synth.web.pages.widgets import EXTRAS, FIELD, Column, address, box, button, link, pairs, table, text, worded

_MOST_FINDINGS = 100
_BOM = (
    Column("part_number", "Part number"),
    Column("description", "Description"),
    Column("material", "Material"),
    Column("quantity", "Quantity", "number"),
    Column("unit_mass_kg", "Each (kg)", "number"),
    Column("total_mass_kg", "Total (kg)", "number"),
)
_FILES = {
    "assembly.step": "The assembly, for CAD",
    "report.html": "The verdict, to print or mail",
    "bom.csv": "The bill of materials",
    "preview.png": "A picture",
    "diagnosis.png": "A picture of what went wrong",
    "assembly.glb": "The assembly, for 3D viewers",
    "diagnosis.glb": "The model with the offenders in red",
    "report.json": "The verdict, for programs",
    "sam.json": "The schematic model that the rules made",
    "iam.json": "Poses, connections and motions",
    "shop/arrangement.pdf": "The arrangement drawing, for approval",
    "shop/arrangement.dxf": "The same, for CAD",
    "shop/parts.pdf": "A sheet for each made part",
    "shop/bom.xlsx": "Bills of materials, cut list and cost",
    "shop/flat": "Flat patterns",
    "plan/instructions.html": "The steps with pictures, to print",
    "plan/plan.json": "The steps, for programs",
}


@dataclass(frozen=True)
class Result:
    """All that the tabs show, read at once and away from the thread that serves the pages."""

    state: OrderState
    schema: OrderSchema | None
    labels: Labels
    revisions: list[KeptRevision]
    diff: Diff

    @property
    def bom(self) -> list[dict[str, str]]:
        build = self.revisions[self.state.revision - 1].build
        return (build and build.bom) or []

    @property
    def can_rebuild(self) -> bool:
        return self.schema is not None and self.state.revision == self.state.latest_revision

    @property
    def particulars(self) -> list[str]:
        state, schema = self.state, self.schema
        references = [str(state.order[name]) for name in schema.extra_columns if name in state.order] if schema else []
        found = [*references[:1], *([schema.title] if schema else []), f"revision {state.revision}"]
        if state.counts and state.counts.instances:
            found.append(f"{state.counts.instances:,} parts")
        return found + ([] if state.mass is None else [kilograms(state.mass)])


def read_result(office: Office, state: OrderState) -> Result:
    history, schema = office.desk.history, office.schemas().get(state.order.get("product", ""))
    labels = Labels.of(schema, office.desk.workspace)
    return Result(state, schema, labels, history.revisions(state.id), history.diff(state.id, new=state.revision))


def show_result(result: Result, rebuild: Callable[[str], Any], wanted: object = None) -> ui.tabs:
    """Opens on the tab `wanted`, if this result has it."""
    files = result.state.files
    tabs: dict[str, Callable[[], object]] = {}
    if result.bom:
        tabs["Bill of materials"] = partial(_bom, result)
    if files:
        tabs["Files"] = partial(_files, result, rebuild)
    tabs["Order"] = partial(_inputs, result)
    tabs["Revisions"] = partial(show_revisions, result.revisions, result.diff, result.labels)
    has_model = "iam.json" in files and ("assembly.glb" in files or "diagnosis.glb" in files)
    remarks = box("remarks")
    first = str(wanted) if wanted in tabs else "Model" if has_model else "Order"
    with ui.tabs().props("dense no-caps align=left").classes("tabs") as bar:
        for number, name in enumerate(["Model"] * has_model + list(tabs), 1):
            ui.tab(name).props(f"aria-keyshortcuts={number} :ripple=false")
    bar.set_value(first)
    explorer = Explorer(files).bind_visibility_from(bar, "value", value="Model") if has_model else None
    for name, fill in tabs.items():
        with box("flow").bind_visibility_from(bar, "value", value=name):
            fill()

    def point_at(finding: Finding) -> None:
        bar.set_value("Model")
        if explorer:
            explorer.point_at(finding.components)

    with remarks:
        _findings(result.state.findings, point_at if explorer else None)
    return bar


def _findings(findings: list[Finding], point_at: Callable[[Finding], None] | None) -> None:
    if len(findings) > 2:  # the list scrolls
        text(f"{len(findings)} findings", tag="h2")
    for finding in sorted(findings, key=lambda finding: not finding.is_error)[:_MOST_FINDINGS]:
        with box(f"finding {finding.severity}"):
            text(finding.message)
            if point_at and finding.components:
                button("Show", partial(point_at, finding), "small")
    if len(findings) > _MOST_FINDINGS:
        text(f"{len(findings) - _MOST_FINDINGS} more are in report.json.", "soft")


def _bom(result: Result) -> None:
    numbers = [column.name for column in _BOM if column.kind == "number"]
    rows = [{**line, **{name: float(line[name] or 0) for name in numbers}} for line in result.bom]
    with box("heading"):
        search = ui.input(placeholder="Filter").props(f"{FIELD} type=search aria-label=Filter").classes("search")
        text(f"{len(rows)} distinct parts", "soft")
        link("Download CSV", result.state.files["bom.csv"], "button pushed").props("download")
    lines = table(_BOM, rows, per_page=200)
    for column in lines.columns[-2:]:
        column[":format"] = "mass => mass.toFixed(3)"
    search.bind_value_to(lines, "filter")


def _files(result: Result, rebuild: Callable[[str], Any]) -> None:
    state = result.state
    archive = f"{revision_address(state.id, state.revision)}/archive"
    with box("columns"):
        with box("card padded"):
            text("Result", tag="h2")
            _file_links({name: url for name, url in state.files.items() if name.partition("/")[0] not in EXTRAS})
            link("Download everything as ZIP", archive, "button").props("download")
        for extra, title in EXTRAS.items():
            with box("card padded"):
                text(title, tag="h2")
                if files := {name: url for name, url in state.files.items() if name.startswith(f"{extra}/")}:
                    _file_links(files)
                    link(f"Download {title.lower()} as ZIP", address(archive, {"folder": extra}), "button").props(
                        "download"
                    )
                else:
                    _offer(result, extra, rebuild)


def _offer(result: Result, extra: Extra, rebuild: Callable[[str], Any]) -> None:
    if "assembly.step" not in result.state.files:
        text("Only an approved order has these.", "soft")
        return
    text("Not made for this revision.", "soft")
    if result.can_rebuild:
        button(f"Make the {EXTRAS[extra].lower()}", partial(rebuild, extra))


def _file_links(files: dict[str, str]) -> None:
    """The many files of a deeper folder, such as flat patterns, are folded away."""
    folders: dict[str, dict[str, str]] = {}
    with box("files"):
        for name in [*(name for name in _FILES if name in files), *(name for name in files if name not in _FILES)]:
            folder, _, short = name.rpartition("/")
            if "/" in folder:
                folders.setdefault(folder, {})[short] = files[name]
            else:
                _file_link(short, files[name])
                text(_FILES.get(name, ""), "soft")
    for folder, inner in folders.items():
        with box("folder", "details"):
            text(f"{_FILES.get(folder, folder)} ({len(inner)})", tag="summary")
            for short, url in inner.items():
                _file_link(short, url)


def _file_link(name: str, url: str) -> None:
    link(name, url).props("target=_blank" if name.endswith((".html", ".png")) else "download")


def _inputs(result: Result) -> None:
    state, labels = result.state, result.labels
    given = {name: value for name, value in state.order.items() if name not in ("id", "product")}
    supplied = {name: state.values[name] for name in labels.fields if name in state.values and name not in given}
    sections = {"as ordered": labels.pairs(given), "left to the rules": labels.pairs(supplied)}
    with box("columns"):
        for title, items in (sections | {"derived": labels.derived(state.values)}).items():
            if items:
                with box("card padded"):
                    text(worded(title), tag="h2")
                    pairs(items)
