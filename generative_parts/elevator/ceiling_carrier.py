from synth.parts import Body, GenerativePart, X, Z, length

from ._frames import CEILING_GAP, HEEL, offer_plate_corners
from ._naming import sized
from ._sections import channel

WEB, TIPS = -50, -8  # from the wall's face


class CeilingCarrier(GenerativePart):
    """Light channel, from which the ceiling hangs under a side rail of the roof."""

    run: float = length(500, 5500, 1300)
    drop: float = length(80, 300, 100)

    def build(self) -> Body:
        body = Body("galvanised_steel", description=sized("Ceiling carrier", self.run, self.drop))
        carrier = body.extrude(channel(WEB, TIPS, (-self.drop, 0), 1.5, 1.5), X, (-self.run / 2, self.run / 2))
        body.offer("top", carrier.face(Z).seat("carrier", "male", (0, HEEL), along=X))
        offer_plate_corners(body, carrier.face(-Z), self.run, -CEILING_GAP)
        return body
