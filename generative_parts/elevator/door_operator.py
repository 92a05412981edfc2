from synth.parts import Body, X, Y, Z, rectangle

from ._bolting import drilled
from ._doors import LEAF_LAP, OPERATOR_BOLT_LEVELS, ROLLER_LINE, TRACK_LEVELS, DoorPart, bracket_places, leaf_face

PLATE = 4
BOTTOM, TOP = 30, 330


class DoorOperator(DoorPart):
    """Door operator's header, with a track for each leaf.

    Its origin is level with the door head.
    """

    def build(self) -> Body:
        stagger = self.leaf_width - LEAF_LAP
        self.require(stagger * self.tracks <= self.opening + LEAF_LAP, "The leaves are too wide for the opening.")
        body = Body("galvanised_steel", description=self.titled("Door operator"), bought=True)
        plate = body.block(self.extent, (0, PLATE), (BOTTOM, TOP), name="plate")
        front = plate.face(Y)
        front.rib(rectangle(self.extent, (TOP - 3, TOP)), 80, name="hood")
        body.offer("drive", front.seat("drive", "female", (sum(self.extent) / 2, 275), along=X))
        for hand, x in bracket_places(self.opening).items():
            places = [(x, z) for z in OPERATOR_BOLT_LEVELS]
            body.offer(f"{hand}_bracket", drilled(plate.face(-Y), "operator", "male", places, "M8"), external=True)

        for track, level in enumerate(TRACK_LEVELS[: self.tracks]):
            line = leaf_face(track) + ROLLER_LINE
            top = front.rib(rectangle(self.extent, (level - 10, level)), line + 6 - PLATE, name=f"track_{track}").face(
                Z
            )
            # Fully open, every leaf's leading edge is in line with the jamb.
            closed = self.opening / 2 + self.leaf_width / 2 - stagger * (track + 1)
            for hand, sign in self.hands.items():
                body.offer(f"{hand}_track_{track}", top.slide("track", "female", (sign * closed, line), along=X))
        return body
