"""What an order for a product may say: typed fields with units and bounds, from rules/<product>/order.yaml."""

from __future__ import annotations

import codecs
import keyword
import math
from collections.abc import Iterable, Mapping
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    field_validator,
    model_validator,
)

from synth.documents import read_document, validated
from synth.findings import Finding, InvalidInput, did_you_mean, listed
from synth.intake.cells import MAX_TEXT
from synth.intake.spelling import key
from synth.intake.text import read_bytes
from synth.workspace import Workspace

Value = bool | int | float | str

MAX_MAGNITUDE = 10**12

IDENTITY = {
    "id": ("order", "order_id", "order_no", "order_nr", "order_num", "order_number", "order_ref", "order_reference"),
    "product": ("product_name", "product_type"),
}
"""The two keys that every order has, with their other headings."""

_REMARKS = ("remarks", "remark", "notes", "note", "comments", "comment")


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) <= MAX_MAGNITUDE


def _bound(value: Any) -> Any:
    if not _is_number(value):
        raise ValueError(f"expected a plain number in the field's unit, not {value!r:.40}")
    return value


def _identifier(name: str) -> str:
    if not name.isidentifier() or keyword.iskeyword(name) or name.startswith("_"):
        raise ValueError(f'rules cannot refer to "{name}". Use letters, digits and _, starting with a letter')
    return name


def _spellings(names: Iterable[tuple[str, Iterable[str]]]) -> dict[str, str]:
    """The name that each spelling stands for. No spelling may stand for two."""
    index: dict[str, str] = {}
    for name, aliases in names:
        for spelling in (name, *aliases):
            if (other := index.setdefault(key(spelling), name)) != name:
                raise ValueError(f'"{spelling}" could mean "{other}" or "{name}". Rename one')
    return index


Bound = Annotated[int | float, BeforeValidator(_bound)]
Aliases = Annotated[tuple[str, ...], BeforeValidator(lambda given: (given,) if isinstance(given, str) else given)]


class _Declaration(BaseModel):
    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True, use_attribute_docstrings=True
    )


class Desk(_Declaration):
    """configs/desk.yaml: the habits of one order desk."""

    extra_columns: tuple[str, ...] = ()
    """Carried along with an order as text. Rules do not see them."""
    encoding: str | None = None
    """The code page of files that are not Unicode."""

    @model_validator(mode="before")
    @classmethod
    def _may_be_empty(cls, data: Any) -> Any:
        return {} if data is None else data

    @field_validator("encoding")
    @classmethod
    def _is_known(cls, encoding: str | None) -> str | None:
        try:
            "".encode(encoding or "utf-8")
        except LookupError:
            raise ValueError(f'"{encoding}" is not a code page. Name one such as cp1252 or cp1250') from None
        return encoding and codecs.lookup(encoding).name


class OrderField(_Declaration):
    """One thing that an order can say. If it is optional and has no default, a rule supplies it."""

    name: Annotated[str, AfterValidator(_identifier)]
    type: Literal["integer", "number", "text", "boolean", "choice"]
    unit: str | None = None
    min: Bound | None = None
    max: Bound | None = None
    choices: tuple[str, ...] = ()
    default: Value | None = None
    required: bool = False
    label: str = ""
    help: str = ""
    aliases: Aliases = ()
    """Other headings for this field."""
    choice_aliases: dict[str, Aliases] = {}
    """Other words for each choice."""

    @model_validator(mode="before")
    @classmethod
    def _completed(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        data = {"label": str(data.get("name")).replace("_", " ").capitalize(), **data}
        if data.get("type") in ("choice", "text") and _is_number(data.get("default")):
            data["default"] = str(data["default"])
        return data

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        if not self.is_numeric and (self.unit, self.min, self.max) != (None, None, None):
            raise ValueError(f"a {self.type} field has no unit, min or max. Remove them or change the type")
        if self.min is not None and self.max is not None and self.min > self.max:
            raise ValueError(f"min {self.min} is above max {self.max}. Swap them")
        if (self.type == "choice") != bool(self.choices):
            raise ValueError("choices and the type choice go together. Give both or neither")
        for choice in (choice for choice in self.choice_aliases if choice not in self.choices):
            raise ValueError(f'"{choice}" has aliases but is not a choice.{did_you_mean(choice, self.choices)}')
        if len(set(self._choice_spellings.values())) < len(self.choices):
            raise ValueError("a choice is listed twice. Keep one")
        if self.default is not None and self.required:
            raise ValueError("a required field has no default. Remove one of the two")
        if self.default is not None and not self.accepts(self.default):
            raise ValueError(f"the default {self.default!r} is not {self.expected}")
        return self

    @cached_property
    def _choice_spellings(self) -> dict[str, str]:
        return _spellings((choice, self.choice_aliases.get(choice, ())) for choice in self.choices)

    @property
    def options(self) -> tuple[str | bool, ...]:
        """All the values of a choice or a boolean. Other fields have none."""
        return (False, True) if self.type == "boolean" else self.choices

    @property
    def is_numeric(self) -> bool:
        return self.type in ("integer", "number")

    @property
    def bounds(self) -> tuple[float, float]:
        """The least and the greatest value. Nothing is negative unless the schema allows it by a bound."""
        low = self.min if self.min is not None else (0 if self.max is None or self.max > 0 else -MAX_MAGNITUDE)
        return low, MAX_MAGNITUDE if self.max is None else self.max

    @property
    def expected(self) -> str:
        """What the field takes, as words to follow "Give"."""
        if self.type == "choice":
            return f"one of {listed(self.choices, most=12)}"
        if not self.is_numeric:
            return "yes or no" if self.type == "boolean" else f"text of at most {MAX_TEXT} characters"
        low, high = self.bounds
        span = f"from {low:.12g} to {high:.12g}" if self.max is not None else f"of at least {low:.12g}"
        return f"a {'whole ' if self.type == 'integer' else ''}number {span} {self.unit or ''}".rstrip()

    def accepts(self, value: object) -> bool:
        """Whether a normalised value has this field's type and lies within its bounds."""
        if self.type == "boolean":
            return isinstance(value, bool)
        if not self.is_numeric:
            return isinstance(value, str) and (value in self.choices if self.choices else len(value) <= MAX_TEXT)
        if isinstance(value, bool) or not isinstance(value, int | float):
            return False
        low, high = self.bounds
        return low <= value <= high and (self.type == "number" or value == math.floor(value))

    def choice_named(self, text: str) -> str | None:
        return self._choice_spellings.get(key(text))


class OrderSchema(_Declaration):
    product: str
    """The name of the folder under rules/."""
    title: str
    aliases: Aliases = ()
    """Other names for the product."""
    fields: dict[str, OrderField]
    extra_columns: tuple[str, ...] = ()
    """Carried along with an order as text, besides those in configs/desk.yaml."""

    @field_validator("fields", mode="before")
    @classmethod
    def _named_by_their_keys(cls, fields: Any) -> Any:
        if not isinstance(fields, dict):
            return fields
        return {name: field | {"name": name} if isinstance(field, dict) else field for name, field in fields.items()}

    @model_validator(mode="after")
    def _headings_differ(self) -> Self:
        for name in IDENTITY.keys() & self.fields.keys():
            raise ValueError(f'every order has "{name}" already. Remove it from the fields')
        _spellings([("id", ()), ("product", ()), *((field.name, field.aliases) for field in self.fields.values())])
        return self

    @cached_property
    def headings(self) -> dict[str, str]:
        """The field or extra column that the `key` of each heading stands for. Later lines take precedence."""
        fields = self.fields.values()
        labels = [key(field.label) for field in fields]
        return {
            **_spellings(IDENTITY.items()),
            **{word: name for name in self.extra_columns if key(name) in _REMARKS for word in _REMARKS},
            **{key(name): name for name in self.extra_columns},
            **{label: field.name for label, field in zip(labels, fields, strict=True) if labels.count(label) == 1},
            **_spellings((field.name, field.aliases) for field in fields),
            **{name: name for name in IDENTITY},
        }


def schema_named(text: str, schemas: Mapping[str, OrderSchema]) -> OrderSchema | None:
    """The one product that has `text` as its name or, failing that, as its title or alias."""
    if text in schemas:
        return schemas[text]
    wanted = key(text)
    found = [schema for schema in schemas.values() if key(schema.product) == wanted] or [
        schema for schema in schemas.values() if wanted in map(key, (schema.title, *schema.aliases))
    ]
    return found[0] if len(found) == 1 else None


def load_schemas(workspace: Workspace) -> dict[str, OrderSchema]:
    """The schema of each product of a workspace, by the product's name."""
    schemas, broken = load_each_schema(workspace)
    if broken:
        raise InvalidInput(*(finding for findings in broken.values() for finding in findings))
    return schemas


def load_each_schema(workspace: Workspace) -> tuple[dict[str, OrderSchema], dict[str, tuple[Finding, ...]]]:
    """The schemas that can be read, and what is wrong with each of the others."""
    desk = workspace.config("desk", Desk)
    schemas, broken = {}, {}
    for path in sorted(workspace.rules.glob("[!.]*/order.yaml")):
        try:
            schemas[path.parent.name] = _schema(path, read_bytes(path), desk)
        except InvalidInput as error:
            broken[path.parent.name] = error.findings
    return schemas, broken


@lru_cache(maxsize=64)
def _schema(path: Path, content: bytes, desk: Desk) -> OrderSchema:
    """`content` is in the cache's key, so that an edited file is read again."""
    data, product = read_document(path), path.parent.name
    if not isinstance(data, dict):
        raise InvalidInput(f'{path}: expected "title" and "fields".')
    if data.get("product", product) != product:
        raise InvalidInput(f'{path}: a product is named by its folder, "{product}". Remove the key "product".')
    schema = validated(OrderSchema, {"product": product, "title": product.replace("_", " ").capitalize(), **data}, path)
    return schema.model_copy(update={"extra_columns": tuple(dict.fromkeys(schema.extra_columns + desk.extra_columns))})
