"""From facts and links to the Schematic Assembly Model, in an order that does not depend on the firing."""

from __future__ import annotations

import re
from collections import defaultdict
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from synth.documents import problems
from synth.findings import InvalidInput, did_you_mean, listed
from synth.knowledge.chaining import Link, Memory
from synth.knowledge.expressions import cited, fault
from synth.knowledge.operations import Fact
from synth.schematic import MAX_LEVELS, Assembly, Connection, Dimension, Origin, PartComponent, SchematicModel

M = TypeVar("M", bound=BaseModel)

_DIGITS = re.compile(r"([0-9]+)")


def natural(name: str) -> tuple[list[Any], str]:
    """Sorts `panel_2` before `panel_10`."""
    return [int(piece) if index % 2 else piece for index, piece in enumerate(_DIGITS.split(name))], name


def schematic_model(name: str, memory: Memory, folder: str) -> SchematicModel:
    """`folder` holds the rules, and is blamed for what no single rule did."""
    tree = _Tree(memory.facts)
    if not tree.children[""]:
        raise InvalidInput(f'{folder}: the rules add no part for this order. Add a fact with a "part".')
    for link in memory.connections:
        tree.connect(link)
    dimensions = [tree.dimension(link) for link in sorted(memory.dimensions, key=_link_rank)]
    content = tree.content("")
    return _checked(SchematicModel, tree.children[""][0].origin, name=name, dimensions=dimensions, **content)


def _link_rank(link: Link) -> tuple[Any, ...]:
    return [natural(end) for end in link.ends], sorted((key, repr(value)) for key, value in link.keys.items())


def _checked(kind: type[M], blamed: Origin, /, **fields: Any) -> M:
    try:
        return kind(**fields)
    except ValidationError as error:
        raise fault(blamed, " ".join(problems(error))) from error


class _Tree:
    def __init__(self, facts: list[Fact]) -> None:
        self._facts = facts
        self.components: dict[str, Fact] = {}
        self.children: dict[str, list[Fact]] = defaultdict(list)
        self.links: dict[str, list[tuple[Link, Connection]]] = defaultdict(list)
        for fact in facts:
            if fact.path and (other := self.components.setdefault(fact.path, fact)) is not fact:
                rival = "twice" if other.origin == fact.origin else f"and so does {cited(other.origin)}"
                raise fault(fact.origin, f'it adds "{fact.path}" {rival}. Give each component its own name')
        for fact in self.components.values():
            self._check_parent(fact)
        used = {path for path, fact in self.components.items() if fact.fields["part"]}
        used |= {path[: slash.start()] for path in used for slash in re.finditer("/", path)}
        self.components = {path: fact for path, fact in self.components.items() if path in used}
        for fact in self.components.values():
            self.children[fact.fields["parent"]].append(fact)
        for children in self.children.values():
            children.sort(key=lambda fact: (not fact.fields["ground"], natural(fact.fields["name"])))

    def _check_parent(self, fact: Fact) -> None:
        path = fact.fields["parent"]
        if path.count("/") + 2 >= MAX_LEVELS:
            raise fault(fact.origin, f"sub-assemblies nest deeper than {MAX_LEVELS} levels")
        if path and (path not in self.components or self.components[path].fields["part"]):
            known = [name for name, other in self.components.items() if not other.fields["part"]]
            hint = (
                did_you_mean(path, {*known, *self._names_in_rule(fact)} - {path})
                or ' Add a fact with that name and no "part".'
            )
            raise fault(fact.origin, f'the parent "{path}" of "{fact.fields["name"]}" is no sub-assembly.{hint}')

    def _check_end(self, link: Link, path: str) -> None:
        if path not in self.components:
            hint = did_you_mean(path, {*self.components, *self._names_in_rule(link)} - {path})
            raise fault(link.origin, f'this order has no component "{path}".{hint}')

    def _names_in_rule(self, made: Fact | Link) -> set[str]:
        """What a rule calls the components that it matched or added. Misspelt, such a name is read as a path."""
        matched = {name for name, cause in made.causes.items() if isinstance(cause, Fact) and cause.path}
        added = (fact for fact in self._facts if fact.path and fact is not made)
        return matched | {fact.kind for fact in added if fact.origin.rule == made.origin.rule}

    def connect(self, link: Link) -> None:
        """Lifts a connection to the two siblings that hold its ends."""
        for end in link.ends:
            self._check_end(link, end)
        first, second = (end.split("/") for end in link.ends)
        depth = next((level for level, (a, b) in enumerate(zip(first, second, strict=False)) if a != b), None)
        if depth is None:
            raise fault(
                link.origin, f'"{link.ends[0]}" cannot be joined to "{link.ends[1]}": one is or holds the other'
            )
        keys = {key: value for key, value in link.keys.items() if value not in (None, "")}
        hints = tuple(
            "/".join([*steps[depth + 1 :], feature or "*"]) if steps[depth + 1 :] else feature or None
            for steps, feature in zip((first, second), keys.pop("features", (None, None)), strict=True)
        )
        keys |= {"between": (first[depth], second[depth]), "features": hints if any(hints) else None}
        connection = _checked(Connection, link.origin, origin=link.origin, **keys)
        self.links["/".join(first[:depth])].append((link, connection))

    def dimension(self, link: Link) -> Dimension:
        for end in filter(None, link.ends):
            self._check_end(link, end)
        keys = link.keys
        between = [{"component": end, "at": keys[side]} for end, side in zip(link.ends, ("from", "to"), strict=True)]
        return _checked(Dimension, link.origin, label=keys["label"], axis=keys["axis"], between=between)

    def content(self, path: str) -> dict[str, Any]:
        self._check_ground(path)
        self._check_joints(path)
        links = sorted(self.links[path], key=lambda pair: (_link_rank(pair[0]), pair[0].origin.rule))
        return {
            "components": [self._component(fact) for fact in self.children[path]],
            "connections": [connection for _, connection in links],
        }

    def _component(self, fact: Fact) -> PartComponent | Assembly:
        name, part = fact.fields["name"], fact.fields["part"]
        if part is None:
            return _checked(Assembly, fact.origin, name=name, origin=fact.origin, **self.content(str(fact.path)))
        attributes = {key: value for key, value in sorted(fact.attributes.items()) if value is not None}
        return _checked(PartComponent, fact.origin, name=name, part=part, attributes=attributes, origin=fact.origin)

    def _check_ground(self, path: str) -> None:
        children, whole = self.children[path], f'"{path}"' if path else "the top assembly"
        grounds = [fact for fact in children if fact.fields["ground"]]
        if len(grounds) > 1:
            one, other = grounds[:2]
            raise fault(
                one.origin,
                f'{whole} has two grounds: "{one.path}", and "{other.path}" from {cited(other.origin)}. Keep one',
            )
        if not grounds and len(children) > 1:
            names = listed(fact.fields["name"] for fact in children)
            raise fault(children[0].origin, f'{whole} has no ground. Give one of {names} "ground: true"')

    def _check_joints(self, path: str) -> None:
        named: dict[str, Connection] = {}
        for link, connection in self.links[path]:
            if connection.name and named.setdefault(connection.name, connection) is not connection:
                raise fault(link.origin, f'two joints of one assembly are named "{connection.name}". Rename one')
        leaders = [name for name, connection in named.items() if connection.limits and not connection.follows]
        for link, connection in self.links[path]:
            if connection.follows and (joint := connection.follows.joint) not in leaders:
                raise fault(
                    link.origin,
                    f'it follows "{joint}", but the same assembly has no joint of that name with limits of its own.'
                    + did_you_mean(joint, leaders),
                )
