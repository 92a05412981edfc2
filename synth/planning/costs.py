"""What a sequence costs."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from synth.geometry.frames import Vector
from synth.planning.operations import Fitting
from synth.planning.paths import is_from_below
from synth.planning.settings import Costs


class Setup(NamedTuple):
    """The tool last used, and the direction from which the last component came."""

    tool: str | None = None
    direction: Vector | None = None


def tally(fitting: Fitting, held: int, setup: Setup) -> tuple[Counter[str], Setup]:
    """How often an operation incurs each of the `Costs`, and the setup that it leaves."""
    operation, path = fitting.operation, fitting.paths[0].subject
    counts = Counter(held_part=held, no_tool_room=fitting.cramped)
    counts["tool_change"] = bool(operation.tool and setup.tool and operation.tool != setup.tool)
    if operation.is_pattern:
        return counts, Setup(operation.tool or setup.tool, setup.direction)
    direction = Vector.of(round(value, 6) for value in path.direction)
    counts["reorientation"] = setup.direction not in (None, direction)
    counts["from_below"] = is_from_below(path)
    counts["bend"] = len(path.offsets) - 2 + (path.turn is not None)
    return counts, Setup(operation.tool or setup.tool, direction)


def price(counts: Counter[str], costs: Costs) -> float:
    return sum(count * getattr(costs, name) for name, count in counts.items())
