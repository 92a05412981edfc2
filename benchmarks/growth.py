"""How time and memory grow with the size of a model, the number of workers and the length of a night."""

from __future__ import annotations

import importlib
import json
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import psutil

from benchmarks.bench import WORKSPACE, Figure, cars, empty_home, entry, fresh, peak_megabytes, seconds
from synth import pipeline
from synth.batch import Batch
from synth.desk import Builder, Desk, Job, Limits, Snapshot
from synth.findings import Status

CONVEYOR = {"id": "long", "product": "roller_conveyor", "width": 600, "height": 800, "load": 100, "pitch": 100}
LENGTHS = (12_000, 120_000)
ORDERS = 500


def instances() -> Iterator[Figure]:
    """Without the import's time and memory, which would flatter the ratios."""
    (few, short, small), (many, long, large) = (fresh(conveyor, length) for length in LENGTHS)
    scale, sizes = 10 * few / many, f"{many:,} / {few:,} instances"
    yield Figure("Ten times the instances: time", scale * long / short, 12, f"{long:.1f} s / {short:.1f} s; {sizes}")
    yield Figure("Ten times the instances: memory", scale * large / small, 12, f"{large:.0f} MB / {small:.0f} MB")


def conveyor(length: int) -> tuple[int, float, float]:
    importlib.import_module("cadquery")
    before, results = peak_megabytes(), []
    with tempfile.TemporaryDirectory() as out:
        took = seconds(
            lambda: results.append(pipeline.build(entry({**CONVEYOR, "length": length}), WORKSPACE, Path(out)))
        )
    assert results[0].report.status is Status.APPROVED, results[0].report.findings
    return results[0].report.counts.instances, took, peak_megabytes() - before


def coordinator() -> Iterator[Figure]:
    cpu, megabytes = fresh(coordinating, 12)
    yield Figure("Orders a second that one run can hand out", 1 / cpu, None, f"{cpu:.3f} s; {megabytes:.1f} MB each")


def coordinating(count: int) -> tuple[float, float]:
    """The run's own CPU time and the result's size for an order, from the first order settled to the last."""
    clock: list[float] = []
    with tempfile.TemporaryDirectory() as folder:
        (orders := Path(folder, "orders.json")).write_text(json.dumps(cars(count)))
        batch = Batch(Desk(WORKSPACE), [orders], out := Path(folder, "out"))
        assert batch.run(workers=2, watch=lambda _: clock.append(time.process_time())).exit_status == 0
        size = sum(file.stat().st_size for file in out.glob("*/*"))
    return (clock[-1] - clock[0]) / (count - 1), size / count / 1e6


def memory() -> Iterator[Figure]:
    """One builder process that is never recycled, which is harder on it than a batch."""
    sizes, limits = [], Limits(recycle_orders=ORDERS + 1, recycle_megabytes=4096)
    with empty_home(), Builder() as builder:
        snapshot = Snapshot.take(WORKSPACE)
        for order in cars(ORDERS):
            assert "assembly.step" in builder.build(Job(entry(order), 1), snapshot, limits).files
            (process,) = psutil.Process().children()
            sizes.append(process.memory_info().rss / 2**20)
    yield Figure(
        f"Worker memory, {ORDERS} orders / 20", sizes[-1] / sizes[19], 1.2, f"{sizes[-1]:.0f} MB / {sizes[19]:.0f} MB"
    )
    yield Figure("Worker memory at its highest, in GB", max(sizes) / 1024, 1.5, "")
