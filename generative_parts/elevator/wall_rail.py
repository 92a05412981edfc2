from pydantic import Field

from synth.parts import Body, Form, X, Y, Z, length

from ._bolting import divisions, drilled
from ._frames import COLOUR, DECK_GAP, HEEL, TOE, Rail, offer_plate_corners, toe_board_fixings
from ._naming import sized
from ._sections import channel
from ._sling import PAD_HOLES, PAD_LINE
from ._walls import BOLT_LINES, GENDERS, HANDS


class WallRail(Rail):
    """Channel rail, under or over a wall."""

    thickness: float = length(2, 6, 4)
    joists: int = Field(0, ge=0, le=20)
    pad_centres: float | None = Field(None, description="between its two pads, if it rests on the sling")

    def build(self) -> Body:
        body = Body("steel", COLOUR, description=sized(f"Rail of the {self.level}", self.run))
        section = channel(HEEL, TOE, (0, self.away * self.height), self.thickness, self.thickness)
        rail = body.extrude(section, X, (-self.run / 2, self.run / 2))
        wall_side = rail.face(Z * -self.away)
        for number, middle in self.bay_middles():
            body.offer(f"bay_{number}", self.bay(wall_side, number, middle, BOLT_LINES[self.bolt]), external=True)
        for hand, sign in HANDS.items():
            body.offer(hand, rail.face(X * sign).seat("rail_end", GENDERS[hand], (HEEL, self.half_height), along=Z))
        for number, x in enumerate(divisions(self.run, self.joists), 1):
            body.offer(f"joist_{number}", rail.face(-Y).seat("joist", "female", (x, self.half_height), along=Z))
        offer_plate_corners(body, rail.face(Z), self.run - 2 * DECK_GAP, -DECK_GAP)

        if self.level == "roof":
            body.offer("toe_board", drilled(rail.face(Z), "toe_board", "female", toe_board_fixings(self.run), "M8"))
            body.offer("carrier", wall_side.seat("carrier", "female", (0, HEEL), along=X))
        if self.pad_centres:
            self._offer_pads(body, rail, self.pad_centres)
        return body

    def _offer_pads(self, body: Body, rail: Form, centres: float) -> None:
        for hand, sign in HANDS.items():
            places = [(sign * centres / 2 - x, PAD_LINE) for x in PAD_HOLES]
            body.offer(f"{hand}_pad", drilled(rail.face(-Z), "pad", "male", places, "M8"), external=True)
