from synth.parts import Body, GenerativePart, X, Z


class DoorGib(GenerativePart):
    """Door gib.

    It is riveted under a leaf and runs in the sill's groove.
    """

    def build(self) -> Body:
        body = Body("nylon", bought=True)
        body.offer("top", body.block((-30, 30), (-5, 5), (-17, 0)).face(Z).seat("gib", "male", along=X))
        return body
