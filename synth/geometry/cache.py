"""Results of geometric work, kept on disk under a hash of everything they depend on."""

from __future__ import annotations

import contextlib
import hashlib
import os
import uuid
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path

from synth.findings import InvalidInput

DEFAULT_MEGABYTES = 2000
BLOCK = 4096


def home() -> Path:
    """Where the database and the geometry cache live."""
    return Path(os.environ.get("SYNTH_HOME") or ".synth").absolute()


@cache
def _engine() -> bytes:
    """No entry outlives the code that made it."""
    package = Path(__file__).parent.parent
    sources = sorted(path for folder in ("geometry", "checks") for path in (package / folder).rglob("*.py"))
    return hashlib.sha256(b"".join(map(Path.read_bytes, sources)) + version("cadquery").encode()).digest()


@dataclass(frozen=True)
class Cache:
    """Safe between processes. An entry that is damaged, or cannot be written, is simply made again."""

    folder: Path
    max_bytes: int

    @classmethod
    def current(cls) -> Cache:
        megabytes = os.environ.get("SYNTH_CACHE_MB") or str(DEFAULT_MEGABYTES)
        if not megabytes.isdecimal():
            raise InvalidInput(f"SYNTH_CACHE_MB is {megabytes!r}. Set it to a whole number of megabytes.")
        return cls(home() / "cache", int(megabytes) * 1_000_000)

    def fetch(self, key: str, make: Callable[[], bytes]) -> bytes:
        """The bytes stored under `key`, made and stored first if need be."""
        if (content := self.get(key)) is None:
            self.put(key, content := make())
        return content

    def get(self, key: str) -> bytes | None:
        path = self._path(key)
        with contextlib.suppress(OSError):
            stored = path.read_bytes()
            if stored[:4] == _checksum(path, stored[4:]):
                os.utime(path)  # trimming drops the least recently used
                return stored[4:]
        return None

    def put(self, key: str, content: bytes) -> None:
        path = self._path(key)
        draft = path.with_name(uuid.uuid4().hex)
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(_checksum(path, content) + content)
            draft.replace(path)
            self._account(path.parent, len(content))
        except OSError:
            with contextlib.suppress(OSError):
                draft.unlink()

    def _path(self, key: str) -> Path:
        name = hashlib.sha256(_engine() + key.encode()).hexdigest()
        return self.folder / name[0] / name[1:40]

    def _account(self, shard: Path, size: int) -> None:
        """Each of the sixteen shards keeps to its share of the limit.

        A tally beside it grows by a byte for each block written, so a shard is listed only when it may be full.
        """
        tally, room = shard.with_suffix(".tally"), self.max_bytes // 16 // BLOCK
        with tally.open("ab") as stream:
            stream.write(bytes(size // BLOCK + 1))
            if stream.tell() <= room:
                return
        kept, entries = 0, [(path.stat(), path) for path in shard.iterdir()]
        for stat, path in sorted(entries, key=lambda entry: -entry[0].st_mtime_ns):
            if kept + (blocks := stat.st_size // BLOCK + 1) > 0.8 * room:
                path.unlink(missing_ok=True)
            else:
                kept += blocks
        tally.write_bytes(bytes(kept))


def _checksum(path: Path, content: bytes) -> bytes:
    return zlib.crc32(content, zlib.crc32(path.name.encode())).to_bytes(4)
