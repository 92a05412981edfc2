from synth.parts import Body, GenerativePart, X, Z, length


class CabSteady(GenerativePart):
    """Cab steady.

    A pad on an upright, against which the top of the cab leans.
    """

    thickness: float = length(10, 40, 20)

    def build(self) -> Body:
        body = Body("nylon", bought=True)
        pad = body.block((-self.thickness, 0), (-40, 40), (-30, 30))
        body.offer("back", pad.face(X).seat("steady", "male", along=Z))
        body.offer("face", pad.face(-X).rest("steady", "male"), external=True)
        return body
