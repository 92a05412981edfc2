"""Writes small workspaces for tests: a shelf maker's schema, with whatever rules a test needs."""

from textwrap import dedent

import pytest

from synth.findings import InvalidInput
from synth.intake import Order
from synth.knowledge import load_rules
from synth.workspace import Workspace

SCHEMA = """
title: Shelf
fields:
  width: {type: integer, unit: mm, min: 100, max: 5000, required: true}
  depth: {type: integer, unit: mm, min: 100, max: 3000, default: 400}
  load: {type: integer, unit: kg, min: 1, max: 5000, label: Rated load}
  finish: {type: choice, choices: [painted, glass, zinc]}
  anchored: {type: boolean, default: false}
  sag: {type: number, min: 0, max: 10}
"""


def workspace(root, rules, schema=SCHEMA, **files):
    """A keyword such as `sections_csv` is the file `sections.csv`."""
    folder = root / "rules" / "shelf"
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in {"order_yaml": schema, "rules_yaml": rules, **files}.items():
        (folder / ".".join(name.rsplit("_", 1))).write_text(dedent(text).lstrip("\n"), encoding="utf-8")
    return Workspace(root)


def rule_base(root, rules, **files):
    return load_rules(workspace(root, rules, **files), "shelf")


def order(**fields):
    return Order("S-1", "shelf", {"width": 1000, "depth": 400, "anchored": False, **fields})


def values(base, **fields):
    outcome = base.run(order(**fields), schematic=False)
    assert outcome.findings == ()
    return outcome.values


def model(base, **fields):
    outcome = base.run(order(**fields))
    assert outcome.findings == ()
    return outcome.schematic


def only_finding(base, schematic=True, **fields):
    outcome = base.run(order(**fields), schematic)
    assert outcome.schematic is None
    (finding,) = outcome.findings
    return finding


def load_error(root, rules, **files):
    with pytest.raises(InvalidInput) as caught:
        rule_base(root, rules, **files)
    return str(caught.value)
