from synth.parts import Body, GenerativePart, Z


class RopeAnchor(GenerativePart):
    """Wedge socket for a suspension rope."""

    def build(self) -> Body:
        body = Body("galvanised_steel", bought=True)
        collar = body.rod(36, Z, (0, 20), name="collar")
        collar.face(Z).pin((0, 0), 20, 110, name="rod").face(Z).pin((0, 0), 34, 110, name="socket")
        body.offer("stud", collar.face(-Z).pin((0, 0), 20, 60, name="stud").socket("rope_anchor"))
        return body
