from synth.parts import Body, GenerativePart, X, Y, length

from ._bars import tapped_bar
from ._layout import HOOD_PLAY, ROD_DIAMETER


class GuardRod(GenerativePart):
    """Hinge pin and rest of the guard's hood."""

    span: float = length(250, 1200, 794)

    def build(self) -> Body:
        body = Body("stainless_steel", description=f"Guard rod Ø{ROD_DIAMETER} × {self.span:g}")
        bar = tapped_bar(body, ROD_DIAMETER, X, self.span, "M8")
        body.offer("hinge", bar.hinge("hood", zero=Y, offset=HOOD_PLAY))
        return body
