import re

import cadquery as cq
import pytest

from synth.findings import InvalidInput
from synth.geometry import step_file
from synth.geometry.kernel.step_reader import read_step

BOX = cq.Solid.makeBox(10, 20, 30)
TWO = cq.Compound.makeCompound([BOX, BOX.translate((50, 0, 0))])
BOW_TIE = cq.Workplane().polyline([(0, 0), (10, 10), (10, 0), (0, 14)]).close().extrude(5).val()


@pytest.mark.parametrize(("unit", "mark"), [("INCH", "'INCH'"), ("M", "SI_UNIT($,.METRE.)"), ("CM", ".CENTI.")])
def test_any_unit_is_read_as_millimetres(tmp_path, unit, mark):
    BOX.exportStep(str(path := tmp_path / "box.step"), outputUnit=unit)
    assert mark in path.read_text()
    box = read_step(path).BoundingBox()
    assert (box.xlen, box.ylen, box.zlen) == pytest.approx((10, 20, 30))


def test_an_assembly_that_reuses_a_solid_keeps_each_instance(tmp_path):
    assembly = cq.Assembly().add(BOX, name="a").add(BOX, name="b", loc=cq.Location((50, 0, 0)))
    assembly.export(str(path := tmp_path / "pair.step"))
    assert len(read_step(path).Solids()) == 2


def without_a_face(text):
    return re.sub(r"(CLOSED_SHELL\('',\()#\d+,", r"\1", text, count=1)


@pytest.mark.parametrize(
    ("shape", "damage", "words"),
    [
        (BOX, lambda text: "", "empty"),
        (BOX, lambda text: "solid box\nendsolid", "not a STEP file"),
        (BOX, lambda text: text[: len(text) // 2], "cut short"),
        (BOX, lambda text: re.sub(r"#\d+ = PLANE\([^;]*;", "", text, count=1), "damaged"),
        (BOX, lambda text: text.replace("(10.,20.,30.)", "(NaN,20.,30.)"), "damaged"),
        (BOX, lambda text: re.sub(r"DATA;.*ENDSEC;", "DATA;\nENDSEC;", text, flags=re.S), "no solid|damaged"),
        (BOX.Faces()[0], str, "no solid"),
        (BOX.Shells()[0], str, "no solid"),
        (BOX, without_a_face, "1 of its 1 solid.* do not close"),
        (TWO, without_a_face, "1 of its 2 solid.* do not close"),
        (BOX, lambda text: text.replace("(10.,20.,30.)", "(11.,21.,31.)"), "miss their edges by up to 1.41 mm"),
        (BOW_TIE, str, "passes through itself"),
        (BOX.translate((2e6, 0, 0)), str, "from the origin"),
        (cq.Solid.makeSolid(BOX.Shells()[0]).addCavity(BOX.translate((5, 5, 5))), str, "invalid solid"),
    ],
)
def test_a_bad_file_is_refused_though_the_kernel_would_heal_it(tmp_path, shape, damage, words):
    shape.exportStep(str(path := tmp_path / "bad.step"))
    path.write_text(damage(path.read_text()))
    with pytest.raises(InvalidInput, match=rf"bad\.step: .*({words})"):
        read_step(path)


def test_a_file_past_the_limit_or_missing_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(step_file, "MAX_BYTES", 1000)
    with pytest.raises(InvalidInput, match="no such STEP file"):
        read_step(path := tmp_path / "box.step")
    BOX.exportStep(str(path))
    with pytest.raises(InvalidInput, match="the limit is 1,000"):
        read_step(path)
