from dataclasses import replace

from synth.parts import THREADS, Body, GenerativePart, ThreadName, Z, feature


class Washer(GenerativePart):
    """Plain washer, ISO 7089."""

    size: ThreadName = "M8"

    def build(self) -> Body:
        thread = THREADS[self.size]
        body = Body("galvanised_steel", description=f"Washer ISO 7089 {self.size}", bought=True)
        disc = body.rod(thread.washer_diameter, Z, (0, thread.washer_thickness))
        bore = disc.face(Z).hole((0, 0), thread.washer_bore)
        top = bore.socket("bolt", diameter=thread.diameter)
        under = feature("bolt", "male", disc.face(-Z).entity("plane:coplanar"), bore.axis(), size=top.size)
        body.offer("top", top)
        body.offer("under", replace(under, insertion=-Z))
        return body
