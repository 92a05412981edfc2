"""`configs/handling.yaml`: the people, tools and costs that a plan is made for."""

from __future__ import annotations

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field, model_validator

Size = Annotated[float, Field(ge=0.01, le=100_000)]
Mass = Annotated[float, Field(gt=0, allow_inf_nan=False)]
Cost = Annotated[float, Field(ge=0, le=1e9)]


class _Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class People(_Section):
    one: Mass
    two: Mass

    @model_validator(mode="after")
    def _two_lift_more(self) -> People:
        if self.two < self.one:
            raise ValueError("two people must lift at least as much as one")
        return self


class Hoist(_Section):
    name: str
    max_mass: Mass


class Finger(_Section):
    width: Size
    thickness: Size
    length: Size


class Gripper(_Section):
    name: str
    max_mass: Mass
    finger: Finger
    opening: tuple[float, float] | None = None
    """None for one that holds a single face."""

    @model_validator(mode="after")
    def _opens(self) -> Gripper:
        if self.opening and not 0 <= self.opening[0] < self.opening[1]:
            raise ValueError("opening must run from the narrowest to the widest, such as [0, 90]")
        return self


class Socket(_Section):
    diameter: Size
    length: Size


class Ring(_Section):
    diameter: Size
    thickness: Size
    length: Size


class Spanner(_Section):
    bolt: Size
    size: Size
    socket: Socket
    ring: Ring

    @property
    def name(self) -> str:
        return f"{self.size:g} mm spanner"


class Costs(_Section):
    tool_change: Cost
    reorientation: Cost
    held_part: Cost
    from_below: Cost
    bend: Cost
    no_tool_room: Cost


class Limits(_Section):
    exact_operations: int = Field(ge=0, le=24)
    exact_states: int = Field(ge=0, le=100_000)
    lookahead: int = Field(ge=1, le=100)
    path_trials: int = Field(ge=0, le=10_000_000)


class Settings(_Section):
    people: People
    hoists: tuple[Hoist, ...]
    grippers: tuple[Gripper, ...]
    spanners: tuple[Spanner, ...]
    swing: float = Field(ge=1, le=120)
    fastener_ports: tuple[str, ...]
    costs: Costs
    search: Limits

    def spanner_for(self, diameter: float) -> Spanner | None:
        """A nut is known by its bore, which may be the thread's root or a clearance hole."""
        nearest = min(self.spanners, key=lambda spanner: abs(spanner.bolt - diameter), default=None)
        return nearest if nearest and abs(nearest.bolt - diameter) < 0.16 * diameter else None

    def lifter(self, mass: float) -> str | None:
        if mass <= self.people.one:
            return ONE_PERSON
        if mass <= self.people.two:
            return TWO_PEOPLE
        return next((hoist.name for hoist in self.hoists if mass <= hoist.max_mass), None)


ONE_PERSON, TWO_PEOPLE = "one person", "two people"
