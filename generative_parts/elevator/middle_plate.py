from pydantic import Field

from synth.parts import Body, GenerativePart, Z, length

from ._bolting import drilled, middles
from ._sling import BEAM_SIDES, COLOUR, MIDDLE_PLATE_HOLES, PLATE_MARGIN, PLATE_THICKNESS

ROPE_PITCH = 50


class MiddlePlate(GenerativePart):
    """Plate across the middle of two sling beams: the rope hitch above, or the buffer's striker below."""

    gauge: float = length(180, 320, 190, "between the lines of holes in the two beams")
    rope_pairs: int = Field(0, ge=0, le=4)

    def build(self) -> Body:
        body = Body("steel", COLOUR, description="Rope hitch plate" if self.rope_pairs else "Buffer plate")
        x, y = max(MIDDLE_PLATE_HOLES) + PLATE_MARGIN, self.gauge / 2 + PLATE_MARGIN
        plate = body.sheet((-x, x), (-y, y), (-PLATE_THICKNESS, 0))
        for hand, sign in BEAM_SIDES.items():
            places = [(-sign * x, sign * self.gauge / 2) for x in MIDDLE_PLATE_HOLES]
            body.offer(hand, drilled(plate.face(Z), "plate", "male", places, "M12"))
        along = middles(ROPE_PITCH * self.rope_pairs, self.rope_pairs)
        ropes = [(x, y) for x in along for y in middles(2 * ROPE_PITCH, 2)]
        for number, hole in enumerate(plate.face(-Z).holes(ropes, 21), 1):
            body.offer(f"rope_{number}", hole.socket("rope_anchor", diameter=20))
        return body
