from pydantic import Field

from synth.parts import Body, X, Z

from ._bolting import middles
from ._frames import CEILING_GAP, HATCH, Plate
from ._naming import sized
from ._walls import HANDS


class CeilingPanel(Plate):
    """False ceiling, cut for pairs of downlights."""

    light_rows: int = Field(2, ge=1, le=4)
    hatch: bool = Field(False, description="whether it has an opening under the trap door")

    def build(self) -> Body:
        across = max(self.width / 4, HATCH[0] / 2 + 70 if self.hatch else 0)
        self.require(across + 60 <= self.width / 2, "The panel is too narrow for lights beside its hatch.")
        self.require(self.depth - self.chamfer >= 120 * self.light_rows, "The panel is too short for so many lights.")
        body = Body("aluminium", "#f1f1ec", description=sized("Ceiling panel", self.width, self.depth))
        plate = self.lay(body, (0, 3))
        top = plate.face(Z)
        self.offer_front_corners(body, top)
        for number, y in enumerate(middles(self.depth - self.chamfer, self.light_rows), 1):
            for hand, sign in HANDS.items():
                hole = plate.face(-Z).hole((sign * across, y - self.chamfer / 2), 70)
                body.offer(f"{hand}_light_{number}", hole.socket("downlight"))
        if self.hatch:
            top.cutout(self.hatch_opening(CEILING_GAP), name="hatch")
            body.offer("tile", top.seat("ceiling_tile", "female", (0, self.hatch_edge(CEILING_GAP)), along=X))
        return body
