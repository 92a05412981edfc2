from synth.parts import Body, GenerativePart, X, Y, Z, length

from ._frames import CEILING_GAP, HEEL, offer_plate_corners
from ._walls import fold

WEB = -50


class CeilingCarrier(GenerativePart):
    """Folded carrier, from which the ceiling hangs under a side rail of the roof."""

    run: float = length(500, 5500, 1300)
    drop: float = length(80, 300, 100)

    def build(self) -> Body:
        body = Body("galvanised_steel")
        web = body.sheet((-self.run / 2, self.run / 2), (WEB, WEB + 1.5), (-self.drop, 0), name="web")
        upper = fold(web, Z, Y, -WEB - 5, "upper")
        lower = fold(web, -Z, Y, -WEB - CEILING_GAP, "lower")
        body.offer("top", upper.seat("carrier", "male", (0, HEEL), along=X))
        offer_plate_corners(body, lower, self.run, -CEILING_GAP)
        return body
