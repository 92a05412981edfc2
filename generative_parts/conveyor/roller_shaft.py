from typing import Literal

from synth.parts import THREADS, Body, GenerativePart, Y, Z, feature, length


class RollerShaft(GenerativePart):
    """Dead shaft of a roller, tapped at both ends. It also ties the two frames together."""

    diameter: float = length(12, 25, 12)
    span: float = length(150, 2000, 600, "between the frames")
    thread: Literal["M8", "M10"] = "M8"

    def build(self) -> Body:
        self.require(
            self.diameter >= THREADS[self.thread].diameter + 4, "The thread leaves no wall. Use a smaller one."
        )
        body = Body("steel", description=f"Roller shaft Ø{self.diameter:g} × {self.span:g}, tapped {self.thread}")
        bar = body.rod(self.diameter, Y, (0, self.span), name="bar")
        for end, face in (("start", bar.face(-Y)), ("end", bar.face(Y))):
            face.hole((0, 0), THREADS[self.thread].diameter, depth=20, thread=self.thread, name=f"{end}_thread")
            body.offer(end, face.seat("shaft", "male", along=Z), external=True)
        flush = bar.face(-Y).entity("plane:align")
        body.offer("locating", feature("bearing", "male", flush, bar.axis(), size={"diameter": self.diameter}))
        body.offer("floating", bar.journal("bearing", offset=self.span))
        return body
