import json

import pytest

from synth.intake import Entry
from synth.knowledge import Shown, check_order
from tests.knowledge.shop import only_finding, order, rule_base, values, workspace

PRECEDENCE = """
- rule: usually painted
  default: {finish: "painted", ribs: 1}
- rule: wide shelves are ribbed
  if: width > 2000
  set: {ribs: 3}
- rule: deep shelves are ribbed
  if: depth > 1000
  set: {ribs: 3 if depth < 2000 else 4}
"""


def test_a_default_yields_to_the_order_and_to_a_set(tmp_path):
    base = rule_base(tmp_path, PRECEDENCE)
    assert (values(base)["finish"], values(base)["ribs"]) == ("painted", 1)
    assert values(base, finish="glass")["finish"] == "glass"
    assert values(base, width=2001, depth=1001)["ribs"] == 3


def test_two_sets_that_differ_are_an_error_naming_both(tmp_path):
    finding = only_finding(rule_base(tmp_path, PRECEDENCE), width=2001, depth=2000)
    assert finding.code == "invalid-input"
    assert 'rules.yaml:8: rule "deep shelves are ribbed": it sets ribs to 4' in finding.message
    assert '"wide shelves are ribbed" (rules/shelf/rules.yaml:5) sets it to 3' in finding.message


def test_two_defaults_that_differ_matter_only_if_nothing_else_decides(tmp_path):
    base = rule_base(tmp_path, "- {rule: a, default: {load: 1}}\n- {rule: b, default: {load: 2}}")
    assert "defaults it to 2" in only_finding(base).message
    assert values(base, load=7)["load"] == 7


def test_a_set_refuses_an_order_that_says_otherwise(tmp_path):
    base = rule_base(tmp_path, '- {rule: wide shelves stand outside, if: width > 3000, set: {finish: "zinc"}}')
    assert values(base, width=3001)["finish"] == values(base, width=3001, finish="zinc")["finish"] == "zinc"
    finding = only_finding(base, width=3001, finish="glass")
    assert (finding.code, finding.field, finding.suggestion) == ("rule-violation", "finish", "zinc")


def test_an_absent_value_can_be_tested_but_not_read(tmp_path):
    base = rule_base(
        tmp_path,
        """
        - rule: a
          set: {has: known(load), asked: given(sag), _twice: 2 * load if depth > 500 else 0}
          default: {sag: 1.5}
          show: {has: {unit: kg}}
        """,
    )
    assert values(base) == {"width": 1000, "depth": 400, "anchored": False, "has": False, "asked": False, "sag": 1.5}
    assert values(base, load=1, sag=2)["asked"] is True
    assert '"load" has no value' in only_finding(base, depth=501).message
    assert base.shown == {"has": Shown("Has", "kg")}


def test_two_thousand_rules_load_and_fire_rightly(tmp_path):
    chain = [f"- {{rule: v{n}, set: {{v{n}: v{n - 1} + 1}}}}" for n in range(1, 600)]
    fan = [f"- {{rule: w{n}, if: width == {100 + n}, set: {{picked: {n}}}}}" for n in range(700)]
    facts = [
        f"- {{rule: f{n}, when: {{s: seed where n == {n}}}, add: {{p{n}: {{part: plate, size: s.n + v599}}}}}}"
        for n in range(700)
    ]
    start = [
        "- {rule: v0, set: {v0: width}}",
        "- {rule: total, set: {total: " + " + ".join(f"v{n}" for n in range(40)) + "}}",
        "- {rule: seeds, for_each: {n: range(0, 700, 7)}, add: {seed: {n: n}}}",
        "- {rule: base, add: {base: {part: plate, ground: true}}}",
    ]
    outcome = rule_base(tmp_path, "\n".join(chain + fan + facts + start)).run(order(width=750))
    assert [outcome.values[name] for name in ("v599", "picked", "total")] == [1349, 650, 40 * 750 + 39 * 20]
    sizes = {component.name: component.attributes["size"] for component in outcome.schematic.components[1:]}
    assert sizes == {f"p{n}": n + 1349 for n in range(0, 700, 7)}


@pytest.mark.parametrize(("width", "status"), [(1000, "accepted"), (2001, "rejected"), (2000, "invalid")])
def test_check_order_gives_an_item_of_json(tmp_path, width, status):
    rules = """
    - {rule: narrow, require: width <= 2000, else: Too wide., set: {share: 1 / (2000 - width)}}
    - {rule: base, add: {base: {part: plate}}}
    """
    item = json.loads(json.dumps(check_order(Entry("S-1", "here", order(width=width)), workspace(tmp_path, rules))))
    assert list(item) == ["id", "status", "order", "values", "findings"]
    assert (item["id"], item["status"], item["order"]["width"]) == ("S-1", status, width)
    assert bool(item["findings"]) == (status != "accepted")


def test_check_order_reports_broken_rules_as_invalid(tmp_path):
    item = check_order(Entry("S-1", "here", order()), workspace(tmp_path, "- rule: [unclosed"))
    assert (item["status"], item["findings"][0]["code"]) == ("invalid", "invalid-input")
