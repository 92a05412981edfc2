"""Edits in the manufacturing view, carried back to the design's attributes.

Nudging each attribute shows which dimensions of the view follow it. A linear programme then finds the attributes that
give the wanted dimensions while moving the others least. The part is made again and measured, until it is right.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from synth.findings import InvalidInput, SynthError, did_you_mean, listed
from synth.geometry.frames import Array
from synth.parts.families import Family, bounds
from synth.parts.features import InvalidFeature
from synth.parts.part import Part
from synth.parts.validation import validate
from synth.shop.listing import design_lines, manufacturing_lines
from synth.shop.manufacturing import view_of
from synth.shop.view import View
from synth.shop.workshop import Workshop, check_workshop
from synth.workspace import Workspace

__all__ = ["describe_views", "edited_attributes"]

REACHED = 1e-3
"""How near a dimension must come to what was asked for."""
NUDGE = 0.25
ROUNDS = 8
MOST_TRIES = 12
ATTRIBUTE_COST = 1e-3
"""Of moving an attribute, against moving a dimension of the view: small, so that it only breaks ties."""


def edited_attributes(
    family: Family, attributes: Mapping[str, Any], edits: Mapping[str, float], workshop: Workshop | None = None
) -> dict[str, Any]:
    """All attributes of the part that has the dimensions `edits`, or an error that names what forbids them."""
    return dict(_Editor(family, attributes, workshop or _workshop_of(family)).edited(edits).part.attributes)


def describe_views(
    family: Family, attributes: Mapping[str, Any], edits: Mapping[str, float], workshop: Workshop | None = None
) -> str:
    """The design view and the manufacturing view as plain text, after any edits and with what those changed."""
    workshop = workshop or _workshop_of(family)
    editor = _Editor(family, attributes, workshop)
    before, (part, view) = editor.start, editor.edited(edits)
    warnings = [f"Warning: {finding.message}" for finding in check_workshop(part, view, workshop)]
    sections = design_lines(part, before.part), manufacturing_lines(view, before.view), warnings
    return "\n\n".join("\n".join(lines) for lines in sections if lines)


def _workshop_of(family: Family) -> Workshop:
    root = next(folder.parent for folder in family.path.parents if folder.name == "generative_parts")
    return Workshop.of(Workspace(root))


class _State(NamedTuple):
    part: Part
    view: View


@dataclass(frozen=True)
class _Lever:
    """A numeric attribute, and how fast each dimension of the view changes with it."""

    name: str
    is_whole: bool
    low: float
    high: float
    rates: Array


class _Editor:
    def __init__(self, family: Family, attributes: Mapping[str, Any], workshop: Workshop) -> None:
        self.family, self.k_factor = family, workshop.k_factor
        part = _valid(family.part(attributes))
        self.start = _State(part, view_of(part, workshop))
        self.names = list(self.start.view.dimensions)

    def edited(self, edits: Mapping[str, float]) -> _State:
        self._check(edits)
        if self._meets(self.start, edits):
            return self.start
        from synth.shop.derivation import proved

        asked, refusals = ", ".join(f"{name}={value:g}" for name, value in edits.items()), []
        pending: list[frozenset[str]] = [frozenset()]
        levers = list(self._levers(self.start))
        for held in pending:  # each refusal suggests holding one of the attributes that it moved
            moved: set[str] = set()
            try:
                part, view = self._solved(edits, [lever for lever in levers if lever.name not in held], moved)
                return _State(part, proved(view, part.solid))
            except SynthError as refusal:
                refusals.append(refusal)
            untried = [held | {name} for name in sorted(moved) if held | {name} not in pending]
            pending += untried[: MOST_TRIES - len(pending)]
        raise InvalidFeature(*(f"{asked} is not possible. {finding.message}" for finding in refusals[0].findings))

    def _check(self, edits: Mapping[str, float]) -> None:
        for name, value in edits.items():
            if name not in self.names:
                raise InvalidInput(f'The manufacturing view has no dimension "{name}".{did_you_mean(name, self.names)}')
            if not 0 < value < 1e6:
                raise InvalidInput(f"{name} must be a number above zero and below a million, not {value:g}.")

    def _solved(self, edits: Mapping[str, float], levers: list[_Lever], moved: set[str]) -> _State:
        """Adds the attributes that it changes to `moved`, also when it fails."""
        state, names = self.start, {lever.name for lever in levers}
        for _ in range(ROUNDS):
            changes = self._plan(state, edits, levers)
            moved.update(changes)
            state = self._made({**state.part.attributes, **changes})
            if self._meets(state, edits):
                return state
            levers = [lever for lever in self._levers(state) if lever.name in names]
        reached = listed(f"{name}={state.view.dimensions[name]:g}" for name in edits)
        raise InvalidFeature(f"The nearest that the attributes give is {reached}.")

    def _meets(self, state: _State, edits: Mapping[str, float]) -> bool:
        return all(abs(state.view.dimensions[name] - value) <= REACHED for name, value in edits.items())

    def _made(self, attributes: Mapping[str, Any]) -> _State:
        from synth.shop.derivation import derived

        part = _valid(self.family.part(attributes))
        view = derived(part, self.k_factor, self.start.view)
        if lost := [name for name in self.names if name not in view.dimensions]:
            raise InvalidFeature(f"The part would change its form: its view would no longer have {listed(lost)}.")
        return _State(part, view)

    def _measured(self, state: _State) -> Array:
        dimensions = state.view.dimensions
        return np.array([dimensions[name] for name in self.names])

    def _levers(self, state: _State) -> Iterator[_Lever]:
        for name, field in self.family.attributes.items():
            value, is_whole = state.part.attributes[name], field.annotation is int
            if isinstance(value, bool) or not isinstance(value, int | float):
                continue
            low, high = limits if len(limits := bounds(field)) == 2 else (-math.inf, math.inf)
            for nudge in (1, -1) if is_whole else (NUDGE, -NUDGE):
                with suppress(SynthError):  # an attribute that can move neither way is no lever
                    nudged = self._made({**state.part.attributes, name: value + nudge})
                    rates = (self._measured(nudged) - self._measured(state)) / nudge
                    if len(nudged.view.dimensions) == len(state.view.dimensions):
                        yield _Lever(name, is_whole, low, high, rates)
                        break

    def _plan(self, state: _State, edits: Mapping[str, float], levers: list[_Lever]) -> dict[str, float]:
        """The attributes to change, with their new values."""
        for name in edits:
            if not any(abs(lever.rates[self.names.index(name)]) > REACHED for lever in levers):
                raise InvalidFeature(f"The design fixes {name}: no attribute of {self.family.name} changes it.")
        values = np.array([state.part.attributes[lever.name] for lever in levers], dtype=float)
        goal = np.array([edits.get(name, kept) for name, kept in self.start.view.dimensions.items()])
        problem = goal - self._measured(state), np.array([name in edits for name in self.names]), levers
        room = np.array([(lever.low, lever.high) for lever in levers]).T - values
        # Where the ranges are in the way, a step past them lets the family name the one at fault.
        for limits in (room, room + np.array([[-np.inf], [np.inf]])):
            if (steps := _least_disturbance(*problem, limits)) is not None:
                new = zip(levers, (values + steps).tolist(), steps, strict=True)
                return {lever.name: round(v) if lever.is_whole else round(v, 4) for lever, v, s in new if abs(s) > 1e-6}
        ties = listed(lever.name for lever in levers if np.abs(lever.rates[problem[1]]).max() > REACHED)
        raise InvalidFeature(f"The design ties {listed(edits)} to {ties}, and no values of these give that.")


def _valid(part: Part) -> Part:
    if findings := validate(part):
        raise InvalidFeature(*findings)
    return part


def _least_disturbance(wanted: Array, is_edited: Array, levers: list[_Lever], limits: Array) -> Array | None:
    """Steps that meet the edited dimensions. Summing absolute misses leaves most of the others exactly as they were."""
    from scipy import sparse
    from scipy.optimize import Bounds, LinearConstraint, milp

    count = len(levers)
    rates = np.vstack([np.column_stack([lever.rates for lever in levers]), np.eye(count)])
    wanted = np.concatenate([wanted, np.zeros(count)])
    costs = np.concatenate([np.where(is_edited, 1e4, 1.0), np.full(count, ATTRIBUTE_COST)])
    most = np.concatenate([np.where(is_edited, REACHED / 2, np.inf), np.full(count, np.inf)])
    misses = sparse.identity(len(wanted))  # the unknowns are the steps, then each row's excess and its shortfall
    result = milp(
        np.concatenate([np.zeros(count), costs, costs]),
        constraints=LinearConstraint(sparse.hstack([rates, -misses, misses]), wanted, wanted),
        bounds=Bounds(np.concatenate([limits[0], 0 * costs, 0 * costs]), np.concatenate([limits[1], most, most])),
        integrality=np.concatenate([[lever.is_whole for lever in levers], 0 * costs, 0 * costs]),
    )
    return result.x[:count] if result.success else None
