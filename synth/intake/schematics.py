"""Reading the schematic models that other rule systems write."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from synth.documents import read_document
from synth.findings import InvalidInput
from synth.intake.order import Entry
from synth.schematic import SchematicModel, folder_name


def read_schematics(paths: Iterable[Path]) -> Iterator[SchematicModel | Entry]:
    """Each model, or an invalid entry in its place. No two of them share a result folder."""
    taken: dict[str, tuple[Path, SchematicModel | None]] = {}
    unread = []
    for path in paths:
        data = None
        try:
            schematic = SchematicModel.parse(data := read_document(path), path)
            other_path, other = taken.setdefault(schematic.name.casefold(), (path, schematic))
            if other != schematic:
                raise InvalidInput(f'{path}: {other_path} is named "{schematic.name}" too. Rename one of the models.')
            if other is schematic:
                yield schematic
        except InvalidInput as error:
            unread.append((path, data.get("name") if isinstance(data, dict) else path.stem, error.findings))
    for path, name, findings in unread:
        safe = None
        with suppress(ValueError):
            if isinstance(name, str) and name.casefold() not in taken:
                taken[name.casefold()], safe = (path, None), folder_name(name)
        yield Entry(safe, str(path), None, findings)
