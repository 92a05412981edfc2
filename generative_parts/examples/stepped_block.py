from synth.parts import Body, GenerativePart, Z, rectangle
from synth.parts import length as millimetres


class SteppedBlock(GenerativePart):
    """Block with a protrusion and a blind hole."""

    length: float = millimetres(40, 400, 100)
    width: float = millimetres(20, 200, 60)
    height: float = millimetres(10, 100, 30, "of the base, without the protrusion")
    protrusion_height: float = millimetres(2, 50, 15)
    hole_diameter: float = millimetres(3, 40, 12)
    hole_depth: float = millimetres(2, 100, 20)

    def build(self) -> Body:
        self.require(
            self.protrusion_height <= self.height,
            f"The protrusion ({self.protrusion_height:g} mm) may not be taller than the base ({self.height:g} mm).",
        )
        self.require(
            self.hole_depth < self.height,
            f"The hole ({self.hole_depth:g} mm deep) must end within the base ({self.height:g} mm).",
        )
        self.require(
            self.hole_diameter < min(self.width, self.length / 2),
            f"The hole ({self.hole_diameter:g} mm across) must fit beside the protrusion.",
        )
        body = Body()
        top = body.block((0, self.length), (0, self.width), (0, self.height), name="base").face(Z)
        top.boss(rectangle((0, self.length / 2), (0, self.width)), self.protrusion_height, name="protrusion")
        hole = top.hole((0.75 * self.length, self.width / 2), self.hole_diameter, depth=self.hole_depth)
        body.offer("socket", hole.socket("pin"))
        return body
