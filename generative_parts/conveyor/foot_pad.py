from synth.parts import Body, GenerativePart, Z, datum, feature, length

from ._layout import BALL

RIM = 2


class FootPad(GenerativePart):
    """Pad of a levelling foot. The ball drops into a bore of its own size, and bears on the floor of it."""

    height: float = length(14, 25, 16, "from the floor to the ball's centre")

    def build(self) -> Body:
        body = Body("nylon", "#2b2b2d", "Swivel pad Ø80", bought=True)
        body.rod(80, Z, (-self.height, RIM)).face(Z).hole((0, 0), BALL, depth=BALL / 2 + RIM, name="seat")
        body.offer("seat", feature("foot", "female", datum("point:coincidence", (0, 0, 0)), size={"diameter": BALL}))
        return body
