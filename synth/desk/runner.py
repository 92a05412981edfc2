"""Working the queue in the background, without Dask: for the web page and other long-lived programs."""

from __future__ import annotations

import logging
import threading
import time
from pathlib import Path
from typing import Self

from synth.desk.builder import Builder, Limits
from synth.desk.service import Desk
from synth.desk.shift import Shift, Ticket

POLL_SECONDS = 1.0
REST_SECONDS = 30.0

_log = logging.getLogger(__name__)


class Runner:
    """Builds the orders that were submitted with `now=True`, each with the workspace as it then is.

    The queue is in the store, so what a stopped or killed runner leaves is taken up by the next one or by the batch.
    """

    def __init__(self, desk: Desk, out: Path, *, workers: int = 1, limits: Limits | None = None) -> None:
        self._desk, self._out, self._limits = desk, out, limits or Limits()
        self._builders = [Builder() for _ in range(workers)]
        self._threads = [
            threading.Thread(target=self._work, args=[b], name="runner", daemon=True) for b in self._builders
        ]
        self._woken = threading.Event()
        self._stopping = False
        self._resting: dict[str, float] = {}
        self.problems: dict[str, str] = {}  # why a queued order cannot be built or saved at present, by id

    def start(self) -> None:
        for thread in self._threads:
            thread.start()

    def wake(self) -> None:
        """Look at the queue now rather than within a second."""
        self._woken.set()

    def stop(self) -> None:
        """Abandon the builds under way. Their orders stay queued."""
        self._stopping = True
        self.wake()
        for builder, thread in zip(self._builders, self._threads, strict=True):
            builder.interrupt()
            thread.join()

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def _work(self, builder: Builder) -> None:
        with builder:
            while not self._stopping:
                builder.warm()
                try:
                    busy = any(self._try(order_id, builder) for order_id in self._desk.queue(urgent_only=True))
                except Exception as error:  # noqa: BLE001 - the runner must outlive the database's restart
                    _log.error("The queue cannot be read: %s", error)
                    busy = False
                if not busy:
                    self._woken.wait(POLL_SECONDS)
                    self._woken.clear()

    def _try(self, order_id: str, builder: Builder) -> bool:
        if self._resting.get(order_id, 0) > time.monotonic():
            return False
        try:
            shift = Shift(self._desk, self._out)
            if isinstance(begun := shift.begin(order_id), Ticket):
                with begun.hold:
                    delivery = builder.build(begun.job, shift.snapshot, self._limits, begun.hold.reach)
                    if not (self._stopping and delivery.failure):
                        shift.finish(begun, delivery)
        except Exception as error:  # noqa: BLE001 - one order's trouble must not stop the others
            _log.error("%s stays queued: %s", order_id, error)
            self.problems[order_id], self._resting[order_id] = str(error), time.monotonic() + REST_SECONDS
            return False
        self.problems.pop(order_id, None)
        return begun is not None
