from synth.parts import Body, GenerativePart, Y, Z, length

from ._layout import BOLT_LINE, FLANGE, PAIR, drilled

END_GAP = 1


class GuideAngle(GenerativePart):
    """Side guide. Its bolts are on top, so the face that loads rub on is plain."""

    run: float = length(800, 4000, 2000, "of its section")
    overhang: float = length(150, 600, 300, "from each end of the section to a bracket")
    thickness: float = length(2, 4, 3)

    def build(self) -> Body:
        self.require(self.run >= 2 * self.overhang + 100, "The brackets would meet. Shorten the overhang.")
        body = Body("stainless_steel", description=f"Side guide {self.run - 2 * END_GAP:g} long")
        top = body.sheet((END_GAP, self.run - END_GAP), (-FLANGE, 0), (0, self.thickness), name="top")
        top.flange(Y, -Z, 40, name="face")
        for end, x in (("start", self.overhang), ("end", self.run - self.overhang)):
            body.offer(end, drilled(top.face(-Z), "guide", "male", [(x + step, BOLT_LINE) for step in PAIR]))
        return body
