"""The shop's files and the part numbers of the orders that are shipped."""

from collections import defaultdict
from functools import cache
from itertools import combinations

import ezdxf
import numpy as np
import pytest
from pypdf import PdfReader

from synth.assembly import match
from synth.checks.interference import clashes
from synth.intake import read_orders
from synth.knowledge.rule_base import run_entry
from synth.parts import Catalogue
from synth.shop.drawing.measuring import measure
from synth.workspace import Workspace
from tests.shop.sheets import balloons, faults, shop_files, table, words

WORKSPACE = Workspace.packaged()
ORDERS = sorted(path.stem for path in (WORKSPACE.root / "orders").glob("*.yaml"))
ORDERED_AS = {
    "elevator_car": {
        "Clear width": "width",
        "Clear depth": "depth",
        "Clear height": "height",
        "Door width": "door_width",
        "Door height": "door_height",
    },
    "roller_conveyor": {"Length": "length", "Between frames": "width", "Top of rollers": "height"},
}


@cache
def built(name):
    """Each from a catalogue of its own, so that no two orders share a part by sharing an object."""
    (entry,) = read_orders([WORKSPACE.root / "orders" / f"{name}.yaml"], WORKSPACE)
    outcome = run_entry(entry, WORKSPACE)
    model, _ = match(outcome.schematic, Catalogue(WORKSPACE), clashes)
    return entry.order.as_dict(), outcome, model


@pytest.mark.parametrize("name", ORDERS)
def test_the_measured_dimensions_are_the_ordered_ones(name):
    order, outcome, model = built(name)
    measured = {m.label: m.value for m in measure(model, outcome.schematic.dimensions)}
    for label, field in ORDERED_AS[order["product"]].items():
        assert measured[label] == pytest.approx((outcome.values | order)[field], abs=1e-3), label


@pytest.mark.parametrize("name", ORDERS)
def test_the_files_are_whole_clean_and_priced(tmp_path, name):
    order, outcome, model = built(name)
    shop = shop_files(tmp_path, model, outcome.schematic.dimensions, id=order["id"], order=order, revision=1)
    assert [finding.message for finding in shop.findings if finding.code == "missing-price"] == []
    assert [fault for page in (*shop.arrangement, *shop.parts) for fault in faults(page)] == []

    made = {number for number, part in model.parts.items() if not part.bought}
    assert set(model.parts) <= set(words(*shop.arrangement))
    assert {entry.title.split()[1] for entry in PdfReader(tmp_path / "parts.pdf").outline} == made
    unmarked = sum(word.startswith("* ") and word[2:].isdigit() for word in words(*shop.arrangement))
    assert sum(len(balloons(page)) for page in shop.arrangement) == len(model.parts) - unmarked > len(made) * 0.8

    blanks = {tmp_path / row["File"] for row in table(tmp_path, "Cut list") if row["File"]}
    assert blanks == set(tmp_path.glob("flat/*"))
    for path in tmp_path / "arrangement.dxf", *blanks:
        audit = ezdxf.readfile(path).audit()
        assert not audit.has_errors and not audit.has_fixes
    lines = [row for row in table(tmp_path, "Indented BOM") if row["Part number"]]
    assert sum(row["Quantity"] for row in lines) == len(model.instances)


def figures(part):
    """Measured on the solid, so independent of how numbers are made."""
    solid = part.solid
    return np.array([solid.volume ** (1 / 3), *solid.centroid, *solid.box.ravel(), len(solid.shape.Faces())])


def test_a_number_means_one_part_in_every_order_and_a_part_has_one_number():
    by_number, by_kind = defaultdict(list), defaultdict(dict)
    for name in ORDERS:
        for part in {instance.part for instance in built(name)[2].instances}:
            by_number[part.number].append((name, part))
            by_kind[part.family, part.material, part.colour, part.given_mass][part.number] = part
    for (_, first), *others in by_number.values():
        for _, other in others:
            assert (other.family, other.material, other.colour) == (first.family, first.material, first.colour)
            assert figures(other) == pytest.approx(figures(first), abs=1e-6)
    for parts in by_kind.values():
        for first, second in combinations(parts.values(), 2):
            if np.allclose(figures(first), figures(second), rtol=0, atol=1e-6):
                assert first.solid.shape.cut(second.solid.shape).Volume() > 1e-3, (first, second)
    products = [{built(name)[0]["product"] for name, _ in uses} for uses in by_number.values()]
    assert set(ORDERED_AS) in products  # bolts, at least, are common to both
