from pydantic import Field

from synth.parts import THREADS, Body, Face, GenerativePart, X, Y, Z, length

from ._layout import BOLT_LINE, FLANGE, FOOT_HOLES, PAIR, STEM, TIE_HOLES, drilled, eye

WIDTH = 100
TIE_INSET = 80


class StandLeg(GenerativePart):
    """Folded channel leg, with a tab at each end. Both flanges are drilled, so that it serves either side."""

    height: float = length(200, 2000, 600)
    thickness: float = length(2, 4, 3)
    knee_drop: float = length(100, 400, 250, "from the top to the knee brace's bolt")
    upper_tie: bool = False
    diagonal_inset: float | None = Field(None, ge=140, le=200, description="from each end to a diagonal's bolt")
    colour: str = "#2f5d8c"

    def build(self) -> Body:
        self.require(self.knee_drop <= self.height - 100, "The knee brace would meet the foot. Raise it.")
        self.require(not self.upper_tie or self.height >= 300, "The leg is too short for two ties. Leave one out.")
        self.require(2 * (self.diagonal_inset or 0) + 50 <= self.height, "The leg is too short for a diagonal.")

        body = Body("steel", self.colour, f"Leg {WIDTH} × {self.thickness:g} × {self.height:g}")
        web = body.sheet((-WIDTH / 2, WIDTH / 2), (-self.thickness, 0), (-self.height, 0), name="web")
        head = web.flange(Z, -Y, FLANGE, name="head").face(Z)
        sole = web.flange(-Z, -Y, FLANGE, name="sole").face(-Z)
        for name, edge in (("back", -X), ("front", X)):
            self._offer_bracing(body, name, web.flange(edge, -Y, FLANGE, name=name).face(edge))
        sole.hole((0, BOLT_LINE), THREADS[STEM].clearance, name="stem")
        body.offer("head", drilled(head, "leg", "male", [(x, BOLT_LINE) for x in PAIR]), external=True)
        body.offer("sole", drilled(sole, "foot_plate", "female", [(x, BOLT_LINE) for x in FOOT_HOLES]))
        body.offer("knee", eye(web.face(Y), "female", (0, -self.knee_drop)), external=True)
        return body

    def _offer_bracing(self, body: Body, name: str, flange: Face) -> None:
        ties = {"lower": TIE_INSET - self.height} | ({"upper": -TIE_INSET} if self.upper_tie else {})
        for level, z in ties.items():
            places = [(BOLT_LINE, z + step) for step in TIE_HOLES]
            body.offer(f"{name}_{level}_tie", drilled(flange, "tie", "female", places))
        if inset := self.diagonal_inset:
            for level, z in (("upper", -inset), ("lower", inset - self.height)):
                body.offer(f"{name}_{level}_diagonal", eye(flange, "female", (BOLT_LINE, z)))
