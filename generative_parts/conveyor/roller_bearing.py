from synth.parts import Body, GenerativePart, Y, Z, feature, length


class RollerBearing(GenerativePart):
    """Flanged bearing cartridge, pressed into a roller's tube. Its origin is on the nose, which touches the frame."""

    diameter: float = length(40, 110, 50, "of the tube")
    wall: float = length(1, 4, 1.5, "of the tube")
    bore: float = length(12, 25, 12)
    stand_off: float = length(5, 10, 6, "from the nose to the end of the tube")

    def build(self) -> Body:
        description = f"Bearing cartridge for tube Ø{self.diameter:g} × {self.wall:g}, bore {self.bore:g}"
        body = Body("steel", "#2b2b2d", description, bought=True)
        flange = body.rod(self.diameter, Y, (self.stand_off - 2, self.stand_off), name="flange")
        spigot = flange.face(Y).pin((0, 0), self.diameter - 2 * self.wall, 14, name="spigot")
        nose = flange.face(-Y).pin((0, 0), self.bore + 6, self.stand_off - 2, name="nose").face(-Y)
        bore = nose.hole((0, 0), self.bore, to=spigot.face(Y), name="bore")
        body.offer("flange", flange.face(Y).seat("tube", "male", along=Z))
        flush = nose.entity("plane:align")
        body.offer("locating", feature("bearing", "female", flush, bore.axis(), size={"diameter": self.bore}))
        body.offer("floating", bore.journal("bearing"))
        return body
