from synth.parts import THREADS, Body, GenerativePart, Z, hexagon, length

from ._layout import BALL, STEM


class FootStem(GenerativePart):
    """Threaded stem of a levelling foot, with a ball at its origin and a hexagon for the spanner."""

    rise: float = length(60, 120, 64, "from the ball's centre to the leg, in the middle of the adjustment")

    def build(self) -> Body:
        body = Body("galvanised_steel", description=f"Ball-ended stem {STEM}", bought=True)
        stem = body.rod(THREADS[STEM].diameter, -Z, (-self.rise - 25, 0), name="stem")
        body.extrude(hexagon(19), Z, (14, 24), name="hexagon")
        body.offer("ball", body.ball(BALL, name="ball").joint("foot"))
        body.offer("thread", stem.journal("stem", offset=25), external=True)
        return body
