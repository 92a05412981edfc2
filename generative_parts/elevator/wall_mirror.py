from synth.parts import Body, GenerativePart, Y, Z, length

from ._naming import sized


class WallMirror(GenerativePart):
    """Safety mirror, bonded to the wall."""

    width: float = length(150, 700, 450)
    height: float = length(500, 1500, 1100)

    def build(self) -> Body:
        body = Body("mirror_glass", description=sized("Mirror", self.width, self.height), bought=True)
        glass = body.block((-self.width / 2, self.width / 2), (-4, 0), (0, self.height))
        body.offer("back", glass.face(Y).seat("trim", "male", (0, 0), along=Z))
        return body
