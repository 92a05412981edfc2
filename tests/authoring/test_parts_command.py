import json
import shlex
import textwrap

import cadquery as cq
import numpy as np
import pytest
from PIL import Image
from ruamel.yaml import YAML
from typer.testing import CliRunner

from synth.cli import app
from synth.findings import InvalidInput, SynthError

PLATE = '''
from typing import Literal
from synth.parts import *

class Plate(GenerativePart):
    """A test plate."""

    width: float = length(40, 200, {default}, "along X")
    depth: float = length(40, 200, 100)
    finish: Literal["raw", "007"] = "raw"
    colour: str | None = None

    def build(self):
        body = Body()
        stock = body.block((0, self.width), (0, self.depth), (0, 10))
        top = stock.face(Z)
{lines}
        return body
'''
SOCKET = 'body.offer("socket", top.hole((20, 20), 8, name="bore").socket("pin"), external=True)'


@pytest.fixture
def parts(tmp_path, monkeypatch):
    """Runs `synth parts` in a workspace whose plate ends with the given lines."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "generative_parts").mkdir()

    def parts(command, lines=SOCKET, default=100):
        source = PLATE.format(default=default, lines=textwrap.indent(lines, " " * 8))
        (tmp_path / "generative_parts/plate.py").write_text(source)
        return CliRunner().invoke(app, ["parts", *shlex.split(command)], catch_exceptions=False)

    return parts


def words(result):
    return " ".join(result.stdout.split())


def faults(parts, lines, options="--samples 0"):
    (check,) = json.loads(parts(f"check plate --json {options}", lines).stdout)
    return [(fault["attributes"], fault["findings"][0]["message"]) for fault in check["faults"]]


def test_list_goes_on_past_a_broken_file(parts, tmp_path):
    assert {
        "name": "plate",
        "description": "A test plate",
        "attributes": ["width", "depth", "finish", "colour"],
    } in json.loads(parts("list --json").stdout)
    (tmp_path / "generative_parts/broken.py").write_text("import nothing_like_this")
    result = parts("list")
    assert result.exit_code == 2 and "broken.py:1" in result.stderr
    assert "plate A test plate" in words(result) and "hex_bolt" in result.stdout


def test_show_lists_attributes_and_features_and_draws_them(parts):
    result = parts("show plate --set width=50 --set finish=007 --set colour=#102030")
    for text in ("width 50 40 to 200 mm 100 along X", "finish 007 raw | 007", "bore hole Ø8 × 10 through (20, 20, 5)"):
        assert text in words(result)
    assert "colour #102030" in words(result)
    assert "socket pin female diameter 8 form, external plane:coplanar (20, 20, 10) (0, 0, 1) stock" in words(result)
    assert "50 × 100 × 10 mm, steel, 0.3886 kg" in result.stdout  # (50,000 − 160π) mm³ at 7,850 kg/m³
    pixels = np.asarray(Image.open(result.stdout.split("Picture: ")[1].strip()))[60:]
    above, below = np.hsplit((pixels == (0x1D, 0x4E, 0xD8)).all(2), 2)  # the colour of female features
    assert above.any() and not below.any()


def test_show_takes_the_only_family_and_finds_values_for_required_attributes(parts, tmp_path):
    result = parts("show --picture new/it.png", 'self.require(self.width < 50, "Too wide.")', default=None)
    assert "width 40 40 to 200 mm required" in words(result)
    assert Image.open(tmp_path / "new/it.png").format == "PNG"
    (tmp_path / "generative_parts/other.py").touch()
    with pytest.raises(InvalidInput, match="Name the part"):
        parts("show")


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("show plat", 'Did you mean "plate"'),
        ("show plate --set widht=50", 'Did you mean "width"'),
        ("show plate --set width", "name=value"),
        ("show plate --set width=[", "not a number"),
        ("show plate --set width=500", "ranges from 40 to 200"),
        ("show plate --set width=.nan", "finite"),
        ("show plate --set bore.depth=5", "--view manufacturing"),
        ("show plate --picture generative_parts/plate.py/it.png", "cannot be written"),
        ("show plate --view manufacturing --set bore.depth=deep", "not a dimension"),
        ("show plate --view manufacturing --set bore.depth=.nan", "not a dimension"),
        ("show missing.step", "no such STEP file"),
        ("show any.step --set width=5", "need a part"),
    ],
)
def test_show_says_what_to_change(parts, command, message):
    with pytest.raises(SynthError, match=message):
        parts(command)


def test_show_drafts_the_yaml_of_a_step_file(parts):
    cq.Workplane().box(30, 30, 5).faces(">Z").hole(6).val().exportStep("tab.step")
    draft = YAML(typ="safe").load(parts("show tab.step").stdout)
    assert draft["step"] == "tab.step"
    assert {"diameter": 6} in [feature.get("size") for feature in draft["features"].values()]


def test_check_passes_a_sound_part_and_the_standard_ones(parts):
    result = parts("check plate hex_bolt hex_nut washer --samples 2")
    assert result.exit_code == 0 and "faults: 0 of 4" in result.stdout


def test_a_refusal_by_require_is_no_fault_but_refusing_everything_is(parts):
    result = parts("check plate --samples 0", 'self.require(self.width > 50, "Too narrow.")')
    assert result.exit_code == 0 and "ok (5 tried, 1 more refused" in result.stdout
    ((_, message),) = faults(parts, 'self.require(self.width > 500, "Too narrow.")')
    assert "refuses all" in message and "Too narrow." in message


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("top.hole((60, 20), 8)", 'hole "hole"'),
        ("body.block((40, self.width), (0, 5), (10, 15))", "above zero"),
        ("1 / (self.width - 40)", "ZeroDivisionError"),
        ('body.offer("seat", top.seat("p", "male", (60, 20), along=X))', "(60, 20, 10) is 20 mm beyond the edge"),
        ('body.offer("seat", top.seat("p", "male", along=X))\ntop.step(rectangle((0, 40), (0, 200)), 2)', "cut away"),
        (
            'body.offer("ball", body.ball(8, (20, 20, 12)).joint("p"))\n'
            "body.add(lambda cq: cq.Workplane().box(30, 30, 4 if self.width > 40 else 20).translate((20, 20, 10)))",
            "none of the round face",
        ),
    ],
)
def test_check_finds_the_bound_at_which_a_part_breaks(parts, lines, message):
    ((attributes, found),) = faults(parts, lines)
    assert attributes == {"width": 40} and message in found


def test_an_invalid_solid_is_a_fault(parts):
    bow = "cq.Workplane().polyline([(0, 0), (9, 9), (9, 0), (0, 5)]).close().extrude(5)"
    assert "not valid" in faults(parts, f"body = Body()\nbody.add(lambda cq: {bow})")[0][1]


def test_seeded_combinations_find_what_no_single_bound_does(parts):
    lines = 'body.offer("seat", top.seat("p", "male", (2400 / self.depth, 20), along=X))'
    assert faults(parts, lines) == []
    found = faults(parts, lines, "--samples 20")
    assert found and all(2400 / attributes["depth"] > attributes["width"] for attributes, _ in found)
    assert found == faults(parts, lines, "--samples 20")
    always = "top.hole((500, 20), 8)"
    assert faults(parts, always, "--samples 4") != faults(parts, always, "--samples 4 --seed 1")


def test_check_gives_the_command_that_shows_a_fault_and_goes_on_after_an_unknown_name(parts):
    result = parts("check plat plate --samples 0", "top.hole((60, 20), 8)")
    assert result.exit_code == 2
    assert 'Did you mean "plate"' in result.stdout and "see: synth parts show plate --set width=40" in result.stdout


def test_an_edit_in_the_manufacturing_view_finds_the_attribute_behind_it(parts):
    lines = 'top.step(rectangle((0, 15), (0, self.depth)), self.width / 25, name="step")'
    assert "150" in parts("show --view manufacturing --set step.depth=6", lines).stdout
