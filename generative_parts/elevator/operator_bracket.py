from synth.parts import Body, GenerativePart, X, Y, Z, length

from ._bolting import tapped
from ._doors import BRACKET_LEVEL, OPERATOR_BOLT_LEVELS
from ._walls import fold


class OperatorBracket(GenerativePart):
    """Door operator bracket.

    It is welded into the header.
    """

    depth: float = length(45, 50, 48.5)

    def build(self) -> Body:
        body = Body("galvanised_steel")
        web = body.sheet((-23, -20), (0, self.depth), (0, 200), name="web")
        foot, crown = fold(web, -Y, X, 42, "foot"), fold(web, Y, X, 42, "crown")
        body.offer("foot", foot.seat("bracket", "male", (0, 0), along=Z))
        places = [(0, z - BRACKET_LEVEL) for z in OPERATOR_BOLT_LEVELS]
        body.offer("crown", tapped(crown, "operator", places, "M8"), external=True)
        return body
