"""Small models placed by hand, so that these tests do not rest on the matcher."""

from synth.assembly.model import Instance, IntermediateModel, SubAssembly
from synth.geometry.frames import IDENTITY, X, Z, rotation, translation
from synth.parts import Body, Part
from synth.parts.materials import Material


def finished(body, family="block", colour="#3366cc", opacity=1.0, description="A block"):
    forms, sheet = body.finished()
    substance = Material(density=8000, colour=colour, opacity=opacity)
    return Part(family, {}, description, "steel", substance, colour, forms, body.features, sheet)


def block(x=10, y=20, z=30, **look):
    body = Body()
    body.block((0, x), (0, y), (0, z))
    return finished(body, **look)


def ring(**look):
    """Diameters 40 and 20, and 10 high."""
    body = Body()
    body.rod(40, Z, (0, 10)).face(Z).hole((0, 0), 20)
    return finished(body, "ring", **look)


def model_of(placed, frames=None, name="rig", associations=()):
    """From {path: (part, pose)} and the poses of those sub-assemblies that are not at the origin."""
    instances = tuple(Instance(path, part, pose) for path, (part, pose) in placed.items())
    branches = dict.fromkeys(path[:depth] for path in placed for depth in range(len(path)))
    assemblies = {path: SubAssembly(path, (frames or {}).get(path, IDENTITY)) for path in branches}
    return IntermediateModel(name, instances, assemblies, tuple(associations))


def rig():
    """A base, and two like arms of a post and a glass ring."""
    post, glass = block(), ring(colour="#a9d6e0", opacity=0.3)
    frames = {("left",): translation((20, 30, 5)), ("right",): translation((150, 40, 5)) @ rotation(Z, 37)}
    placed = {("base",): (block(200, 100, 5, family="base", colour="#cc8833"), IDENTITY)}
    for (arm,), frame in frames.items():
        placed[arm, "post"] = post, frame
        placed[arm, "ring"] = glass, frame @ translation((5, 15, 50)) @ rotation(X, 90)
    return model_of(placed, frames)
