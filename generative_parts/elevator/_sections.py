"""Channel sections."""

from pydantic import BaseModel, ConfigDict

from synth.parts import Outline, polygon


class Channel(BaseModel):
    """A row of the section table."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    name: str
    height: float
    width: float
    web: float
    flange: float

    def outline(self, towards: int = 1) -> Outline:
        """About the middle of the web's back, with the flanges to one side."""
        return channel(0, towards * self.width, (-self.height / 2, self.height / 2), self.web, self.flange)


def channel(back: float, tips: float, span: tuple[float, float], web: float, flange: float) -> Outline:
    """A channel whose flanges run along the first coordinate, from the web's `back` to their `tips`."""
    (low, high), root = sorted(span), back + web if tips > back else back - web
    inside = (tips, low + flange), (root, low + flange), (root, high - flange), (tips, high - flange)
    return polygon((back, low), (tips, low), *inside, (tips, high), (back, high))
