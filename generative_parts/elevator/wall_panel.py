from pydantic import Field

from synth.parts import Body, Face, Y, Z, length, rectangle

from ._bolting import drilled
from ._walls import BOLT_LINES, HANDS, WallPart, offer_stiffeners, rail_fixings, trim_seat

SLOT_HEIGHT, SLOT_PITCH = 8, 14  # too narrow for the 10 mm test rod
STILE = 55


class WallPanel(WallPart):
    """Folded wall panel.

    With `windows` it is the frame of a glass wall. Levels are measured from its foot.
    """

    width: float = length(170, 700, 450)
    flange: float = length(25, 40, 34)
    floor_level: float = length(5, 30, 10)
    stiffeners: int = Field(0, ge=0, le=2)
    vent_rows: int = Field(1, ge=1, le=5, description="of two slots each, above the skirting and again at the top")
    rail_levels: list[float] = Field([], description="of a handrail or bump rails")
    windows: list[tuple[float, float]] = Field([], description="the lower and upper level of each")

    def build(self) -> Body:
        title = ("Frame for glass" if self.windows else "Wall panel") + (" with rail holes" if self.rail_levels else "")
        body, tray = self.tray(title, self.width, self.height, self.flange)
        line = BOLT_LINES[self.bolt]
        for hand in HANDS:
            body.offer(hand, self.seam(tray.sides[hand], hand, Y * line), external=True)
        body.offer("foot", self.fixing(tray.foot, self.width, line), external=True)
        body.offer("head", self.fixing(tray.head, self.width, line), external=True)
        body.offer("skirting", trim_seat(tray.front, self.floor_level))
        offer_stiffeners(body, tray.back, self.width, self.stiffeners)
        self._cut_vents(tray.front)

        for number, level in enumerate(self.rail_levels, 1):
            places = [(x, level) for x in rail_fixings(self.width)]
            body.offer(f"rail_{number}", drilled(tray.front, "rail", "male", places, "M8"))
        for number, levels in enumerate(self.windows, 1):
            tray.front.cutout(rectangle((STILE - self.width / 2, self.width / 2 - STILE), levels))
            body.offer(f"window_{number}", tray.back.seat("pane", "female", (0, levels[0]), along=Z))
        if not self.windows:
            body.offer("above_handrail", trim_seat(tray.front, self.floor_level + 930))
        return body

    def _cut_vents(self, front: Face) -> None:
        for rise in range(0, self.vent_rows * SLOT_PITCH, SLOT_PITCH):
            for z in (self.floor_level + 100 + rise, self.height - 35 - rise):
                for sign in HANDS.values():
                    front.cutout(rectangle((sign * 10, sign * (self.width / 2 - 30)), (z, z + SLOT_HEIGHT)))
