import math

from synth.parts import Body, X, Y, Z, angle, length

from ._naming import sized
from ._walls import BOLT_LINES, WING, WallPart, fold


class CornerPost(WallPart):
    """Folded corner post."""

    turn: float = angle(30, 90, 90, "from one wall to the next")
    flange: float = length(25, 40, 34)

    def build(self) -> Body:
        body = Body(self.material, self.colour, description=sized(f"Corner post {self.turn:g}°", self.height))
        onward, outward = X.turned(Z, -self.turn), Y.turned(Z, -self.turn)
        mitre = self.thickness * math.tan(math.radians(self.turn / 2))  # the wings' visible faces meet at the origin
        left_wing = body.sheet((-WING, mitre), (0, self.thickness), (0, self.height), name="left_wing")
        right_wing = left_wing.flange(X, -Y, WING + mitre, angle=self.turn, name="right_wing")
        left = fold(left_wing, -X, Y, self.flange, "left")
        right = fold(right_wing, onward, outward, self.flange, "right")
        body.offer("left", self.seam(left, "left", Y * BOLT_LINES[self.bolt]))
        body.offer("right", self.seam(right, "right", outward * BOLT_LINES[self.bolt]))
        return body
