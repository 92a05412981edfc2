"""The command line from end to end, on a small product."""

import json
import os
import subprocess
import sys

import pytest
from typer.testing import CliRunner

import synth
from synth import pipeline, publishing
from synth.cli import app

PLATE = '''
from synth.parts import Body, GenerativePart, Z, length

class Plate(GenerativePart):
    """A plate with two holes."""

    pitch: float = length(20, 500, 60)
    hole: float = length(1, 400, 9)
    lump: float = length(0, 9, 0)

    def build(self):
        body = Body()
        plate = body.block((0, self.pitch + 40), (0, 40), (0, 5))
        holes = plate.face(Z).holes([(20, 20), (20 + self.pitch, 20)], self.hole)
        if self.lump:
            plate.face(Z).pin((20 + self.pitch / 2, 20), 5, self.lump)
        body.offer("top", plate.face(Z).pattern("lap", "female", holes))
        body.offer("under", plate.face(-Z).pattern("lap", "male", holes))
        return body
'''
SCHEMA = """
title: Lap joint
fields:
  pitch: {type: integer, unit: mm, min: 20, max: 500, required: true}
"""
RULES = """
- rule: the pitch is short
  require: pitch <= 100
  else: "{pitch} mm is too long."
- rule: two plates are bolted together
  add:
    - plate: {name: lower, ground: true, part: plate, attributes: {pitch: pitch}}
    - plate: {name: upper, part: plate, attributes: {pitch: pitch}}
- rule: the joint
  when: {a: plate where name == "upper", b: plate where name == "lower"}
  connect: {between: [a, b], pair: rigid, features: [under, top], fasten: M8}
"""
ALWAYS = {"report.json", "report.html"}
MODELS = {"sam.json", "iam.json"}
APPROVED = {"assembly.step", "assembly.glb", "bom.csv", "preview.png"}


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    files = {"generative_parts/plate.py": PLATE, "rules/lap/order.yaml": SCHEMA, "rules/lap/rules.yaml": RULES}
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SYNTH_HOME", str(tmp_path / "home"))
    return tmp_path


def write(here, file, **content):
    (here / f"{file}.json").write_text(json.dumps(content))
    return f"{file}.json"


def order(here, id, **fields):
    return write(here, f"order{len(list(here.glob('*.json')))}", id=id, product="lap", **fields)


def lap(here, lower=None, part="plate", **connection):
    components = [{"name": "lower", "part": part, "attributes": lower or {}}, {"name": "Tür", "part": "plate"}]
    joint = {"between": ["Tür", "lower"], "pair": "rigid", "features": ["under", "top"], "fasten": "M8", **connection}
    return write(here, "sam", format=1, name="lap", components=components, connections=[joint])


def run(*arguments):
    return CliRunner().invoke(app, arguments, catch_exceptions=False)


def command(*arguments, **environment):
    environment = {**os.environ, **environment}
    return subprocess.run([sys.executable, *arguments], capture_output=True, text=True, env=environment, check=False)


def names(folder):
    return {path.name for path in folder.iterdir()}


def report(folder):
    return json.loads((folder / "report.json").read_text(encoding="utf-8"))


def test_an_order_is_approved_with_all_its_files(here):
    result = run("build", order(here, "A-1", pitch=60))
    assert (result.exit_code, result.stdout.split()[:2]) == (0, ["A-1", "approved"])
    assert names(here / "out/A-1") == ALWAYS | MODELS | APPROVED
    written = report(here / "out/A-1")
    assert written["counts"] == {"instances": 10, "parts": 4, "connections": 11, "features": 22}
    assert list(written["seconds"]) == ["rules", "parts", "matching", "kinematics", "interference", "export"]
    assert (written["format"], written["values"]["pitch"], written["revision"]) == (1, 60, 1)


def test_the_same_bytes_come_from_another_process_and_from_the_written_model(here):
    file = order(here, "A-1", pitch=60)
    run("build", file)
    run("assemble", "out/A-1/sam.json", "--out", "again")
    assert (
        command("-m", "synth", "build", file, "--out", "other", SYNTH_HOME="cold", PYTHONHASHSEED="7").returncode == 0
    )
    for name in ("assembly.step", "sam.json", "bom.csv"):
        assert len({(here / out / "A-1" / name).read_bytes() for out in ("out", "again", "other")}) == 1


def test_a_refused_order_takes_away_its_older_step_file(here):
    run("build", order(here, "A-1", pitch=60))
    result = run("build", order(here, "A-1", pitch=101))
    assert (result.exit_code, names(here / "out/A-1")) == (1, ALWAYS)
    assert "101 mm is too long" in result.stdout


def test_one_bad_input_stops_no_other_and_the_highest_status_wins(here):
    (here / "broken.yaml").write_text("id: [")
    bad = order(here, "../up", pitch=60), order(here, "C", pich=60), "broken.yaml", "missing.yaml"
    result = run("build", *bad, order(here, "B", pitch=200), order(here, "A", pitch=60))
    assert result.exit_code == 2
    assert result.stdout.splitlines()[-1] == "1 approved, 1 rejected, 4 invalid"
    assert [report(here / "out" / id)["status"] for id in "ABC"] == ["approved", "rejected", "invalid"]
    assert not (here / "up").exists()


@pytest.mark.parametrize(
    ("change", "code", "diagnosed"),
    [
        ({"fasten": "M10"}, "no-match", True),
        ({"lower": {"pitch": 61}}, "unsolvable", True),
        ({"pair": "prismatic"}, "pair-mismatch", True),
        ({"lower": {"lump": 0.01}}, "interference", True),
        ({"lower": {"hole": 45}}, "invalid-feature", False),
    ],
)
def test_a_wrong_assembly_is_rejected_with_its_parts_named(here, change, code, diagnosed):
    assert run("assemble", lap(here, **change)).exit_code == 1
    finding, files = report(here / "out/lap")["findings"][0], names(here / "out/lap")
    assert finding["code"] == code
    assert set(finding["components"]) == ({"lower", "Tür"} if diagnosed else {"lower"})
    assert files.isdisjoint(APPROVED)
    assert ("diagnosis.glb" in files) == diagnosed


def test_an_unknown_part_is_invalid(here):
    assert run("assemble", lap(here, part="plat")).exit_code == 2
    assert 'lower: There is no part "plat"' in report(here / "out/lap")["findings"][0]["message"]


@pytest.mark.parametrize(("module", "broken"), [(pipeline, "check_interference"), (publishing, "write_model")])
def test_a_fault_of_the_engine_fails_the_order_and_leaves_no_model(here, monkeypatch, module, broken):
    original = getattr(module, broken)
    monkeypatch.setattr(module, broken, lambda *arguments: (original(*arguments), 1 / 0))
    assert run("assemble", lap(here)).exit_code == 3
    assert report(here / "out/lap")["status"] == "failed"
    assert names(here / "out/lap").isdisjoint(APPROVED)


def test_a_fault_while_reporting_stops_no_other_order(here, monkeypatch):
    write_report = publishing.write_report
    monkeypatch.setattr(publishing, "write_report", lambda folder, r: 1 / (r.id != "A") and write_report(folder, r))
    assert run("build", order(here, "A", pitch=200), order(here, "B", pitch=200)).exit_code == 3
    assert names(here / "out") == {"B"}


def test_an_unwritable_output_folder_gets_one_message(here):
    (here / "file").touch()
    result = command(
        "-m", "synth", "build", order(here, "A", pitch=60), order(here, "B", pitch=60), "--out", "file/out"
    )
    assert (result.returncode, result.stdout) == (2, "")
    assert result.stderr.count("cannot be written") == len(result.stderr.splitlines()) == 1


@pytest.mark.parametrize("arguments", [["--help"], ["orders", "check", "order0.json"], ["rules", "check"]])
def test_commands_without_geometry_do_not_load_the_kernel(here, arguments):
    order(here, "A", pitch=60)
    result = command("-X", "importtime", "-m", "synth", *arguments)
    assert result.returncode == 0
    assert "synth.cli" in result.stderr
    assert "cadquery" not in result.stderr
    assert " OCP" not in result.stderr


def test_init_never_overwrites(here):
    assert run("init", "new").exit_code == 0
    (here / "new/configs/materials.yaml").write_text("mine")
    with pytest.raises(synth.InvalidInput, match="exists already"):
        run("init", "new")
    assert (here / "new/configs/materials.yaml").read_text() == "mine"


def test_the_python_api_builds_without_the_store(here):
    workspace = synth.Workspace.find()
    (entry,) = synth.read_orders([here / order(here, "A", pitch=60)], workspace)
    assert synth.build(entry, workspace, here / "out").report.status is synth.Status.APPROVED
    assert all(getattr(synth, name) for name in synth.__all__)
    assert not list((here / "home").glob("*.db"))
    with pytest.raises(synth.InvalidInput, match="Choose from: shop, plan"):
        synth.build(entry, workspace, here / "out", extras=["ship"])
