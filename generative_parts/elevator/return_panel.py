from pydantic import Field

from synth.parts import AssemblyFeature, Body, X, Y, length

from ._bolting import drilled
from ._doors import header_fixings
from ._walls import (
    BOLT_LINES,
    GENDERS,
    HANDS,
    LAP,
    REVEAL,
    REVEAL_BOLT_LINE,
    Hand,
    Tray,
    WallPart,
    offer_stiffeners,
    trim_seat,
)


class ReturnPanel(WallPart):
    """Folded return panel, beside an entrance.

    A narrow return is one panel, which is both door jamb and corner post. A wide one is several.
    """

    width: float = length(LAP, 700, 230)
    hand: Hand = Field("left", description="the side of the entrance that it stands on")
    door_head: float | None = Field(None, description="its level above the foot, if this panel is the jamb")
    at_corner: bool = Field(True, description="whether it laps the end of a side wall")
    floor_level: float = length(5, 30, 10)
    stiffeners: int = Field(0, ge=0, le=2)

    def build(self) -> Body:
        body, tray = self.tray(f"Return panel, {self.hand} hand", self.width, self.height, REVEAL)
        inner: Hand = "right" if self.hand == "left" else "left"
        body.offer(self.hand, self._outer_seam(tray), external=True)
        body.offer(inner, self._inner_seam(tray, inner))
        body.offer("foot", self.fixing(tray.foot, self.width, REVEAL_BOLT_LINE), external=True)
        body.offer("head", self.fixing(tray.head, self.width, REVEAL_BOLT_LINE), external=True)
        visible_middle = HANDS[inner] * LAP / 2 if self.at_corner else 0
        body.offer("skirting", trim_seat(tray.front, self.floor_level, visible_middle))
        offer_stiffeners(body, tray.back, self.width, self.stiffeners)
        return body

    def _outer_seam(self, tray: Tray) -> AssemblyFeature:
        if not self.at_corner:
            return self.seam(tray.sides[self.hand], self.hand, Y * REVEAL_BOLT_LINE)
        side_wall = self.width / 2 - LAP
        return self.seam(tray.front, self.hand, X * (HANDS[self.hand] * (side_wall + BOLT_LINES[self.bolt])))

    def _inner_seam(self, tray: Tray, hand: Hand) -> AssemblyFeature:
        if self.door_head is None:
            return self.seam(tray.sides[hand], hand, Y * REVEAL_BOLT_LINE)
        places = [(REVEAL_BOLT_LINE, self.door_head + z) for z in header_fixings(self.height - self.door_head)]
        return drilled(tray.sides[hand], "seam", GENDERS[hand], places, self.bolt)
