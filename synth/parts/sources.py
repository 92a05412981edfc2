"""Importing a workspace's part files, apart from every other workspace and always from their current text."""

from __future__ import annotations

import ast
import hashlib
import importlib
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from importlib.abc import MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import module_from_spec
from pathlib import Path
from types import CodeType, ModuleType

PREFIX = "_synth_parts_"


class _Loader(SourceFileLoader):
    def get_code(self, fullname: str) -> CodeType:
        """No bytecode: it would litter the workspace, and it misses an edit made within the same second."""
        return self.source_to_code(self.get_data(self.path), self.path)


class _Finder(MetaPathFinder):
    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path) if name.startswith(PREFIX) else None
        if spec and spec.origin:
            spec.loader = _Loader(name, spec.origin)
        return spec


_FINDER = _Finder()


@dataclass(frozen=True)
class Sources:
    """The Python files under one folder, as a package whose name changes when any of them does."""

    folder: Path

    @cached_property
    def _package(self) -> str:
        digest = hashlib.sha256()
        for path in sorted(filter(Path.is_file, self.folder.rglob("*.py"))):
            digest.update(bytes(path) + b"\0" + path.read_bytes())
        name = PREFIX + digest.hexdigest()[:16]
        if _FINDER not in sys.meta_path:
            sys.meta_path.insert(0, _FINDER)
        if name not in sys.modules:
            importlib.invalidate_caches()
            spec = ModuleSpec(name, None, is_package=True)
            spec.submodule_search_locations = [str(self.folder)]
            sys.modules[name] = module_from_spec(spec)
        return name

    def load(self, path: Path) -> ModuleType:
        return importlib.import_module(".".join((self._package, *path.relative_to(self.folder).with_suffix("").parts)))


def source_digest(path: Path) -> str:
    """A hash of a file's code and of the helper modules it imports, blind to comments and layout."""
    trees: dict[Path, ast.Module] = {}
    pending = [path]
    while pending:
        if (file := pending.pop()) not in trees and file.is_file():
            trees[file] = ast.parse(file.read_bytes())
            pending.extend(_helpers(trees[file], file))
    return hashlib.sha256("\0".join(map(ast.unparse, trees.values())).encode()).hexdigest()


def _helpers(tree: ast.Module, file: Path) -> Iterator[Path]:
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and node.level:
            base = file.parents[node.level - 1].joinpath(*(node.module or "").split("."))
            for module in (base, *(base / alias.name for alias in node.names)):
                yield from (module.with_suffix(".py"), module / "__init__.py")
