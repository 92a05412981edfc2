"""What the platform's frame and the roof's frame share.

Each is a ring of rails that follows the walls. A rail is drawn like the wall it serves (see `_walls`), with z = 0 on
the face that the wall is bolted to.
"""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import Literal

from pydantic import Field

from synth.parts import AssemblyFeature, Body, Face, Flat, GenerativePart, Outline, X, Y, Z, length, polygon, rectangle

from ._bolting import drilled, row
from ._walls import HANDS, WallBolt, fixings

COLOUR = "#4c535b"
HEEL, TOE = -20.0, 50.0  # a rail's inner and outer edge, from the wall's face; the deck rests on the heel
DECK_GAP = 2.0  # round a deck, to clear the corner posts' bends
CEILING_GAP = 15.0  # round the ceiling, to let air through to the upper vents
HATCH = 500.0, 400.0


class Rail(GenerativePart):
    """A rail with a pattern of holes for each panel of its wall."""

    level: Literal["platform", "roof"] = "platform"
    height: float = length(80, 120, 80)
    bays: list[float] = Field([450, 450, 450], min_length=1, description="the panels' widths, from the left")
    bolt: WallBolt = "M8"

    @property
    def run(self) -> float:
        return sum(self.bays)

    @property
    def away(self) -> int:
        """Which way along Z the rail lies from its wall."""
        return 1 if self.level == "roof" else -1

    @property
    def half_height(self) -> float:
        return self.away * self.height / 2

    def bay_middles(self) -> Iterator[tuple[int, float]]:
        for number, (width, end) in enumerate(zip(self.bays, accumulate(self.bays), strict=True), 1):
            yield number, end - width / 2 - self.run / 2

    def bay(self, face: Face, number: int, middle: float, line: float) -> AssemblyFeature:
        places = [(middle + x, line) for x in fixings(self.bays[number - 1])]
        return drilled(face, "wall", "female", places, self.bolt)


class Plate(GenerativePart):
    """One of the plates that lie edge to edge from the front of the car to the rear. It is drawn about its middle."""

    width: float = length(550, 3600, 1100)
    depth: float = length(550, 2000, 1400)
    chamfer: float = length(0, 450, 0, "of the two rear corners, in a faceted car")

    def lay(self, body: Body, levels: tuple[float, float]) -> Flat:
        x, y, cut = self.width / 2, self.depth / 2, self.chamfer
        self.require(cut + 50 <= min(x, y * 2), "The chamfers take too much of the plate. Make them smaller.")
        plate = body.sheet((-x, x), (-y, y), levels)
        for sign in HANDS.values() if cut else ():
            plate.face(Z).cutout(polygon((sign * x, y), (sign * (x - cut), y), (sign * x, y - cut)))
        body.offer("front", plate.face(-Y).seat("plate_edge", "female", along=Z))
        body.offer("rear", plate.face(Y).seat("plate_edge", "male", along=Z))
        return plate

    def offer_front_corners(self, body: Body, face: Face) -> None:
        for hand, sign in HANDS.items():
            corner = sign * self.width / 2, -self.depth / 2
            body.offer(f"{hand}_corner", face.seat("plate_corner", "male", corner, along=Y))

    def hatch_edge(self, inset: float) -> float:
        """The front edge of the trap door's opening, which ends 100 from the rear wall."""
        return self.depth / 2 + inset - 100 - HATCH[1]

    def hatch_opening(self, inset: float) -> Outline:
        front = self.hatch_edge(inset)
        return rectangle((-HATCH[0] / 2, HATCH[0] / 2), (front, front + HATCH[1]))


def offer_plate_corners(body: Body, face: Face, run: float, line: float) -> None:
    """At each end of a side member, a seat for the front corner of the first plate."""
    for hand, sign in HANDS.items():
        body.offer(f"{hand}_corner", face.seat("plate_corner", "female", (sign * run / 2, line), along=X * -sign))


def toe_board_fixings(run: float) -> list[Sequence[float]]:
    return [(x, 22) for x in row(run, 70, 700)]
