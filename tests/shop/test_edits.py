import math

import pytest

from synth.findings import InvalidInput, SynthError
from synth.parts import Catalogue
from synth.shop.edits import describe_views, edited_attributes
from synth.workspace import Workspace

BLOCK = Catalogue(Workspace.packaged()).family("stepped_block")
BRACKET = """
from synth.parts import Body, GenerativePart, Y, Z, angle, length
from pydantic import Field

class Bracket(GenerativePart):
    span: int = Field(200, ge=100, le=400)
    foot: float = length(30, 90, 80)
    leg: float = length(20, 90, 40)
    opening: float = angle(30, 120, 90)
    has_hole: bool = False

    def build(self):
        body = Body()
        base = body.sheet((0, self.span), (0, self.foot), (0, 2))
        base.flange(Y, Z, self.leg, angle=self.opening)
        if self.has_hole:
            base.face(Z).hole((50, 60), 9)
        return body
"""


@pytest.fixture
def bracket(tmp_path):
    for name, text in (("generative_parts/bracket.py", BRACKET), ("configs/workshop.yaml", "k_factor: 0.5")):
        (tmp_path / name).parent.mkdir()
        (tmp_path / name).write_text(text)
    return Catalogue(Workspace(tmp_path)).family("bracket")


def changes(family, edits, **attributes):
    before = family.part(attributes).attributes
    return {
        name: value for name, value in edited_attributes(family, attributes, edits).items() if value != before[name]
    }


def test_a_shallower_step_keeps_the_stock():
    assert changes(BLOCK, {"step.depth": 12}) == {"protrusion_height": 12, "height": 45 - 12}


def test_several_edits_at_once():
    edits = {"step.depth": 12, "stock.height": 50, "blind_hole.diameter": 10}
    assert changes(BLOCK, edits) == {"protrusion_height": 12, "height": 38, "hole_diameter": 10}


def test_an_algebraic_constraint_carries_the_edit_further():
    assert changes(BLOCK, {"step.width": 40}) == {"length": 80}


def test_a_dimension_keeps_its_name_when_it_becomes_the_longest():
    assert changes(BLOCK, {"stock.width": 150}) == {"width": 150}


def test_another_dimension_gives_way_where_it_must():
    """Keeping the stock's height would leave 19 mm under a hole of 20."""
    assert changes(BLOCK, {"step.depth": 26}) == {"protrusion_height": 26}


def test_a_dimension_that_is_right_already_changes_nothing():
    assert changes(BLOCK, {"step.depth": 20}, protrusion_height=20) == {}


@pytest.mark.parametrize(
    ("edits", "reason"),
    [
        ({"step.depth": 60}, "protrusion_height: .* It ranges from 2 to 50"),
        ({"step.depth": 30, "stock.height": 55}, r"The protrusion \(30 mm\) may not be taller than the base \(25 mm\)"),
        ({"blind_hole.depth": 35}, "must end within the base"),
        ({"step.width": 40, "stock.length": 100}, "ties step.width, stock.length to length"),
    ],
)
def test_a_forbidden_edit_names_the_constraint(edits, reason):
    with pytest.raises(SynthError, match=f"is not possible. .*{reason}"):
        edited_attributes(BLOCK, {}, edits)


@pytest.mark.parametrize(
    ("edits", "message"),
    [
        ({"step.dept": 9}, 'Did you mean "step.depth"'),
        *(({"step.depth": v}, "above zero") for v in (0, -1, math.nan, math.inf)),
    ],
)
def test_bad_edits(edits, message):
    with pytest.raises(InvalidInput, match=message):
        edited_attributes(BLOCK, {}, edits)


def test_a_bend_angle_is_not_linear_in_the_blank(bracket):
    """With the workspace's own K-factor. The flange stays, so the foot takes up the change of deduction."""
    deductions = [2 * 4 * math.tan(turn / 2) - turn * (2 + 0.5 * 2) for turn in (math.pi / 2, math.pi / 3)]
    width = 80 + 40 - deductions[0]
    expected = {"opening": 60, "foot": 80 - deductions[0] + deductions[1]}
    assert changes(bracket, {"bend.angle": 60, "blank.width": width}) == pytest.approx(expected, abs=2e-3)


def test_a_whole_number_stays_whole(bracket):
    assert changes(bracket, {"blank.length": 250}) == {"span": 250}
    with pytest.raises(SynthError, match="to span, and no values"):
        changes(bracket, {"blank.length": 250.5})


def test_an_edit_may_not_cost_a_feature_its_meaning(bracket):
    with pytest.raises(SynthError, match=r'is not possible\. .*hole "hole" runs into bend'):
        changes(bracket, {"blank.width": 100, "bend.flange": 40}, has_hole=True)


def test_a_dimension_that_no_attribute_moves(bracket):
    with pytest.raises(SynthError, match=r"The design fixes blank\.thickness"):
        changes(bracket, {"blank.thickness": 3})


def test_the_manual_shows_what_is_printed():
    text = describe_views(BLOCK, {}, {"step.depth": 12})
    assert "protrusion_height  12 (was 15)" in text and "depth 12 (was 15)" in text
    assert text in (Workspace.packaged().root / "docs/manufacturing.md").read_text()
