"""What the parts of a sliding door share.

They are drawn like the wall they serve (see `_walls`), with x = 0 in the middle of the entrance and y = 0 on the
outside of the wall.
"""

from typing import Literal

from pydantic import Field

from synth.parts import GenerativePart, length

from ._bolting import row
from ._walls import HANDS, Hand

LEAF_THICKNESS = 30.0
LEAF_LAP = 20.0  # of a closed leaf over the jamb or the next leaf
LEAF_TOP = 15.0  # above the door head
TRACK_PITCH = LEAF_THICKNESS + 6
TRACK_LEVELS = 45.0, 110.0  # above the door head; the outer track passes over the inner one's hangers
ROLLER_LINE = 18.0  # behind a leaf's face
BRACKET_LEVEL = 40.0  # above the door head
OPERATOR_BOLT_LEVELS = 175.0, 205.0  # above the door head, where no hanger covers them
SILL_HEIGHT = 30.0
SILL_BOLT_DROP = 45.0  # below the top of the platform's frame


class DoorPart(GenerativePart):
    """A part that runs the whole way that the leaves travel."""

    opening: float = length(600, 3600, 800, "the clear width")
    opens: Literal["left", "right", "both"] = "both"
    tracks: int = Field(1, ge=1, le=2, description="one for each leaf that opens to a side")
    leaf_width: float = length(160, 1400, 420)

    def titled(self, title: str) -> str:
        way = "from the centre" if self.opens == "both" else f"to the {self.opens} from inside"
        return f"{title} for a door of {self.opening:g} that opens {way}"

    @property
    def hands(self) -> dict[Hand, int]:
        return {hand: sign for hand, sign in HANDS.items() if self.opens in (hand, "both")}

    @property
    def extent(self) -> tuple[float, float]:
        left, right = (self.opening / 2 + (self.leaf_width + 10 if hand in self.hands else 30) for hand in HANDS)
        return -left, right

    @property
    def sill_depth(self) -> float:
        return 34 + TRACK_PITCH * self.tracks

    @property
    def sill_screws(self) -> list[tuple[float, float]]:
        low, high = self.extent
        return [((low + high) / 2 + x, self.sill_depth - 30) for x in row(high - low, 60, 600)]


def leaf_face(track: int) -> float:
    """Where the visible face of a leaf lies. Track 0 is the nearest to the wall."""
    return 5 + TRACK_PITCH * track


def header_fixings(height: float) -> list[float]:
    return [height / 2 + z for z in row(height, 45)]


def bracket_places(opening: float) -> dict[Hand, float]:
    return {hand: sign * (opening / 2 - 130) for hand, sign in HANDS.items()}


def sill_fixings(opening: float) -> list[float]:
    return row(opening, 60, 400)


def hanger_fixings(leaf_width: float) -> list[tuple[float, float]]:
    return [(x, 14) for x in row(leaf_width, 60, 500)]
