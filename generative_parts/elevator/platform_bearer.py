from synth.parts import THREADS, Body, GenerativePart, X, Y, Z, length

from ._bolting import drilled, eye
from ._naming import sized
from ._sections import Channel
from ._sling import BEAM_SIDES, BEARER_LINE, COLOUR, LIGHT_UPRIGHT, PAD_HOLES


class PlatformBearer(GenerativePart):
    """Rolled channel that lies across the bottom beams and carries two pads."""

    section: Channel = LIGHT_UPRIGHT
    gauge: float = length(180, 320, 190, "between the lines of holes in the two beams")
    pad_centres: float = length(300, 4000, 900)
    tie_centres: float = length(420, 4200, 1020)

    def build(self) -> Body:
        reach = max(self.tie_centres, self.pad_centres + 100) / 2 + 35
        body = Body("steel", COLOUR, description=sized(f"Platform bearer {self.section.name}", 2 * reach))
        bearer = body.extrude(self.section.outline(-1), Y, (-reach, reach))
        underside = bearer.face(-Z)
        for hand, sign in BEAM_SIDES.items():
            crossing = underside.hole((-BEARER_LINE, sign * self.gauge / 2), THREADS["M12"].clearance)
            body.offer(hand, underside.seat("bearer", "male", crossing.foot, along=X))
            pad = [(-BEARER_LINE, sign * self.pad_centres / 2 + y) for y in PAD_HOLES]
            body.offer(f"{hand}_pad", drilled(bearer.face(Z), "pad", "male", pad, "M8"))
            body.offer(f"{hand}_tie", eye(bearer.face(X), "tie", "female", (sign * self.tie_centres / 2, 0), "M12"))
        return body
