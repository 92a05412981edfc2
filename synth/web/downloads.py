"""A result's files over HTTP. Only names that a build recorded are served, and none can run in the browser."""

from __future__ import annotations

import io
import re
import tempfile
import zipfile
from pathlib import Path, PurePosixPath
from urllib.parse import quote

from starlette.responses import FileResponse, Response

from synth.desk import History, NotFound
from synth.intake import OrderSchema, write_template

_SHOWN = {".html": "text/html", ".png": "image/png"}
_SAVED = {
    ".csv": "text/csv",
    ".dxf": "image/vnd.dxf",
    ".glb": "model/gltf-binary",
    ".json": "application/json",
    ".pdf": "application/pdf",
    ".step": "model/step",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".zip": "application/zip",
}
_NO_SCRIPTS = (
    "sandbox allow-same-origin; default-src 'none'; style-src 'unsafe-inline'; img-src 'self' data:; "
    "frame-ancestors 'none'"
)


def result_file(history: History, order_id: str, name: str, revision: int | None) -> Response:
    kept = history.revision(order_id, revision)
    path = history.file(order_id, name, kept.number)
    if not kept.build or not _is_within(path, kept.build.folder):
        raise NotFound(f'"{name}" lies outside the result of "{order_id}".')
    return FileResponse(path, headers=_headers(f"{order_id}-r{kept.number}-{path.name}"))


def result_archive(history: History, order_id: str, revision: int, folder: str) -> Response:
    """All of a result's files, or those in one of its folders, as a ZIP."""
    build = history.revision(order_id, revision).build
    names = [name for name in build.files if not folder or name.startswith(f"{folder}/")] if build else []
    if not build or not names or not all(_is_within(build.folder / name, build.folder) for name in names):
        raise NotFound(f'Revision {revision} of "{order_id}" has no such files, or not all of them are kept.')
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in names:
            archive.write(build.folder / name, name)
    return Response(content.getvalue(), headers=_headers(f"{order_id}-r{revision}-{folder or 'all'}.zip"))


def order_sheet(schema: OrderSchema) -> Response:
    with tempfile.TemporaryDirectory() as folder:
        write_template(schema, path := Path(folder, "template.xlsx"))
        return Response(path.read_bytes(), headers=_headers(f"{schema.product}.xlsx"))


def _is_within(path: Path, folder: Path) -> bool:
    """A link put in a file's place is not followed out."""
    return path.is_file() and path.resolve().is_relative_to(folder.resolve())


def _headers(name: str) -> dict[str, str]:
    """The name holds a customer's text: in full it is percent-encoded, and for old clients cut down to ASCII."""
    suffix, plain = PurePosixPath(name).suffix, re.sub(r"[^\w.-]", "_", name, flags=re.ASCII)
    disposition = "inline" if suffix in _SHOWN else "attachment"
    return {
        "content-type": (_SHOWN | _SAVED).get(suffix, "application/octet-stream"),
        "content-disposition": f"{disposition}; filename=\"{plain}\"; filename*=UTF-8''{quote(name, safe='')}",
        "content-security-policy": _NO_SCRIPTS,
    }
