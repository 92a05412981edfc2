"""Parts made straight from a body, without a part file."""

from synth.parts import Body, Part, X, Y, Z
from synth.parts.materials import Material


def part_of(body, family="sample"):
    forms, sheet = body.finished()
    steel = Material(density=7850, colour="#888888")
    return Part(family, {}, family, "steel", steel, steel.colour, forms, body.features, sheet, body.bought)


def block(x=100, y=60, z=20):
    body = Body()
    return body, body.block((0, x), (0, y), (0, z), name="base")


def channel(length=200, width=100, leg=40, thickness=2, radius=3):
    """A web on z = 0 with a leg folded up at each end of its width."""
    body = Body()
    web = body.sheet((0, length), (0, width), (0, thickness), radius=radius, name="web")
    return body, web, web.flange(-Y, Z, leg, name="near"), web.flange(Y, Z, leg, name="far")


def tray(lip=None, inset=(0, 0)):
    """300 × 200 × 40 of 2 mm sheet, with lips turned inwards if asked for."""
    body = Body()
    floor = body.sheet((0, 300), (0, 200), (0, 2), name="floor")
    for name, edge in (("east", X), ("west", -X), ("north", Y), ("south", -Y)):
        wall = floor.flange(edge, Z, 40, name=name)
        if lip:
            wall.flange(Z, -edge, lip, inset=inset, name=f"{name}_lip")
    return body, floor
