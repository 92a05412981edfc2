import pytest
from openpyxl import Workbook

from synth.intake import load_schemas, read_orders
from synth.workspace import Workspace

CAR = """
title: Elevator car
aliases: [lift car]
fields:
  rated_load: {type: integer, unit: kg, min: 225, max: 5000, required: true, aliases: capacity}
  width: {type: integer, unit: mm, min: 800, max: 3500, required: true, label: Clear width}
  height: {type: integer, unit: mm, min: 2000, max: 3500}
  door_type: {type: choice, choices: [centre, side, centre4], default: centre, choice_aliases: {side: [telescopic]}}
  mirror: {type: boolean, default: false}
  speed: {type: number, unit: m/s, min: 0.1, max: 10}
  gap: {type: number, unit: mm}
  roping: {type: choice, choices: ["1:1", "2:1"]}
"""
CONVEYOR = """
fields:
  length: {type: integer, unit: mm, min: 500, max: 90000, required: true}
  width: {type: integer, unit: mm, min: 200, max: 1500, required: true}
"""


@pytest.fixture
def workspace(tmp_path):
    root = tmp_path / "workspace"
    files = {
        "rules/elevator_car/order.yaml": CAR,
        "rules/conveyor/order.yaml": CONVEYOR,
        "configs/desk.yaml": "extra_columns: [customer, due]",
    }
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True)
        (root / name).write_text(text)
    return Workspace(root)


@pytest.fixture
def schemas(workspace):
    return load_schemas(workspace)


@pytest.fixture
def read(workspace, tmp_path):
    """The entries of a file with some text, bytes or workbook in it."""

    def read(name, content):
        path = tmp_path / name
        if isinstance(content, Workbook):
            content.save(path)
        else:
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_orders([path], workspace)

    return read
