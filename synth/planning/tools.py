"""The room that spanners and fingers take, as solids."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial

import numpy as np

from synth.geometry.frames import Array, Z, rotation
from synth.parts import Body, Part, polygon
from synth.planning.clearance import Clearance
from synth.planning.settings import Gripper, Settings, Spanner
from synth.planning.ways import Way

_LIFT = 0.5  # above the seat, so that a tool does not rub on it
_HEADINGS = [rotation(Z, degrees) for degrees in (0, 90, 180, 270, 45, 135, 225, 315)]


class Tools:
    """Sockets and spanners stand on their seat along Z. A finger's pad is on z = 0, with its tip at the origin."""

    def __init__(self, settings: Settings, sample: Part) -> None:
        def solid(body: Body) -> Part:
            return replace(sample, family="tool", forms=body.finished()[0], features={}, sheet=None)

        self.sockets = {spanner: solid(_socket(spanner)) for spanner in settings.spanners}
        self.rings = {spanner: solid(_ring(spanner, settings.swing)) for spanner in settings.spanners}
        self.fingers = {gripper: solid(_finger(gripper)) for gripper in settings.grippers}

    @property
    def solids(self) -> list[Part]:
        return [*self.sockets.values(), *self.rings.values(), *self.fingers.values()]

    def ways(self, clearance: Clearance, spanner: Spanner, seat: Array) -> list[Way[str]]:
        """A socket from straight ahead, else a spanner from any of eight sides."""
        ring, socket = self.rings[spanner], self.sockets[spanner]
        return [
            Way(f"{spanner.size:g} mm socket", partial(clearance.tool, socket, seat[None])),
            *(Way(spanner.name, partial(clearance.tool, ring, np.array([seat @ turn]))) for turn in _HEADINGS),
        ]


def _socket(spanner: Spanner) -> Body:
    body = Body()
    body.rod(spanner.socket.diameter, Z, (_LIFT, _LIFT + spanner.socket.length))
    return body


def _ring(spanner: Spanner, swing: float) -> Body:
    """With all that its handle sweeps."""
    body, ring, half = Body(), spanner.ring, math.radians(swing / 2)
    shank, span = ring.diameter / 4, (_LIFT, _LIFT + ring.thickness)
    spread = shank + ring.length * math.sin(half)
    body.rod(ring.diameter, Z, span)
    body.extrude(polygon((0, -shank), (ring.length, -spread), (ring.length, spread), (0, shank)), Z, span)
    return body


def _finger(gripper: Gripper) -> Body:
    body, finger = Body(), gripper.finger
    body.block((0, finger.length), (-finger.width / 2, finger.width / 2), (0.05, finger.thickness))
    return body
