"""Parts made straight from a body, without a part file."""

import uuid

from synth.geometry.volumes import Opaque
from synth.parts import Body, Part, X, Y, Z, polygon, rectangle
from synth.parts.forms import FormFeature
from synth.parts.materials import Material

CHANNEL = polygon((0, 0), (50, 0), (50, 5), (5, 5), (5, 95), (50, 95), (50, 100), (0, 100))
TUBE = rectangle((0, 40), (0, 40)).without(rectangle((3, 37), (3, 37)))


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


def covering_itself():
    """Two lips that would lie on each other in the blank."""
    body = Body()
    floor = body.sheet((0, 200), (0, 200), (0, 2))
    floor.flange(X, Z, 60).flange(Y, X, 50)
    floor.flange(Y, -Z, 60).flange(X, Y, 50)
    return body


def bought(make, turned=False):
    """A part that only the kernel knows, as from a STEP file; `turned` puts it askew and far from the origin."""
    import cadquery

    shape = make(cadquery)
    shape = shape.findSolid() if isinstance(shape, cadquery.Workplane) else shape
    shape = shape.rotate((0, 0, 0), (1, 2, 3), 37).translate((13, -700, 41.5)) if turned else shape
    body = Body(bought=True)
    body.record(FormFeature("step", "free", True, Opaque(uuid.uuid4().hex, lambda: shape)))
    return part_of(body)
