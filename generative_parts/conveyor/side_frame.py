from typing import Literal

from pydantic import Field

from synth.parts import THREADS, Body, Face, Flat, GenerativePart, Y, Z, length

from ._layout import BOLT_LINE, FLANGE, PAIR, SPLICE_HOLES, drilled, eye, guard_fixings


class SideFrame(GenerativePart):
    """Folded side channel of one section. Its origin is at its start, level with the rollers' axes."""

    rollers: int = Field(20, ge=2, le=60)
    pitch: float = length(50, 300, 100)
    lead: float = length(25, 200, 50, "from the start to the first roller")
    trail: float = length(25, 200, 50, "from the last roller to the end")
    thread: Literal["M8", "M10"] = Field("M8", description="of the rollers' shafts")
    depth: float = length(100, 250, 100)
    thickness: float = length(2, 4, 3)
    top: float = length(20, 30, 20, "above the rollers' axes")
    bolt_row: float = length(30, 40, 30, "height of the splices' and braces' bolts above the underside")
    overhang: float = length(150, 600, 300, "from each end to the middle of a leg")
    knee_reach: float = length(100, 300, 250, "from a leg to the top of its knee brace")
    guard_run: float | None = Field(None, ge=300, le=1200, description="length of the guard, if it carries one")
    colour: str = "#2f5d8c"

    @property
    def run(self) -> float:
        return self.lead + (self.rollers - 1) * self.pitch + self.trail

    def build(self) -> Body:
        inside = self.run - 2 * self.overhang
        self.require(self.run <= 4000, "The frame is longer than a sheet. Give it fewer rollers.")
        self.require(inside >= 2 * self.knee_reach + 50, "The knee braces would meet. Lengthen the frame.")
        self.require(inside >= (self.guard_run or 0) + 100, "The guard would meet the guides' brackets. Shorten it.")

        size = f"{self.depth:g} × {self.thickness:g} × {self.run:g}"
        body = Body("steel", self.colour, f"Side frame {size}, {self.rollers} rollers")
        web = body.sheet((0, self.run), (-self.thickness, 0), (self.top - self.depth, self.top), name="web")
        upper = web.flange(Z, -Y, FLANGE, name="upper_flange").face(Z)
        lower = web.flange(-Z, -Y, FLANGE, name="lower_flange").face(-Z)
        self._offer_rollers(body, web.face(Y))
        self._offer_splices(body, web)
        for end, x, inwards in (("start", self.overhang, 1), ("end", self.run - self.overhang, -1)):
            places = [(x + step, BOLT_LINE) for step in PAIR]
            knee = x + inwards * self.knee_reach, self._row
            body.offer(f"{end}_leg", drilled(lower, "leg", "female", places), external=True)
            body.offer(f"{end}_knee", eye(web.face(Y), "female", knee), external=True)
            body.offer(f"{end}_guide", drilled(upper, "guide_bracket", "female", places), external=True)
        if self.guard_run:
            fixings = guard_fixings(self.run / 2, self.guard_run)
            body.offer("guard", drilled(upper, "guard", "female", fixings), external=True)
        return body

    @property
    def _row(self) -> float:
        return self.top - self.depth + self.bolt_row

    def _offer_rollers(self, body: Body, inside: Face) -> None:
        for index in range(self.rollers):
            at = self.lead + index * self.pitch, 0
            inside.hole(at, THREADS[self.thread].clearance, name=f"roller_{index + 1}")
            body.offer(f"roller_{index + 1}", inside.seat("shaft", "female", at, along=Z))

    def _offer_splices(self, body: Body, web: Flat) -> None:
        ends = {"start": SPLICE_HOLES, "end": [self.run - x for x in reversed(SPLICE_HOLES)]}
        for end, stations in ends.items():
            places = [(x, self._row) for x in stations]
            body.offer(f"{end}_splice", drilled(web.face(-Y), "splice", "female", places), external=True)
