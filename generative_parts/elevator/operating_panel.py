from synth.parts import Body, GenerativePart, Y, Z, rectangle


class OperatingPanel(GenerativePart):
    """Car operating panel."""

    def build(self) -> Body:
        body = Body("stainless_steel", "#33373c", bought=True, mass=5)
        case = body.block((-80, 80), (-8, 0), (0, 900), name="case")
        fascia = case.face(-Y)
        for z in (45, 110, 175, 240):
            for x in (-35, 35):
                fascia.pin((x, z), 34, 2)
        fascia.pocket(rectangle((-55, 55), (680, 830)), 2, name="display")
        body.offer("back", case.face(Y).seat("trim", "male", (0, 0), along=Z))
        return body
