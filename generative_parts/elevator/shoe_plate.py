from synth.parts import Body, GenerativePart, Z, length

from ._bolting import drilled
from ._sling import BEAM_SIDES, COLOUR, PLATE_MARGIN, PLATE_THICKNESS, SHOE_HOLES, SHOE_PLATE_HOLES


class ShoePlate(GenerativePart):
    """Guide shoe plate.

    It lies across the ends of two sling beams.
    """

    gauge: float = length(180, 320, 190, "between the lines of holes in the two beams")
    reach: float = length(50, 100, 60, "from the upright's web to the ends of the beams")

    def build(self) -> Body:
        body = Body("steel", COLOUR)
        half = self.gauge / 2 + PLATE_MARGIN
        plate = body.sheet((min(SHOE_PLATE_HOLES) - PLATE_MARGIN, self.reach), (-half, half), (-PLATE_THICKNESS, 0))
        for hand, sign in BEAM_SIDES.items():
            places = [(x, sign * self.gauge / 2) for x in SHOE_PLATE_HOLES]
            body.offer(hand, drilled(plate.face(Z), "plate", "male", places, "M12"))
        body.offer("shoe", drilled(plate.face(-Z), "shoe", "female", SHOE_HOLES, "M12"))
        return body
