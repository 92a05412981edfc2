import pytest

from synth.findings import InvalidInput
from synth.knowledge import load_rules
from tests.knowledge.shop import load_error, rule_base, workspace

START = '- {rule: start, add: {post: {side: "left", height: 5}}}\n- rule: wrong\n  '
TABLES = {"limits_csv": "if width,most\n<= 900,1\n> 900,2\n", "rows_csv": "name,mass\na,1\n"}


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("sett: {a: 1}", 'Did you mean "set"'),
        ("set: {a: widht}", '"widht" is not known. Did you mean "width"'),
        ("default: {finish: zinc}", "put it in quotes"),
        ('default: {finish: "zink"}', 'Did you mean "zinc"'),
        ('default: {load: "width / 2"}', "Remove the quotes"),
        ("set: {a: cieL(1)}", "is no function or table"),
        ("set: {a: sqrt(1, 2)}", "does not take these arguments"),
        ("set: {a: limits(1, 2)}", "call it as limits(width)"),
        ("set: {a: limits(finish)}", "where a number is needed"),
        ("set: {a: rows(1)}", "cannot be called"),
        ("set: {a: first(rows).mas}", 'Did you mean "mass"'),
        ("set: {a: finish * 2}", "finish is text, where a number is needed"),
        ("set: {a: given(a)}", "not a field of the order"),
        ('set: {a: width == "1000"}', "cannot be compared"),
        ('set: {a: finish == "glas"}', 'finish is never "glas". Did you mean "glass"'),
        ("set: {a: b + 1, b: a + 1}", "cycle: "),
        ("set: {a: width = 2}", "is not an expression"),
        ('set: {a: "{width"}', "not closed"),
        ("set: {a: 1, a: 2}", "given twice"),
        ("set: {2a: 1}", "cannot be a name"),
        ("set: {a: !python/name 1}", "tags are not used"),
        ("set: {a: *nowhere}", "no anchor"),
        ("set: {a: x[0]}", "not valid YAML"),
        ("set: {a: " + "[" * 9999 + "]" * 9999 + "}", "nested more than"),
        ("let: {width: width + 1}\n  set: {a: width}", "depends on itself"),
        ("define: {f(x): f(x)}", "calls itself"),
        ("show: {nothing: null}", "is no value"),
        ("set: {a: 1}\n  when: {p: post}", "cannot go with"),
        ("when: {p: pots}\n  add: {x: {}}", 'no rule adds a "pots". Did you mean "post"'),
        ("when: {p: post where hieght > 1}\n  add: {x: {}}", 'Did you mean "height"'),
        ('when: {p: post where height == "5"}\n  add: {x: {}}', "cannot be compared"),
        ("add: {x: {a: p.sied}}\n  when: {p: post}", 'Did you mean "side"'),
        ("when: {p: post where side == q.side, q: post}\n  add: {x: {}}", "before it is bound"),
        ("for_each: {i: width}\n  add: {x: {}}", "must be a list"),
        ("add: {x: {path: 1}}", "already"),
        ("connect: {between: [a, b], pair: ridgid}", 'Did you mean "rigid"'),
        ("connect: {between: [a], pair: rigid}", "two ends"),
        ("connect: {between: [a, b]}", 'needs the key "pair"'),
    ],
    ids=lambda text: text[:40],
)
def test_a_broken_rule_is_reported_at_its_line(tmp_path, text, said):
    message = load_error(tmp_path, START + text, **TABLES)
    assert message.startswith(("rules/shelf/rules.yaml:3: ", "rules/shelf/rules.yaml:2: "))
    assert said in message


def test_all_problems_of_one_sort_are_reported_together(tmp_path):
    message = load_error(tmp_path, "- {rule: a, set: {x: no}}", more_yaml="\n\n- {rule: a, set: {y: nope}}")
    assert ["same name" in message, '"no" is not known' in message, '"nope" is not known' in message] == [True] * 3


def test_aliases_cannot_blow_up(tmp_path):
    levels = "".join(f"- &a{n + 1} [{', '.join([f'*a{n}'] * 10)}]\n" for n in range(12))
    assert "once the aliases are written out" in load_error(tmp_path, f"- &a0 x\n{levels}")


def test_files_in_other_encodings(tmp_path):
    folder = workspace(tmp_path, "").rules / "shelf"
    assert rule_base(tmp_path, "# nothing yet").product.rules == []
    (folder / "wide.yaml").write_text("- {rule: Tür, set: {a: 1}}", encoding="utf-16")
    assert rule_base(tmp_path, "").product.rules[0].name == "Tür"
    (folder / "wide.yaml").write_text("\n- {rule: Tür, set: {a: 1}}", encoding="cp1252")
    assert "wide.yaml:2: this is not Unicode" in load_error(tmp_path, "")


def test_an_unknown_product(tmp_path):
    with pytest.raises(InvalidInput, match='Did you mean "shelf"'):
        load_rules(workspace(tmp_path, ""), "shelve")
