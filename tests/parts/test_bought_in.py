import subprocess
import sys

import cadquery as cq
import pytest

from synth import pipeline
from synth.authoring.drafting import describe_step
from synth.findings import InvalidInput
from synth.parts import Catalogue, Z
from synth.parts.features import ContactFace
from synth.schematic import SchematicModel
from synth.workspace import Workspace
from tests.assembly.bench import assembly, close, join
from tests.geometry.test_recognition import ASKEW, halved, placed, rod, splined

SOCKET = """
step: {name}.step
features:
  half:
    port: pin
    gender: {gender}
    size: {{diameter: 8}}
    entities:
      - {{label: "plane:coplanar", at: [10, 10, 0], direction: [0, 0, {sense}]}}
      - {{label: "axis:align", at: [10, 10, 0], direction: [0, 0, -1]}}
"""
HOLE = SOCKET.format(name="plate", gender="female", sense=1)
PIN = SOCKET.format(name="pin", gender="male", sense=-1)


def plate(hole=8, thickness=10, top=0):
    blank = cq.Solid.makeBox(50, 20, thickness, (0, 0, top - thickness))
    return blank.cut(*(rod(hole, (x, 10, top - thickness), thickness) for x in (10, 40))) if hole else blank


def pin(diameter):
    return rod(diameter, (10, 10, -8), 8).fuse(rod(14, (10, 10, 0), 4)).clean()


class Shelf:
    def __init__(self, root):
        self.workspace = Workspace(root)
        self.workspace.parts.mkdir()

    def add(self, name, shape, text=None, unit="MM"):
        shape.exportStep(str(step := self.workspace.parts / f"{name}.step"), outputUnit=unit)
        step.with_suffix(".yaml").write_text(describe_step(step) if text is None else text, encoding="utf-8")

    def part(self, name):
        return Catalogue(self.workspace).part(name)

    def check(self, components, *connections):
        return pipeline.check(SchematicModel.parse(assembly("test", components, *connections)), self.workspace)


@pytest.fixture
def shelf(tmp_path):
    return Shelf(tmp_path)


def codes(run):
    return [finding.code for finding in run.findings]


def test_contacts_and_insertion_follow_from_the_labels(shelf):
    shelf.add("pin", pin(8), PIN)
    half = shelf.part("pin").features["half"]
    assert half.insertion == -Z
    assert half.contacts == (ContactFace((10, 10, 0), -Z), ContactFace((10, 10, 0), -Z, 4))


def test_an_axis_alone_has_no_insertion_unless_one_is_given(shelf):
    journal = "\n".join(line for line in PIN.splitlines() if "coplanar" not in line)
    shelf.add("pin", pin(8), journal)
    assert shelf.part("pin").features["half"].insertion is None
    shelf.add("pin", pin(8), journal + "\n    insertion: [0, 0, -2]")
    assert shelf.part("pin").features["half"].insertion == -Z


@pytest.mark.parametrize(
    ("hole", "shank", "declared", "expected"),
    [
        (8, 8.03, "fit: s6", ["interference"]),
        (8, 8.03, "fit: s6\n    press: {depth: 0.015, span: [0, 8]}", []),
        (8, 8.05, "fit: s6\n    press: {depth: 0.015, span: [0, 8]}", ["interference"]),
        (6.8, 8, "thread: {size: M8, span: [0, 8]}", []),
        (6.8, 8, "thread: {size: M8, span: [0, 5]}", ["interference"]),
    ],
)
def test_a_declared_press_fit_or_thread_is_the_only_overlap_allowed(shelf, hole, shank, declared, expected):
    shelf.add("plate", plate(hole), HOLE + "    fit: H7", unit="INCH")
    shelf.add("pin", pin(shank), f"{PIN}    {declared}", unit="M")
    run = shelf.check(["plate", "pin"], join("plate", "pin", "insert"))
    assert codes(run) == expected
    assert [fit["fit"] for fit in run.fits] == ["H7/s6" if "s6" in declared else "thread"]


def seated(name, gender, more=""):
    return f"""
step: {name}.step
{more}
features:
  seat:
    port: seat
    gender: {gender}
    entities:
      - {{label: "plane:coplanar", at: [0, 0, 0], direction: [0, 0, {1 if gender == "female" else -1}]}}
      - {{label: "plane:align", at: [0, 0, 0], direction: [1, 0, 0]}}
      - {{label: "plane:align", at: [0, 0, 0], direction: [0, 1, 0]}}
"""


TAPPED = "tapped: {M8: [[10, 10, 0], [40, 10, 0]]}"
BLIND = plate(0, 20).cut(rod(6.8, (10, 10, -16), 16), rod(6.8, (40, 10, -16), 16))


@pytest.mark.parametrize(
    ("base", "more", "agents"),
    [
        (splined(halved(plate(9))), "", 4),
        (cq.Compound.makeCompound([BLIND, rod(5, (25, 10, -30), 10)]), TAPPED, 2),
        (plate(6.8), TAPPED, 2),
        (plate(8), TAPPED, 2),
        (plate(0), "allows_cuts: true", 4),
    ],
    ids=["found", "tapped blind", "tapped through", "drawn at nominal", "drilled"],
)
def test_bolts_find_the_holes_of_bought_in_parts(shelf, base, more, agents):
    shelf.add("base", base, seated("base", "female", more), unit="CM")
    shelf.add("cover", plate(9, 6, top=6), seated("cover", "male"))
    run = shelf.check(["base", "cover"], join("cover", "base", fasten="M8", cut="allows" in more))
    assert not run.findings
    assert len(run.model.instances) == 2 + 2 * agents


def test_a_tapped_hole_that_is_not_there_is_refused(shelf):
    shelf.add("base", plate(5), seated("base", "female", TAPPED))
    (finding,) = shelf.check(["base"]).findings
    assert finding.code == "invalid-input"
    assert "no hole of Ø6 to Ø8 has its mouth at (10, 10, 0)" in finding.message


def test_drafts_load_as_they_are_and_mate(shelf):
    shelf.add("Träger: #1 'a'", splined(halved(placed(plate(), ASKEW))), unit="INCH")
    shelf.add("pin", pin(8))
    listing = (shelf.workspace.parts / "pin.yaml").read_text(encoding="utf-8")
    assert "Ø8, 8 long, from a shoulder at (10, 10, 0) along (0, 0, -1)" in listing
    assert len(shelf.part("Träger: #1 'a'").features) == 6 + 2 * 2
    components = [{"name": "plate", "part": "Träger: #1 'a'"}, "pin"]
    run = shelf.check(components, join("plate", "pin", "insert", "hole_1", "shaft_2"))
    assert not run.findings
    seat = run.model.instances[1].pose @ (10, 10, 0, 1)
    assert any(close(seat, ASKEW @ (x, 10, z, 1)) for x in (10, 40) for z in (0, -10))


def test_a_solid_with_nothing_to_find_still_drafts(shelf):
    shelf.add("ring", cq.Solid.makeTorus(10, 2))
    assert shelf.part("ring").features == {}


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("[0, 0, 1]", "[0, 0, 0]", r"features\.half\.entities\[0\]: The direction \(0, 0, 0\) points nowhere"),
        ("[10, 10, 0]", "[.nan, 10, 0]", r"entities\[0\]\.at\[0\]: .*finite"),
        ("[10, 10, 0]", "[1e9, 10, 0]", "within ±1,000,000 mm"),
        ("diameter: 8", "diameter: .nan", r"size\.diameter: a size is a finite number"),
        ("diameter: 8", "diameter: [8]", r"size\.diameter: a size is a finite number"),
        ("direction", "dirction", 'dirction\' is not a known key. Did you mean "direction"'),
        ("features", "feautres", 'Did you mean "features"'),
        ("plane:coplanar", "plane:coplaner", 'Did you mean "plane:coplanar"'),
        ("female", "feminine", r"half\.gender"),
        ("port: pin", "port: pin\n    fit: H77", "not a known ISO 286 class"),
        ("port: pin", "port: pin\n    insertion: [0, 0, 0]", "points nowhere"),
        ("port: pin", "port: pin\n    press: {depth: 1, span: [0, 5]}\n    thread: {size: M8, span: [0, 5]}", "both"),
        ("features", TAPPED.replace("M8", "8mm") + "\nfeatures", "tapped: .*not a metric thread"),
        ("plate.step", "other.step", "no file 'other.step'"),
        ("plate.step", "../generative_parts/plate.step", "in or below"),
        (HOLE, "", "expected keys and values, among them step"),
    ],
)
def test_a_bad_feature_file_is_refused_with_the_place(shelf, old, new, words):
    shelf.add("plate", plate(0), HOLE.replace(old, new))
    with pytest.raises(InvalidInput, match=rf"plate\.yaml: .*{words}"):
        shelf.part("plate")


def test_a_truncated_step_file_is_refused_before_the_kernel_loads(shelf):
    shelf.add("plate", plate(), HOLE)
    step = shelf.workspace.parts / "plate.step"
    step.write_bytes(step.read_bytes()[:3000])
    script = """
import sys
from synth.parts import Catalogue
from synth.workspace import Workspace
try:
    Catalogue(Workspace.find(sys.argv[1])).part("plate")
except Exception as error:
    print(error, "OCP" in sys.modules)
"""
    done = subprocess.run([sys.executable, "-c", script, shelf.workspace.root], capture_output=True, text=True)
    assert done.stdout.endswith("cut short. Copy or export it again. False\n")


def test_a_step_file_without_a_solid_makes_the_assembly_invalid(shelf):
    shelf.add("plate", plate().Faces()[0], HOLE)
    assert codes(shelf.check(["plate"])) == ["invalid-input"]
