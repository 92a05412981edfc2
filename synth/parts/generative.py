"""The base of every generative part, and its typed, bounded attributes."""

from __future__ import annotations

from abc import abstractmethod
from typing import Any

from pydantic import BaseModel, ConfigDict, Field

from synth.parts.body import Body
from synth.parts.features import InvalidFeature


class GenerativePart(BaseModel):
    """A family of parts. The fields are its attributes, and the docstring's first line describes it."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, validate_default=True)

    @abstractmethod
    def build(self) -> Body: ...

    def require(self, condition: bool, otherwise: str) -> None:
        """A constraint between attributes. `otherwise` says what is wrong and what to change."""
        if not condition:
            raise InvalidFeature(otherwise)


def length(low: float, high: float, default: float | None = None, about: str | None = None) -> Any:
    """An attribute in millimetres."""
    return _bounded(low, high, default, about, "mm")


def angle(low: float, high: float, default: float | None = None, about: str | None = None) -> Any:
    """An attribute in degrees."""
    return _bounded(low, high, default, about, "°")


def _bounded(low: float, high: float, default: float | None, about: str | None, unit: str) -> Any:
    start: Any = ... if default is None else default
    return Field(start, ge=low, le=high, strict=True, description=about, json_schema_extra={"unit": unit})
