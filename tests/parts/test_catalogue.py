import re
from pathlib import Path

import pytest

from synth.findings import SynthError
from synth.parts import Catalogue
from synth.parts.validation import validate
from synth.workspace import Workspace

PLATE = '''
from synth.parts import Body, GenerativePart, Z, length
from .._sizes import THICKNESS

class Plate(GenerativePart):
    """A plate."""

    width: float = length(10, 500, 100)
    port: str = "top"

    def build(self):
        self.require(self.width != 13, "Unlucky. Choose another width.")
        body = Body()
        plate = body.block((0, self.width), (0, 10), (0, THICKNESS))
        body.offer("top", plate.face(Z).rest(self.port, "female"))
        return body
'''
PLAIN = PLATE.replace('body.offer("top"', "body.add(lambda cq: cq.Solid.makeBox(5, 5, 2 * THICKNESS))  # (")


@pytest.fixture
def catalogue(tmp_path):
    def write(plate=PLATE, thickness=2, **more):
        for name, text in {"made/plate": plate, "_sizes": f"THICKNESS = {thickness}", **more}.items():
            path = tmp_path / "generative_parts" / f"{name}.py"
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text)
        return Catalogue(Workspace(tmp_path))

    return write


def test_a_workspace_has_its_own_parts_and_the_standard_ones(catalogue):
    assert {"plate", "hex_bolt", "hex_nut", "washer"} <= set(catalogue().names)
    assert "_sizes" not in catalogue().names
    assert catalogue().family("plate").ports() == {"top"}


def test_the_same_attributes_in_any_spelling_give_one_part(catalogue):
    parts = catalogue()
    assert parts.part("plate") is parts.part("plate", {"width": 100}) is parts.part("plate", {"width": 100.0})


def test_a_part_number_follows_the_shape_and_nothing_else(catalogue):
    number = catalogue().part("plate").number
    assert catalogue(PLATE + "# a remark\nUNUSED = 1").part("plate", {"port": "other"}).number == number
    assert catalogue().part("plate", {"width": 100.001}).number != number
    assert catalogue(PLATE.replace("Body()", 'Body("brass")')).part("plate").number != number


def test_part_numbers_never_change_between_releases(catalogue):
    assert catalogue().part("washer").number == "WASHER-RNGNMIZYDHW4"  # as published in docs/parts.md


@pytest.mark.parametrize(("text", "extra"), [(PLATE, 0), (PLAIN, 25)], ids=["form features", "plain CadQuery"])
def test_an_edit_to_a_helper_reaches_the_cached_solid(catalogue, text, extra):
    for thickness in (2, 3):
        assert catalogue(text, thickness).part("plate").solid.volume == pytest.approx((1000 + extra) * thickness)


@pytest.mark.parametrize(
    ("text", "name", "attributes", "code", "words"),
    [
        (PLATE, "plait", {}, "invalid-input", 'Did you mean "plate"'),
        (PLATE, "plate", {"widht": 5}, "invalid-input", 'Did you mean "width"'),
        (PLATE, "plate", {"width": 501}, "invalid-input", "not 501. It ranges from 10 to 500"),
        (PLATE, "plate", {"width": True}, "invalid-input", "width: Input should be a valid number"),
        (PLATE, "plate", {"width": 13}, "invalid-feature", "generative_parts/made/plate.py:12): Unlucky"),
        (PLATE.replace("Body()", 'Body("steal")'), "plate", {}, "invalid-input", 'Did you mean "steel"'),
        (PLATE.replace("Body()", 'Body(colour="red")'), "plate", {}, "invalid-input", "must be written like"),
        (PLATE.replace("return body", "pass"), "plate", {}, "invalid-input", "must return its Body"),
        (PLATE.replace("Body()", "1 / 0"), "plate", {}, "internal-failure", "plate.py:13) raised ZeroDivisionError"),
        (PLATE.replace("Body()", "exit(4)"), "plate", {}, "internal-failure", "raised SystemExit"),
        ("def (", "plate", {}, "invalid-input", "line 1"),
        ("", "plate", {}, "invalid-input", "defines one GenerativePart, not 0"),
    ],
    ids=range(12),
)
def test_a_bad_part_or_attribute_is_named(catalogue, text, name, attributes, code, words):
    with pytest.raises(SynthError) as refusal:
        catalogue(text).part(name, attributes)
    assert refusal.value.findings[0].code == code
    assert words in str(refusal.value)


def test_two_files_cannot_define_one_name(catalogue):
    with pytest.raises(SynthError, match="both define"):
        catalogue(**{"other/plate": PLATE}).part("plate")


def test_the_example_in_the_docs_builds(catalogue):
    example = re.search("```python\n(.*?)```", (Path(__file__).parents[2] / "docs/parts.md").read_text(), re.DOTALL)
    part = catalogue(bracket=example[1]).part("bracket")
    assert not validate(part)
    assert part.solid.box.ravel().tolist() == pytest.approx([0, 0, 0, 120, 60, 80])
