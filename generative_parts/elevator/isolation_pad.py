from synth.parts import Body, GenerativePart, Z, length

from ._bolting import tapped
from ._sling import PAD_HOLES


class IsolationPad(GenerativePart):
    """Isolation pad.

    Rubber with threaded inserts, between the sling and the platform.
    """

    height: float = length(50, 80, 50)

    def build(self) -> Body:
        body = Body("rubber", bought=True)
        pad = body.block((-18, 18), (-55, 55), (0, self.height))
        places = [(0, y) for y in PAD_HOLES]
        body.offer("underside", tapped(pad.face(-Z), "pad", places, "M8", depth=22))
        body.offer("top", tapped(pad.face(Z), "pad", places, "M8", depth=22), external=True)
        return body
