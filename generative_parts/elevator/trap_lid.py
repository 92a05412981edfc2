from synth.parts import Body, GenerativePart, X, Y

from ._frames import HATCH
from ._guarding import COLOUR, HINGE_AXIS, KNUCKLE

OVERLAP = 15


class TrapLid(GenerativePart):
    """Lid of the trap door.

    Its origin is on the front edge of the opening.
    """

    def build(self) -> Body:
        body = Body("steel", COLOUR, bought=True)
        (width, depth), (y, z), across = HATCH, HINGE_AXIS, (-KNUCKLE / 2, KNUCKLE / 2)
        body.block((-width / 2 - OVERLAP, width / 2 + OVERLAP), (-OVERLAP, depth + OVERLAP), (0, 3), name="lid")
        body.block(across, (y + 7, 20), (3, z - 2), name="strap")
        body.block((-50, 50), (depth - 50, depth - 35), (3, 25), name="handle")
        knuckle = body.rod(20, X, across, at=HINGE_AXIS, name="knuckle")
        bore = knuckle.face(-X).hole(HINGE_AXIS, 10.5)
        body.offer("knuckle", bore.hinge("trap_hinge", zero=Y, diameter=10))
        return body
