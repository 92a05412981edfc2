"""The price tables of `configs/prices.yaml`. A price that they lack is None, never zero."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import BaseModel, ConfigDict, Field, JsonValue, field_validator, model_validator

from synth.parts.part import Part
from synth.workspace import Workspace

Price = Annotated[float, Field(gt=0, strict=True)]
Steps = dict[Annotated[float, Field(gt=0)], Price]
"""Prices by the largest size that each is good for."""


class _Table(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class MaterialPrices(_Table):
    """For a kilogram of each kind of stock."""

    sheet: Price | None = None
    profile: Price | None = None
    machined: Price | None = None


class CuttingPrices(_Table):
    sheet: dict[str, Steps] = {}
    """For a metre of outline, by material and thickness."""
    pierce: Price | None = None
    saw: Steps = {}
    """For a cut, by the area of the section."""
    hole: Price | None = None
    thread: Price | None = None
    machining: Price | None = None
    """For any other cut."""


class Offer(_Table):
    """A price for the bought-in parts whose attributes are as in `when`. Its terms add up."""

    when: dict[str, JsonValue] = {}
    each: Price | None = None
    per_kg: Price | None = None
    per_metre: Price | None = None

    @model_validator(mode="after")
    def _has_a_price(self) -> Self:
        if not (self.each or self.per_kg or self.per_metre):
            raise ValueError("there is no price. Give each, per_kg or per_metre, or remove the entry")
        return self

    def price(self, part: Part) -> float:
        low, high = part.solid.box
        return (self.each or 0) + (self.per_kg or 0) * part.mass + (self.per_metre or 0) * float(max(high - low)) / 1000


class Prices(_Table):
    currency: str
    sample: bool = False
    materials: dict[str, MaterialPrices] = {}
    cutting: CuttingPrices = CuttingPrices()
    bends: Steps = {}
    """For a bend, by its length."""
    bought_in: dict[str, list[Offer]] = {}
    """By part number, or else by the name of the part."""

    @classmethod
    def of(cls, workspace: Workspace) -> Prices:
        return workspace.config("prices", cls)

    @field_validator("bought_in", mode="before")
    @classmethod
    def _in_full(cls, table: Any) -> Any:
        """A number is a price each, and one offer needs no list. An empty entry is a price still to come."""
        if not isinstance(table, dict):
            return table
        offers = {name: entry if isinstance(entry, list | dict) else {"each": entry} for name, entry in table.items()}
        return {str(n): o if isinstance(o, list) else [o] for n, o in offers.items() if table[n] is not None}

    def of_bought(self, part: Part) -> float | None:
        offers = (*self.bought_in.get(part.number, ()), *self.bought_in.get(part.family, ()))
        suited = (o for o in offers if all(k in part.attributes and part.attributes[k] == v for k, v in o.when.items()))
        return next((offer.price(part) for offer in suited), None)


def step_for(steps: Mapping[float, float], size: float) -> float | None:
    return next((steps[most] for most in sorted(steps) if size <= most + 1e-6), None)
