from synth.parts import THREADS, Body, GenerativePart, Z

from ._layout import FOOT_HOLES, STEM


class FootPlate(GenerativePart):
    """Tapped plate under a leg, into which the foot screws."""

    def build(self) -> Body:
        body = Body("galvanised_steel", description=f"Foot plate, tapped {STEM}")
        top = body.block((-42, 42), (-20, 20), (-15, 0)).face(Z)
        holes = top.holes([(x, 0) for x in FOOT_HOLES], THREADS["M8"].diameter, thread="M8")
        body.offer("top", top.pattern("foot_plate", "male", holes))
        body.offer("thread", top.hole((0, 0), THREADS[STEM].diameter, thread=STEM, name="stem").journal("stem"))
        return body
