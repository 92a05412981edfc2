import random
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from synth.knowledge import chaining, network
from synth.schematic import SchematicModel
from tests.knowledge.shop import load_error, model, only_finding, order, rule_base

WALLS = [
    """
- rule: there is a wall on each side
  for_each: {side: ["left", "right"]}
  add:
    wall: {name: "{side}_wall", side: side, length: width, ground: side == "right"}
""",
    """
- rule: a wall is split into equal panels
  when: {wall: wall}
  let: {count: ceil(wall.length / widest)}
  for_each: {i: range(count)}
  add:
    panel:
      part: wall_panel
      name: panel_{i + 1}
      parent: wall
      ground: i == 1
      tags: {side: wall.side, index: i, last: i == count - 1}
      width: wall.length / count
      holes: list(dict(x=10 * k) for k in range(2))
      coat: none
""",
    """
- rule: neighbours are bolted
  when:
    left: panel
    right: panel where side == left.side and index == left.index + 1
  connect: {between: [left, right], pair: rigid, fasten: M8}
""",
    """
- rule: the walls meet at their last panels
  when:
    a: panel where side == "left" and last
    b: panel where side == "right" and last
  connect: {between: [a, b], pair: angular, features: [hinge, null], name: fold, limits: [0, 90], position: 45}
  dimension: {label: Span, axis: x, between: [{component: a, at: max}, {at: min}]}
""",
    """
- rule: panels are narrow
  default: {widest: 400}
""",
]
BASE = """
- rule: base
  add: {base: {part: plate, ground: true}}
"""


def without_origins(schematic):
    return re.sub(r'"origin": \{[^}]*\}', "", schematic.to_json())


def test_facts_become_a_tree_with_the_ground_first_and_natural_order(tmp_path):
    schematic = model(rule_base(tmp_path, "".join(WALLS)), width=4400)
    right, left = schematic.components
    assert (right.name, left.name) == ("right_wall", "left_wall")
    assert [panel.name for panel in left.components] == ["panel_2", "panel_1", *(f"panel_{n}" for n in range(3, 12))]
    assert left.components[0].attributes == {"holes": [{"x": 0}, {"x": 10}], "width": 400}
    assert [c.between for c in left.connections] == [(f"panel_{n}", f"panel_{n + 1}") for n in range(1, 11)]
    assert {c.fasten for c in left.connections} == {"M8"}
    assert SchematicModel.parse(schematic.model_dump(mode="json")) == schematic


def test_a_connection_across_sub_assemblies_is_lifted(tmp_path):
    schematic = model(rule_base(tmp_path, "".join(WALLS)))
    (joint,) = schematic.connections
    assert (joint.between, joint.features) == (("left_wall", "right_wall"), ("panel_3/hinge", "panel_3/*"))
    assert (joint.name, joint.limits, joint.position) == ("fold", (0, 90), 45)
    (span,) = schematic.dimensions
    assert [(end.component, end.at) for end in span.between] == [("left_wall/panel_3", "max"), ("", "min")]


def test_everything_remembers_its_rule_file_and_line(tmp_path):
    base = rule_base(tmp_path, "".join(WALLS))
    outcome, lines = base.run(order()), (tmp_path / "rules/shelf/rules.yaml").read_text().splitlines()
    wall = outcome.schematic.components[0]
    for origin, rule, text in (
        (wall.origin, "there is a wall on each side", "wall: {name"),
        (wall.components[0].origin, "a wall is split into equal panels", "panel:"),
        (wall.connections[0].origin, "neighbours are bolted", "fasten: M8"),
        (outcome.origins["widest"], "panels are narrow", "widest: 400"),
    ):
        assert (origin.rule, origin.file) == (rule, "rules/shelf/rules.yaml")
        assert text in lines[origin.line - 1]


@pytest.mark.parametrize("seed", range(4))
def test_the_order_of_rules_and_files_does_not_matter(tmp_path, seed):
    shuffled = random.Random(seed).sample(WALLS, len(WALLS))
    scattered = rule_base(tmp_path / "b", "".join(shuffled[:2]), a_yaml="".join(shuffled[2:]))
    assert without_origins(model(scattered)) == without_origins(model(rule_base(tmp_path / "a", "".join(WALLS))))


def test_one_rule_adds_and_connects_several(tmp_path):
    base = rule_base(
        tmp_path,
        BASE
        + """
- rule: legs
  for_each: {side, sign: [["left", -1], ["right", 1]]}
  add:
    - leg: {part: tube, name: "{side}_leg", lean: sign}
    - anchored: {if: anchored, part: pad, name: "{leg.name}_pad"}
  connect:
    - {between: [base, leg], pair: prismatic, name: "{side}", limits: [0, 5], cut: true, port: rail}
    - {if: anchored, between: [leg, anchored], pair: prismatic, follows: {joint: "{side}", ratio: sign * 2}}
""",
    )
    assert [c.name for c in model(base).components] == ["base", "left_leg", "right_leg"]
    joints = {c.between: c for c in model(base, anchored=True).connections}
    assert joints["left_leg", "left_leg_pad"].follows.ratio == -2
    assert (joints["base", "right_leg"].cut, joints["base", "right_leg"].port) == (True, "rail")


def test_joins_agree_with_nested_loops(tmp_path):
    base = rule_base(
        tmp_path,
        BASE
        + """
- rule: numbers
  for_each: {n: range(14)}
  add: {item: {n: n, third: n / 10}}
- rule: triples
  let: {step: depth / 4000}
  when:
    a: item where n % 2 == 0
    b: item where third == a.third + step
    c: item where n > b.n and n % 3 == a.n % 3 and n != a.n + b.n
  add: {triple: {part: plate, name: "t_{a.n}_{b.n}_{c.n}"}}
""",
    )
    expected = {
        f"t_{a}_{a + 1}_{c}" for a in range(0, 13, 2) for c in range(a + 2, 14) if (c - a) % 3 == 0 != c - 2 * a - 1
    }
    assert {c.name for c in model(base).components} == {"base"} | expected


def test_a_clause_guards_the_next_and_a_missing_field_is_none(tmp_path):
    base = rule_base(
        tmp_path,
        BASE
        + """
- rule: things
  add: [{thing: {sort: "long", length: 9}}, {thing: {sort: "round"}}]
- rule: long things
  when: {thing: thing where sort == "long" and length / 3 == 3}
  add: {rod: {part: plate}}
- rule: never
  if: known(load)
  when: {thing: thing where length > load}
  add: {never: {part: plate}}
""",
    )
    assert [c.name for c in model(base).components] == ["base", "rod"]
    assert "expected a number, not none" in only_finding(base, load=1).message


def test_chaining_goes_on_until_its_condition_ends_it(tmp_path):
    base = rule_base(
        tmp_path,
        """
- rule: start
  add: {link: {part: plate, name: link_0, ground: true, tags: {n: 0}}}
- rule: next
  when: {last: link where n < 300}
  add: {link: {part: plate, name: "link_{last.n + 1}", tags: {n: last.n + 1}}}
  connect: {between: [last, link], pair: rigid}
""",
    )
    assert len(model(base).connections) == 300


@pytest.mark.parametrize("branches", [1, 3])
def test_runaway_chaining_names_its_rules(tmp_path, branches):
    rules = f"""
- rule: seed
  add: {{egg: {{}}}}
- rule: eggs hatch
  when: {{egg: egg}}
  add: {{hen: {{}}}}
- rule: hens lay
  when: {{hen: hen}}
  for_each: {{i: range({branches})}}
  add: {{egg: {{}}}}
"""
    message = only_finding(rule_base(tmp_path, rules)).message
    assert '"eggs hatch" (rules/shelf/rules.yaml:5), "hens lay" (rules/shelf/rules.yaml:9)' in message
    assert "seed" not in message


def test_too_many_facts_or_matches_name_the_rule(tmp_path, monkeypatch):
    monkeypatch.setattr(chaining, "MAX_FACTS", 500)
    monkeypatch.setattr(network, "MAX_MATCHES", 1000)
    base = rule_base(
        tmp_path,
        """
- rule: many
  for_each: {i: range(width)}
  add: {item: {i: i}}
- rule: all pairs
  when: {a: item, b: item where i < a.i - 1000}
  add: {pair: {}}
""",
    )
    assert 'Most come from "many"' in only_finding(base, width=501).message
    assert 'rule "all pairs": the rules match more than' in only_finding(base, width=100).message


@pytest.mark.parametrize(
    ("action", "said"),
    [
        ("add: {base: {part: plate}}", 'adds "base" and so does "base"'),
        ("add: {top: {part: plate, ground: true}}", "two grounds"),
        ("add: [{box: {name: box}}, {a: {part: p, parent: box}}, {b: {part: p, parent: box}}]", '"box" has no ground'),
        ("add: [{box: {name: box}}, {a: {part: p, parent: bax}}]", 'Did you mean "box"'),
        ("add: {a: {part: p, parent: base}}", "is no sub-assembly"),
        ("add: {a: {part: p, name: x/y}}", "cannot be a name"),
        ("connect: {between: [base, bse], pair: rigid}", 'no component "bse". Did you mean "base"'),
        ("connect: {between: [base, base], pair: rigid}", "one is or holds the other"),
        ("add: {a: {}}\n  connect: {between: [base, a], pair: rigid}", "is not a component"),
        ("add: {a: {part: p}}\n  connect: {between: [base, a], pair: rigid, limits: [0, 1]}", "has no travel"),
        ("add: {a: {part: p}}\n  connect: {between: [base, a], pair: angular, follows: {joint: j}}", 'follows "j"'),
        ("add: [{a: {part: p}}, {a: {part: p, name: b}}]\n  connect: {between: [base, a], pair: rigid}", 'with "as"'),
    ],
)
def test_a_wrong_structure_is_invalid_with_its_place(tmp_path, action, said):
    finding = only_finding(rule_base(tmp_path, f"{BASE}- rule: wrong\n  {action}\n"))
    assert finding.code == "invalid-input"
    assert said in finding.message
    assert re.match(r"rules/shelf/rules.yaml:\d: ", finding.message)


def test_an_empty_sub_assembly_is_left_out(tmp_path):
    base = rule_base(tmp_path, BASE + "- rule: trims\n  add: {trims: {name: trims}}")
    assert [c.name for c in model(base).components] == ["base"]


def test_threads_share_a_rule_base(tmp_path):
    base, widths = rule_base(tmp_path, "".join(WALLS)), range(900, 4900, 100)
    with ThreadPoolExecutor(8) as pool:
        counts = list(pool.map(lambda width: len(model(base, width=width).components[0].components), widths))
    assert counts == [-(-width // 400) for width in widths]


def test_an_edited_file_is_compiled_again_and_an_unchanged_one_is_not(tmp_path):
    first = rule_base(tmp_path, BASE)
    assert rule_base(tmp_path, BASE) is first
    assert model(rule_base(tmp_path, BASE.replace("plate", "slate"))).components[0].part == "slate"
    assert "rules.yaml:1" in load_error(tmp_path, "- rule: idle")


def test_the_first_example_of_the_reference_runs(tmp_path):
    page = (Path(__file__).parents[2] / "docs" / "rules.md").read_text(encoding="utf-8")
    rules = re.findall(r"```yaml\n(.*?)```", page, re.DOTALL)[0]
    base = rule_base(tmp_path, rules, max_area_csv="along load,area\n100,0.37\n630,1.66\n")
    walls = model(base, width=1100, depth=1400, load=630).components
    assert [(len(wall.components), len(wall.connections)) for wall in walls] == [(4, 3), (4, 3)]
