from synth.parts import Body, GenerativePart, Y, Z, circle, length


class RollerTube(GenerativePart):
    """Shell of a roller."""

    diameter: float = length(40, 110, 50)
    wall: float = length(1, 4, 1.5)
    span: float = length(130, 2000, 588)

    def build(self) -> Body:
        body = Body("galvanised_steel", description=f"Roller tube Ø{self.diameter:g} × {self.wall:g} × {self.span:g}")
        section = circle(self.diameter).without(circle(self.diameter - 2 * self.wall))
        tube = body.extrude(section, Y, (0, self.span))
        body.offer("start", tube.face(-Y).seat("tube", "female", along=Z))
        body.offer("end", tube.face(Y).seat("tube", "female", along=Z))
        return body
