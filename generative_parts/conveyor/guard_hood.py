from synth.parts import Body, GenerativePart, X, Y, Z, length, rectangle

from ._layout import GUARD_COLOUR, HOOD_PLAY, PIN_DIAMETER, PIN_LINE

THICKNESS = 2


class GuardHood(GenerativePart):
    """Lid of the guard. Its origin is on the hinge, and notches in its lips rest on the pins opposite."""

    span: float = length(250, 1200, 794, "between the cheeks of a side")
    width: float = length(150, 1600, 600, "between the frames")
    lip: float = length(20, 22, 20, "how far it reaches above and below the pins' axes")

    def build(self) -> Body:
        run, reach = self.span - 2 * HOOD_PLAY, self.width - 2 * PIN_LINE
        body = Body("aluminium", GUARD_COLOUR, f"Guard hood {run:g} × {reach + 40:g}")
        top = body.sheet((0, run), (-16, reach + 24), (self.lip - THICKNESS, self.lip), name="top")
        top.flange(Y, Z, 25, name="handle")
        top.flange(-Y, -Z, 10, name="back")
        notch = rectangle((reach - 11, reach + 11), (-self.lip - 1, PIN_DIAMETER / 2))
        bores = []
        for end, edge in (("start", -X), ("end", X)):
            outside = top.flange(edge, -Z, 2 * self.lip, name=f"{end}_lip").face(edge)
            bores.append(outside.hole((0, 0), PIN_DIAMETER + 0.5, name=f"{end}_bore"))
            outside.cutout(notch, name=f"{end}_notch")
        body.offer("locating", bores[0].hinge("hood", zero=Y, diameter=PIN_DIAMETER))
        body.offer("floating", bores[1].journal("hood", diameter=PIN_DIAMETER))
        return body
