from synth.parts import Body, GenerativePart, Z, length

from ._bolting import drilled
from ._sling import SHOE_BASE, SHOE_HOLES, jaws


class GuideShoe(GenerativePart):
    """Sliding guide shoe."""

    reach: float = length(50, 100, 60, "from the upright's web to the ends of the beams")

    def build(self) -> Body:
        body = Body("cast_iron", "#b5382c", bought=True)
        base = body.block(*SHOE_BASE, (0, 12), name="base")
        base.face(Z).boss(jaws(self.reach, 56), 100, name="jaws")
        body.offer("base", drilled(base.face(-Z), "shoe", "male", reversed(SHOE_HOLES), "M12"))
        return body
