from synth.parts import Body, X, Z, length

from ._frames import Plate
from ._naming import sized


class Flooring(Plate):
    """Floor finish, bonded to the deck.

    Its origin is the middle of its top face, so the middle piece gives the car its origin.
    """

    thickness: float = length(2, 25, 3)
    material: str = "vinyl"
    description: str = "Vinyl flooring"

    def build(self) -> Body:
        body = Body(self.material, description=sized(self.description, self.width, self.depth), bought=True)
        body.offer("underside", self.lay(body, (-self.thickness, 0)).face(-Z).seat("flooring", "male", along=X))
        return body
