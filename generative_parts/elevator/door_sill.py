from synth.parts import Body, X, Z, polygon

from ._bolting import tapped
from ._doors import LEAF_THICKNESS, SILL_HEIGHT, DoorPart, leaf_face


class DoorSill(DoorPart):
    """Extruded sill, with a groove for each track. Its origin is level with the floor."""

    def build(self) -> Body:
        body = Body("aluminium", description=self.titled("Sill"))
        grooves = [leaf_face(track) + LEAF_THICKNESS / 2 for track in range(self.tracks)]
        tread = [corner for y in grooves for corner in ((y - 7, 0), (y - 7, -15), (y + 7, -15), (y + 7, 0))]
        section = polygon((0, -SILL_HEIGHT), (0, 0), *tread, (self.sill_depth, 0), (self.sill_depth, -SILL_HEIGHT))
        underside = body.extrude(section, X, self.extent).face(-Z)
        body.offer("underside", tapped(underside, "sill", self.sill_screws, "M8", depth=22))
        return body
