"""Usage: python -m benchmarks [MEASURE...]. The exit status is 1 if a target is missed."""

from __future__ import annotations

import compileall
import sys

import synth
from benchmarks import commands, growth, stages

MEASURES = {
    measure.__name__: measure
    for measure in (
        commands.build,
        commands.batch,
        commands.shop,
        commands.plan,
        commands.tools,
        stages.interference,
        stages.chain,
        stages.floor,
        growth.instances,
        growth.coordinator,
        growth.memory,
    )
}


def main(names: list[str]) -> int:
    if unknown := set(names) - MEASURES.keys():
        raise SystemExit(f"There is no measure {min(unknown)!r}. Choose from: {', '.join(MEASURES)}.")
    compileall.compile_dir(synth.__path__[0], quiet=1)  # as an install does, and has done for CadQuery
    missed = False
    for name in names or MEASURES:
        for figure in MEASURES[name]():
            print(figure, flush=True)
            missed |= not figure.is_met
    return int(missed)


sys.exit(main(sys.argv[1:]))
