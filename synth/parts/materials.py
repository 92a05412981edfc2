"""Materials, from `configs/materials.yaml`."""

from __future__ import annotations

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

Colour = Annotated[str, Field(pattern=r"^#[0-9a-fA-F]{6}$")]


class Material(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    density: float = Field(gt=0, description="kg/m³")
    colour: Colour
    opacity: float = Field(1.0, gt=0, le=1)
