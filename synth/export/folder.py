"""Result folders that appear whole or not at all, even if the process is killed."""

from __future__ import annotations

import errno
import json
import os
import re
import shutil
import stat
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from uuid import uuid4

from filelock import FileLock

from synth.findings import InvalidInput

__all__ = ["check_replaceable", "scratch_folder", "tidy", "whole_folder"]

_SCRATCH = re.compile(r"\.synth-[0-9a-f]{32}")
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_TELLTALES = {"report.json", "report.html", "sam.json", "iam.json"}
_RESULT_NAMES = _TELLTALES | {
    "assembly.step",
    "assembly.glb",
    "diagnosis.glb",
    "bom.csv",
    "preview.png",
    "diagnosis.png",
    "shop",
    "plan",
}
_LITTER = {".DS_Store", "Thumbs.db"}


@contextmanager
def whole_folder(target: Path) -> Iterator[Path]:
    """An empty folder to fill. It becomes `target` if the block ends well, in place of any older result.

    A place that cannot be written raises `InvalidInput`, and a full disk `OSError`.
    """
    with scratch_folder(target.parent) as scratch:
        check_replaceable(target)
        staging = scratch / "new"
        staging.mkdir()
        yield staging
        check_replaceable(target)
        with _writing_to(target):
            _replace(target, staging)


@contextmanager
def scratch_folder(parent: Path) -> Iterator[Path]:
    """A hidden folder in `parent` that is removed afterwards, or by `tidy` if this process is killed."""
    scratch = parent / f".synth-{uuid4().hex}"
    with ExitStack() as stack:
        with _writing_to(parent):
            parent.mkdir(parents=True, exist_ok=True)
            tidy(parent)
            stack.enter_context(_owning(scratch, wait=-1))
            scratch.mkdir()
        yield scratch


def tidy(parent: Path) -> None:
    """Remove the scratch folders whose processes have died. The system frees a dead process's lock."""
    for name in {path.name.removesuffix(".lock") for path in parent.glob(".synth-*")}:
        with suppress(OSError):  # such as filelock's Timeout, while the owner lives
            if _SCRATCH.fullmatch(name) and not _is_being_made(parent / name):
                with _owning(parent / name, wait=0):
                    pass


def check_replaceable(target: Path) -> None:
    """Refuse a `target` that holds anything but an earlier result."""
    with _writing_to(target), suppress(FileNotFoundError):
        before = target.lstat()
        foreign = not stat.S_ISDIR(before.st_mode) or not _is_result(target)
        if foreign and os.path.samestat(before, target.lstat()):  # else we looked at a result as it was replaced
            raise InvalidInput(f"{target} exists and is not a result of synth. Move it, or choose another --out.")


def _is_being_made(scratch: Path) -> bool:
    """Its lock file comes first, and must not be removed in the moment before it is locked."""
    return not scratch.exists() and time.time() - scratch.with_suffix(".lock").stat().st_mtime < 10


def _is_result(folder: Path) -> bool:
    names = {path.name for path in folder.iterdir()} - _LITTER
    try:
        report = json.loads((folder / "report.json").read_bytes())
    except (OSError, ValueError):  # a result that has lost files is still ours to replace
        return not names or (names <= _RESULT_NAMES and bool(names & _TELLTALES))
    return isinstance(report, dict) and {"format", "id", "status"} <= report.keys()


def _replace(target: Path, staging: Path) -> None:
    while True:
        with suppress(FileNotFoundError):
            target.rename(staging.with_name(uuid4().hex))
        try:
            staging.rename(target)
        except OSError as error:
            if error.errno not in (errno.ENOTEMPTY, errno.EEXIST):  # else another process got in between
                raise
        else:
            return


@contextmanager
def _owning(scratch: Path, wait: float) -> Iterator[None]:
    lock = scratch.with_suffix(".lock")
    with FileLock(lock, timeout=wait):
        try:
            yield
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
            with suppress(OSError):  # Windows cannot remove an open file, and filelock does it there
                lock.unlink()


@contextmanager
def _writing_to(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno in _NO_ROOM:
            raise
        raise InvalidInput(f"{folder} cannot be written ({error.strerror}). Choose another folder.") from error
