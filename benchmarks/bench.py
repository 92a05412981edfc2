"""What the measures share: orders, empty caches and timing."""

from __future__ import annotations

import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from synth.intake import Entry, load_schemas, read_mapping
from synth.workspace import Workspace

WORKSPACE = Workspace.packaged()
CAR = {"id": "car", "product": "elevator_car", "rated_load": 1000, "width": 1600, "depth": 1400}


class Figure(NamedTuple):
    measure: str
    ratio: float
    target: float | None
    detail: str
    at_least: bool = False

    @property
    def is_met(self) -> bool:
        return self.target is None or (self.ratio >= self.target if self.at_least else self.ratio <= self.target)

    def __str__(self) -> str:
        verdict = "met" if self.is_met else "MISSED"
        aim = "" if self.target is None else f"{'≥' if self.at_least else '≤'} {self.target:<5g} {verdict}"
        return f"{self.measure:42} {self.ratio:8.2f}  {aim:15} {self.detail}"


def cars(count: int) -> list[dict[str, Any]]:
    """Passenger cars of 630 to 1,600 kg, in sizes so odd that they share few made parts."""
    draw, orders = random.Random(0), []
    for number in range(count):
        load, width, depth = draw.choice([(630, 1100, 1400), (800, 1350, 1400), (1000, 1600, 1400), (1600, 1950, 1750)])
        sizes = {
            "width": width - draw.randrange(60),
            "depth": depth - draw.randrange(200),
            "height": draw.randrange(2200, 2400),
        }
        orders.append({**CAR, "id": f"car-{number}", "rated_load": load, **sizes})
    return orders


def entry(order: dict[str, Any]) -> Entry:
    return read_mapping(order, load_schemas(WORKSPACE), "benchmark")


@contextmanager
def empty_home() -> Iterator[Path]:
    """A scratch folder that is also the home of this process and its children."""
    with tempfile.TemporaryDirectory() as folder:
        os.environ["SYNTH_HOME"] = str(Path(folder, "home"))
        os.environ.pop("SYNTH_DB", None)
        yield Path(folder)


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def in_turn(*measures: Callable[[], float], rounds: int = 5) -> list[float]:
    """The median of each. They take turns, so that a machine whose speed drifts slows them all alike."""
    times = [[measure() for measure in measures] for _ in range(rounds)]
    return [statistics.median(column) for column in zip(*times, strict=True)]


def python(*arguments: object, cwd: Path | None = None) -> str:
    done = subprocess.run([sys.executable, *map(str, arguments)], cwd=cwd, capture_output=True, text=True, check=False)
    if done.returncode:
        raise SystemExit(f"{arguments} ended with status {done.returncode}:\n{done.stdout}{done.stderr}")
    return done.stdout


def fresh(function: Callable[..., Any], *arguments: Any) -> Any:
    """Call a function in a new process that is set up as the command's, with an empty cache. JSON both ways."""
    call = f"""
import json, synth.cli
synth.cli.tune_process()
from {function.__module__} import {function.__name__} as measure
print(json.dumps(measure(*{arguments!r})))
"""
    with empty_home():
        return json.loads(python("-c", call, cwd=WORKSPACE.root).splitlines()[-1])


def cold_command(command: str, orders: list[dict[str, Any]], *options: str) -> float:
    """The wall time of one whole `synth` process on an empty cache. Every order must be approved."""
    with empty_home() as folder:
        (folder / "orders.json").write_text(json.dumps(orders))
        return seconds(lambda: python("-m", "synth", command, "orders.json", *options, cwd=folder))


def import_seconds() -> float:
    return seconds(lambda: python("-c", "import cadquery"))


def peak_megabytes() -> float:
    """Of this process alone: `getrusage` would count the parent's peak too."""
    return int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) / 1024
