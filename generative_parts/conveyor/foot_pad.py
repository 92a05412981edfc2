from synth.parts import Body, GenerativePart, Z, length


class FootPad(GenerativePart):
    """Pad of a levelling foot. Its cup is an open half sphere, so the ball drops in."""

    height: float = length(14, 25, 16)

    def build(self) -> Body:
        body = Body("nylon", "#2b2b2d", "Swivel pad Ø80", bought=True)
        body.rod(80, Z, (-self.height, 0))
        body.offer("cup", body.cup(20, name="cup").joint("foot"))
        return body
