from typing import Literal

from synth.parts import Body, GenerativePart, X, Y, Z, length

from ._bolting import drilled, eye
from ._naming import sized
from ._sections import Channel
from ._sling import BEAM_SIDES, COLOUR, LIGHT_BEAM, LIGHT_UPRIGHT, joint_holes


class SlingUpright(GenerativePart):
    """Rolled channel: one of the sling's two uprights."""

    height: float = length(2500, 5500, 3200)
    section: Channel = LIGHT_UPRIGHT
    beam: Channel = LIGHT_BEAM
    bolt: Literal["M12", "M16"] = "M12"
    tie_level: float = length(800, 2400, 1400, "of the ties' upper bolts, above its foot")
    tie_centres: float = length(50, 70, 60, "between those two bolts")
    steady_level: float = length(2000, 4800, 2800, "of the pad that steadies the cab, above its foot")

    def build(self) -> Body:
        self.require(self.steady_level < self.height, "The steady must be below the top of the upright.")
        body = Body("steel", COLOUR, description=sized(f"Sling upright {self.section.name}", self.height))
        upright = body.extrude(self.section.outline(), Z, (0, self.height))
        foot = joint_holes(self.beam, self.section)
        head = [(x, self.height - z) for x, z in foot]
        body.offer("steady", upright.face(-X).seat("steady", "female", (0, self.steady_level), along=Z))
        for hand, sign in BEAM_SIDES.items():
            body.offer(f"sling_{hand}", drilled(upright.face(Y * sign), "upright", "female", foot, self.bolt))
            overhead = drilled(upright.face(Y * -sign), "upright", "female", head, self.bolt)
            body.offer(f"crosshead_{hand}", overhead, external=True)
            tie = sign * self.tie_centres / 2, self.tie_level
            body.offer(f"{hand}_tie", eye(upright.face(-X), "tie", "female", tie, "M12"))
        return body
