"""Round bars that are bolted between two sheets."""

from synth.parts import THREADS, Body, Round, Vector, Z

TAPPED_DEPTH = 20


def tapped_bar(body: Body, diameter: float, along: Vector, span: float, thread: str) -> Round:
    """A bar from the origin, which offers its tapped ends as `start` and `end`."""
    bar = body.rod(diameter, along, (0, span), name="bar")
    for name, face in (("start", bar.face(-along)), ("end", bar.face(along))):
        face.hole((0, 0), THREADS[thread].diameter, depth=TAPPED_DEPTH, thread=thread, name=f"{name}_thread")
        body.offer(name, face.seat("bar_end", "male", along=Z), external=True)
    return bar
