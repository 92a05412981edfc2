from synth.parts import Body, GenerativePart, Y

from ._layout import SPLICE_HOLES, drilled


class SplicePlate(GenerativePart):
    """Fishplate across the butt of two side frames."""

    def build(self) -> Body:
        body = Body("galvanised_steel", description="Splice plate 200 × 40 × 6")
        face = body.sheet((-100, 100), (-6, 0), (-20, 20)).face(Y)
        body.offer("before", drilled(face, "splice", "male", [(-x, 0) for x in reversed(SPLICE_HOLES)]))
        body.offer("after", drilled(face, "splice", "male", [(x, 0) for x in SPLICE_HOLES]))
        return body
