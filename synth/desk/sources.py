"""What a result depends on besides its order: the workspace's files and the engine."""

from __future__ import annotations

import hashlib
import json
import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path, PurePosixPath

import synth
from synth.findings import InvalidInput
from synth.workspace import DESIGN_FOLDERS, Workspace

Files = dict[str, bytes]  # by path within a folder, with forward slashes

_STEP = (".step", ".stp")


def digest(data: object) -> str:
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()


def hashes(files: Files) -> dict[str, str]:
    return {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}


def read_files(root: Path, paths: Iterable[Path] | None = None) -> Files:
    paths = sorted(root.rglob("*")) if paths is None else paths
    return {path.relative_to(root).as_posix(): path.read_bytes() for path in paths if path.is_file()}


def write_files(root: Path, files: Files) -> None:
    for name, content in files.items():
        path = root / name
        if not path.is_relative_to(root) or ".." in Path(name).parts:
            raise InvalidInput(f"The file {name!r} lies outside its folder.")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)


@cache
def engine_version() -> str:
    """The release, with a hash of its source and of the packaged files that every workspace falls back on."""
    package, packaged = Workspace(Path(synth.__file__).parent), Workspace.packaged()
    source = (path for path in package.files(".") if not path.is_relative_to(package.root / "_workspace"))
    fallbacks = packaged.files("configs", "generative_parts/standard")
    files = read_files(package.root, source) | read_files(packaged.root, fallbacks)
    return f"{synth.__version__}+{digest(hashes(files))[:12]}"


@dataclass(frozen=True)
class Snapshot:
    """A workspace's rules, parts and configs as they were at one moment."""

    files: Files = field(repr=False)
    fingerprint: str

    @classmethod
    def take(cls, workspace: Workspace) -> Snapshot:
        try:
            return cls(read_files(workspace.root, workspace.files(*DESIGN_FOLDERS)), workspace.fingerprint())
        except OSError as error:
            raise InvalidInput(f"{error.filename}: cannot be read ({error.strerror}). Check the file.") from error

    def stamp(self, product: str, families: Iterable[str] | None, extras: Iterable[str]) -> str:
        """A hash of all that can change a result, given the part families it used (None if that is not known)."""
        names = self.files.keys() if families is None else self._reached(product, set(families))
        return digest([{name: self._hashes[name] for name in names}, engine_version(), sorted(extras)])

    def _reached(self, product: str, families: set[str]) -> Iterable[str]:
        """Every file, but for other products and parts that no file reached so far even mentions.

        A chance mention costs a needless build, whereas a missed import would leave a stale result.
        """
        mentioned, waiting = _words(" ".join((product, *families))), dict(self._summoned_by)
        while found := [name for name, words in waiting.items() if words <= mentioned]:
            for name in found:
                mentioned |= self._mentions[name]
                del waiting[name]
        return self.files.keys() - waiting.keys()

    @cached_property
    def _hashes(self) -> Mapping[str, str]:
        return hashes(self.files)

    @cached_property
    def _summoned_by(self) -> Mapping[str, set[str]]:
        return {name: _words(self._owner(PurePosixPath(name))) for name in self.files}

    @cached_property
    def _mentions(self) -> Mapping[str, set[str]]:
        wanted = set().union(*self._summoned_by.values())
        return {
            name: set()
            if name.endswith(_STEP)
            else wanted & _words(content.decode(json.detect_encoding(content), "replace"))
            for name, content in self.files.items()
        }

    def _owner(self, path: PurePosixPath) -> str:
        """The product or part that a file belongs to; empty if any order may depend on it."""
        folder, first = path.parts[:2]
        if folder == "rules" and f"rules/{first}/order.yaml" in self.files:
            return first
        if folder == "generative_parts" and first != "standard" and path.stem != "__init__":
            bought_in = any(str(path.with_suffix(suffix)) in self.files for suffix in _STEP)
            if path.suffix == ".py" or (bought_in and str(path.with_suffix(".yaml")) in self.files):
                return path.stem
        return ""


def _words(text: str) -> set[str]:
    return set(re.findall(r"\w+", unicodedata.normalize("NFC", text)))
