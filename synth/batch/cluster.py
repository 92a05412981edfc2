"""The run's side of Dask: a cluster of its own, or a scheduler that is already there."""

from __future__ import annotations

import logging
import os
import queue
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from typing import Any
from uuid import uuid4

import dask
from distributed import Client, Future, KilledWorker, Scheduler, SpecCluster, Worker
from distributed.comm import inproc

from synth.batch import worker
from synth.desk import Delivery, Limits, Snapshot, Ticket, engine_version
from synth.export.folder import scratch_folder
from synth.findings import Code, Finding, InvalidInput, SynthError
from synth.workspace import home

CONNECT_SECONDS = 10
WORKERLESS_SECONDS = 120

_LOGS = "distributed", "distributed.client", "distributed.gc"  # Dask gives each a level of its own
_SETTINGS = {
    "distributed.worker.profile.enabled": False,  # it would sample threads that only wait
    "distributed.scheduler.http.routes": [],
    "distributed.worker.http.routes": [],
    "distributed.admin.large-graph-warning-threshold": "2GB",  # the workspace is sent once, on purpose
}


class ClusterLost(SynthError):
    def __init__(self, message: str) -> None:
        super().__init__(Finding(Code.INTERNAL_FAILURE, message))


@contextmanager
def connect(scheduler: str | None, workers: int, snapshot: Snapshot, limits: Limits) -> Iterator[Cluster]:
    """At `scheduler`, else to `workers` of our own."""
    with dask.config.set(_SETTINGS), ExitStack() as stack:
        for log in map(logging.getLogger, _LOGS):  # they print tracebacks for what the run reports in a sentence
            stack.callback(log.setLevel, log.level)
            log.setLevel(logging.NOTSET if os.environ.get("SYNTH_DEBUG") else logging.CRITICAL)
        client = _remote(scheduler, stack) if scheduler else _local(workers, stack)
        client.register_plugin(worker.Builders())
        stack.callback(_rest, client)
        yield Cluster(client, snapshot, limits)


def _local(workers: int, stack: ExitStack) -> Client:
    """The workers are threads, since the builders are processes: they start at once and take no tasks from a port."""
    inproc.global_manager._ip = "127.0.0.1"  # only a label, for which Dask would look up the route to a public host
    # Each node opens an HTTP port, by default on every interface, even with no dashboard and no routes.
    node = {"protocol": "inproc://", "dashboard": False, "dashboard_address": "127.0.0.1:0"}
    folder = stack.enter_context(scratch_folder(home() / "scratch"))
    supervisor = {"cls": Worker, "options": node | {"nthreads": 1, "memory_limit": 0, "local_directory": str(folder)}}
    cluster = SpecCluster(
        scheduler={"cls": Scheduler, "options": node},
        workers=dict.fromkeys(range(workers), supervisor),
    )
    return stack.enter_context(Client(stack.enter_context(cluster), set_as_default=False))


def _remote(scheduler: str, stack: ExitStack) -> Client:
    try:
        client = stack.enter_context(Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False))
    except (OSError, ValueError, RuntimeError) as error:
        raise InvalidInput(
            f"No Dask scheduler answers at {scheduler} ({error}). Check --scheduler, or leave it out to build here."
        ) from error
    for address, version in client.run(engine_version, on_error="return").items():
        worker.check_engine(address, str(version), engine_version())
    return client


def _rest(client: Client) -> None:
    if client.status == "running":
        with suppress(OSError, CancelledError):
            client.run(worker.rest, on_error="ignore")


class Cluster:
    """Takes an order only when a worker is free for it, so that orders are claimed no earlier than need be."""

    def __init__(self, client: Client, snapshot: Snapshot, limits: Limits) -> None:
        self._client, self._limits, self._run = client, limits, uuid4().hex
        self._workspace = client.submit(worker.hold, snapshot, key=f"workspace-{self._run}")
        self._running: dict[str | None, tuple[Ticket, str, Future]] = {}
        self._finished: queue.SimpleQueue[str | None] = queue.SimpleQueue()
        self._last_staffed = time.monotonic()
        client.subscribe_topic(self._run, self._heard)

    @property
    def is_busy(self) -> bool:
        return bool(self._running)

    def vacancies(self) -> list[str]:
        """A worker's address for each thread that has none of our orders."""
        with self._connected():
            threads = Counter(self._client.nthreads())
        if threads:
            self._last_staffed = time.monotonic()
        elif time.monotonic() - self._last_staffed > WORKERLESS_SECONDS:
            raise ClusterLost(
                f"The scheduler has had no worker for {WORKERLESS_SECONDS} s. Start one: dask worker ADDRESS"
            )
        return list((threads - Counter(address for _, address, _ in self._running.values())).elements())

    def submit(self, ticket: Ticket, address: str) -> None:
        arguments = (ticket.job, self._workspace, self._limits, engine_version(), self._run)
        with self._connected():
            # Left to itself, Dask would favour the worker that has the workspace already.
            future = self._client.submit(
                worker.build, *arguments, key=f"order-{uuid4().hex}", workers=[address], allow_other_workers=True
            )
        self._running[ticket.job.entry.id] = (ticket, address, future)
        future.add_done_callback(lambda _: self._finished.put(ticket.job.entry.id))

    def next_finished(self, seconds: float) -> tuple[Ticket, Delivery] | None:
        try:
            ticket, _, future = self._running.pop(self._finished.get(timeout=seconds))
        except queue.Empty:
            return None
        with self._connected():
            try:
                return ticket, future.result()
            except KilledWorker as error:
                deaths = error.allowed_failures + 1
                return ticket, Delivery(failure=f"{deaths} Dask workers died while building it.", attempts=deaths)
            finally:
                future.release()

    def _heard(self, event: tuple[float, Any]) -> None:
        order_id, stage = event[1]
        if running := self._running.get(order_id):
            running[0].hold.reach(stage)

    @contextmanager
    def _connected(self) -> Iterator[None]:
        lost = "The Dask scheduler stopped answering. Start it and run the same command again."
        if self._client.status != "running":
            raise ClusterLost(lost)
        try:
            yield
        except (OSError, CancelledError) as error:
            raise ClusterLost(lost) from error
