"""The shipped workspace, and what the tests of its products share."""

import subprocess
import sys
from pathlib import Path

import numpy as np

from synth.geometry.frames import moved_box
from synth.intake import load_schemas, read_mapping, read_orders
from synth.knowledge.rule_base import run_entry
from synth.parts import Catalogue
from synth.workspace import Workspace

ROOT = Path(__file__).parents[2]
WORKSPACE = Workspace(ROOT)
CATALOGUE = Catalogue(WORKSPACE)


def sample(name):
    (entry,) = read_orders([ROOT / "orders" / f"{name}.yaml"], WORKSPACE)
    return run_entry(entry, WORKSPACE)


def order_of(product, **fields):
    entry = read_mapping({"id": "T", "product": product, **fields}, load_schemas(WORKSPACE), "the test")
    return run_entry(entry, WORKSPACE)


def rules(command, product):
    arguments = [sys.executable, "-m", "synth", "rules", command, "--product", product, "--workspace", ROOT]
    return subprocess.run(arguments, capture_output=True, text=True, check=True).stdout


def box(instance, shift=None):
    pose = instance.pose if shift is None else shift @ instance.pose
    boxes = np.array([moved_box(pose, form.volume.box) for form in instance.part.forms if form.adds])
    return np.array([boxes[:, 0].min(0), boxes[:, 1].max(0)])
