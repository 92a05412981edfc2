from synth.parts import Body, GenerativePart, Y, Z, length

from ._naming import sized


class Skirting(GenerativePart):
    """Skirting, bonded to the wall."""

    width: float = length(20, 700, 450)

    def build(self) -> Body:
        body = Body("stainless_steel", "#5b6066", description=sized("Skirting", self.width))
        strip = body.sheet((-self.width / 2, self.width / 2), (-3, 0), (0, 80))
        body.offer("back", strip.face(Y).seat("trim", "male", (0, 0), along=Z))
        return body
