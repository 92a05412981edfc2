import json
from pathlib import Path

import jsonschema
import pytest

from synth.findings import InvalidInput
from synth.intake.schematics import read_schematics
from synth.schematic import MAX_COMPONENTS, MAX_LEVELS, SchematicModel

A, B = {"name": "a", "part": "p"}, {"name": "盖 b", "part": "p", "attributes": {"width": 2}}


def model(components=(A, B), name="m", **connection):
    connections = [{"between": ["a", "盖 b"], "pair": "prismatic", **connection}]
    return {"format": 1, "name": name, "components": list(components), "connections": connections}


def nested(levels):
    component = A
    for _ in range(levels):
        component = {"name": "level", "components": [component]}
    return component


def test_a_model_survives_writing_and_meets_the_published_schema():
    parsed = SchematicModel.parse(model([A, B, nested(3)], position=5, limits=[0, 9], features=["x", None]))
    written = json.loads(parsed.to_json())
    published = json.loads((Path(__file__).parents[1] / "docs/schemas/sam.schema.json").read_text())
    assert SchematicModel.parse(written) == parsed
    assert published == SchematicModel.published_schema()
    jsonschema.validate(written, published)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(model(pair="welded"), published)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ([], "expected an object"),
        ({**model(), "format": 2}, "format"),
        (model([A, B, A]), 'two components of "m" are named "a"'),
        (model([A, B, {"name": "c", "components": []}]), '"c" is empty'),
        (model([A, B, {"name": "c\n", "part": "p"}]), "control characters"),
        (model([A, {**B, "pose": [0]}]), "components[1].pose: not a known key"),
        (model([A, {**B, "attributes": {"width": float("nan")}}]), "finite"),
        (model(between=["a", "盖 c"]), 'Did you mean "盖 b"'),
        (model(between=["a", "a"]), "connected to itself"),
        (model(pair="welded"), "connections[0].pair"),
        (model(position=float("nan")), "connections[0].position"),
        (model(position="5"), "connections[0].position"),
        (model(position=20, limits=[0, 10]), "within limits"),
        (model(limits=[10, -10]), "lowest first"),
        (model(pair="rigid", position=1), "no travel"),
        (model(follows={"joint": "x"}), 'follows "x"'),
        (model(name="../up"), "cannot name a result folder"),
        (model(name="nul"), "cannot name a result folder"),
        (model([A] * (MAX_COMPONENTS + 1)), "more than 250,000 components"),
        (nested(MAX_LEVELS + 1), "deeper than 64 levels"),
    ],
)
def test_a_bad_model_is_refused_with_its_place(data, words):
    with pytest.raises(InvalidInput, match=r"^sam\.json: ") as refusal:
        SchematicModel.parse(data, "sam.json")
    assert words in str(refusal.value)


def test_the_deepest_model_allowed_is_read_and_written():
    parsed = SchematicModel.parse(nested(MAX_LEVELS))
    assert len(list(SchematicModel.parse(json.loads(parsed.to_json())).walk())) == MAX_LEVELS


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b'{"name": "m",\n "components": [', "m.json:2: not valid JSON"),
        (b'{"name": "m", "name": "n"}', '"name" is given twice'),
        (b'{"name": "\xff\xfe\xfd"}', "Save the file as UTF-8"),
        (b"[" * 100_000, "nested too deeply"),
    ],
    ids=["cut short", "repeated key", "not unicode", "too deep"],
)
def test_an_unreadable_file_takes_its_id_from_its_name(tmp_path, content, words):
    (tmp_path / "m.json").write_bytes(content)
    (entry,) = read_schematics([tmp_path / "m.json"])
    assert entry.id == "m"
    assert words in entry.findings[0].message


def test_two_different_models_never_share_a_folder(tmp_path):
    for name, data in (("one", model()), ("same", model()), ("other", model(name="M", position=1))):
        (tmp_path / f"{name}.json").write_text(json.dumps(data), encoding="utf-16")
    good, bad = read_schematics(tmp_path / f"{name}.json" for name in ("one", "same", "other"))
    assert (good.name, bad.id) == ("m", None)
    assert "Rename one" in bad.findings[0].message


def test_a_suggestion_ends_with_its_question_mark():
    sam = {"name": "s", "components": [{"name": "base", "part": "p"}], "connections": []}
    with pytest.raises(InvalidInput, match=r'Did you mean "base"\?$'):
        SchematicModel.parse(sam | {"connections": [{"between": ["base", "bas"], "pair": "rigid"}]})
