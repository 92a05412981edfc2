from synth.parts import Body, GenerativePart, Y, Z, length, rectangle

from ._naming import sized

BITE = 12  # the margin that is bonded to the back of the frame
INTERLAYER = 0.76


class GlassPane(GenerativePart):
    """Laminated toughened glass, rebated to lie flush with its frame."""

    width: float = length(50, 700, 340, "of the window")
    height: float = length(300, 2800, 1200, "of the window")
    ply: float = length(4, 6, 4)
    rebate: float = length(1, 2, 1.5, "the thickness of the frame")

    def build(self) -> Body:
        build_up = f"{self.ply:g} + {self.ply:g} + {INTERLAYER}"
        body = Body("glass", description=sized(f"Laminated glass {build_up}", self.width, self.height), bought=True)
        half, back = self.width / 2, 2 * self.ply + INTERLAYER
        margin = body.block((-half - BITE, half + BITE), (self.rebate, back), (-BITE, self.height + BITE)).face(-Y)
        margin.boss(rectangle((1 - half, half - 1), (1, self.height - 1)), self.rebate)
        body.offer("margin", margin.seat("pane", "male", (0, 0), along=Z))
        return body
