import math
import os
import re
import resource
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import cadquery as cq
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from OCP.Interface import Interface_Static
from OCP.STEPControl import STEPControl_Writer

from synth.export import write_step
from synth.geometry.frames import IDENTITY, Z, translation
from synth.geometry.volumes import Opaque
from synth.parts import Body
from tests.export.models import block, finished, model_of, rig, ring
from tests.export.step_files import read_tree


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    return tmp_path_factory.mktemp("step") / "Tür.step"


def opaque(key, make):
    part = block(family=key)
    return replace(part, forms=(replace(part.forms[0], volume=Opaque(key, make)),))


def test_the_tree_comes_back_with_its_poses_numbers_and_colours(file):
    write_step(file, model := rig())
    name, leaves = read_tree(file)
    assert name == "rig"
    assert list(leaves) == [instance.path for instance in model.instances]
    for instance in model.instances:
        assert np.allclose(leaves[instance.path].pose, instance.pose, atol=1e-8, rtol=0)
        assert leaves[instance.path].product == instance.part.number
    assert leaves["base",].colour == (0xCC, 0x88, 0x33, 1)
    assert leaves["left", "ring"].colour == (0xA9, 0xD6, 0xE0, 0.3)
    assert leaves["left", "ring"].shape.Volume() == pytest.approx(math.pi * (20**2 - 10**2) * 10)


def test_like_parts_and_like_sub_assemblies_are_stored_once(file):
    write_step(file, rig())
    text = file.read_text()
    assert text.count("MANIFOLD_SOLID_BREP") == 3
    assert text.count("= PRODUCT(") == 3 + 1 + 1
    assert text.count("NEXT_ASSEMBLY_USAGE_OCCURRENCE") == 3 + 2
    assert "PCURVE" not in text


def test_sub_assemblies_of_one_name_that_differ_slightly_stay_apart(file):
    part = block()
    placed = {(side, "arm", "post"): (part, translation((x, 0, 0))) for side, x in (("a", 0), ("b", 1e-5))}
    write_step(file, model_of(placed))
    assert read_tree(file)[1]["b", "arm", "post"].pose[0, 3] == pytest.approx(1e-5)
    identifiers = re.findall(r"= PRODUCT\('(.*?)'", file.read_text())
    assert len(set(identifiers)) == len(identifiers) == 6


def test_one_part_alone_is_still_an_assembly(file):
    write_step(file, model_of({("only",): (block(), IDENTITY)}))
    assert list(read_tree(file)[1]) == [("only",)]


def test_the_deepest_tree_allowed(file):
    write_step(file, model_of({(path := tuple(f"level {n}" for n in range(65))): (block(), IDENTITY)}))
    assert list(read_tree(file)[1]) == [path]


AWKWARD = ["Tür", "扉", "باب", "😀𠀀", "it's", "''", "\\", "\\X2\\00FC\\X0\\", "#1 = A('');", "/*", '"', " ", "x" * 200]
LETTERS = st.characters(exclude_categories=("Cc", "Cs"))
NAMES = st.lists(st.sampled_from(AWKWARD) | LETTERS, min_size=1, max_size=5).map("".join).filter(str.strip)


@given(NAMES, NAMES, NAMES)
def test_names_in_any_script_come_back_unchanged(file, root, branch, leaf):
    part = block(description=leaf)
    write_step(file, model_of({(branch, leaf): (part, IDENTITY)}, name=root))
    assert file.read_bytes().isascii()
    name, leaves = read_tree(file)
    assert (name, list(leaves)) == (root, [(branch, leaf)])


def ball_with_a_hollow():
    body = Body()
    body.ball(20)
    body.cup(10)
    return finished(body), 4 / 3 * math.pi * (10**3 - 5**3)


def block_with_a_cup():
    body = Body()
    body.block((-20, 20), (-20, 20), (-20, 0))
    body.cup(20)
    return finished(body), 40 * 40 * 20 - 2 / 3 * math.pi * 10**3


def crossed_holes():
    """Two equal cylinders at right angles share 16/3 r³."""
    body = Body()
    cube = body.block((-10, 10), (-10, 10), (-10, 10))
    cube.face(Z).hole((0, 0), 10)
    cube.face((1, 0, 0)).hole((0, 0), 10)
    return finished(body), 8000 - 2 * math.pi * 25 * 20 + 16 / 3 * 125


def two_moved_solids():
    cube = cq.Solid.makeBox(1, 2, 3)
    return opaque("pair", lambda: cq.Compound.makeCompound([cube, cube.moved(cq.Location((5, 0, 0)))])), 12


def spline_cone():
    return opaque("cone", lambda: cq.Solid.makeCone(6, 0, 10).toNURBS()), math.pi * 36 * 10 / 3


@pytest.mark.parametrize("make", [ball_with_a_hollow, block_with_a_cup, crossed_holes, two_moved_solids, spline_cone])
def test_each_kind_of_solid_comes_back_whole_as_one_part(file, make):
    part, volume = make()
    write_step(file, model_of({("it",): (part, IDENTITY)}))
    ((path, leaf),) = read_tree(file)[1].items()
    assert path == ("it",) and leaf.shape.isValid()
    assert leaf.shape.Volume(1e-7) == pytest.approx(volume, rel=1e-4)
    assert leaf.shape.BoundingBox().xmax == pytest.approx(part.solid.box[1, 0], abs=1e-2)


def test_the_bytes_depend_on_neither_process_nor_cache_nor_history(tmp_path, monkeypatch, capfd):
    script = "import sys, tests.export.test_step as t; t.write_step(t.Path(sys.argv[1]), t.rig())"
    environment = os.environ | {"SYNTH_HOME": str(tmp_path / "other"), "PYTHONHASHSEED": "7"}
    root = Path(__file__).parents[2]
    fresh = subprocess.run(
        [sys.executable, "-c", script, tmp_path / "fresh"], cwd=root, env=environment, capture_output=True, check=True
    )
    monkeypatch.setenv("SYNTH_HOME", str(tmp_path / "home"))
    write_step(tmp_path / "before", model_of({("x",): (block(7), IDENTITY), ("y",): (ring(), IDENTITY)}))
    STEPControl_Writer()
    Interface_Static.SetCVal_s("write.step.unit", "INCH")
    try:
        write_step(tmp_path / "cold", rig())
        assert Interface_Static.CVal_s("write.step.unit") == "INCH"
    finally:
        Interface_Static.SetCVal_s("write.step.unit", "MM")
    write_step(tmp_path / "warm", rig())
    assert len({(tmp_path / name).read_bytes() for name in ("fresh", "cold", "warm")}) == 1
    assert fresh.stdout == b"" and capfd.readouterr().out == ""


def test_a_missing_folder_raises(tmp_path):
    with pytest.raises(FileNotFoundError):
        write_step(tmp_path / "missing" / "assembly.step", rig())


def test_a_short_write_raises(file):
    write_step(file, model := rig())
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (file.stat().st_size - 1, limits[1]))
    try:
        with pytest.raises(OSError, match="too large"):
            write_step(file, model)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
