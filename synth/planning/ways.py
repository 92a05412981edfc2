"""A way to do something, and the parts that stand in it.

What blocks a way does not depend on the order of work, so it is found once, and only as far as a search asks.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Generic, TypeVar

import numpy as np

from synth.geometry.boxes import Indices
from synth.planning.clearance import Obstacles, Probes
from synth.planning.sets import Bits, bits_of, flags_of

T = TypeVar("T")


@dataclass(eq=False, slots=True)
class Way(Generic[T]):
    """A path for a part, or a place for a tool or for fingers."""

    subject: T
    lay_out: Callable[[], Probes]
    carried: Bits = 0
    """What travels along, or is sure to be gone, and so blocks nothing that moves."""
    blocked: Bits = 0
    doubted: Bits = -1
    """The instances that are neither cleared nor known to block it."""
    probes: Probes | None = None
    suspects: Indices = field(default_factory=lambda: _NONE)
    """Rows of a probe and an instance, nearest first."""


_NONE: Indices = np.zeros((0, 2), np.intp)


def choose(obstacles: Obstacles, requests: Sequence[tuple[Sequence[Way[T]], Bits]]) -> list[Way[T] | None]:
    """For each list of ways, the first that is clear of the instances given with it."""
    chosen: list[Way[T] | None] = [None] * len(requests)
    pending = list(range(len(requests)))
    for effort in count():
        wanted: dict[Way[T], Bits] = defaultdict(int)
        undecided = []
        for index in pending:
            ways, present = requests[index]
            hopeful = _hopeful(ways, present, 3**effort)
            if hopeful and hopeful[0].doubted & present:
                undecided.append(index)
                for way in hopeful:
                    wanted[way] |= present
            elif hopeful:
                chosen[index] = hopeful[0]
        if not (pending := undecided):
            break
        examine(obstacles, wanted, 8 * 6**effort)
    return chosen


def _hopeful(ways: Sequence[Way[T]], present: Bits, most: int) -> list[Way[T]]:
    found = []
    for way in ways:
        if not way.blocked & present:
            found.append(way)
            if len(found) == most or not way.doubted & present:
                break
    return found


def examine(obstacles: Obstacles, wanted: dict[Way[T], Bits], most: int | None = None) -> None:
    """Decide the nearest few of each way's suspects among some instances."""
    _lay_out(obstacles, [way for way in wanted if way.probes is None])
    total, asked = obstacles.clearance.count, []
    for way, present in wanted.items():
        if way.doubted & present and way.probes is not None:
            picked = np.flatnonzero(flags_of(present, total)[way.suspects[:, 1]])[:most]
            asked.append((way, picked, way.probes.take(way.suspects[picked, 0]), way.suspects[picked, 1]))
    if not asked:
        return
    *_, probes, others = zip(*asked, strict=True)
    verdicts = obstacles.clearance.clashes(Probes.joined(probes), np.concatenate(others))
    start = 0
    for way, picked, _, instances in asked:
        blockers = instances[verdicts[start : (start := start + len(picked))]].tolist()
        is_left = np.ones(len(way.suspects), bool)
        is_left[picked] = False
        way.suspects, way.blocked = way.suspects[is_left], way.blocked | bits_of(blockers)
        way.doubted = bits_of(way.suspects[:, 1].tolist()) & ~way.blocked


def _lay_out(obstacles: Obstacles, ways: Sequence[Way[T]]) -> None:
    if not ways:
        return
    own = [way.lay_out() for way in ways]
    probes = Probes.joined(own)
    rows, others, entries = obstacles.suspects(probes)
    is_still = (probes.travels[rows] == 0).all(1)
    firsts = np.cumsum([0, *(len(some.movers) for some in own)])
    bounds = np.searchsorted(rows, firsts).tolist()
    for way, some, first, start, end in zip(ways, own, firsts, bounds, bounds[1:], strict=False):
        counts = is_still[start:end] | ~flags_of(way.carried, obstacles.clearance.count)[others[start:end]]
        kept = start + np.flatnonzero(counts)
        kept = kept[np.argsort(entries[kept], kind="stable")]
        way.probes, way.suspects = some, np.column_stack([rows[kept] - first, others[kept]])
        way.doubted = bits_of(others[kept].tolist())
