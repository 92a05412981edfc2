"""The engine knows no product: the shipped products' words stay in the workspace."""

import re
from pathlib import Path

import pytest

from synth.workspace import Workspace

ROOT = Path(__file__).parents[1]
WORDS = ["elevator", "car", "cab", "passenger", "door", "handrail", "balustrade", "rated load", "EN 81"]
WORDS += ["conveyor", "roller", "pallet"]


def product_words(text):
    """Also as plurals, and within snake_case and CamelCase names."""
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])|[_-]", " ", text)
    return re.findall(rf"\b(?:{'|'.join(WORDS)})s?\b", parted, re.IGNORECASE)


@pytest.mark.parametrize("text", ["a lift car", "rated_load", "class SideDoor:", "two Rollers", "EN 81-20"])
def test_a_product_word_is_seen_however_it_is_written(text):
    assert len(product_words(text)) == 1


def test_no_product_word_appears_under_synth():
    files = list(Workspace(ROOT).files("synth"))
    assert ROOT / "synth" / "pipeline.py" in files
    texts = {path.relative_to(ROOT).as_posix(): path.read_text("utf-8") for path in files}
    assert {name: words for name, text in texts.items() if (words := product_words(f"{name} {text}"))} == {}
