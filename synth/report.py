"""The verdict on one order or schematic model: the content of `report.json`."""

from __future__ import annotations

from enum import StrEnum
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict

from synth.findings import Finding, Status

STAGES = ("rules", "parts", "matching", "kinematics", "interference", "export")


# What `--with` asks for. Each names a further stage, and its folder in the result.
class Extra(StrEnum):
    SHOP = "shop"
    PLAN = "plan"


class Counts(BaseModel):
    instances: int = 0
    parts: int = 0
    connections: int = 0
    features: int = 0


class Report(BaseModel):
    model_config = ConfigDict(frozen=True)

    format: Literal[1] = 1
    id: str
    status: Status
    findings: tuple[Finding, ...] = ()
    values: dict[str, Any] = {}
    counts: Counts = Counts()
    seconds: dict[str, float] = dict.fromkeys(STAGES, 0.0)
    order: dict[str, Any] | None = None
    revision: int | None = None
    fingerprint: str | None = None
    mass: float | None = None
    mobility: dict[str, Any] | None = None
    fits: tuple[dict[str, Any], ...] = ()


def kilograms(mass: float) -> str:
    """To a tenth, and a light thing to three figures."""
    return f"{mass:,.1f} kg" if mass >= 10 else f"{mass:.3g} kg"
