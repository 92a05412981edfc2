import math
import re
from pathlib import Path

import pytest

from synth import pipeline
from synth.authoring.drafting import describe_step
from synth.parts import Catalogue
from synth.schematic import SchematicModel
from synth.workspace import Workspace
from tests.geometry.test_recognition import rod

DOCS = Path(__file__).parents[3] / "docs"


def test_the_slide_of_the_connections_page_is_approved_with_its_cut(tmp_path):
    (tmp_path / "generative_parts").mkdir()
    for name, text in re.findall(r"```\w+\n# (\S+)\n(.*?)```", (DOCS / "connections.md").read_text("utf-8"), re.S):
        (tmp_path / name).write_text(text, "utf-8")
    run = pipeline.check(SchematicModel.read(tmp_path / "slide.yaml"), Workspace(tmp_path))
    assert not run.findings
    slot = (12 + 6.5 / math.sqrt(3)) * 6.5
    assert run.model.instances[0].part.solid.volume == pytest.approx((800 - slot) * 200 - math.pi * 2.5**2 * 8)


def test_the_bush_of_the_bought_in_page_is_listed_and_loads(tmp_path):
    page, parts = (DOCS / "bought-in-parts.md").read_text("utf-8"), tmp_path / "generative_parts"
    parts.mkdir()
    bush = rod(18, (0, 0, 0), 17).fuse(rod(24, (0, 0, 17), 3)).cut(rod(12, (0, 0, 0), 20))
    bush.exportStep(str(parts / "bush.step"))
    listing = "\n".join(re.findall(r"^    (#.*)", page, re.M))
    assert "hole_1" in listing
    assert listing in describe_step(parts / "bush.step")
    (parts / "bush.yaml").write_text(re.search(r"```yaml\n(.*?)```", page, re.S)[1], "utf-8")
    seat = Catalogue(Workspace(tmp_path)).part("bush").features["seat"]
    assert (seat.fit, seat.overlap.kind) == ("s6", "press")
