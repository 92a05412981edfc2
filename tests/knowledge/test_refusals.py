import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.knowledge.shop import only_finding, order, rule_base

AREAS = "along load,area\n100,0.37\n630,1.66\n675,1.75\n750,1.90\n5000,9.0\n"
AREA_RULES = """
- rule: area
  set: {area: width * depth / 1e6}
- rule: the area suits the load
  source: Standard 6
  require: area <= max_area(load)
  else: "{width} × {depth} mm is {area:.2f} m², and {load} kg allows {max_area(load):.2f} m²."
  change: [depth, load]
- rule: base
  add: {base: {part: plate}}
"""


def refusing(tmp_path, *conditions, more=""):
    rules = [f"- rule: r{n}\n  require: {text}\n  else: Refused {n}.\n" for n, text in enumerate(conditions)]
    return rule_base(tmp_path, "".join(rules) + more)


def test_a_refusal_gives_the_limit_and_the_nearest_changes(tmp_path):
    finding = only_finding(rule_base(tmp_path, AREA_RULES, max_area_csv=AREAS), width=1100, depth=1600, load=630)
    assert finding.message == (  # 1.66 / 1.1 = 1.5091 m, and 1.76 m² lies 0.01 / 0.15 of the way from 675 to 750 kg
        "1100 × 1600 mm is 1.76 m², and 630 kg allows 1.66 m² (Standard 6). "
        "Depth 1509 mm or less, or rated load 680 kg or more, would pass."
    )
    assert (finding.code, finding.field, finding.suggestion) == ("rule-violation", "depth", 1509)


@pytest.mark.parametrize(
    ("conditions", "nearest"),
    [
        (["width >= 1717", "width <= 1719"], 1717),
        (["3001 <= width <= 3002"], 3001),
        (["width == 7 * depth + 1"], 2801),
        (["width in [333, 1777, 4000]"], 333),
        (["width % 300 == 0"], 900),
        (["width < 400 or width > 1500"], 1501),
        (["width > 1200", "not 1100 < width < 2000"], 2000),
        (["width >= 5000"], 5000),
        (["width > 5000"], None),
    ],
)
def test_the_nearest_value_is_found_in_narrow_windows(tmp_path, conditions, nearest):
    finding = only_finding(refusing(tmp_path, *conditions))
    assert (finding.field, finding.suggestion) == ("width", nearest)


def test_suggestions_agree_with_trying_every_value(tmp_path):
    base = refusing(tmp_path, "width * depth <= 900 * load", "width >= 2 * load")

    @given(st.integers(100, 5000), st.integers(100, 3000), st.integers(1, 2000))
    def agrees(width, depth, load):
        passing = [w for w in range(100, 5001) if w * depth <= 900 * load and w >= 2 * load]
        for finding in base.run(order(width=width, depth=depth, load=load), schematic=False).findings:
            if passing:
                assert (finding.field, finding.suggestion) == ("width", min(passing, key=lambda w: abs(w - width)))

    agrees()


def test_choices_truths_and_fractions_are_suggested(tmp_path):
    base = refusing(tmp_path, 'finish == "zinc"', "anchored", "sag <= pi")
    findings = base.run(order(finish="glass", sag=4.0)).findings
    assert [(f.field, f.suggestion) for f in findings] == [("finish", "zinc"), ("anchored", True), ("sag", 3.14)]
    assert findings[1].message == 'Refused 1. Anchored "yes" would meet this rule.'


def test_a_default_follows_the_field_that_is_tried(tmp_path):
    more = "- {rule: load, default: {load: width // 10}}"
    finding = only_finding(refusing(tmp_path, "load <= 50", more=more))
    assert (finding.field, finding.suggestion) == ("width", 509)


def test_a_failing_expression_does_not_mask_the_refusal(tmp_path):
    base = rule_base(
        tmp_path,
        """
        - rule: pick
          set: {section: first(s for s in sections if s.span >= width), mass: section.mass * width}
        - rule: light enough
          require: mass < 1e9
          else: Too heavy.
        - rule: a section is long enough
          require: any(s.span >= width for s in sections)
          else: "No section spans {width} mm at {mass} kg."
        """,
        sections_csv="span,mass\n900,2\n1500,3\n",
    )
    assert (
        only_finding(base, width=1600).message == "No section spans 1600 mm at ? kg. Width 1500 mm or less would pass."
    )


def test_a_value_for_which_the_rules_fail_is_not_suggested(tmp_path):
    base = refusing(tmp_path, "width >= 1200", more="- {rule: pole, set: {x: 1 / (width - 1200)}}")
    assert only_finding(base).suggestion == 1201


def test_a_warning_does_not_stop_the_order(tmp_path):
    rules = "- {rule: wide, prefer: width >= 1200, else: Narrow}\n- {rule: base, add: {base: {part: plate}}}"
    outcome = rule_base(tmp_path, rules).run(order())
    assert [(f.severity, f.suggestion) for f in outcome.findings] == [("warning", 1200)]
    assert (outcome.status, len(outcome.schematic.components)) == ("accepted", 1)
