from pydantic import Field

from synth.parts import Body, GenerativePart, X, Y, Z, datum, feature, length, polygon

from ._bolting import drilled
from ._doors import LEAF_THICKNESS, LEAF_TOP, ROLLER_LINE, TRACK_LEVELS, hanger_fixings
from ._naming import sized

ROLLER = 40


class DoorHanger(GenerativePart):
    """Hanger with two rollers, bolted on top of a door leaf."""

    leaf_width: float = length(160, 1400, 420)
    track: int = Field(0, ge=0, le=1)

    def build(self) -> Body:
        body = Body(
            "galvanised_steel",
            "#c9b26a",
            description=sized(f"Door hanger for track {self.track + 1}", self.leaf_width),
            bought=True,
        )
        rise, back, reach = TRACK_LEVELS[self.track] - LEAF_TOP, LEAF_THICKNESS, self.leaf_width / 2 - 10
        top = rise + ROLLER + 4
        section = polygon((0, 0), (back, 0), (back, top), (back - 3, top), (back - 3, 3), (0, 3))
        angle = body.extrude(section, X, (-reach, reach), name="angle")
        inside = angle.face(-Y, near=(0, back, rise))
        for x in (22 - reach, reach - 22):
            inside.pin((x, rise + ROLLER / 2), ROLLER, 15)
        tread = 0, ROLLER_LINE, rise
        rollers = feature("track", "male", datum("plane:coplanar", tread, -Z), datum("edge:align", tread, X))
        body.offer("rollers", rollers, external=True)
        body.offer("foot", drilled(angle.face(-Z), "hanger", "male", hanger_fixings(self.leaf_width), "M6"))
        body.offer("coupler", angle.face(Y).seat("coupler", "female", (0, top - 20), along=Z))
        return body
