"""Whole processes against `import cadquery` and against each other."""

from __future__ import annotations

import resource
from collections.abc import Iterator
from functools import cache

from benchmarks.bench import CAR, Figure, cars, cold_command, import_seconds, median


@cache
def _cold_build(*options: str) -> float:
    return median(lambda: cold_command("build", [CAR], *options))


def build() -> Iterator[Figure]:
    took, base = _cold_build(), import_seconds()
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    yield Figure("Cold build / import", took / base, 5, f"{took:.2f} s / {base:.2f} s; peak {peak:.0f} MB")


def batch() -> Iterator[Figure]:
    each, base = cold_command("batch", cars(24), "--workers", "2") / 24, import_seconds()
    detail = f"{each:.2f} s / {base:.2f} s; {8 * 3600 / each:,.0f} orders in 8 h"
    yield Figure("Batch of 24, an order / import", each / base, 0.75, detail)


def extras() -> Iterator[Figure]:
    for extra, target in (("shop", 2), ("plan", 3)):
        took, base = _cold_build("--with", extra), _cold_build()
        yield Figure(f"Cold build with {extra} / cold build", took / base, target, f"{took:.2f} s / {base:.2f} s")
