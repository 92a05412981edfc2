"""A supervised process that builds orders, so that a crash, a hang or runaway memory costs one order alone."""

from __future__ import annotations

import os
import re
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from multiprocessing.connection import Pipe
from typing import Any, Self

import psutil

from synth.desk.sources import Files, Snapshot
from synth.export.folder import scratch_folder
from synth.findings import SynthError
from synth.intake import Entry
from synth.workspace import home

START_SECONDS = 300
WATCH_SECONDS = 0.05
MEGABYTE = 1024 * 1024

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


@dataclass(frozen=True)
class Limits:
    seconds: float = 300  # for one attempt at one order
    megabytes: int = 4096  # resident; the order is stopped
    recycle_orders: int = 200  # then the process is replaced, between orders
    recycle_megabytes: int = 1200  # likewise


@dataclass(frozen=True)
class Job:
    entry: Entry
    revision: int
    extras: tuple[str, ...] = ()


@dataclass(frozen=True)
class Delivery:
    """A result's files, or why there are none. A `failed` result has both."""

    files: Files | None = None
    failure: str | None = None
    attempts: int = 1


class Builder:
    """Builds one order at a time in a process that stays warm. It needs no store and no shared disk."""

    def __init__(self) -> None:
        self._process: _Process | None = None
        self._closed = False

    def build(
        self, job: Job, snapshot: Snapshot, limits: Limits, progress: Callable[[str], None] | None = None
    ) -> Delivery:
        """A failure is tried once more, in a fresh process. `progress` hears each stage as it starts."""
        delivery = self._attempt(job, snapshot, limits, progress)
        if delivery.failure is None or self._closed:
            return delivery
        delivery = self._attempt(job, snapshot, limits, progress)
        return Delivery(delivery.files, delivery.failure, attempts=2)

    def warm(self) -> None:
        """Start loading the kernel, without waiting for it."""
        with suppress(OSError, SynthError):  # the first build meets the same trouble, and reports it
            self._process = self._process or _Process()

    def interrupt(self) -> None:
        """From any thread: make the build under way, and any later one, fail at once."""
        self._closed = True
        if process := self._process:
            process.kill()

    def close(self) -> None:
        """End the process. A later build starts another."""
        if self._process:
            self._process.close()
            self._process = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _attempt(
        self, job: Job, snapshot: Snapshot, limits: Limits, progress: Callable[[str], None] | None
    ) -> Delivery:
        if self._process and not self._process.suits(snapshot):
            self.close()
        reusable = False
        try:
            self._process = self._process or _Process()
            if self._closed:
                return Delivery(failure="The build was interrupted.")
            delivery = self._process.build(job, snapshot, limits, progress)
            reusable = delivery.failure is None and not self._process.is_worn(limits)
        except (_Stopped, OSError, SynthError) as error:
            delivery = Delivery(failure=str(error))
        finally:
            if not reusable:
                self.close()
        return delivery


class _Stopped(Exception):
    """The process died or must be killed; the text is the cause."""


class _Process:
    """This side of `builder_process`."""

    def __init__(self) -> None:
        self._fingerprint: str | None = None
        self._orders = 0
        self._stage = "start-up"
        with ExitStack() as ours, ExitStack() as theirs:
            folder = ours.enter_context(scratch_folder(home() / "scratch"))
            self._log = folder / "log"
            self._link, far_link = Pipe()
            far_lifeline, lifeline = Pipe(duplex=False)
            for stack, end in ((ours, self._link), (ours, lifeline), (theirs, far_link), (theirs, far_lifeline)):
                stack.enter_context(end)
            ends = (far_link.fileno(), far_lifeline.fileno())
            # Not multiprocessing: it would import the caller's main module again, and Dask's workers may not use it.
            self._child = subprocess.Popen(
                [sys.executable, "-P", "-m", "synth.desk.builder_process", *map(str, ends), folder],
                env=os.environ | _ONE_THREAD | {"SYNTH_HOME": str(home())},
                stdin=subprocess.DEVNULL,
                stdout=theirs.enter_context(self._log.open("ab")),
                stderr=subprocess.STDOUT,
                pass_fds=ends,
                start_new_session=True,  # so that whatever a part starts is killed with it
            )
            self._resources = ours.pop_all()

    def suits(self, snapshot: Snapshot) -> bool:
        """Another workspace needs another process, as this one has imported the old one's parts."""
        return self._child.poll() is None and self._fingerprint in (None, snapshot.fingerprint)

    def is_worn(self, limits: Limits) -> bool:
        return self._orders >= limits.recycle_orders or self._megabytes() > limits.recycle_megabytes

    def build(self, job: Job, snapshot: Snapshot, limits: Limits, progress: Callable[[str], None] | None) -> Delivery:
        if self._fingerprint is None:
            self._receive(time.monotonic(), Limits(START_SECONDS, limits.megabytes))  # the kernel has loaded
            self._send(snapshot.files)
            self._fingerprint = snapshot.fingerprint
        self._orders += 1
        os.truncate(self._log, 0)
        self._send(job)
        started = time.monotonic()
        while not isinstance(message := self._receive(started, limits), Delivery):
            self._stage = message
            if progress:
                progress(message)
        return message

    def kill(self) -> None:
        if self._child.returncode is None:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._child.pid, signal.SIGKILL)

    def close(self) -> None:
        self.kill()
        self._child.wait()
        self._resources.close()

    def _send(self, message: object) -> None:
        try:
            self._link.send(message)
        except OSError as error:
            raise _Stopped(self._cause_of_death()) from error

    def _receive(self, started: float, limits: Limits) -> Any:
        while not self._link.poll(WATCH_SECONDS):
            if time.monotonic() - started > limits.seconds:
                raise _Stopped(f"The build passed its time limit of {limits.seconds:g} s {self._where()}.")
            if self._megabytes() > limits.megabytes:
                raise _Stopped(f"The build passed its memory limit of {limits.megabytes} MB {self._where()}.")
            if self._child.poll() is not None:
                raise _Stopped(self._cause_of_death())
        try:
            return self._link.recv()
        except (EOFError, OSError) as error:
            raise _Stopped(self._cause_of_death()) from error

    def _megabytes(self) -> float:
        try:
            return psutil.Process(self._child.pid).memory_info().rss / MEGABYTE
        except psutil.NoSuchProcess:
            return 0

    def _where(self) -> str:
        """The stage, and the line of a part if one is running."""
        if self._stage != "start-up" and self._child.poll() is None:
            self._child.send_signal(signal.SIGUSR1)  # it writes its stack to the log
            time.sleep(WATCH_SECONDS)
        line = re.search(r'File ".*?(generative_parts/[^"]+)", line (\d+) in ', self._log_tail())
        return f"in the {self._stage} stage" + (f", at {line[1]}:{line[2]}" if line else "")

    def _cause_of_death(self) -> str:
        with suppress(subprocess.TimeoutExpired):
            self._child.wait(5)
        self.kill()
        if (code := self._child.wait()) < 0:
            hint = " The system may have run out of memory." if -code == signal.SIGKILL else ""
            return f"The builder crashed with signal {-code} ({signal.strsignal(-code)}) {self._where()}.{hint}"
        last_words = self._log_tail().strip().rpartition("\n")[2][:300]
        return f"The builder exited with status {code} {self._where()}. {last_words}".strip()

    def _log_tail(self) -> str:
        with self._log.open("rb") as log:
            log.seek(max(0, self._log.stat().st_size - 20_000))
            return log.read().decode(errors="replace")
