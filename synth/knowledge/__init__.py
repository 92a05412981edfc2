"""The rules of a product: from an order to values, refusals and a Schematic Assembly Model."""

from synth.knowledge.rule_base import Outcome, RuleBase, check_order, load_rules
from synth.knowledge.rules import Shown

__all__ = ["Outcome", "RuleBase", "Shown", "check_order", "load_rules"]
