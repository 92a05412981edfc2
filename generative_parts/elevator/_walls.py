"""What the folded parts of the cab's walls share.

Each is drawn as if it stood in the rear wall: its visible face on y = 0, its flanges outwards along +Y, its foot on
z = 0, and left and right as a passenger sees them. All round the cab, one part's `right` takes the next one's `left`.
"""

from typing import Literal, NamedTuple

from synth.parts import AssemblyFeature, Body, Face, Flat, Gender, GenerativePart, Vector, X, Y, Z, length

from ._bolting import divisions, drilled, row
from ._naming import sized

WallBolt = Literal["M6", "M8"]
Hand = Literal["left", "right"]

HANDS: dict[Hand, int] = {"left": -1, "right": 1}
GENDERS: dict[Hand, Gender] = {"left": "female", "right": "male"}

BOLT_LINES = {"M6": 14.0, "M8": 19.0}  # behind the visible face, leaving room for a spanner
REVEAL = 50.0  # the depth of an entrance wall
REVEAL_BOLT_LINE = 30.0
LAP = 80.0  # how far an entrance wall runs on past each side wall
WING = 60.0  # what a corner post takes from each of its walls


class Tray(NamedTuple):
    """The faces of a panel that is flanged all round."""

    front: Face
    back: Face
    sides: dict[Hand, Face]
    foot: Face
    head: Face


class FinishedSheet(GenerativePart):
    """A folded part that passengers see."""

    thickness: float = length(1, 2, 1.5)
    material: str = "stainless_steel"
    colour: str | None = None

    def tray(self, title: str, width: float, height: float, depth: float) -> tuple[Body, Tray]:
        body = Body(self.material, self.colour, description=sized(title, width, height, self.thickness))
        sheet = body.sheet((-width / 2, width / 2), (0, self.thickness), (0, height), name="face")
        sides = {hand: fold(sheet, X * sign, Y, depth, hand) for hand, sign in HANDS.items()}
        foot, head = fold(sheet, -Z, Y, depth, "foot"), fold(sheet, Z, Y, depth, "head")
        return body, Tray(sheet.face(-Y), sheet.face(Y), sides, foot, head)


class WallPart(FinishedSheet):
    """A part that is bolted into a wall."""

    height: float = length(2000, 3950, 2400)
    bolt: WallBolt = "M8"

    def seam(self, face: Face, hand: Hand, line: Vector) -> AssemblyFeature:
        """The upright row of holes, through the point `line`, that joins this part to its neighbour."""
        places = [line + Z * (self.height / 2 + z) for z in row(self.height, 70)]
        return drilled(face, "seam", GENDERS[hand], places, self.bolt)

    def fixing(self, face: Face, width: float, line: float) -> AssemblyFeature:
        """The holes in a foot or head flange, for the platform or the roof."""
        return drilled(face, "wall", "male", [(x, line) for x in fixings(width)], self.bolt)


def fold(sheet: Flat, edge: Vector, towards: Vector, depth: float, name: str) -> Face:
    """Fold a square flange and give its outer face."""
    return sheet.flange(edge, towards, depth, name=name).face(edge)


def fixings(width: float) -> list[float]:
    """Where a panel is bolted to the rails above and below it."""
    return row(width, min(75, width / 3))


def offer_stiffeners(body: Body, back: Face, width: float, count: int) -> None:
    for number, x in enumerate(divisions(width, count), 1):
        body.offer(f"stiffener_{number}", back.seat("stiffener", "female", back.centre + X * x, along=Z))


def trim_seat(front: Face, level: float, x: float = 0) -> AssemblyFeature:
    """For the middle of the lower edge of something bonded to the wall."""
    return front.seat("trim", "female", (x, level), along=Z)


def rail_fixings(width: float) -> tuple[float, float]:
    """Where a handrail or bump rail is bolted to a panel: evenly spaced along a wall, and clear of the stiffeners."""
    return -width / 4, width / 4
