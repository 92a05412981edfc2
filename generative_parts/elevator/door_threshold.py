from synth.parts import Body, GenerativePart, X, Z, length

from ._naming import sized
from ._walls import REVEAL


class DoorThreshold(GenerativePart):
    """Flat bar that fills the entrance between the floor and the sill."""

    opening: float = length(600, 3600, 800)
    thickness: float = length(5, 30, 10)

    def build(self) -> Body:
        body = Body("aluminium", description=sized("Threshold", self.opening))
        bar = body.block((1 - self.opening / 2, self.opening / 2 - 1), (0, REVEAL), (0, self.thickness))
        body.offer("underside", bar.face(-Z).seat("threshold", "male", along=X))
        return body
