from synth.parts import Body, GenerativePart, Y, length

from ._layout import eye

WIDTH = 30


class FlatBrace(GenerativePart):
    """Flat bar with a bolt hole at each end."""

    centres: float = length(100, 3000, 400, "between the holes")

    def build(self) -> Body:
        body = Body("galvanised_steel", description=f"Brace {WIDTH} × 5, centres {self.centres:.1f}")
        bar = body.sheet((-WIDTH / 2, self.centres + WIDTH / 2), (0, 5), (-WIDTH / 2, WIDTH / 2))
        body.offer("start", eye(bar.face(-Y), "male", (0, 0)))
        body.offer("end", eye(bar.face(-Y), "male", (self.centres, 0)))
        return body
