from synth.parts import Body, GenerativePart, Y, Z, rectangle


class DoorCoupler(GenerativePart):
    """Door coupler.

    Its two vanes take the landing door along.
    """

    def build(self) -> Body:
        body = Body("galvanised_steel", "#c9b26a", bought=True)
        plate = body.block((-45, 45), (0, 3), (-400, 20), name="plate")
        for vane in ((-45, -41), (41, 45)):
            plate.face(Y).rib(rectangle(vane, (-400, 20)), 40)
        body.offer("back", plate.face(-Y).seat("coupler", "male", (0, 0), along=Z))
        return body
