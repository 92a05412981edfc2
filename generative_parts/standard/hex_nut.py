from dataclasses import replace

from synth.parts import THREADS, Body, GenerativePart, ThreadName, Z, hexagon


class HexNut(GenerativePart):
    """Hexagon nut, ISO 4032."""

    size: ThreadName = "M8"

    def build(self) -> Body:
        thread = THREADS[self.size]
        body = Body("galvanised_steel", description=f"Hex nut ISO 4032 {self.size}", bought=True)
        nut = body.extrude(hexagon(thread.across_flats), Z, (0, thread.nut))
        bore = nut.face(-Z).hole((0, 0), thread.diameter, thread=self.size)
        body.offer("face", replace(bore.socket("bolt"), gender="male"))  # it sits wherever a bolt's head could
        body.offer("thread", bore.journal("thread"))
        return body
