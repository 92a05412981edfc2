"""From files and folders to entries. One bad file, row or schema never stops the rest."""

from __future__ import annotations

import os
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from synth.findings import Code, Finding, InvalidInput, listed
from synth.intake.delimited import read_delimited
from synth.intake.entries import read_entry
from synth.intake.order import Entry, order_id
from synth.intake.records import Record
from synth.intake.schema import Desk, OrderSchema, load_each_schema
from synth.intake.sheet import is_workbook, workbook_grids
from synth.intake.spelling import quoted, tidy
from synth.intake.structured import json_lines_records, json_records, mapping_record, yaml_records
from synth.intake.tabular import sheet_records
from synth.intake.text import decode, place_of, read_bytes, within_limit
from synth.workspace import Workspace

_Reader = Callable[[str, str], list[Record]]

_STRUCTURED: dict[str, _Reader] = {
    ".yaml": yaml_records,
    ".yml": yaml_records,
    ".json": json_records,
    ".jsonl": json_lines_records,
    ".ndjson": json_lines_records,
}
_DELIMITED = (".csv", ".tsv", ".tab")
_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")  # the last two so that a folder's old workbooks get a message
_ORDER_SUFFIXES = (*_STRUCTURED, *_DELIMITED, *_WORKBOOKS, ".txt")
_YAML_ID = re.compile(r"^[- ]*id: ", re.MULTILINE | re.IGNORECASE)


def order_files(paths: Iterable[Path | str]) -> list[Path]:
    """Each file once, with a folder replaced by the order files in and below it, sorted by name."""
    files: dict[str, Path] = {}
    for path in map(Path, paths):
        for file in sorted(_files_below(path)) if os.path.isdir(path) else [path]:  # noqa: PTH112 - never raises
            files.setdefault(os.path.realpath(file), file)
    return list(files.values())


def _files_below(folder: Path) -> Iterator[Path]:
    """Less hidden files, lock files and the results of earlier runs. A folder that cannot be listed is kept."""
    unlisted: list[OSError] = []
    for parent, folders, names in os.walk(folder, onerror=unlisted.append):
        folders[:] = [name for name in folders if not name.startswith(".")]
        if not {"report.json", "report.html"} <= set(names):
            visible = (Path(parent, name) for name in names if not name.startswith((".", "~$")))
            yield from (path for path in visible if path.suffix.lower() in _ORDER_SUFFIXES)
    yield from (Path(error.filename) for error in unlisted)


def read_mapping(data: object, schemas: Mapping[str, OrderSchema], place: str = "the order") -> Entry:
    """One order from a form, an API call or `Order.as_dict()`."""
    return read_entry(mapping_record(data, place), schemas, {})


def read_orders(paths: Iterable[Path | str], workspace: Workspace) -> list[Entry]:
    """The orders of some files and folders, as they stand there. No two entries have the same id."""
    return _entries(order_files(paths), read_bytes, workspace)


def read_content(content: bytes, name: str, workspace: Workspace) -> list[Entry]:
    """The orders of a file that came as an upload. Its `name` gives the format and the places, and is never opened."""
    return _entries([Path(name)], lambda path: within_limit(content, place_of(path)), workspace)


def _entries(paths: Iterable[Path], read: Callable[[Path], bytes], workspace: Workspace) -> list[Entry]:
    schemas, broken = load_each_schema(workspace)
    encoding = workspace.config("desk", Desk).encoding
    entries: list[Entry] = []
    unreadable: dict[int, str] = {}
    for path in paths:
        try:
            records = _records(read(path), path, schemas, encoding)
        except InvalidInput as error:
            records = [Record(place_of(path), findings=error.findings)]
        if not any(record.pairs for record in records):
            unreadable[len(entries)] = path.stem
        entries += (read_entry(record, schemas, broken) for record in records)
    return _without_repeats(_named_after_files(entries, unreadable))


def _records(raw: bytes, path: Path, schemas: Mapping[str, OrderSchema], encoding: str | None) -> list[Record]:
    place = place_of(path)
    if is_workbook(raw):
        records = sheet_records(workbook_grids(raw, place), schemas, place)
    else:
        text = decode(raw, place, encoding)
        if reader := _structured_reader(path.suffix.lower(), text.content):
            records = reader(text.content, place)
        else:
            records = sheet_records([read_delimited(text.content, place)], schemas, place)
        if text.guessed_encoding:
            records = [_with_doubt(record, text.guessed_encoding) for record in records]
    if not records:
        raise InvalidInput(f"{place}: the file holds no order. Add one, or leave the file out.")
    return records


def _structured_reader(suffix: str, content: str) -> _Reader | None:
    """By the suffix where it is plain, else by the content; None for delimited text."""
    if suffix in _STRUCTURED or suffix in _DELIMITED:
        return _STRUCTURED.get(suffix)
    if re.match(r'\s*(\[\s*)?\{\s*"', content):
        return json_records
    return yaml_records if _YAML_ID.search(content) else None


def _with_doubt(record: Record, encoding: str) -> Record:
    cell = next((cell for _, cell in record.pairs if not cell.text.isascii()), None)
    if cell is None:
        return record
    message = (
        f"{cell.place}: read as {quoted(cell.text)} in {encoding}. "
        "If the letters are wrong, save the file as UTF-8 or set encoding in configs/desk.yaml."
    )
    return replace(record, findings=(*record.findings, Finding(Code.INVALID_INPUT, message, severity="warning")))


def _named_after_files(entries: list[Entry], stems: dict[int, str]) -> list[Entry]:
    """An unreadable file gets its report under its own name, if that is safe and free."""
    taken, named = {entry.id.casefold() for entry in entries if entry.id}, list(entries)
    for index, stem in stems.items():
        with suppress(ValueError):
            if tidy(stem).casefold() not in taken:
                named[index] = replace(entries[index], id=order_id(tidy(stem)))
                taken.add(tidy(stem).casefold())
    return named


def _without_repeats(entries: list[Entry]) -> list[Entry]:
    """An order given twice counts once. Of one id with two contents neither is built: either may be stale."""
    groups = defaultdict(list)
    for index, entry in enumerate(entries):
        if entry.id:
            groups[entry.id.casefold()].append(index)
    kept = dict(enumerate(entries))
    for first, *later in (group for group in groups.values() if len(group) > 1):
        original, others = entries[first], [entries[index] for index in later]
        if original.order and all(other.order == original.order for other in others):
            message = f"{original.place}: repeated at {listed(other.place for other in others)}, and counted once."
            repeat = Finding(Code.INVALID_INPUT, message, severity="warning")
            kept[first] = replace(original, findings=(*original.findings, repeat))
            for index in later:
                del kept[index]
        else:
            kept[first] = _clashing(original, others)
            kept |= {index: replace(_clashing(entries[index], [original]), id=None) for index in later}
    return list(kept.values())


def _clashing(entry: Entry, others: list[Entry]) -> Entry:
    name, places = quoted(entry.id or ""), listed(other.place for other in others)
    if any(other.id == entry.id for other in others):
        cause = f"the id {name} is used twice, here and at {places}{_difference(entry, others[0])}"
    else:
        cause = f"the id {name} differs only in case from the id at {places}, and some systems give both one folder"
    finding = Finding(Code.INVALID_INPUT, f"{entry.place}: {cause}. Keep one order, or change an id.", field="id")
    return replace(entry, order=None, findings=(*entry.findings, finding))


def _difference(entry: Entry, other: Entry) -> str:
    if entry.order is None or other.order is None:
        return ""
    ours, theirs = entry.order.as_dict(), other.order.as_dict()
    names = [name for name in ours | theirs if ours.get(name) != theirs.get(name)]
    return f", with different {listed(names)}" if names else ""
