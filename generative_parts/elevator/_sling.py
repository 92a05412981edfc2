"""What the parts of the sling share.

A beam is drawn as the front one under the platform, and the other parts as those at its right end, with x = 0 on the
upright's web. The rear beam and the left side are the same parts turned round, and the crosshead is the same again
upside down. So wherever a part meets the two beams, its `right` takes a beam's right end and its `left` a left end.
"""

from synth.parts import Outline, polygon

from ._sections import Channel
from ._walls import Hand

COLOUR = "#27598c"
BEAM_SIDES: dict[Hand, int] = {"right": -1, "left": 1}  # along Y

LIGHT_BEAM = Channel(name="UPE 160", height=160, width=70, web=5.5, flange=9.5)
LIGHT_UPRIGHT = Channel(name="UPE 120", height=120, width=60, web=5, flange=8)

TIE_THICKNESS = 8.0  # a tie lies between an upright's web and a bearer's
BEARER_LINE = 30.0  # of the holes in a bearer's flanges, from the back of its web
PAD_LINE = 32.0  # behind the face of a side wall
PAD_HOLES = -35.0, 35.0
SHOE_PLATE_HOLES = -25.0, -75.0
MIDDLE_PLATE_HOLES = -90.0, 90.0
SHOE_HOLES = (-50.0, -25.0), (-50.0, 25.0)
SHOE_BASE = (-85.0, 40.0), (-58.0, 58.0)
BLADE = 16.0  # the thickness of a guide rail
PLATE_THICKNESS = 12.0
PLATE_MARGIN = 35.0


def joint_holes(beam: Channel, upright: Channel) -> list[tuple[float, float]]:
    """Where a beam is bolted to an upright: along X, and from the beam's outer flange towards the cab."""
    return [(upright.width / 2 + 3, rise) for rise in (45, beam.height - 45)]


def jaws(reach: float, width: float) -> Outline:
    """The plan of a unit that takes a guide rail's blade, just beyond the ends of the beams."""
    root, tip = reach + 10, reach + 45
    half = (-5, 15), (reach - 20, width / 2), (tip, width / 2), (tip, BLADE / 2), (root, BLADE / 2)
    return polygon(*half, *((x, -y) for x, y in reversed(half)))
