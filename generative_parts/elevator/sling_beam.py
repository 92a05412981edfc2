from typing import Literal

from synth.parts import THREADS, Body, GenerativePart, X, Y, Z, length

from ._bolting import drilled
from ._naming import sized
from ._sections import Channel
from ._sling import (
    BEARER_LINE,
    COLOUR,
    LIGHT_BEAM,
    LIGHT_UPRIGHT,
    MIDDLE_PLATE_HOLES,
    SHOE_PLATE_HOLES,
    TIE_THICKNESS,
    joint_holes,
)
from ._walls import HANDS


class SlingBeam(GenerativePart):
    """Rolled channel: one of the sling's two bottom or two top beams."""

    span: float = length(700, 3800, 1240, "between the uprights")
    section: Channel = LIGHT_BEAM
    upright: Channel = LIGHT_UPRIGHT
    bolt: Literal["M12", "M16"] = "M12"

    def build(self) -> Body:
        body = Body(
            "steel", COLOUR, description=sized(f"Sling beam {self.section.name}", self.span + 2 * self.upright.width)
        )
        half, line = self.span / 2, -self.section.width / 2
        beam = body.extrude(self.section.outline(-1), X, (-half - self.upright.width, half + self.upright.width))
        web, inner, outer = beam.face(Y), beam.face(Z), beam.face(-Z)
        body.offer("middle", drilled(outer, "plate", "female", [(x, line) for x in MIDDLE_PLATE_HOLES], "M12"))
        for hand, sign in HANDS.items():
            joint = [
                (sign * (half + x), z - self.section.height / 2) for x, z in joint_holes(self.section, self.upright)
            ]
            body.offer(hand, drilled(web, "upright", "male", joint, self.bolt), external=True)
            plate = [(sign * (half + x), line) for x in SHOE_PLATE_HOLES]
            body.offer(f"{hand}_plate", drilled(outer, "plate", "female", plate, "M12"))
            crossing = inner.hole((sign * (half - TIE_THICKNESS - BEARER_LINE), line), THREADS["M12"].clearance)
            body.offer(f"{hand}_bearer", inner.seat("bearer", "female", crossing.foot, along=X * sign))
        return body
