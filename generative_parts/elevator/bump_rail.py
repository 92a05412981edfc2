from pydantic import Field

from synth.parts import Body, GenerativePart, X, Y, length, polygon

from ._bolting import middles, tapped
from ._naming import sized
from ._walls import rail_fixings

SECTION = polygon((0, -60), (0, 60), (-20, 60), (-30, 45), (-30, -45), (-20, -60))


class BumpRail(GenerativePart):
    """Rubber bump rail with threaded inserts, bolted from behind the wall."""

    panels: int = Field(3, ge=1, le=8)
    panel_width: float = length(170, 700, 450)

    def build(self) -> Body:
        wall = self.panels * self.panel_width
        body = Body("rubber", description=sized("Bump rail", wall - 20), bought=True)
        back = body.extrude(SECTION, X, (10 - wall / 2, wall / 2 - 10)).face(Y)
        for number, middle in enumerate(middles(wall, self.panels), 1):
            places = [(middle + x, 0) for x in rail_fixings(self.panel_width)]
            body.offer(f"panel_{number}", tapped(back, "rail", places, "M8", depth=22))
        return body
