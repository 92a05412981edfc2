import pytest

from tests.authoring.stack import RULES, order_file, run, stack

MORE = """\
- rule: deep stacks get a prop
  if: anchored and depth > 900
  add: {prop: {part: board, width: 100}}
- rule: a fourth board is painted
  when: {board: board where width > 0 and index == 3}
  add: {paint: {}}
- rule: props are labelled
  when: {prop: prop}
  add: {label: {}}
- rule: spares
  for_each: {i: range(count - 2)}
  add: {spare: {}}
"""


@pytest.fixture
def explain(tmp_path, capsys):
    def explained(*name, **fields):
        order = order_file(tmp_path, **{"anchored": True, **fields})
        return run(capsys, "explain", order, *name, "--workspace", stack(tmp_path, RULES + MORE).root)

    return explained


def test_a_value_is_traced_to_the_order(explain):
    assert explain("count") == (
        0,
        "S-1: accepted\n"
        'count = 2, set by "anchored stacks are double" (rules/shelf/rules.yaml:8)\n'
        "  as 1 + extra\n"
        "  let extra = 1, as 1 if anchored else 0\n"
        "  anchored = true, from the order\n",
    )


@pytest.mark.parametrize(
    ("name", "said"),
    [
        (
            "board_1",
            ['added by "boards"', "i = 1, from range(count)", "width = 600, from the order", "anchored = true"],
        ),
        ("board_1,board_0", ["board_0 is joined to board_1 (rigid)", "below is board_0", "anchored = true"]),
        ("the width suits the load", ["holds", "widest(load 60) = 690, from rules/shelf/widest.csv:2 and"]),
        ("deep stacks get a prop", ["did not fire: depth > 900 is false", "depth = 400"]),
        ("prop", ["did not fire: depth > 900 is false"]),
        ("a fourth board is painted", ["board.index == 3 is false", "board.index = "]),
        ("props are labelled", ['no "prop" fact']),
        ("spares", ["range(count - 2) is empty", "count = 2"]),
        ("boards", ["fired", "it added board_0, board_1"]),
    ],
)
def test_components_connections_and_rules_are_explained(explain, name, said):
    _, text = explain(name)
    assert [piece for piece in said if piece not in text] == []


def test_a_default_that_yields_and_a_refusal(explain):
    assert "did not fire: the order gives load" in explain("the load follows the width", load=500)[1]
    status, text = explain("the width suits the load", load=1)
    assert (status, "it refuses the order: width <= widest(load) is false" in text) == (1, True)
    assert "the order is refused" in explain("boards", load=1)[1]


def test_without_a_name_everything_is_listed(explain):
    _, text = explain()
    assert 'load = 60, the default of "the load follows the width"' in text
    assert "made board_0,board_1" in text


def test_an_unknown_name_gets_a_hint(explain):
    status, text = explain("cuont")
    assert (status, 'Did you mean "count"' in text) == (2, True)
