"""A company's rules, parts, configs and orders, and the folder where synth keeps its state."""

from __future__ import annotations

import hashlib
import shutil
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeVar

from synth.documents import read_document, validated
from synth.findings import InvalidInput
from synth.geometry.cache import home

__all__ = ["DESIGN_FOLDERS", "FOLDERS", "Workspace", "home"]

T = TypeVar("T")

DESIGN_FOLDERS = ("rules", "generative_parts", "configs")
FOLDERS = (*DESIGN_FOLDERS, "orders")


@dataclass(frozen=True)
class Workspace:
    root: Path

    @classmethod
    def find(cls, folder: Path | str | None = None) -> Workspace:
        """The folder given, else the current one if it has rules or parts, else the packaged copy."""
        if folder is not None:
            if not Path(folder).is_dir():
                raise InvalidInput(f"The workspace {folder} is not a folder. Create one with: synth init {folder}")
            return cls(Path(folder).resolve())
        here = cls(Path.cwd())
        return here if here.rules.is_dir() or here.parts.is_dir() else cls.packaged()

    @classmethod
    def packaged(cls) -> Workspace:
        package = Path(__file__).resolve().parent
        copy = package / "_workspace"
        return cls(copy if copy.is_dir() else package.parent)  # in a checkout, the repository is the copy

    @property
    def rules(self) -> Path:
        return self.root / "rules"

    @property
    def parts(self) -> Path:
        return self.root / "generative_parts"

    def files(self, *folders: str) -> Iterator[Path]:
        """The files of some folders in a fixed order, less what editors and interpreters leave behind."""
        for folder in folders:
            for path in sorted((self.root / folder).rglob("*")):
                steps = path.relative_to(self.root).parts
                if path.is_file() and not any(step.startswith((".", "~$", "__pycache__")) for step in steps):
                    yield path

    def fingerprint(self, *folders: str) -> str:
        """A hash of the names and contents of the files in `folders`: by default all that shape a design."""
        digest = hashlib.sha256()
        for path in self.files(*(folders or DESIGN_FOLDERS)):
            digest.update(path.relative_to(self.root).as_posix().encode() + b"\0")
            digest.update(hashlib.sha256(path.read_bytes()).digest())
        return digest.hexdigest()

    def config(self, name: str, kind: type[T]) -> T:
        """`configs/<name>.yaml` as a `kind`, from the packaged copy if this workspace has none."""
        path = self.root / "configs" / f"{name}.yaml"
        if not path.exists():
            path = Workspace.packaged().root / "configs" / path.name
        return validated(kind, _parsed(path, path.read_bytes()), path)

    def copy_to(self, folder: Path) -> Workspace:
        """Write an editable copy, unless that would overwrite a file."""
        targets = {path: folder / path.relative_to(self.root) for path in self.files(*FOLDERS)}
        if taken := next((target for target in targets.values() if target.exists()), None):
            raise InvalidInput(f"{taken} exists already. Choose an empty folder.")
        try:
            for path, target in targets.items():
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(path, target)
        except OSError as error:
            raise InvalidInput(f"{folder} cannot be written ({error.strerror}). Choose another folder.") from error
        return Workspace(folder.resolve())


@lru_cache(maxsize=64)
def _parsed(path: Path, content: bytes) -> Any:
    """`content` is in the cache's key, so that an edited file is read again."""
    return read_document(path)
