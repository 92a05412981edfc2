from synth.parts import Body, GenerativePart, Z, length, polygon

from ._bolting import drilled
from ._sling import SHOE_HOLES


class GuideShoe(GenerativePart):
    """Sliding guide shoe."""

    reach: float = length(50, 100, 60, "from the upright's web to the ends of the beams")
    blade: float = length(9, 19, 16, "the thickness of the guide rail's blade")

    def build(self) -> Body:
        body = Body("cast_iron", "#b5382c", bought=True)
        base = body.block((-85, 40), (-58, 58), (0, 12), name="base")
        root, tip, half = self.reach + 10, self.reach + 45, self.blade / 2
        groove = (tip, -half), (root, -half), (root, half), (tip, half)
        base.face(Z).boss(
            polygon((-5, -15), (root - 15, -28), (tip, -28), *groove, (tip, 28), (root - 15, 28), (-5, 15)), 100
        )
        body.offer("base", drilled(base.face(-Z), "shoe", "male", reversed(SHOE_HOLES), "M12"))
        return body
