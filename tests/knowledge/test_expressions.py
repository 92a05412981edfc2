import pytest

from synth.findings import InvalidInput
from synth.knowledge import operations
from tests.knowledge.shop import only_finding, rule_base, values


def setting(tmp_path, expression):
    return rule_base(tmp_path, f"- rule: r\n  set:\n    x: >\n      {expression}\n")


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("width / 4 + 2 ** 3 - 7 // 2 * (7 % 4)", 249),
        ("[0.1 + 0.2 == 0.3, 1.1 * 1.5 <= 1.65, 1 < 2 < 2, 0.3 % 0.1]", [True, True, False, 0]),
        ("[ceil(0.1 * 3 * 10), floor(0.7 * 10 / 0.07), ceil(101, 25), floor(-1, 5), int(-2.7)]", [3, 100, 125, -5, -2]),
        ("[round(2.5), round(-2.5), round(1.005, 2), round(1250, -2)]", [3, -3, 1.01, 1300]),
        ("[sin(30), cos(90), atan2(1, 1), hypot(3, 4), sqrt(16), clamp(9, 1, 5)]", [0.5, 0, 45, 5, 4, 5]),
        ("[a * b for a, b in zip(range(1, 4), reversed([4, 5, 6])) if a != 2]", [6, 12]),
        ("[[i, c] for i, row in enumerate([[7], [8, 9]]) for c in row][1:]", [[1, 8], [1, 9]]),
        ("min([dict(m=3, n='a'), {'m': 2, 'n': 'b'}], by='m').n", "b"),
        ("[first(1 / x for x in [2, 0]), first([], default=none), max([], default=4), max(1, 7)]", [0.5, None, 4, 7]),
        ("[any(1 / x for x in [1, 0]), sum(x > 1 for x in [1, 2, 3]), len(unique([1, 1.0, 2]))]", [True, 2, 2]),
        ("['b' in ['a', 'b'], 2 not in [2.0], false or 3, none == 'a']", [True, False, 3, False]),
        ("[0] * 2 + [[5, 6][width / 1000]]", [0, 0, 6]),
        ("f'{width / 2}_{7:02d}_{pi:.2f}_{1e4:,}_{true}' + str(1.5)", "500_07_3.14_10,000_true1.5"),
    ],
)
def test_expressions_give_what_arithmetic_does(tmp_path, expression, expected):
    assert repr(values(setting(tmp_path, expression))["x"]) == repr(expected)


def test_yaml_spellings_of_values(tmp_path):
    found = values(
        rule_base(
            tmp_path,
            """
            - rule: r
              let: &shared {widest: max(width, min(depth, 9), 5), half: widest / 2}
              define:
                grown(x, by): x + by
              set:
                text: "{{{half}}} {'a' if depth != 1 else 'b'} {[1, 2, 3][1:]}"
                word: 'no'
                record: {at: [half, "half"], far: grown(half, by=1)}
                squares: [n * n for n in range(3)]
            - {rule: again, let: {<<: *shared, half: 1}, set: {again: widest + half}}
            """,
        )
    )
    assert (found["text"], found["word"], found["squares"]) == ("{500} a 2, 3", "no", [0, 1, 4])
    assert (found["record"], found["again"]) == ({"at": [500, "half"], "far": 501}, 1001)


@pytest.mark.parametrize(
    "expression",
    [
        "__import__('os')",
        "open('rules.yaml')",
        "width.__class__",
        "[[]][0].__class__.__mro__",
        "dict(a=1).keys",
        "'{0.real}'.format(width)",
        "(lambda: 1)()",
        "(y := 1)",
        "min",
        "max(*[1, 2])",
        "f'{width:{depth}}'",
        "f'{width:999999999d}'",
        "1 << 999999999",
        "[0 for width.x in [1]]",
        "b'x'",
        "1e999",
        "-" * 3000 + "1",
        "(" * 300 + "1" + ")" * 300,
        "1 + " * 2000 + "1",
    ],
    ids=lambda text: text[:30],
)
def test_expressions_cannot_reach_python(tmp_path, expression):
    with pytest.raises(InvalidInput, match=r"rules/shelf/rules.yaml:3: "):
        raise InvalidInput(only_finding(setting(tmp_path, expression), schematic=False))


@pytest.mark.parametrize(
    ("expression", "said"),
    [
        ("9 ** 9 ** 9", "too large"),
        ("range(10 ** 9)", "more than 100,000 items"),
        ("range(10 ** 30)", "too large"),
        ("[0] * 10 ** 9", "more than 100,000 items"),
        ("sum(a * b for a in range(9999) for b in range(9999))", "steps"),
        ("[[[0] * 9999] * 9999] * 9999", "steps"),
        ("str([[[0] * 9999] * 9999] * 9999)", "steps"),
        ("[[[0] * 9999] * 9999] * 9999 == [[[0] * 9999] * 9999] * 9999", "steps"),
        ("[str(range(9999))] * 9999", "steps"),
        ("1 / (width - 1000)", "fails with width = 1000: division by zero"),
        ("sqrt(-width)", "no result"),
        ("range(width / 3)", "expected a whole number"),
        ("[1][1]", "no item 1"),
        ("first(n for n in [1] if n > 1)", "nothing to choose from"),
        ("[1, 'a'][1] == 1", "cannot be compared"),
        ("sorted([1, 'a'])", "can be ranked"),
    ],
)
def test_a_failure_names_its_line_and_cause(tmp_path, monkeypatch, expression, said):
    monkeypatch.setattr(operations, "MAX_STEPS", 200_000)
    message = only_finding(setting(tmp_path, expression), schematic=False).message
    assert message.startswith('rules/shelf/rules.yaml:3: rule "r": ')
    assert said in message


def test_functions_that_double_their_work_are_stopped(tmp_path, monkeypatch):
    monkeypatch.setattr(operations, "MAX_STEPS", 50_000)
    doubling = "".join(f"    f{n + 1}(x): f{n}(x) + f{n}(x)\n" for n in range(50))
    base = rule_base(tmp_path, f"- rule: r\n  set: {{y: f50(1)}}\n  define:\n    f0(x): x\n{doubling}")
    assert "steps" in only_finding(base).message
