from synth.parts import Body, Z, length

from ._bolting import drilled
from ._doors import BRACKET_LEVEL, bracket_places, header_fixings
from ._walls import GENDERS, HANDS, REVEAL, REVEAL_BOLT_LINE, WallPart


class DoorHeader(WallPart):
    """Folded header, over an entrance."""

    width: float = length(600, 3600, 800)
    height: float = length(280, 1750, 300)

    def build(self) -> Body:
        body, tray = self.tray("Door header", self.width, self.height, REVEAL)
        places = [(REVEAL_BOLT_LINE, z) for z in header_fixings(self.height)]
        for hand in HANDS:
            body.offer(hand, drilled(tray.sides[hand], "seam", GENDERS[hand], places, self.bolt))
        for hand, x in bracket_places(self.width).items():
            body.offer(f"{hand}_bracket", tray.back.seat("bracket", "female", (x, BRACKET_LEVEL), along=Z))
        body.offer("head", self.fixing(tray.head, self.width, REVEAL_BOLT_LINE), external=True)
        return body
