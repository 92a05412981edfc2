from synth.parts import Body, X, Y, Z, length, polygon

from ._bolting import drilled
from ._doors import SILL_BOLT_DROP, SILL_HEIGHT, DoorPart, sill_fixings
from ._frames import COLOUR

WALL, BOTTOM = 4, -130


class SillBearer(DoorPart):
    """Channel that carries the sill and the apron. Its origin is level with the floor."""

    floor_level: float = length(5, 30, 10, "above the platform's frame")

    def build(self) -> Body:
        body = Body("steel", COLOUR, description=self.titled("Sill bearer"))
        top, front = -SILL_HEIGHT, self.sill_depth - 10  # the apron's bolt heads stay behind the sill's nose
        inside = (front - WALL, BOTTOM), (front - WALL, top - WALL), (WALL, top - WALL), (WALL, BOTTOM)
        channel = body.extrude(polygon((0, BOTTOM), (0, top), (front, top), (front, BOTTOM), *inside), X, self.extent)
        to_platform = [(x, -self.floor_level - SILL_BOLT_DROP) for x in sill_fixings(self.opening)]
        to_apron = [(x, BOTTOM + 25) for x in sill_fixings(self.opening)]
        body.offer("back", drilled(channel.face(-Y), "sill_bearer", "male", to_platform, "M8"), external=True)
        body.offer("top", drilled(channel.face(Z), "sill", "male", self.sill_screws, "M8"))
        body.offer("front", drilled(channel.face(Y), "apron", "female", to_apron, "M8"))
        return body
