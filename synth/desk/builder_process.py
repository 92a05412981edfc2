"""The program that a `Builder` runs. It answers each job with its stages and then a `Delivery`."""

from __future__ import annotations

import faulthandler
import fcntl
import gc
import importlib
import os
import resource
import shutil
import signal
import sys
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from synth import pipeline
from synth.desk.builder import Delivery, Job
from synth.desk.sources import read_files, write_files
from synth.findings import Status, SynthError
from synth.workspace import Workspace


def serve(link: Connection[Any, Any], folder: Path) -> None:
    gc.set_threshold(100_000)
    importlib.import_module("synth.geometry.kernel.solids")  # now, so that it counts against no order's time
    gc.freeze()  # so that collecting after each order does not search the kernel's modules
    link.send("ready")
    root = folder / "workspace"
    root.mkdir()
    write_files(root, link.recv())
    while True:
        link.send(_build(link.recv(), Workspace(root), folder / "out", link))
        gc.collect()


def _build(job: Job, workspace: Workspace, out: Path, link: Connection[Any, Any]) -> Delivery:
    try:
        result = pipeline.build(job.entry, workspace, out, extras=job.extras, revision=job.revision, progress=link.send)
        files = read_files(result.folder)
    except (OSError, SynthError) as error:
        return Delivery(failure=f"The builder could not write its files: {error}")
    finally:
        shutil.rmtree(out, ignore_errors=True)
    # Messages should name a file as its author knows it, not this passing copy.
    copy = os.fsencode(workspace.root) + b"/"
    files |= {name: files[name].replace(copy, b"") for name in ("report.json", "report.html")}
    failed = result.report.status is Status.FAILED
    return Delivery(files, " ".join(finding.message for finding in result.report.findings) if failed else None)


def _die_with_parent(lifeline: int) -> None:
    """When the far end closes, Linux sends SIGIO, which kills even a process that hangs inside the kernel's C++."""
    signal.signal(signal.SIGIO, signal.SIG_DFL)
    fcntl.fcntl(lifeline, fcntl.F_SETOWN, -os.getpgrp())
    fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)


def _fail_tidily() -> None:
    faulthandler.enable(all_threads=False)
    faulthandler.register(signal.SIGUSR1, all_threads=False)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with suppress(OSError):  # when the machine runs out of memory, lose this process rather than the run
        Path("/proc/self/oom_score_adj").write_text("1000")


if __name__ == "__main__":
    _die_with_parent(int(sys.argv[2]))
    _fail_tidily()
    serve(Connection(int(sys.argv[1])), Path(sys.argv[3]))
