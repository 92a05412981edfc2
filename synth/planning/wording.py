"""A step in a fitter's words."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from synth.findings import listed
from synth.geometry.frames import Array
from synth.parts.part import Part
from synth.planning.document import Grip, Handling, Line, Move, Step, Triple
from synth.planning.settings import ONE_PERSON, TWO_PEOPLE

_SIDES = ("the left", "the right"), ("the front", "the rear"), ("below", "above")
_TOWARDS = ("left", "right"), ("forwards", "rearwards"), ("down", "up")
_SPANS = "left to right", "front to rear", "top to bottom"
_VERBS = {"place": "Place", "slide": "Slide in", "insert": "Insert", "press": "Press in", "screw": "Screw in"}


def within(assembly: str, name: str) -> str:
    """A name as it is known on a bench."""
    while assembly and not name.startswith(f"{assembly}/"):  # `path/(a + b)` holds components of `path`
        assembly = assembly.rpartition("/")[0]
    return name.removeprefix(f"{assembly}/")


def instruction(assembly: str, moves: Sequence[Move], is_base: bool, places: int) -> str:
    """`moves` are those of the components, which are then fastened in some number of `places`."""
    names, first = listed([within(assembly, move.name) for move in moves], most=4), moves[0]
    entry, *onward = _legs(first.path)
    if is_base:
        text = f"Clamp {names} in the fixture, the way up that it will be in the product."
    elif onward:
        route = ", then ".join(f"{np.linalg.norm(leg):.0f} mm {_heading(leg, _TOWARDS)}" for leg in onward)
        text = f"Bring {names} in from {_heading(-entry, _SIDES)}, then go {route}."
    else:
        text = f"{_VERBS[first.fine_motion]} {names} from {_heading(-entry, _SIDES)}."
    if first.turn:
        text += f" It goes in turned by {abs(first.turn.degrees):g}° about its joint; then turn it home."
    return f"{text} Fasten in {places} place{'s' * (places > 1)}." if places else text


def _heading(direction: Array, words: Sequence[tuple[str, str]]) -> str:
    """Seen from the front, which is −Y."""
    unit = direction / np.linalg.norm(direction)
    order = np.argsort(-np.abs(unit), kind="stable")
    return " and ".join(words[axis][int(unit[axis] > 0)] for axis in order if abs(unit[axis]) > 0.3)


def holdings(step: Step) -> Iterator[str]:
    alike: dict[tuple[str, int | None], list[str]] = {}
    for hold in step.holds:
        alike.setdefault((hold.motion, hold.until), []).append(within(step.assembly, hold.component))
    for (motion, until), names in alike.items():
        danger = {"falls": "drop", "slides": "slide off", "tips": "tip"}[motion]
        if until is None:
            yield f"Prop {listed(names, 4)}: nothing here ever stops it, and it would {danger}."
        else:
            end = "it is fixed" if until == step.number else f"the end of step {until}"
            yield f"Hold or clamp {listed(names, 4)} until {end}, or it will {danger}."


def lifting(assembly: str, handling: Handling) -> str:
    text = f"{handling.mass:.3g} kg" if handling.mass < 100 else f"{handling.mass:,.0f} kg"
    if handling.lifted_by not in (ONE_PERSON, TWO_PEOPLE):
        return f"{text}, by {handling.lifted_by}, slung over its centre of mass." if handling.lifted_by else f"{text}."
    grips = (_gripping(grip, within(assembly, grip.instance)) for grip in handling.grips)
    return "; ".join([f"{text}, {handling.lifted_by}", *dict.fromkeys(grips)]) + "."


def _gripping(grip: Grip, name: str) -> str:
    """A form feature has a name. A face that was found on a solid has only a number, which tells a fitter nothing."""
    is_named = not re.fullmatch(r"face \d+|body", grip.form)
    place = f"“{grip.form}” of {name}" if is_named else name
    if not grip.width:
        return f"{grip.gripper} on {place}"
    across = f"{grip.gripper} across {round(grip.width, 1):g} mm"
    if is_named:
        return f"{across} at {place}"
    return f"{across} of {place}, {_SPANS[int(np.ptp(grip.pads, axis=0).argmax())]}"


def lines(parts: Iterable[Part]) -> list[Line]:
    counts = Counter((part.number, part.description) for part in parts)
    return [Line(part_number=number, description=text, quantity=count) for (number, text), count in counts.items()]


def _legs(path: Sequence[Triple]) -> list[Array]:
    legs: list[Array] = []
    for leg in np.diff(path, axis=0):
        if legs and leg @ legs[-1] > 0.9999 * np.linalg.norm(leg) * np.linalg.norm(legs[-1]):
            legs[-1] = legs[-1] + leg
        else:
            legs.append(leg)
    return legs
