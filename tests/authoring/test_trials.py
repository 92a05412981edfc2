import json

import pytest

from synth.authoring.sampling import Sampler
from synth.findings import InvalidInput
from tests.authoring.stack import RULES, run, stack
from tests.knowledge.shop import rule_base

EXAMPLES = """\
- test: double
  order: {width: 0.6 m, anchored: yes}
  values: {load: 60, count: 2}
  parts: {board: 2}
  components: [board_1]
- test: too wide
  order: {width: 1200, load: 101}
  refused: the width suits the load
  suggests: {width: 1100}
"""
NARROW = """
- {rule: a, require: load * 4 <= width <= load * 4 + 60, else: Unsuited., default: {load: width // 4}}
- {rule: b, require: depth <= width / 2 or anchored, else: Too deep.}
- rule: c
  if: known(finish) and finish == "glass"
  require: width <= 400
  else: Too wide for glass.
"""


def test_examples_pass_and_fire_every_rule(tmp_path, capsys):
    root = stack(tmp_path, tests_yaml=EXAMPLES).root
    assert run(capsys, "test", "--workspace", root) == (0, "shelf: 2 examples, 0 rules not fired, 0 failed\n")


def test_rules_that_no_example_fires_are_listed(tmp_path, capsys):
    root = stack(tmp_path, tests_yaml="- {test: single, order: {width: 600}}").root
    (results,) = json.loads(run(capsys, "test", "--json", "--workspace", root)[1])
    assert results["unfired"] == [
        '"boards are bolted" (rules/shelf/rules.yaml:13)',
        '"the width suits the load" (rules/shelf/rules.yaml:3)',
    ]


@pytest.mark.parametrize(
    ("old", "new", "status", "said"),
    [
        ("load: 60", "load: 61", 1, "load is 60, not 61"),
        ("count: 2", "cuont: 2", 1, 'Did you mean "count"'),
        ("board: 2", "board: 3", 1, "it has 2 of board, not 3"),
        ("board_1", "board_2", 1, 'it has no "board_2"'),
        ("width: 1100", "width: 1101", 1, "it suggests width 1100"),
        ("width: 1200", "width: 1100", 1, "does not refuse it"),
        ("refused: the width suits the load", "", 1, "it is refused by"),
        ("refused: the width", "refused: the wide", 2, "tests.yaml:8: there is no rule"),
        ("0.6 m", "60 m", 2, "tests.yaml:1"),
    ],
)
def test_a_wrong_example_fails(tmp_path, capsys, old, new, status, said):
    found, text = run(capsys, "test", "--workspace", stack(tmp_path, tests_yaml=EXAMPLES.replace(old, new)).root)
    assert (found, said in text) == (status, True)


def test_a_sample_is_accepted_seeded_and_spread(tmp_path):
    base = rule_base(tmp_path, NARROW)
    sampler = Sampler(base, seed=1)
    orders = list(sampler.orders(80))
    fields = [order.fields for order in orders]
    assert all(base.run(order, schematic=False).status == "accepted" for order in orders)
    assert all(base.product.schema.fields[name].accepts(value) for each in fields for name, value in each.items())
    assert sampler.refused > 30
    assert {each.get("finish") for each in fields} == {"painted", "glass", "zinc", None}
    assert {100, 400, 5000} <= {each["width"] for each in fields}
    assert {each["width"] // 1000 for each in fields} == set(range(6))
    assert list(Sampler(base, seed=1).orders(5)) == orders[:5] != list(Sampler(base, seed=2).orders(5))


def test_rules_that_accept_nothing_say_so(tmp_path):
    with pytest.raises(InvalidInput, match="refuse 40 drawn orders"):
        list(Sampler(rule_base(tmp_path, "- {rule: a, require: width < 0, else: Never.}"), seed=0).orders(1))


def test_a_failure_is_shrunk_to_a_simple_order(tmp_path, capsys):
    rules = RULES + "- {rule: trap, if: anchored and width > 1000, set: {x: 1 / 0}}"
    status, text = run(capsys, "test", "--sample", 30, "--json", "--workspace", stack(tmp_path, rules).root)
    simplest = json.loads(text[: text.rindex("]") + 1])[0]["failures"][0]["simplest"]
    assert (status, simplest["anchored"], simplest["depth"], simplest["width"] % 100) == (1, True, 400, 0)
    assert not simplest.keys() & {"finish", "sag"}


def test_building_counts_the_approved_and_shows_the_rejected(tmp_path, capsys):
    arguments = ("test", "--build", "--sample", 4, "--workspace")
    status, text = run(capsys, *arguments, stack(tmp_path / "sound").root)
    assert (status, "4 accepted, 4 approved, 0 failed" in text) == (0, True)
    status, text = run(capsys, *arguments, stack(tmp_path / "wrong", RULES.replace("rigid", "spherical")).root)
    assert (status, "pair-mismatch" in text, "2 approved" in text, "simplest: " in text) == (1, True, True, True)
