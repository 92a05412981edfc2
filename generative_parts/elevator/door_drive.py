from synth.parts import Body, GenerativePart, X, Y, length, obround, rectangle


class DoorDrive(GenerativePart):
    """Door drive: motor, controller, pulleys and toothed belt."""

    centres: float = length(600, 5600, 1400, "between the pulleys")

    def build(self) -> Body:
        body = Body("plastic", bought=True, mass=round(9 + self.centres / 1000, 1))
        left, right = (-self.centres / 2, 0), (self.centres / 2, 0)
        base = body.block((left[0] - 50, right[0] + 50), (0, 3), (-12, 12), name="base")
        body.extrude(obround(left, right, 64).without(obround(left, right, 56)), Y, (20, 35), name="belt")
        body.rod(60, Y, (3, 40), at=left, name="idler")
        body.rod(90, Y, (3, 75), at=right, name="motor")
        base.face(Y).boss(rectangle((right[0] - 330, right[0] - 110), (-12, 12)), 55, name="controller")
        body.offer("base", base.face(-Y).seat("drive", "male", along=X))
        return body
