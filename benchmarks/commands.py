"""Whole processes against `import cadquery` and against each other."""

from __future__ import annotations

import resource
from collections.abc import Iterator
from functools import partial

from benchmarks.bench import CAR, WORKSPACE, Figure, cars, cold_command, import_seconds, in_turn, python, seconds
from synth import read_orders


def build() -> Iterator[Figure]:
    took, base = in_turn(partial(cold_command, "build", [CAR]), import_seconds)
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    yield Figure("Cold build / import", took / base, 5, f"{took:.2f} s / {base:.2f} s; peak {peak:.0f} MB")


def batch() -> Iterator[Figure]:
    each, base = in_turn(lambda: cold_command("batch", cars(24), "--workers", "2") / 24, import_seconds, rounds=3)
    detail = f"{each:.2f} s / {base:.2f} s; {8 * 3600 / each:,.0f} orders in 8 h"
    yield Figure("Batch of 24, an order / import", each / base, 0.75, detail)


def shop() -> Iterator[Figure]:
    yield from _with_extra("shop", 2)


def plan() -> Iterator[Figure]:
    yield from _with_extra("plan", 3)


def tools() -> Iterator[Figure]:
    order = "orders/passenger_630.yaml"
    for command in (
        "rules check --product elevator_car",
        "rules test --product elevator_car",
        f"rules explain {order}",
        f"rules diff . . {order}",
        f"orders check {order}",
    ):
        run = partial(python, "-m", "synth", *command.split(), cwd=WORKSPACE.root)
        (took,) = in_turn(partial(seconds, run))
        yield Figure(f"synth {' '.join(command.split()[:2])}, in seconds", took, 1.5, "")


def _with_extra(extra: str, target: float) -> Iterator[Figure]:
    """Each sample order's cold build with the extra, against its cold build without."""
    for path in sorted((WORKSPACE.root / "orders").glob("*.yaml")):
        plain = partial(cold_command, "build", [entry.order.as_dict() for entry in read_orders([path], WORKSPACE)])
        took, base = in_turn(partial(plain, "--with", extra), plain, rounds=3)
        yield Figure(f"With {extra} / without: {path.stem}", took / base, target, f"{took:.2f} s / {base:.2f} s")
