"""Assembly planning: whether a checked model can be put together, and how. See docs/planning.md.

Read from `planner`, which plans each sub-assembly on a bench of its own. `site` holds what is known beforehand.

Sequence
    `kits`, `operations` and `benches`; `graph` for the exact search; `peeling`, `disassembly` and `opening` for the
    heuristic one; `costs`.
Connections
    `surfaces`, `contacts`, `cones`, `connections`, and `agents` for fasteners that are components.
Paths
    `paths`, `detours` and `turning` propose `ways`, which `clearance` and `glances` judge.
Stability and handling
    `stability` and `statics`; `handling`, `domains` and `tools`.
Results
    `document` is plan.json, filled by `moves`, `notes` and `wording`; `instructions` and `pictures` make the page.
"""

from __future__ import annotations

from pathlib import Path

from synth.assembly.model import IntermediateModel
from synth.findings import Finding
from synth.planning.instructions import write_instructions
from synth.planning.planner import make_plan
from synth.planning.settings import Settings
from synth.workspace import Workspace

__all__ = ["write_plan"]


def write_plan(folder: Path, model: IntermediateModel, workspace: Workspace) -> list[Finding]:
    """Write `plan.json` and `instructions.html`. If no plan is found nothing is written, and the findings say why."""
    plan, findings = make_plan(model, workspace.config("handling", Settings))
    if plan:
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "plan.json").write_text(plan.model_dump_json(indent=1) + "\n", encoding="utf-8", newline="\n")
        write_instructions(folder / "instructions.html", plan, model)
    return findings
