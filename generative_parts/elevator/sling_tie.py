from synth.parts import Body, GenerativePart, Z, length, obround

from ._bolting import eye
from ._naming import sized
from ._sling import COLOUR, TIE_THICKNESS


class SlingTie(GenerativePart):
    """Flat tie, from an upright down to the end of a platform bearer."""

    centres: float = length(800, 3000, 1300)

    def build(self) -> Body:
        body = Body("steel", COLOUR, description=sized("Tie", self.centres))
        head, foot = (0, 0), (self.centres, 0)
        bar = body.extrude(obround(head, foot, 48), Z, (0, TIE_THICKNESS))
        body.offer("head", eye(bar.face(Z), "tie", "male", head, "M12"))
        body.offer("foot", eye(bar.face(-Z), "tie", "male", foot, "M12"))
        return body
