"""Claims, by which no two processes build one order at the same time."""

from __future__ import annotations

import os
import socket
import threading
from contextlib import suppress
from datetime import timedelta
from functools import cache
from pathlib import Path
from typing import Self
from uuid import uuid4

import psutil
from sqlmodel import Session

from synth.findings import Code, Finding, SynthError
from synth.store import Claim, Store, StoreError
from synth.store.tables import now

LEASE = timedelta(minutes=2)


def is_live(claim: Claim) -> bool:
    """On its own machine a holder's death is seen at once. Elsewhere its lease has to run out."""
    if claim.expires_at < now():
        return False
    if claim.machine != _machine():
        return True
    try:
        holder = psutil.Process(claim.pid)
        return holder.status() != psutil.STATUS_ZOMBIE and abs(_born(holder) - claim.born) < 2
    except psutil.NoSuchProcess:
        return False
    except psutil.AccessDenied:
        return True


@cache
def _machine() -> str:
    """Containers may share a host's name and still not see each other's processes."""
    namespace = Path("/proc/self/ns/pid")
    return f"{socket.gethostname()} {namespace.stat().st_ino if namespace.exists() else ''}"


def _born(process: psutil.Process) -> float:
    return process.create_time() - psutil.boot_time()


class Hold:
    """A claim that this process holds. A thread renews its lease and publishes its stage until it is released."""

    def __init__(self, store: Store, order_id: str) -> None:
        self._store, self._order_id, self._token = store, order_id, uuid4().hex
        self._stage: str | None = None
        self._released = False
        self._wake = threading.Event()

    @classmethod
    def take(cls, store: Store, order_id: str) -> Hold | None:
        """None while someone else holds the order."""
        hold = cls(store, order_id)
        with store.changing(order_id) as session:
            if (rival := session.get(Claim, order_id)) and is_live(rival):
                return None
            session.merge(hold._claim())
        threading.Thread(target=hold._renew, name=f"claim on {order_id}", daemon=True).start()
        return hold

    def reach(self, stage: str) -> None:
        self._stage = stage
        self._wake.set()

    def confirm(self, session: Session) -> None:
        """Call within the transaction that records the work."""
        if not self._own(session):
            message = f"{self._order_id} was taken over by another run while this one was stalled."
            raise SynthError(Finding(Code.INTERNAL_FAILURE, message))

    def release(self) -> None:
        if self._released:
            return
        self._released = True
        self._wake.set()
        with suppress(StoreError), self._store.changing(self._order_id) as session:  # else it lapses
            if claim := self._own(session):
                session.delete(claim)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.release()

    def _claim(self) -> Claim:
        return Claim(
            order_id=self._order_id,
            token=self._token,
            machine=_machine(),
            pid=os.getpid(),
            born=_born(psutil.Process()),
            expires_at=now() + LEASE,
            stage=None,
        )

    def _own(self, session: Session) -> Claim | None:
        claim = session.get(Claim, self._order_id)
        return claim if claim and claim.token == self._token else None

    def _renew(self) -> None:
        while True:
            self._wake.wait(LEASE.total_seconds() / 4)
            self._wake.clear()
            if self._released:
                return
            with suppress(StoreError), self._store.changing(self._order_id) as session:  # the next beat tries again
                if claim := self._own(session):
                    claim.expires_at, claim.stage = now() + LEASE, self._stage
