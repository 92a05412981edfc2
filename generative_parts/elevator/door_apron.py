from synth.parts import Body, GenerativePart, Y, Z, length

from ._bolting import drilled
from ._doors import sill_fixings
from ._naming import sized


class DoorApron(GenerativePart):
    """Folded apron: 750 of upright face under the sill, then a chamfer at 60°."""

    opening: float = length(600, 3600, 800, "the door's clear width")

    def build(self) -> Body:
        body = Body("galvanised_steel", description=sized("Apron", self.opening + 50))
        reach = self.opening / 2 + 25
        face = body.sheet((-reach, reach), (0, 2), (-755, 0), name="face")
        face.flange(-Z, -Y, 60, angle=30, name="chamfer")
        places = [(x, -75) for x in sill_fixings(self.opening)]
        body.offer("back", drilled(face.face(-Y), "apron", "male", places, "M8"))
        return body
