from synth.parts import Body, GenerativePart, X, Y, Z, length

from ._naming import sized


class PanelStiffener(GenerativePart):
    """Folded stiffener, bonded to the back of a panel."""

    height: float = length(1000, 3800, 2000)

    def build(self) -> Body:
        body = Body("galvanised_steel", description=sized("Stiffener", self.height))
        web = body.sheet((-20, 20), (0, 1.5), (0, self.height), name="web")
        web.flange(-X, Y, 20)
        web.flange(X, Y, 20)
        body.offer("web", web.face(-Y).seat("stiffener", "male", along=Z))
        return body
