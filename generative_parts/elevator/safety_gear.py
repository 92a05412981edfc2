from synth.parts import Body, GenerativePart, Z, length

from ._bolting import drilled
from ._sling import SHOE_BASE, SHOE_HOLES, jaws

FLANGE = 12


class SafetyGear(GenerativePart):
    """Progressive safety gear.

    It is bolted between the sling and a lower guide shoe.
    """

    reach: float = length(50, 100, 60, "from the upright's web to the ends of the beams")
    height: float = length(160, 320, 170)

    def build(self) -> Body:
        body = Body("steel", "#3b3f45", bought=True)
        body.extrude(jaws(self.reach, 150), Z, (FLANGE, self.height - FLANGE), name="housing")
        to_sling = body.block(*SHOE_BASE, (0, FLANGE), name="sling_flange").face(-Z)
        to_shoe = body.block(*SHOE_BASE, (self.height - FLANGE, self.height), name="shoe_flange").face(Z)
        body.offer("base", drilled(to_sling, "shoe", "male", reversed(SHOE_HOLES), "M12"))
        body.offer("shoe", drilled(to_shoe, "shoe", "female", reversed(SHOE_HOLES), "M12"))
        return body
