"""From the tree of a rule file to rules."""

from __future__ import annotations

import ast
import keyword
import re
from collections.abc import Collection, Iterator

from synth.knowledge.expressions import CONSTANTS, Expression, parse_expression, parse_text, parse_value
from synth.knowledge.network import MAX_CONDITIONS
from synth.knowledge.rules import ADDED, FACT_FIELDS, Action, Addition, Demand, Formula, Loop, Pattern, Rule, Shown
from synth.knowledge.source import Node
from synth.schematic import Origin

VALUE_KEYS = ("set", "default", "show", "define", "require", "prefer")
ACTION_KEYS = ("add", "connect", "dimension")
RULE_KEYS = ("rule", "source", "if", "let", "else", "change", "when", "for_each", *VALUE_KEYS, *ACTION_KEYS)
FACT_KEYS = ("part", "name", "parent", "ground", "tags", "attributes", "if", "as")
CONNECTION_KEYS = (
    "between",
    "pair",
    "port",
    "features",
    "position",
    "limits",
    "name",
    "follows",
    "fasten",
    "cut",
    "if",
)
DIMENSION_KEYS = ("label", "axis", "between", "if")

_TEXT_KEYS = ("part", "name", "pair", "port", "fasten", "joint", "label", "axis", "at")
_PATTERN = re.compile(r"\s*(?P<kind>\w+)(?:\s+where\b(?P<where>.+))?\s*", re.DOTALL)
_SIGNATURE = re.compile(r"(?P<name>\w+)\((?P<parameters>[^()]*)\)")
_REFERENCE = re.compile(r"(?P<root>\w+)([.\[].*)?", re.DOTALL)


def value_names(rule: Node) -> Iterator[str]:
    """What a rule sets or defaults, even if it is broken elsewhere."""
    for key in ("set", "default"):
        if isinstance(rule.value, dict) and key in rule.value and isinstance(names := rule.value[key].value, dict):
            yield from names


def read_rule(node: Node, taken: Collection[str]) -> Rule:
    """`taken` are the names of the product's values and tables."""
    return _Reader(node, taken).rule()


def _identifier(name: str, node: Node) -> str:
    if not name.isidentifier() or keyword.iskeyword(name) or name in CONSTANTS:
        raise node.error(f'"{name}" cannot be a name. Use letters, digits and _, and no word of the language.')
    return name


class _Reader:
    def __init__(self, node: Node, taken: Collection[str]) -> None:
        self.node, self.taken = node, taken
        self.keys = node.mapping("a rule", RULE_KEYS, needs=["rule"])
        self.name = " ".join(self.keys["rule"].text("the rule's name").split())
        self.bound: set[str] = set()
        self.added: set[str] = set()

    def rule(self) -> Rule:
        self._check_combination()
        patterns, loops = tuple(self._patterns()), tuple(self._loops())
        lets = {self._bind(name, node): self._value(node) for name, node in self._section("let").items()}
        return Rule(
            origin=self._origin(self.node),
            source=self.keys["source"].text("the rule's source") if "source" in self.keys else None,
            conditions=self._conditions(self.keys.get("if")),
            lets=lets,
            sets=self._values(self._section("set")),
            defaults=self._values(self._section("default")),
            shows={name: _shown(name, node) for name, node in self._section("show").items()},
            formulas=dict(self._formula(head, node) for head, node in self._section("define").items()),
            demand=self._demand(),
            patterns=patterns,
            loops=loops,
            additions=tuple(
                self._addition(kind, node)
                for entry in self._entries("add")
                for kind, node in entry.mapping("a kind of fact and its fields").items()
            ),
            connections=tuple(map(self._connection, self._entries("connect"))),
            dimensions=tuple(map(self._dimension, self._entries("dimension"))),
        )

    def _check_combination(self) -> None:
        keys = self.keys
        if not keys.keys() & {*VALUE_KEYS, *ACTION_KEYS}:
            raise self.node.error(f"the rule does nothing. Give it one of {', '.join(VALUE_KEYS + ACTION_KEYS)}.")
        for key in (key for key in VALUE_KEYS if key in keys and keys.keys() & {"when", "for_each"}):
            raise keys[key].error(
                f'"{key}" cannot go with "when" or "for_each", because values are settled before any fact. '
                "Move it to a rule of its own."
            )
        demands = len(keys.keys() & {"require", "prefer"})
        if demands > 1 or (not demands and keys.keys() & {"else", "change"}) or (demands and "else" not in keys):
            raise self.node.error('one "require" or "prefer" goes with an "else" that tells the clerk what is wrong.')

    def _section(self, key: str) -> dict[str, Node]:
        return self.keys[key].mapping(f'names under "{key}"') if key in self.keys else {}

    def _entries(self, key: str) -> list[Node]:
        return self.keys[key].entries() if key in self.keys else []

    def _bind(self, name: str, node: Node) -> str:
        if _identifier(name, node) in self.bound:
            raise node.error(f'the rule uses the name "{name}" for two things. Rename one.')
        self.bound.add(name)
        return name

    def _origin(self, node: Node) -> Origin:
        return Origin(rule=self.name, file=node.file, line=node.line)

    def _value(self, node: Node) -> Expression:
        return Expression(parse_value(node), self._origin(node))

    def _values(self, nodes: dict[str, Node]) -> dict[str, Expression]:
        return {_identifier(name, node): self._value(node) for name, node in nodes.items()}

    def _conditions(self, node: Node | None) -> tuple[Expression, ...]:
        entries = node.entries() if node else []
        return tuple(Expression(parse_expression(e.text("a condition"), e), self._origin(e)) for e in entries)

    def _keyed(self, key: str, node: Node) -> ast.expr:
        """The value of one of the language's own keys."""
        if key in _TEXT_KEYS:
            return ast.Constant(None) if node.is_empty else parse_text(node.text(f'text for "{key}"').strip(), node)
        if key in ("parent", "component"):
            return self._component(node)
        if key == "features":
            return ast.List([self._keyed("port", side) for side in _two(node, "a feature or null for each end")])
        if key == "follows":
            keys = node.mapping("a coupling", ("joint", "ratio"), needs=["joint"])
            return ast.Dict([ast.Constant(name) for name in keys], [self._keyed(*pair) for pair in keys.items()])
        return parse_value(node)

    def _keys(self, nodes: dict[str, Node], *skipped: str) -> dict[str, Expression]:
        kept = {key: node for key, node in nodes.items() if key not in ("if", *skipped)}
        return {key: Expression(self._keyed(key, node), self._origin(node)) for key, node in kept.items()}

    def _component(self, node: Node) -> ast.expr:
        if node.value == "" or node.is_empty:
            return ast.Constant("")
        text = node.text("a fact or a path").strip()
        if not node.quoted and (reference := _REFERENCE.fullmatch(text)):
            if reference["root"] in self.bound:
                return parse_expression(text, node)
            if text in self.added:
                return ast.Name(ADDED + text)
            if reference["root"] in self.added:
                return parse_expression(text, node)
        return parse_text(text, node)

    def _formula(self, head: str, node: Node) -> tuple[str, Formula]:
        if not (signature := _SIGNATURE.fullmatch(head)):
            raise node.error(f'"{head}" is not the head of a function. Write one such as area(width, depth).')
        parameters = tuple(_identifier(name.strip(), node) for name in signature["parameters"].split(",") if name)
        return _identifier(signature["name"], node), Formula(parameters, self._value(node))

    def _demand(self) -> Demand | None:
        if not (node := self.keys.get("require") or self.keys.get("prefer")):
            return None
        clauses, otherwise = [condition.tree for condition in self._conditions(node)], self.keys["else"]
        if not clauses:
            raise node.error("expected a condition.")
        return Demand(
            Expression(clauses[0] if len(clauses) == 1 else ast.BoolOp(ast.And(), clauses), self._origin(node)),
            Expression(parse_text(otherwise.text("a message").strip(), otherwise), self._origin(otherwise)),
            tuple(entry.text("a field of the order") for entry in self._entries("change")),
            refuses="require" in self.keys,
        )

    def _patterns(self) -> Iterator[Pattern]:
        for count, (name, node) in enumerate(self._section("when").items(), 1):
            if count > MAX_CONDITIONS:
                raise node.error(f"a rule can match at most {MAX_CONDITIONS} facts. Split it with a helper fact.")
            if not (found := _PATTERN.fullmatch(node.text('"kind" or "kind where condition"'))):
                raise node.error('expected "kind" or "kind where condition".')
            where = found["where"] and Expression(parse_expression(found["where"], node), self._origin(node))
            yield Pattern(self._bind(name, node), found["kind"], where or None, self._origin(node))

    def _loops(self) -> Iterator[Loop]:
        names: list[str] = []
        for key, node in self._section("for_each").items():
            names += [self._bind(name.strip(), node) for name in key.split(",")]
            if not node.is_empty:  # within braces, YAML splits "a, b: pairs" into two keys
                yield Loop(tuple(names), self._value(node))
                names = []
        if names:
            raise self.keys["for_each"].error(f'"{names[-1]}" needs a list to run over.')

    def _addition(self, kind: str, node: Node) -> Addition:
        nodes = {} if node.is_empty else node.mapping(f'the fields of "{_identifier(kind, node)}"')
        keys = self._keys({key: value for key, value in nodes.items() if key in FACT_KEYS}, "tags", "as")
        tags = self._values(nodes["tags"].mapping("tags")) if "tags" in nodes else {}
        others = self._values({key: value for key, value in nodes.items() if key not in FACT_KEYS})
        if "attributes" in nodes and "part" not in nodes:
            raise nodes["attributes"].error('only a fact with a "part" has attributes.')
        for name in (name for name in (*tags, *others) if name in FACT_FIELDS or (name in tags and name in others)):
            raise node.error(f'the fact has the field "{name}" already. Rename this one.')
        if "as" in nodes:
            aliases = [self._bind(nodes["as"].text("a name"), nodes["as"])]
        else:
            self.added.add(kind)
            aliases = [ADDED + kind] + ([] if kind in self.bound or kind in self.taken else [kind])
        tags, attributes = (tags, others) if "part" in nodes else (tags | others, {})
        conditions = self._conditions(nodes.get("if"))
        return Addition(self._origin(node), conditions, keys, (), kind, tuple(aliases), tags, attributes)

    def _connection(self, node: Node) -> Action:
        nodes = node.mapping("a connection", CONNECTION_KEYS, needs=["between", "pair"])
        ends = tuple(Expression(self._component(end), self._origin(end)) for end in _two(nodes["between"], "two ends"))
        return Action(self._origin(node), self._conditions(nodes.get("if")), self._keys(nodes, "between"), ends)

    def _dimension(self, node: Node) -> Action:
        nodes = node.mapping("a dimension", DIMENSION_KEYS, needs=["label", "axis", "between"])
        keys, ends = self._keys(nodes, "between"), []
        for side, end in zip(("from", "to"), _two(nodes["between"], "two ends"), strict=True):
            extent = self._keys(end.mapping("one end of a dimension", ("component", "at"), needs=["at"]))
            keys[side] = extent["at"]
            ends.append(extent.get("component") or Expression(ast.Constant(""), self._origin(end)))
        return Action(self._origin(node), self._conditions(nodes.get("if")), keys, tuple(ends))


def _two(node: Node, what: str) -> list[Node]:
    if len(node.entries()) != 2:
        raise node.error(f"expected {what}, as [first, second].")
    return node.entries()


def _shown(name: str, node: Node) -> Shown:
    keys = {} if node.is_empty else node.mapping("a shown value", ("label", "unit"))
    label = keys["label"].text("a label") if "label" in keys else name.replace("_", " ").strip().capitalize()
    return Shown(label, keys["unit"].text("a unit") if "unit" in keys else None)
