from synth.parts import Body, GenerativePart, X, Z

from ._frames import HATCH


class CeilingTile(GenerativePart):
    """Lift-out ceiling tile.

    It lies over the opening under the trap door.
    """

    def build(self) -> Body:
        body = Body("aluminium", "#f1f1ec")
        width, depth = HATCH
        tile = body.sheet((-width / 2 - 15, width / 2 + 15), (-15, depth + 15), (0, 3))
        body.offer("underside", tile.face(-Z).seat("ceiling_tile", "male", (0, 0), along=X))
        return body
