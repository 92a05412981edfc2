import pytest

from synth.findings import InvalidInput
from synth.intake import load_schemas


def test_a_schema_is_named_by_its_folder(schemas):
    conveyor = schemas["conveyor"]
    assert (conveyor.product, conveyor.title, list(conveyor.fields)) == ("conveyor", "Conveyor", ["length", "width"])
    assert conveyor.fields["length"].label == "Length"


@pytest.mark.parametrize(
    ("name", "good", "bad"),
    [
        ("width", [800, 3500, 900.0], [799, 3501, 900.5, "900", None, float("nan"), float("inf")]),
        ("gap", [0, 0.5], [-0.1, True, 10**400]),
        ("mirror", [True, False], [1, "yes"]),
        ("door_type", ["side"], ["Side", "telescopic"]),
    ],
)
def test_accepts(schemas, name, good, bad):
    field = schemas["elevator_car"].fields[name]
    assert [value for value in good + bad if field.accepts(value)] == good


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ("a: {type: integer, min: 5, max: 1}", "above max"),
        ("a: {type: integer, min: true}", "plain number"),
        ("a: {type: integer, maximum: 1}", "not a known key"),
        ("a: {type: integer, max: 5, default: 6}", "default 6 is not a whole number from 0 to 5"),
        ("a: {type: integer, default: 6, required: true}", "has no default"),
        ("a: {type: text, unit: mm}", "no unit"),
        ("a: {type: choice}", "go together"),
        ("a: {type: choice, choices: [x, x]}", "listed twice"),
        ("a: {type: choice, choices: [centre, center]}", "could mean"),
        ("a: {type: choice, choices: [side], choice_aliases: {sied: s}}", 'Did you mean "side"'),
        ("a: {type: text}, b: {type: text, aliases: [A]}", "could mean"),
        ("id: {type: text}", "already"),
        ("two words: {type: text}", "cannot refer"),
    ],
)
def test_a_schema_that_makes_no_sense(workspace, fields, cause):
    (workspace.rules / "conveyor/order.yaml").write_text(f"fields: {{{fields}}}")
    with pytest.raises(InvalidInput, match=rf"order\.yaml: .*{cause}"):
        load_schemas(workspace)


def test_an_edited_schema_is_read_again(workspace, schemas):
    (workspace.rules / "conveyor/order.yaml").write_text("fields: {lanes: {type: choice, choices: [1, 2], default: 1}}")
    lanes = load_schemas(workspace)["conveyor"].fields["lanes"]
    assert (lanes.choices, lanes.default) == (("1", "2"), "1")


def test_an_unknown_code_page(workspace):
    (workspace.root / "configs/desk.yaml").write_text("encoding: cp9999")
    with pytest.raises(InvalidInput, match="not a code page"):
        load_schemas(workspace)
