from pydantic import Field

from synth.parts import Body, GenerativePart, X, Y, length

from ._bolting import middles
from ._naming import sized
from ._walls import rail_fixings

DIAMETER, STAND_OFF = 36, 54  # leaves 36 for the fingers
KILOGRAMS_A_METRE = 1.6


class Handrail(GenerativePart):
    """Tubular handrail on stand-offs, bolted from behind the wall."""

    panels: int = Field(3, ge=1, le=8)
    panel_width: float = length(170, 700, 450)

    def build(self) -> Body:
        wall = self.panels * self.panel_width
        reach = wall / 2 - 25
        mass = round(2 * reach * KILOGRAMS_A_METRE / 1000, 2)
        body = Body("stainless_steel", "#e4e7e9", description=sized("Handrail", 2 * reach), bought=True, mass=mass)
        body.rod(DIAMETER, X, (-reach, reach), at=(-STAND_OFF, 0), name="tube")
        for number, middle in enumerate(middles(wall, self.panels), 1):
            places = [(middle + x, 0) for x in rail_fixings(self.panel_width)]
            feet = [body.rod(20, Y, (-STAND_OFF, 0), at=at).face(Y) for at in places]
            holes = [foot.hole(foot.centre, 8, depth=22, thread="M8") for foot in feet]
            body.offer(f"panel_{number}", feet[0].pattern("rail", "female", holes))
        return body
