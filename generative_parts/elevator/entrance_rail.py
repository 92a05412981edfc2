from pydantic import Field

from synth.parts import Body, X, Y, Z

from ._bolting import drilled
from ._doors import SILL_BOLT_DROP, sill_fixings
from ._frames import COLOUR, HEEL, Rail
from ._naming import sized
from ._walls import GENDERS, HANDS, LAP, REVEAL, REVEAL_BOLT_LINE, fold

THICKNESS = 3


class EntranceRail(Rail):
    """Folded rail, under or over an entrance wall."""

    bays: list[float] = Field([230, 800, 230], min_length=3, description="the panels' widths, from the left")
    doorway: int = Field(2, ge=2, description="the number of the bay that is the entrance")

    def build(self) -> Body:
        self.require(self.doorway < len(self.bays), "The doorway needs a bay on each side of it.")
        body = Body("steel", COLOUR, description=sized(f"Entrance rail of the {self.level}", self.run))
        web = body.sheet((-self.run / 2, self.run / 2), (0, REVEAL), (0, self.away * THICKNESS), name="web")
        wall_side = web.face(Z * -self.away)
        inner = fold(web, -Y, Z * self.away, self.height, "inner")
        outer = fold(web, Y, Z * self.away, self.height, "outer")
        for hand, sign in HANDS.items():
            side_rail = sign * (self.run / 2 - LAP + HEEL), self.half_height
            body.offer(hand, inner.seat("rail_end", GENDERS[hand], side_rail, along=Z))

        for number, middle in self.bay_middles():
            if number == self.doorway and self.level == "platform":
                places = [(middle + x, -SILL_BOLT_DROP) for x in sill_fixings(self.bays[number - 1])]
                body.offer("sill", drilled(outer, "sill_bearer", "female", places, "M8"), external=True)
                body.offer("threshold", wall_side.seat("threshold", "female", (middle, REVEAL / 2), along=X))
            else:
                body.offer(f"bay_{number}", self.bay(wall_side, number, middle, REVEAL_BOLT_LINE), external=True)
        return body
