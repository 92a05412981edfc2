"""The plan as one page for the shop floor, which needs no other file to be read or printed."""

from __future__ import annotations

import base64
from collections import defaultdict
from functools import cache
from itertools import groupby
from pathlib import Path

import jinja2

from synth.assembly.model import IntermediateModel
from synth.planning import wording
from synth.planning.document import Plan
from synth.planning.pictures import FASTENER, NEW, SIZE, pictures
from synth.report import kilograms


def write_instructions(path: Path, plan: Plan, model: IntermediateModel) -> None:
    copies = defaultdict(list)
    for assembly in plan.assemblies:
        if assembly.same_as is not None:
            copies[assembly.same_as].append(assembly.name)
    shown = [step for step in plan.steps if step.same_as is None]
    page = _template().render(
        plan=plan,
        runs=[(assembly, list(steps)) for assembly, steps in groupby(shown, lambda step: step.assembly)],
        copies=copies,
        tools=sorted({tool for step in plan.steps for tool in step.tools}, key=lambda tool: (tool[:1].isdigit(), tool)),
        mass=kilograms(sum(instance.part.mass for instance in model.instances)),
        pictures={number: base64.b64encode(png).decode() for number, png in pictures(shown, model).items()},
        size=SIZE,
        colours={"new": NEW, "fastener": FASTENER},
        wording=wording,
    )
    path.write_text(page, encoding="utf-8", errors="replace", newline="\n")


@cache
def _template() -> jinja2.Template:
    loader = jinja2.FileSystemLoader(Path(__file__).parent / "templates")
    environment = jinja2.Environment(loader=loader, autoescape=True, trim_blocks=True, undefined=jinja2.StrictUndefined)
    return environment.get_template("instructions.html")
