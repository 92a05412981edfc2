"""The verdict as `report.json`, and as one page that needs no other file to be read, sent or printed."""

from __future__ import annotations

import base64
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import jinja2

from synth.export.bom import read_bom
from synth.report import Report, kilograms

MOST_ROWS = 500
"""Of any one table on the page. The files beside it have them all."""

_FILES = {
    "assembly.step": "CAD assembly",
    "assembly.glb": "3D view",
    "diagnosis.glb": "3D view, faults in red",
    "bom.csv": "Bill of materials",
    "preview.png": "Picture",
    "diagnosis.png": "Picture of the faults",
    "sam.json": "Schematic model",
    "iam.json": "Placed model",
    "report.json": "This report as data",
}


def write_report(folder: Path, report: Report) -> None:
    """Call this last: the page shows the picture and the bill of materials in `folder`, and links to its files."""
    (folder / "report.json").write_text(report.model_dump_json(indent=1) + "\n", encoding="utf-8", newline="\n")
    picture = next((path for name in ("diagnosis.png", "preview.png") if (path := folder / name).exists()), None)
    order = report.order or {}
    page = _template().render(
        report=report,
        findings=sorted(report.findings, key=lambda finding: not finding.is_error),
        derived={name: value for name, value in report.values.items() if (name, value) not in order.items()},
        picture=picture and base64.b64encode(picture.read_bytes()).decode(),
        bom=read_bom(folder / "bom.csv") if (folder / "bom.csv").exists() else [],
        files={name: about for name, about in _FILES.items() if (folder / name).exists()},
        folders={name: _listing(folder, name) for name in ("shop", "plan") if (folder / name).is_dir()},
        most=MOST_ROWS,
    )
    (folder / "report.html").write_text(page, encoding="utf-8", errors="replace", newline="\n")


def _listing(folder: Path, name: str) -> list[str]:
    """The files of a sub-folder, those at its top first."""
    paths = (path.relative_to(folder) for path in (folder / name).rglob("*") if path.is_file())
    return [path.as_posix() for path in sorted(paths, key=lambda path: (len(path.parts), path))]


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(shown=_shown, worded=_worded, columns=_columns, kilograms=kilograms)
    return environment.get_template("report.html")


def _shown(value: Any) -> str:
    match value:
        case None:
            return "–"
        case bool():
            return "yes" if value else "no"
        case float():
            return f"{value:z.3f}".rstrip("0").rstrip(".") if abs(value) >= 1 else f"{value:z.4g}"
        case list() | tuple():
            return ", ".join(map(_shown, value))
        case dict():
            return "; ".join(f"{key}: {_shown(item)}" for key, item in value.items())
    return str(value)


def _worded(name: str) -> str:
    return name.replace("_", " ")


def _columns(rows: Iterable[Mapping[str, Any]]) -> list[str]:
    return list(dict.fromkeys(key for row in rows for key in row))
