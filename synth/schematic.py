"""The Schematic Assembly Model: what exists and what is joined by which kinematic pair. It holds no positions."""

from __future__ import annotations

import unicodedata
from collections import Counter
from collections.abc import Iterator
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Discriminator, Field, JsonValue, Tag, model_validator

from synth.documents import read_document, validated
from synth.findings import InvalidInput, did_you_mean

MAX_COMPONENTS = 250_000
MAX_LEVELS = 64
MAX_TRAVEL = 1e6

_DEVICES = {"CON", "PRN", "AUX", "NUL", *(f"{port}{n}" for port in ("COM", "LPT") for n in range(1, 10))}


def _printable(name: str) -> str:
    if not name.strip() or any(unicodedata.category(letter) in ("Cc", "Cs") for letter in name):
        raise ValueError(f"the name {name!r} must not be blank or hold control characters")
    return name


def folder_name(name: str) -> str:
    """`name` if it is safe as one folder's name on Linux, macOS and Windows; else a `ValueError` with the cure."""
    _printable(name)
    if (
        set(name) & set('/\\:*?"<>|')
        or name.startswith((".", " "))
        or name.endswith((".", " "))
        or name.split(".")[0].upper() in _DEVICES
        or len(name.encode()) > 200
    ):
        raise ValueError(
            f"{name!r:.80} cannot name a result folder. Use at most 200 bytes, "
            'none of / \\ : * ? " < > |, no dot or space at either end, and no device name such as NUL'
        )
    return name


Name = Annotated[str, Field(max_length=255), AfterValidator(_printable)]
Travel = Annotated[float, Field(strict=True, ge=-MAX_TRAVEL, le=MAX_TRAVEL)]


class KinematicPair(StrEnum):
    RIGID = "rigid"
    PRISMATIC = "prismatic"
    CYLINDRICAL = "cylindrical"
    ANGULAR = "angular"
    INSERT = "insert"
    SPHERICAL = "spherical"
    CONTACT = "contact"

    @property
    def travels(self) -> bool:
        """Whether `position` and `limits` mean anything for this pair."""
        return self in (KinematicPair.PRISMATIC, KinematicPair.CYLINDRICAL, KinematicPair.ANGULAR)


class _Record(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True)


class Origin(_Record):
    """The rule that made something."""

    rule: str
    file: str
    """Relative to the workspace."""
    line: int


class Coupling(_Record):
    """Moves a joint with another joint of the same assembly."""

    joint: Name
    ratio: Travel = 1.0
    """This joint's movement for each unit of the other's."""


class Connection(_Record):
    """Joins two siblings through one assembly feature on each."""

    between: tuple[Name, Name]
    pair: KinematicPair
    name: Name | None = None
    port: str | None = None
    features: tuple[str | None, str | None] | None = None
    """On each side `feature` or null; in a sub-assembly also `part/feature` or `part/*`."""
    position: Travel = 0.0
    limits: tuple[Travel, Travel] | None = None
    follows: Coupling | None = None
    fasten: str | None = None
    """A thread such as M8: bolts go through the holes that line up, heads on the first component's side."""
    cut: bool = False
    """The connection cuts its own holes or slot into whichever of the two parts allows it."""
    origin: Origin | None = None

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        if self.between[0] == self.between[1]:
            raise ValueError(f'"{self.between[0]}" is connected to itself. Name two different components')
        if not self.pair.travels and (self.position or self.limits or self.follows):
            raise ValueError(
                f"a {self.pair} pair has no travel. Remove position, limits and follows, "
                "or declare it prismatic, cylindrical or angular"
            )
        if self.limits and not self.limits[0] <= self.position <= self.limits[1]:
            low, high = self.limits
            raise ValueError(f"position {self.position:g} must lie within limits [{low:g}, {high:g}], lowest first")
        return self


class PartComponent(_Record):
    name: Name
    part: str
    attributes: dict[str, JsonValue] = {}
    origin: Origin | None = None


def _kind(component: Any) -> str:
    is_assembly = "components" in component if isinstance(component, dict) else isinstance(component, Assembly)
    return "<assembly>" if is_assembly else "<part>"


Component = Annotated[
    Annotated[PartComponent, Tag("<part>")] | Annotated["Assembly", Tag("<assembly>")], Discriminator(_kind)
]


class Assembly(_Record):
    name: Name
    components: tuple[Component, ...]
    """The first is the ground and keeps its own frame."""
    connections: tuple[Connection, ...] = ()
    origin: Origin | None = None

    @model_validator(mode="after")
    def _names_resolve(self) -> Self:
        if not self.components:
            raise ValueError(f'"{self.name}" is empty. Give it a component or remove it')
        names = Counter(component.name for component in self.components)
        joints = Counter(connection.name for connection in self.connections if connection.name)
        for what, counted in (("components", names), ("connections", joints)):
            if twice := next((name for name, count in counted.items() if count > 1), None):
                raise ValueError(f'two {what} of "{self.name}" are named "{twice}". Rename one')
        for name in (name for connection in self.connections for name in connection.between if name not in names):
            raise ValueError(f'a connection names "{name}", which is not in "{self.name}".{did_you_mean(name, names)}')
        leaders = {c.name for c in self.connections if c.name and c.limits and not c.follows}
        for joint in (c.follows.joint for c in self.connections if c.follows and c.follows.joint not in leaders):
            raise ValueError(
                f'a connection follows "{joint}", but "{self.name}" has no joint of that name '
                f"that has limits and follows no other.{did_you_mean(joint, leaders)}"
            )
        return self

    def walk(self, path: tuple[str, ...] = ()) -> Iterator[tuple[tuple[str, ...], PartComponent | Assembly]]:
        """Every component below this assembly, with its path."""
        for component in self.components:
            yield (*path, component.name), component
            if isinstance(component, Assembly):
                yield from component.walk((*path, component.name))


class Extent(_Record):
    """One end of a dimension."""

    component: str
    """A path such as `frame/left_rail`; empty for the whole assembly."""
    at: str
    """`min` or `max` of the component along the dimension's axis, or the name of one of a part's assembly features."""


class Dimension(_Record):
    """A main dimension for the arrangement drawing. Its value is measured from the model."""

    label: str
    axis: Literal["x", "y", "z"]
    between: tuple[Extent, Extent]


class SchematicModel(Assembly):
    """A Schematic Assembly Model (SAM). Lengths are in millimetres and angles in degrees."""

    format: Literal[1] = 1
    name: Annotated[str, AfterValidator(folder_name)]
    dimensions: tuple[Dimension, ...] = ()

    @classmethod
    def read(cls, path: Path) -> SchematicModel:
        return cls.parse(read_document(path), path)

    @classmethod
    def parse(cls, data: Any, place: object = "the schematic model") -> SchematicModel:
        _check_size(data, place)
        return validated(cls, {k: v for k, v in data.items() if k != "$schema"}, place)

    @classmethod
    def published_schema(cls) -> dict[str, Any]:
        schema = cls.model_json_schema()
        schema["properties"]["$schema"] = {"type": "string"}
        return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}

    def to_json(self) -> str:
        body = self.model_dump_json(indent=1, exclude_defaults=True, exclude={"format"})
        return '{\n "format": 1,' + body.removeprefix("{") + "\n"


def _check_size(data: Any, place: object) -> None:
    """Runs before validation, whose cost the limits are there to bound."""
    if not isinstance(data, dict):
        raise InvalidInput(f'{place}: expected an object with "name", "components" and "connections".')
    total, level = 0, [data]
    for _ in range(MAX_LEVELS + 1):
        lists = [c["components"] for c in level if isinstance(c, dict) and isinstance(c.get("components"), list)]
        if not lists:
            return
        if (total := total + sum(map(len, lists))) > MAX_COMPONENTS:
            raise InvalidInput(f"{place}: more than {MAX_COMPONENTS:,} components. Split the assembly.")
        level = [component for components in lists for component in components]
    raise InvalidInput(f"{place}: sub-assemblies nest deeper than {MAX_LEVELS} levels. Flatten the tree.")
