from synth.parts import Body, GenerativePart, X, Y, Z, length

from ._bolting import drilled
from ._guarding import COLOUR, POST_HOLES, POST_WIDTH, RAIL_SIZE
from ._naming import sized
from ._walls import HANDS, fold

DEPTH = 32


class BalustradePost(GenerativePart):
    """Folded post of the balustrade. Its origin is level with the roof's rails."""

    height: float = length(700, 1150, 700)

    def build(self) -> Body:
        body = Body("steel", COLOUR, description=sized("Balustrade post", self.height))
        web = body.sheet((-POST_WIDTH / 2, POST_WIDTH / 2), (-2.5, 0), (20, self.height), name="web")
        body.offer("foot", drilled(web.face(Y), "post", "male", [(0, z) for z in POST_HOLES], "M8"), external=True)
        for hand, sign in HANDS.items():
            side = fold(web, X * sign, -Y, DEPTH, hand)
            for rail, z in (("hand", self.height - RAIL_SIZE / 2), ("knee", self.height / 2)):
                seat = side.seat("guard_rail", "female", (RAIL_SIZE / 2 - DEPTH, z), along=Z)
                body.offer(f"{hand}_{rail}_rail", seat)
        return body
