from pydantic import Field

from synth.parts import Body, X, length

from ._bolting import drilled
from ._doors import LEAF_THICKNESS, hanger_fixings
from ._walls import HANDS, FinishedSheet, offer_stiffeners


class DoorLeaf(FinishedSheet):
    """Folded door leaf."""

    width: float = length(160, 1400, 420)
    height: float = length(2000, 3650, 2010)
    stiffeners: int = Field(1, ge=0, le=2)

    def build(self) -> Body:
        body, tray = self.tray("Door leaf", self.width, self.height, LEAF_THICKNESS)
        body.offer("head", drilled(tray.head, "hanger", "female", hanger_fixings(self.width), "M6"))
        for hand, sign in HANDS.items():
            at = sign * (self.width / 2 - 45), LEAF_THICKNESS / 2
            body.offer(f"{hand}_gib", tray.foot.seat("gib", "female", at, along=X))
        offer_stiffeners(body, tray.back, self.width, self.stiffeners)
        return body
