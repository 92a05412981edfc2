from synth.parts import Body, GenerativePart, Z


class Downlight(GenerativePart):
    """Recessed LED downlight."""

    def build(self) -> Body:
        body = Body("polycarbonate", "#ffe9a8", bought=True)
        bezel = body.rod(86, Z, (-2, 0), name="bezel")
        body.offer("can", bezel.face(Z).pin((0, 0), 68, 35, name="can").socket("downlight", diameter=70))
        return body
