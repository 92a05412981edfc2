from pydantic import Field

from synth.parts import Body, X, Z, length

from ._frames import DECK_GAP, Plate
from ._guarding import HINGE_FOOT
from ._naming import sized


class DeckPlate(Plate):
    """Steel plate, welded on the frame of the platform or the roof."""

    thickness: float = length(1.5, 6, 3)
    hatch: bool = Field(False, description="whether it has the opening of a trap door")

    def build(self) -> Body:
        body = Body("galvanised_steel", description=sized("Deck plate", self.width, self.depth, self.thickness))
        plate = self.lay(body, (0, self.thickness))
        top = plate.face(Z)
        self.offer_front_corners(body, plate.face(-Z))
        body.offer("top", top.seat("flooring", "female", along=X))
        if self.hatch:
            top.cutout(self.hatch_opening(DECK_GAP), name="hatch")
            x, y = HINGE_FOOT
            body.offer("hinge", top.seat("trap_door", "female", (x, self.hatch_edge(DECK_GAP) + y), along=X))
        return body
