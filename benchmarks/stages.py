"""Stages in process, against plain CadQuery and against their floor."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import cadquery as cq
import numpy as np

from benchmarks.bench import CAR, WORKSPACE, Figure, empty_home, entry, fresh, in_turn, seconds
from synth import pipeline
from synth.assembly import IntermediateModel, match
from synth.checks.interference import check_interference
from synth.export import write_step
from synth.findings import Status
from synth.geometry.kernel.shapes import combined, placed
from synth.knowledge import load_rules
from synth.parts import Catalogue
from synth.schematic import SchematicModel
from synth.workspace import Workspace

LINKS = 300
LINK = """
from synth.parts import Body, GenerativePart, X, Z

class Link(GenerativePart):
    def build(self):
        body = Body()
        block = body.block((0, 30), (0, 20), (0, 10))
        body.offer("top", block.face(Z).seat("link", "female", along=X))
        body.offer("under", block.face(-Z).seat("link", "male", along=X))
        return body
"""


def _car() -> IntermediateModel:
    order = entry(CAR).order
    model, findings = match(load_rules(WORKSPACE, order.product).run(order).schematic, Catalogue(WORKSPACE))
    assert not findings
    return model


def _solid_car() -> IntermediateModel:
    model = _car()
    assert all(instance.part.solid for instance in model.instances)
    return model


def interference() -> Iterator[Figure]:
    (ours,) = in_turn(lambda: fresh(our_interference), rounds=3)
    plain, pairs = fresh(plain_interference)
    yield Figure(
        "Plain interference / ours", plain / ours, 30, f"{plain:.1f} s for {pairs:,} booleans / {ours:.3f} s", True
    )


def our_interference() -> float:
    model, findings = _solid_car(), []
    took = seconds(lambda: findings.extend(check_interference(model)))
    assert not findings
    return took


def plain_interference() -> tuple[float, int]:
    shapes = [placed(instance.part.solid.shape, instance.pose) for instance in _solid_car().instances]
    volumes = []

    def check() -> None:
        boxes = np.array([(b.xmin, b.ymin, b.zmin, b.xmax, b.ymax, b.zmax) for b in map(cq.Shape.BoundingBox, shapes)])
        meet = ((boxes[:, None, :3] <= boxes[:, 3:] + 1e-6) & (boxes[:, None, 3:] >= boxes[:, :3] - 1e-6)).all(axis=2)
        volumes.extend(shapes[i].intersect(shapes[j]).Volume() for i, j in np.argwhere(np.triu(meet, 1)))

    took = seconds(check)
    assert max(volumes) < 0.05, "the verdicts differ"
    return took, len(volumes)


def chain() -> Iterator[Figure]:
    """The same stack of blocks. Both are told which faces meet."""
    names = [f"link_{number}" for number in range(LINKS)]
    pairs = list(pairwise(names))
    connections = [{"between": pair, "pair": "rigid", "features": ["top", "under"]} for pair in pairs]
    components = [{"name": name, "part": "link"} for name in names]
    schematic = SchematicModel.parse({"name": "chain", "components": components, "connections": connections})
    with empty_home() as folder:
        (folder / "generative_parts").mkdir()
        (folder / "generative_parts/link.py").write_text(LINK)
        (ours,) = in_turn(lambda: seconds(lambda: match(schematic, Catalogue(Workspace(folder)))))
        assert match(schematic, Catalogue(Workspace(folder)))[0].instances[-1].pose[2, 3] == 10 * (LINKS - 1)
    assembly, block = cq.Assembly(), cq.Workplane().box(30, 20, 10)
    for name in names:
        assembly.add(block, name=name)
    assembly.constrain(names[0], "Fixed")
    for lower, upper in pairs:
        assembly.constrain(f"{lower}@faces@>Z", f"{upper}@faces@<Z", "Plane")
        assembly.constrain(f"{lower}@faces@>X", f"{upper}@faces@<X", "Axis")
    theirs = seconds(assembly.solve)
    yield Figure("Assembly.solve / matching and placement", theirs / ours, 100, f"{theirs:.1f} s / {ours:.3f} s", True)


def floor() -> Iterator[Figure]:
    whole, least = in_turn(lambda: fresh(whole_pipeline), lambda: fresh(solids_and_step), rounds=15)
    yield Figure("Pipeline / solids and STEP", whole / least, 2.5, f"{whole:.2f} s / {least:.2f} s")


def whole_pipeline() -> float:
    results = []
    with tempfile.TemporaryDirectory() as out:
        took = seconds(lambda: results.append(pipeline.build(entry(CAR), WORKSPACE, Path(out))))
    assert results[0].report.status is Status.APPROVED
    return took


def solids_and_step() -> float:
    """Bare kernel work: checking, measuring and caching the solids count against the pipeline."""
    model = _solid_car()
    with tempfile.TemporaryDirectory() as out:
        building = seconds(lambda: [combined(part.operations) for part in model.parts.values()])
        return building + seconds(lambda: write_step(Path(out, "car.step"), model))
