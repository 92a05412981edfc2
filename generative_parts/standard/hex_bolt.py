from synth.parts import THREADS, Body, GenerativePart, ThreadName, Z, hexagon, length


class HexBolt(GenerativePart):
    """Hexagon head bolt, ISO 4017."""

    size: ThreadName = "M8"
    length: float = length(12, 200, 30, "under the head")

    def build(self) -> Body:
        thread = THREADS[self.size]
        body = Body("galvanised_steel", description=f"Hex bolt ISO 4017 {self.size} × {self.length:g}", bought=True)
        head = body.extrude(hexagon(thread.across_flats), Z, (0, thread.head), name="head")
        shank = head.face(-Z).pin((0, 0), thread.diameter, self.length, name="shank")
        body.offer("head", shank.socket("bolt"))
        body.offer("thread", shank.journal("thread"))
        return body
