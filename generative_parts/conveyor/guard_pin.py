from synth.parts import THREADS, Body, GenerativePart, X, Y, Z

from ._layout import HOOD_PLAY, PIN_DIAMETER


class GuardPin(GenerativePart):
    """Stub that is bolted inside a cheek of the guard, for the hood to turn or rest on."""

    def build(self) -> Body:
        body = Body("stainless_steel", description=f"Guard pin Ø{PIN_DIAMETER} × 45, tapped M8")
        pin = body.rod(PIN_DIAMETER, X, (0, 45))
        pin.face(-X).hole((0, 0), THREADS["M8"].diameter, depth=20, thread="M8")
        body.offer("foot", pin.face(-X).seat("guard_pin", "male", along=Z))
        body.offer("locating", pin.hinge("hood", zero=Y, offset=HOOD_PLAY))
        body.offer("floating", pin.journal("hood", offset=HOOD_PLAY))
        return body
