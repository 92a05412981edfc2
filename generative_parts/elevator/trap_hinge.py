from synth.parts import Body, GenerativePart, X, Y, Z

from ._guarding import HINGE_AXIS, HINGE_FOOT, KNUCKLE


class TrapHinge(GenerativePart):
    """Lift-off hinge of the trap door.

    It is welded to the roof, and its origin is on the front edge of the opening.
    """

    def build(self) -> Body:
        body = Body("galvanised_steel", bought=True)
        y, z = HINGE_AXIS
        lug = body.block((-KNUCKLE / 2 - 60, -KNUCKLE / 2), (y - 12, y + 12), (0, 2 * z), name="lug")
        pin = lug.face(X).pin(HINGE_AXIS, 10, KNUCKLE, name="pin")
        body.offer("base", lug.face(-Z).seat("trap_door", "male", HINGE_FOOT, along=X), external=True)
        body.offer("pin", pin.hinge("trap_hinge", zero=Y))
        return body
