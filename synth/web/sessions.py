"""Who is signed in, and how long a guesser must wait. Both last as long as the server runs."""

from __future__ import annotations

import secrets
import time
from collections.abc import Callable
from dataclasses import dataclass

from synth.web.accounts import Accounts, Password

SESSION_SECONDS = 12 * 3600
FREE_GUESSES = 5
LONGEST_WAIT_SECONDS = 60
FORGOTTEN_SECONDS = 3600

Clock = Callable[[], float]


@dataclass(frozen=True)
class _Session:
    name: str
    password: Password  # a new password ends the sessions that the old one began
    ends: float


class Sessions:
    def __init__(self, accounts: Accounts, clock: Clock = time.time) -> None:
        self.accounts, self._clock = accounts, clock
        self._open: dict[str, _Session] = {}

    def begin(self, name: str, password: Password) -> str:
        """The key for the browser to keep."""
        now, key = self._clock(), secrets.token_urlsafe(32)
        self._open = {old: session for old, session in self._open.items() if session.ends > now}
        self._open[key] = _Session(name, password, now + SESSION_SECONDS)
        return key

    def person(self, key: str) -> str | None:
        session = self._open.get(key)
        if session is None or session.ends <= self._clock():
            return None
        return session.name if self.accounts.read().people.get(session.name) == session.password else None

    def end(self, key: str) -> None:
        self._open.pop(key, None)


class Throttle:
    """After a few wrong guesses under one key, each further guess waits twice as long as the last."""

    def __init__(self, clock: Clock = time.monotonic) -> None:
        self._clock = clock
        self._guesses: dict[str, tuple[int, float]] = {}  # how many, and when the last was

    def admit(self, *keys: str) -> float:
        """The seconds left to wait, or 0. A guess counts from now, so that many sent at once gain nothing."""
        now = self._clock()
        if (wait := max(self._free_at(key) - now for key in keys)) > 0:
            return wait
        self._guesses = {key: seen for key, seen in self._guesses.items() if now - seen[1] < FORGOTTEN_SECONDS}
        for key in keys:
            self._guesses[key] = self._guesses.get(key, (0, now))[0] + 1, now
        return 0

    def forgive(self, *keys: str) -> None:
        for key in keys:
            self._guesses.pop(key, None)

    def _free_at(self, key: str) -> float:
        count, last = self._guesses.get(key, (0, 0.0))
        return last + min(2 ** (count - FREE_GUESSES + 1), LONGEST_WAIT_SECONDS) if count >= FREE_GUESSES else 0
