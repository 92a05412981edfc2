"""All the part families of a workspace, by name."""

from __future__ import annotations

import json
import unicodedata
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

from synth.findings import InvalidInput, did_you_mean
from synth.parts.bought_in import BoughtInFamily
from synth.parts.families import Family, GenerativeFamily
from synth.parts.materials import Material
from synth.parts.part import Part
from synth.parts.sources import Sources
from synth.workspace import Workspace


class Catalogue:
    """A family is named by its file. The packaged standard parts stand in for those that the workspace lacks.

    Each distinct part is made once, so use one catalogue for one order.
    """

    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self._families: dict[str, Family] = {}
        self._parts: dict[tuple[str, str], Part] = {}
        self._files = _files(Workspace.packaged(), "generative_parts/standard") | _files(workspace, "generative_parts")

    @property
    def names(self) -> list[str]:
        return sorted(self._files)

    @cached_property
    def materials(self) -> Mapping[str, Material]:
        packaged, own = (w.config("materials", dict[str, Material]) for w in (Workspace.packaged(), self.workspace))
        return packaged | own

    def family(self, name: str) -> Family:
        name = unicodedata.normalize("NFC", name)
        if name not in self._families:
            self._families[name] = self._load(name)
        return self._families[name]

    def part(self, name: str, attributes: Mapping[str, Any] | None = None) -> Part:
        key = name, json.dumps(attributes or {}, sort_keys=True)
        if key not in self._parts:
            part = self.family(name).part(attributes or {})
            settled = name, json.dumps(part.attributes, sort_keys=True)  # 200 and 200.0, or a default spelled out
            self._parts[key] = self._parts.setdefault(settled, part)
        return self._parts[key]

    def _load(self, name: str) -> Family:
        if name not in self._files:
            raise InvalidInput(f'There is no part "{name}" in generative_parts/.{did_you_mean(name, self._files)}')
        (path, sources), *others = self._files[name]
        if others:
            raise InvalidInput(f'{path} and {others[0][0]} both define the part "{name}". Rename one.')
        if path.suffix == ".py":
            return GenerativeFamily(name, path, self.materials, sources)
        return BoughtInFamily(name, path, self.materials)


def _files(workspace: Workspace, folder: str) -> dict[str, list[tuple[Path, Sources]]]:
    sources = Sources(workspace.parts)
    files: dict[str, list[tuple[Path, Sources]]] = {}
    for path in workspace.files(folder):
        if path.suffix in (".py", ".yaml", ".yml") and not path.name.startswith("_"):
            files.setdefault(unicodedata.normalize("NFC", path.stem), []).append((path, sources))
    return files
