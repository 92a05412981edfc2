from synth.parts import Body, GenerativePart, X, Z, length, rectangle

from ._guarding import COLOUR, RAIL_SIZE
from ._naming import sized
from ._walls import HANDS


class BalustradeRail(GenerativePart):
    """Square tube, welded between two posts of the balustrade."""

    span: float = length(40, 1500, 600)

    def build(self) -> Body:
        body = Body("steel", COLOUR, description=sized("Balustrade tube", RAIL_SIZE, RAIL_SIZE, self.span))
        outside, inside = (-RAIL_SIZE / 2, RAIL_SIZE / 2), (2 - RAIL_SIZE / 2, RAIL_SIZE / 2 - 2)
        section = rectangle(outside, outside).without(rectangle(inside, inside))
        tube = body.extrude(section, X, (-self.span / 2, self.span / 2))
        for hand, sign in HANDS.items():
            body.offer(hand, tube.face(X * sign).seat("guard_rail", "male", along=Z))
        return body
