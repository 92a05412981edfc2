import math

from synth.parts import Body, GenerativePart, Outline, X, Y, Z, angle, length, polygon

from ._frames import COLOUR, HEEL, TOE
from ._naming import sized
from ._walls import WING

WALL = 5


class RailCorner(GenerativePart):
    """Cast corner, welded between two rails at each end of a corner post."""

    turn: float = angle(30, 90, 90, "from one wall to the next")
    height: float = length(80, 120, 80)

    def build(self) -> Body:
        body = Body("steel", COLOUR, description=sized(f"Cast corner {self.turn:g}°", self.height), bought=True)
        top = self.height / 2
        web = body.extrude(self._band(HEEL + WALL), Z, (WALL - top, top - WALL), name="web")
        body.extrude(self._band(TOE), Z, (-top, WALL - top), name="lower_flange")
        body.extrude(self._band(TOE), Z, (top - WALL, top), name="upper_flange")
        left, _, right = self._line(HEEL)
        body.offer("left", web.face(-X).seat("rail_end", "female", (*left, 0), along=Z))
        body.offer("right", web.face(X.turned(Z, -self.turn)).seat("rail_end", "male", (*right, 0), along=Z))
        return body

    def _band(self, outer: float) -> Outline:
        return polygon(*self._line(HEEL), *reversed(self._line(outer)))

    def _line(self, offset: float) -> list[tuple[float, float]]:
        """Round the corner, at a distance behind the walls' faces."""
        end = (X * WING + Y * offset).turned(Z, -self.turn)
        return [(-WING, offset), (offset * math.tan(math.radians(self.turn / 2)), offset), (end.x, end.y)]
