import json
import subprocess
import sys
from pathlib import Path

import jsonschema
import pytest
from ruamel.yaml import YAML

from synth.authoring.checking import check_product
from synth.authoring.editor_schema import editor_schema
from tests.authoring.stack import RULES, order_file, run, stack

ROOT = Path(__file__).parents[2]
DOUBLE = RULES.replace("1 + extra", "2 + extra")
NEVER_DOUBLE = RULES.replace("1 + extra", "1")


def messages(root, rules, **files):
    return [f"{finding.severity}: {finding.message}" for finding in check_product(stack(root, rules, **files), "shelf")]


def test_sound_rules_have_no_findings(tmp_path, capsys):
    assert run(capsys, "check", "--workspace", stack(tmp_path, DOUBLE).root) == (0, "shelf: 0 errors, 0 warnings\n")


def test_broken_rules_are_invalid(tmp_path, capsys):
    status, said = run(capsys, "check", "--json", "--workspace", stack(tmp_path, RULES.replace("// 10", "// tn")).root)
    assert status == 2
    assert json.loads(said)[0]["findings"][0]["message"].startswith("rules/shelf/rules.yaml:2: ")


@pytest.mark.parametrize(
    ("rules", "old", "new", "line", "said"),
    [
        (DOUBLE, "part: board", "part: bord", 12, 'Did you mean "board"'),
        (DOUBLE, "part: board", "part: \"{'board' if width else 'bord'}\"", 12, 'Did you mean "board"'),
        (DOUBLE, "width: width,", "width: width, pich: 40,", 12, 'Did you mean "pitch"'),
        (DOUBLE, "width: width,", "", 12, 'needs the attribute "width"'),
        (DOUBLE, "width: width,", 'width: "width",', 12, "must be a number"),
        (DOUBLE, "width: width,", "width: width + 9000,", 12, "ranges from 100 to 5000"),
        (DOUBLE, "[top, bottom]", "[top, botom]", 15, 'Did you mean "bottom"'),
        (DOUBLE, "port: stack", "port: stak", 15, 'Did you mean "stack"'),
        (NEVER_DOUBLE, "port: stack", "port: stak", 15, 'Did you mean "stack"'),
        (NEVER_DOUBLE, "M8", "M88", 15, 'Did you mean "M8"'),
    ],
    ids=lambda value: str(value)[:24],
)
def test_parts_attributes_ports_and_features_are_checked(tmp_path, rules, old, new, line, said):
    (message,) = messages(tmp_path, rules.replace(old, new))
    assert message.startswith(f"error: rules/shelf/rules.yaml:{line}: ")
    assert said in message


def test_a_feature_used_from_outside_must_be_external(tmp_path):
    rules = """
    - rule: r
      add: {box: {name: box}, a: {part: board, width: 200, parent: box}, b: {part: board, width: 200, ground: true}}
      connect: {between: [a, b], pair: rigid, features: [top, bottom]}
    """
    assert "top must be external" in messages(tmp_path, rules)[0]


@pytest.mark.parametrize(
    ("first", "second", "witness"),
    [
        ("depth <= 1234", "depth >= 1234", "depth 1234"),
        ("depth < 1234", "depth >= 1234", None),
        ('known(finish) and finish == "glass"', "anchored", 'finish "glass"'),
        ("depth * depth > 4e6", "depth * depth < 6e6", "depth 2"),
        ("width > 3000", "true", None),  # such orders are refused
    ],
)
def test_conflicting_rules_are_found_with_an_order_that_shows_it(tmp_path, first, second, witness):
    rivals = f"- rule: a\n  if: {first}\n  set: {{x: 1}}\n- rule: b\n  if: {second}\n  set: {{x: 2}}\n"
    found = messages(tmp_path, RULES + rivals)
    assert len(found) == bool(witness)
    assert all('rule "a": it sets x to 1, but "b"' in message and witness in message for message in found)


@pytest.mark.parametrize(
    ("call", "rows", "expected"),
    [
        ("t(depth, anchored)", "<= 500,*,1\n>= 501,true,2\n501..3000,false,3", []),
        ("t(depth, anchored)", "<= 500,*,1\n>= 503,*,2", ["warning:", ":2: there is a gap at a between 500 and 503"]),
        ("t(depth, anchored)", "<= 500,*,1\n> 500,true,2", ["warning:", "gap at a between 500 and 3000, b false"]),
        ("t(depth, anchored)", "<= 500,*,1\n>= 500,*,2", ["error:", ":3: this row overlaps line 2 at a 500"]),
        ("t(depth, anchored)", "<= 500,*,1\n>= 500,*,1", ["warning:", "They agree"]),
        ("t(depth / 2, 1)", "<= 500,*,1\n>= 501,*,2", ["warning:", "between 500 and 501"]),
        ("t(depth, anchored, default=0)", "<= 500,*,1", []),
        ("t(depth, anchored)", "<= 500,*,1\notherwise,*,2", []),
        ("t(finish, 1)", "painted|zinc,*,1", ["warning:", 'gap at a "glass"']),
        ("t(finish, 1)", "painted|zinc|glass|glas,*,1", ["error:", 'Did you mean "glass"']),
    ],
)
def test_gaps_and_overlaps_in_tables(tmp_path, call, rows, expected):
    rules = f"{RULES}- {{rule: t, if: depth < 0, set: {{x: {call}}}}}"
    found = messages(tmp_path, rules, t_csv=f"if a,if b,x\n{rows}\n")
    assert bool(found) == bool(expected)
    assert all(piece in found[0] for piece in expected)


def test_an_interpolated_table_must_cover_its_field(tmp_path):
    found = messages(tmp_path, RULES, widest_csv="along load,width\n1,5000\n4000,5000\n")
    assert any("widest.csv:3: there is a gap at load above 4000" in message for message in found)


def test_a_tag_that_no_fact_has_is_a_warning(tmp_path):
    rules = RULES.replace("{index: i}", '{index: i, side: "left"}').replace("where", 'where side == "lft" and')
    assert messages(tmp_path, rules)[0].startswith("warning: rules/shelf/rules.yaml:14: ")


def test_the_published_json_schema_is_current():
    """Renew it with: synth rules schema > docs/schemas/rules.schema.json"""
    assert json.loads((ROOT / "docs/schemas/rules.schema.json").read_text()) == editor_schema()


def test_the_json_schema_accepts_real_rules_and_refuses_wrong_ones():
    validator, yaml = jsonschema.Draft7Validator(editor_schema()), YAML(typ="safe")
    shipped = [
        path
        for path in ROOT.glob("rules/*/**/*.yaml")
        if not {"order.yaml", "tests.yaml", "tests"} & set(path.parts[-2:])
    ]
    for text in (RULES, *(path.read_text(encoding="utf-8") for path in shipped)):
        validator.validate(yaml.load(text))
    for old, new in (("default:", "defaults:"), ("rigid", "ridgid"), ("[below, above]", "[below]"), ("else", "source")):
        assert not validator.is_valid(yaml.load(RULES.replace(old, new)))


def test_the_tools_do_not_import_the_kernel(tmp_path):
    stack(tmp_path / "old", DOUBLE), stack(tmp_path)
    order = order_file(tmp_path).name
    script = f"""
import sys
from synth.cli import app
for command in ("check", "test --sample 2", "explain {order}", "diff old . {order}"):
    assert not app(["rules", *command.split()], standalone_mode=False), command
assert not {{"cadquery", "OCP"}} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)


@pytest.mark.parametrize(
    ("rule", "said"),
    [
        (
            'for_each: {"side, sign": [["left", -1], ["right", 1]]}\n  add: {x: {if: side == "rihgt"}}',
            'side is never "rihgt". Did you mean "right"?',
        ),
        ('set:\n    rail: >\n      "none" if width < 500 else "oak"\n    railed: rail != none', "Quote it"),
        (
            "when: {plank: board}\n  add: {lid: {part: board, name: top, width: 200}}\n"
            "  connect: {between: [plnk, lid], pair: rigid}",
            'Did you mean "plank"?',
        ),
        ("add: [{crate: {name: box}}, {lid: {part: board, width: 200, parent: crat}}]", 'Did you mean "crate"?'),
    ],
    ids=["unpacked word", "bare none", "matched name", "added name"],
)
def test_slips_in_a_rule_s_own_words_are_found(tmp_path, rule, said):
    (message,) = messages(tmp_path, f"{NEVER_DOUBLE}\n- rule: slip\n  {rule}\n")
    assert said in message


def test_text_among_a_table_s_numbers_is_found_at_its_row(tmp_path):
    (message,) = messages(tmp_path, DOUBLE, sizes_csv="name,depth\na,100\nb,12O\nc,150\n")
    assert message.startswith('warning: rules/shelf/sizes.csv:3: "12O" is text')
