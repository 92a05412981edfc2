from synth.parts import Body, GenerativePart, Y, Z, length

from ._layout import BOLT_LINE, FLANGE, PAIR, drilled


class GuideBracket(GenerativePart):
    """Folded clip that holds a side guide above the frame."""

    height: float = length(50, 300, 80)

    def build(self) -> Body:
        body = Body("galvanised_steel", description=f"Guide bracket {self.height:g} high")
        web = body.sheet((-35, 35), (-FLANGE, 3 - FLANGE), (0, self.height), name="web")
        foot, head = web.flange(-Z, Y, 40, name="foot"), web.flange(Z, Y, 40, name="head")
        places = [(x, BOLT_LINE) for x in PAIR]
        body.offer("foot", drilled(foot.face(-Z), "guide_bracket", "male", places), external=True)
        body.offer("head", drilled(head.face(Z), "guide", "female", places))
        return body
