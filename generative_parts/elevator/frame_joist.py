from synth.parts import Body, GenerativePart, X, Z, length

from ._frames import COLOUR
from ._naming import sized
from ._sections import channel
from ._walls import HANDS


class FrameJoist(GenerativePart):
    """Channel joist, welded between two side rails."""

    span: float = length(500, 3600, 1060)
    height: float = length(80, 120, 80)
    thickness: float = length(2, 6, 4)

    def build(self) -> Body:
        body = Body("steel", COLOUR, description=sized("Joist", self.span, self.height, self.thickness))
        section = channel(0, 40, (-self.height / 2, self.height / 2), self.thickness, self.thickness)
        joist = body.extrude(section, X, (-self.span / 2, self.span / 2))
        for hand, sign in HANDS.items():
            body.offer(hand, joist.face(X * sign).seat("joist", "male", (0, 0), along=Z))
        return body
