"""Parts and models placed by hand, so that the checks are tested without the matcher."""

import itertools

import numpy as np
from scipy.spatial.transform import Rotation

from synth.assembly.model import Instance, IntermediateModel, SubAssembly
from synth.geometry.frames import IDENTITY, translation
from synth.geometry.volumes import Opaque
from synth.parts import Body, Z
from synth.parts.forms import FormFeature
from synth.parts.part import Part


def part(body):
    forms, sheet = body.finished()
    return Part("test", {}, "", "steel", None, "#888888", forms, body.features, sheet)


def shaped(key, make):
    """A part that only the kernel knows."""
    return Part("test", {}, "", "steel", None, "#888888", (FormFeature("step", "free", True, Opaque(key, make)),), {})


def opaque(known):
    return shaped(f"copy of {known.digest}", lambda: known.solid.shape)


def block(x, y, z):
    body = Body()
    body.block(x, y, z)
    return part(body)


def rod(diameter, span, along=Z, at=(0, 0)):
    body = Body()
    body.rod(diameter, along, span, at=at)
    return part(body)


def ball(diameter):
    body = Body()
    body.ball(diameter)
    return part(body)


def drilled(diameter, places=((0, 0),), x=(-20, 20), y=(-20, 20), z=(-10, 0)):
    body = Body()
    body.block(x, y, z).face(Z).holes(places, diameter)
    return part(body)


def at(x=0.0, y=0.0, z=0.0):
    return translation((x, y, z))


def random_pose(rng, reach=500.0):
    pose = translation(rng.uniform(-reach, reach, 3))
    pose[:3, :3] = Rotation.from_quat(rng.normal(size=4)).as_matrix()
    return pose


def model(*placed, associations=(), frame=IDENTITY):
    """Instances p0, p1, ... from (part, pose) pairs, all carried by `frame`."""
    names = (f"p{number}" for number in itertools.count())
    instances = tuple(Instance((next(names),), one, frame @ np.asarray(pose)) for one, pose in placed)
    return IntermediateModel("rig", instances, {(): SubAssembly((), IDENTITY)}, tuple(associations))
