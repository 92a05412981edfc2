"""`--with plan` from end to end: bought-in parts in frames of their own, and the shipped products."""

import json
import re

import cadquery as cq
import numpy as np
import pytest
from ruamel.yaml import YAML

from benchmarks import replay
from synth import pipeline
from synth.findings import InvalidInput
from synth.geometry.frames import moved
from synth.geometry.kernel.shapes import placed
from synth.intake import read_orders
from synth.planning.settings import Settings
from synth.schematic import SchematicModel
from synth.workspace import Workspace
from tests.assembly.bench import random_pose

ODD_NAME = "<b>Tür & 盖"


def box(low, high):
    return cq.Solid.makeBox(*np.subtract(high, low).tolist(), pnt=low)


def assembled(tmp_path, solids, config=None):
    """The first solid is the ground. Each other one is stored in a random frame and fixed to it where it is drawn."""
    folder, random, names = tmp_path / "generative_parts", np.random.default_rng(4), list(solids)
    folder.mkdir()
    for number, solid in enumerate(solids.values()):
        pose = random_pose(random) if number else np.eye(4)
        at = moved(pose, (0, 0, 0)).tolist()
        planes = [{"label": "plane:align", "at": at, "direction": axis} for axis in pose[:3, :3].T.tolist()]
        ports = [number] if number else range(1, len(solids))
        features = {f"to_{n}": {"port": f"to_{n}", "gender": "neutral", "entities": planes} for n in ports}
        placed(solid, pose).exportStep(str(folder / f"p{number}.step"))
        YAML().dump(
            json.loads(json.dumps({"step": f"p{number}.step", "features": features})), folder / f"p{number}.yaml"
        )
    if config:
        (tmp_path / "configs").mkdir()
        (tmp_path / "configs" / "handling.yaml").write_text(config)
    components = [{"name": name, "part": f"p{number}"} for number, name in enumerate(names)]
    connections = [{"between": [names[0], name], "pair": "rigid"} for name in names[1:]]
    schematic = SchematicModel.parse({"name": "test", "components": components, "connections": connections})
    return pipeline.assemble(schematic, Workspace(tmp_path), tmp_path / "out", extras=["plan"])


def test_a_rod_goes_through_both_brackets_wherever_they_were_drawn(tmp_path):
    rod = cq.Solid.makeCylinder(5, 140, (-20, 30, 40), (1, 0, 0))
    left = box((0, 0, 0), (30, 60, 8)).fuse(box((0, 0, 0), (8, 60, 60))).clean().cut(rod)
    left = left.cut(cq.Solid.makeCylinder(3, 8, (20, 30, 0)))
    right = left.rotate((50, 30, 0), (50, 30, 1), 180)
    result = assembled(tmp_path, {"plate": box((0, 0, -10), (100, 60, 0)), "rod": rod, "left": left, ODD_NAME: right})
    assert (result.report.status, result.report.findings) == ("approved", ())
    assert replay.main([result.folder]) == 0
    page = (result.folder / "plan" / "instructions.html").read_text(encoding="utf-8")
    assert "&lt;b&gt;Tür &amp; 盖" in page and ODD_NAME not in page


def test_a_ball_in_a_hollow_casting_rejects_the_order(tmp_path):
    hollow = box((0, 0, 0), (60, 60, 60)).cut(box((5, 5, 5), (55, 55, 55)))
    ball = cq.Solid.makeSphere(10, (30, 30, 15), angleDegrees1=-90)
    result = assembled(tmp_path, {"casting": hollow, "ball": ball})
    assert result.report.status == "rejected"
    assert [(f.code, f.components) for f in result.report.findings] == [("unassemblable", ("ball", "casting"))]
    assert not (result.folder / "assembly.step").exists() and not (result.folder / "plan").exists()


def test_a_bought_in_part_leaves_a_bought_in_case_by_its_round_port(tmp_path):
    case = box((0, 0, 0), (100, 60, 60)).cut(box((5, 5, 5), (95, 55, 55)))
    case = case.cut(cq.Solid.makeCylinder(16, 5, (75, 35, 55))).cut(cq.Solid.makeCylinder(2, 5, (0, 40, 40), (1, 0, 0)))
    result = assembled(tmp_path, {"case": case, "block": box((10, 10, 5), (30, 30, 20))})
    assert replay.main([result.folder]) == 0


def test_a_wrong_setting_is_named(tmp_path):
    config = (Workspace.packaged().root / "configs" / "handling.yaml").read_text().replace("[0, 90]", "[90, 0]")
    result = assembled(tmp_path, {"a": box((0, 0, 0), (9, 9, 9)), "b": box((0, 0, 9), (9, 8, 12))}, config)
    assert result.report.status == "invalid"
    assert "handling.yaml: grippers[0]: opening must run from" in result.report.findings[0].message


@pytest.mark.parametrize("order", ["passenger_630", "conveyor_cartons"])
def test_a_shipped_order_has_a_whole_plan_that_replays(tmp_path, order):
    workspace = Workspace.packaged()
    (entry,) = read_orders([workspace.root / "orders" / f"{order}.yaml"], workspace)
    result = pipeline.build(entry, workspace, tmp_path, extras=["plan"])
    assert (result.report.status, result.report.findings) == ("approved", ())
    assert replay.main([result.folder]) == 0
    plan = json.loads((result.folder / "plan" / "plan.json").read_text(encoding="utf-8"))
    page = (result.folder / "plan" / "instructions.html").read_text(encoding="utf-8")
    pictured = [int(number) for number in re.findall(r'id="step-(\d+)">\s*<img src="data:image/png', page)]
    assert pictured == [step["number"] for step in plan["steps"] if step["same_as"] is None]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "handling.yaml: expected keys with values."),
        ("people: 20", "people: expected keys with values, not 20."),
        ("people: {one: 40, two: 20}", "people: two people must lift at least as much as one."),
        ("fastener_ports: bolt", "fastener_ports: expected a list, not 'bolt'."),
    ],
)
def test_a_config_of_the_wrong_shape_is_refused_in_the_files_own_terms(tmp_path, text, message):
    (tmp_path / "configs").mkdir()
    (tmp_path / "configs" / "handling.yaml").write_text(text)
    with pytest.raises(InvalidInput) as refusal:
        Workspace(tmp_path).config("handling", Settings)
    assert any(finding.message.endswith(message) for finding in refusal.value.findings)


@pytest.mark.parametrize(("diameter", "length", "degrees"), [(10, 30, 37), (10, 150, 60), (40, 60, 50)])
def test_a_pin_leaves_a_slanted_hole_along_its_true_axis(tmp_path, diameter, length, degrees):
    lean = np.radians(degrees)
    axis = np.array([0.8 * np.sin(lean), -0.6 * np.sin(lean), np.cos(lean)])
    pin = cq.Solid.makeCylinder(diameter / 2, length + 60, tuple(-length * axis), tuple(axis))
    result = assembled(tmp_path, {"base": box((-150, -150, -100), (150, 150, 0)).cut(pin), "pin": pin})
    plan = json.loads((result.folder / "plan" / "plan.json").read_text(encoding="utf-8"))
    insertion = np.array(plan["steps"][1]["moves"][0]["path"][-2])
    assert np.linalg.norm(np.cross(insertion, axis)) < 2e-4
    assert replay.main([result.folder]) == 0
