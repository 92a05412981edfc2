import math

from pydantic import Field

from synth.parts import Body, GenerativePart, X, Y, Z, length, polygon

from ._bolting import drilled, middles
from ._frames import TOE, toe_board_fixings
from ._guarding import COLOUR, POST_HOLES, POST_WIDTH
from ._naming import sized
from ._walls import HANDS


class ToeBoard(GenerativePart):
    """Toe board along an edge of the roof, drilled for the balustrade's posts."""

    run: float = length(200, 5500, 1340)
    guards: int = Field(0, ge=0, le=6, description="how many equal lengths of balustrade it carries")
    gap: float = length(0, 500, 0, "left free in the middle, for the crosshead")

    def build(self) -> Body:
        self.require(not (self.gap and self.guards % 2), "A gap in the middle needs an even number of guards.")
        body = Body("steel", COLOUR, description=sized("Toe board", self.run))
        section = polygon((3, 0), (TOE, 0), (TOE, 100), (TOE - 2, 100), (TOE - 2, 2), (3, 2))
        angle = body.extrude(section, X, (-self.run / 2, self.run / 2))
        body.offer("foot", drilled(angle.face(-Z), "toe_board", "male", toe_board_fixings(self.run), "M8"))
        body.offer("outside", angle.face(Y).rest("steady", "female"), external=True)
        inside, guarded = angle.face(-Y, near=(0, TOE, 50)), self.run - self.gap
        for number, x in enumerate(middles(guarded, self.guards), 1):
            middle, reach = x + math.copysign(self.gap / 2, x), guarded / self.guards / 2 - POST_WIDTH / 2 - 5
            for hand, sign in HANDS.items():
                places = [(middle + sign * reach, z) for z in POST_HOLES]
                body.offer(f"{hand}_post_{number}", drilled(inside, "post", "female", places, "M8"))
        return body
