"""`plan.json`. Points and directions are in the root's frame. See docs/planning.md."""

from __future__ import annotations

from typing import Literal

from pydantic import BaseModel

Triple = tuple[float, float, float]


class Axis(BaseModel):
    point: Triple
    direction: Triple


class Turn(Axis):
    degrees: float


class Face(BaseModel):
    instance: str
    centre: Triple
    normal: Triple
    area: float


class ContactArea(BaseModel):
    between: tuple[str, str]
    kind: Literal["plane", "sleeve", "label"]
    area: float


class Engagement(BaseModel):
    freedom: list[Triple]
    contacts: list[ContactArea]
    tipping_axes: list[Axis]


class Grip(BaseModel):
    gripper: str
    instance: str
    form: str
    pads: list[Triple]
    width: float | None
    rank: float


class Handling(BaseModel):
    mass: float
    centre: Triple
    lifted_by: str | None
    feeding_face: Face | None
    fixture_face: Face | None
    grips: list[Grip]


class Move(BaseModel):
    name: str
    instances: list[str]
    path: list[Triple]
    fine_motion: str
    turn: Turn | None = None
    tool: str | None = None
    connection: Engagement | None = None
    handling: Handling | None = None


class Hold(BaseModel):
    component: str
    motion: Literal["falls", "slides", "tips"]
    axis: Axis
    until: int | None


class Line(BaseModel):
    part_number: str
    description: str
    quantity: int


class Step(BaseModel):
    number: int
    assembly: str
    text: str
    instances: list[str]
    moves: list[Move]
    parts: list[Line]
    fasteners: list[Line]
    tools: list[str]
    holds: list[Hold]
    notes: list[str]
    after: list[int]
    same_as: int | None


class SearchSpace(BaseModel):
    states: int
    splits: int
    trials: int
    sequences: int


class Assembly(BaseModel):
    name: str
    method: Literal["exact", "heuristic"]
    cost: float
    counts: dict[str, int]
    search_space: SearchSpace | None
    search_space_without_features: SearchSpace | None
    built_in_place: list[str]
    same_as: str | None


class Overlap(BaseModel):
    between: tuple[str, str]
    kind: Literal["press", "thread"]


class Plan(BaseModel):
    format: Literal[1] = 1
    name: str
    sequence: list[str]
    cost: float
    costs: dict[str, float]
    assemblies: list[Assembly]
    overlaps: list[Overlap]
    steps: list[Step]
