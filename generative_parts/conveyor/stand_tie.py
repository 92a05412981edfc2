from synth.parts import Body, GenerativePart, X, Z, length

from ._layout import BOLT_LINE, FLANGE, TIE_HOLES, drilled


class StandTie(GenerativePart):
    """Folded channel across the two legs of a stand."""

    span: float = length(150, 2000, 600, "between the legs")
    colour: str = "#2f5d8c"

    def build(self) -> Body:
        body = Body("steel", self.colour, f"Cross tie 60 × 3 × {self.span + 2 * FLANGE:g}")
        web = body.sheet((-3, 0), (-FLANGE, self.span + FLANGE), (-30, 30), name="web")
        web.flange(Z, -X, 25, name="upper_flange")
        web.flange(-Z, -X, 25, name="lower_flange")
        for end, y in (("start", BOLT_LINE), ("end", self.span - BOLT_LINE)):
            body.offer(end, drilled(web.face(X), "tie", "male", [(y, z) for z in TIE_HOLES]))
        return body
