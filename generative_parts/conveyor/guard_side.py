from synth.parts import THREADS, Body, GenerativePart, X, Y, Z, length

from ._layout import GUARD_COLOUR, PIN_LINE, drilled, guard_fixings

OUTSIDE = -110


class GuardSide(GenerativePart):
    """Fixed side of the guard. Each of its two cheeks holds a pin."""

    run: float = length(300, 1200, 800)
    pin_height: float = length(100, 900, 300, "above the frame")
    thickness: float = length(2, 3, 3)

    def build(self) -> Body:
        body = Body("steel", GUARD_COLOUR, f"Guard side {self.run:g} × {self.pin_height + 20:g}")
        across = OUTSIDE, OUTSIDE + self.thickness
        web = body.sheet((-self.run / 2, self.run / 2), across, (0, self.pin_height + 20), name="web")
        foot = web.flange(-Z, Y, 100, name="foot").face(-Z)
        body.offer("foot", drilled(foot, "guard", "male", guard_fixings(0, self.run)), external=True)
        for end, edge in (("start", -X), ("end", X)):
            inside, at = web.flange(edge, Y, 54, name=f"{end}_cheek").face(-edge), (PIN_LINE, self.pin_height)
            inside.hole(at, THREADS["M8"].clearance)
            body.offer(end, inside.seat("guard_pin", "female", at, along=Z))
        return body
