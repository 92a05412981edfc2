"""What runs on a Dask worker. It only supervises: the kernel runs in a `Builder`, whose death Dask never sees."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from distributed import Worker, WorkerPlugin, get_worker

from synth.desk import Builder, Delivery, Job, Limits, Snapshot, engine_version
from synth.findings import InvalidInput


class Builders(WorkerPlugin):  # type: ignore[misc]
    """A worker's builders: at most one for each of its threads, kept warm from task to task."""

    name = "synth-builders"
    idempotent = True  # runs that share a scheduler share the builders

    def setup(self, worker: Worker) -> None:
        self._lock = threading.Lock()
        self._all: list[Builder] = []
        self._idle: list[Builder] = []

    def teardown(self, worker: Worker) -> None:
        for builder in self._all:
            builder.interrupt()
        self.rest()

    @contextmanager
    def borrow(self) -> Iterator[Builder]:
        with self._lock:
            if not self._idle:
                self._all.append(Builder())
                self._idle.append(self._all[-1])
            builder = self._idle.pop()
        try:
            yield builder
        finally:
            with self._lock:
                self._idle.append(builder)

    def rest(self) -> None:
        """Give back the memory of those that are idle."""
        with self._lock:
            for builder in self._idle:
                builder.close()


def rest(dask_worker: Worker) -> None:
    dask_worker.plugins[Builders.name].rest()


def hold(snapshot: Snapshot) -> Snapshot:
    """A task's result travels once to each worker and, unlike scattered data, survives their loss."""
    return snapshot


def build(job: Job, snapshot: Snapshot, limits: Limits, engine: str, topic: str) -> Delivery:
    worker = get_worker()
    check_engine(worker.address, engine_version(), engine)
    with worker.plugins[Builders.name].borrow() as builder:
        return builder.build(job, snapshot, limits, lambda stage: worker.log_event(topic, [job.entry.id, stage]))


def check_engine(address: str, theirs: str, ours: str) -> None:
    if theirs != ours:
        raise InvalidInput(f"The worker {address} has synth {theirs} and this run {ours}. Install the same on both.")
