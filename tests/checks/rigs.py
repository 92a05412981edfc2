"""Parts and models placed by hand, so that the checks are tested without the matcher."""

import itertools
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from synth.assembly.model import Instance, IntermediateModel, SubAssembly
from synth.assembly.motion import Motion, Screw
from synth.geometry.frames import IDENTITY, ORIGIN, Frame, Vector, translation
from synth.geometry.volumes import Opaque
from synth.parts import Body, Z
from synth.parts.forms import FormFeature
from synth.parts.part import Part
from synth.planning.clearance import Clearance, Obstacles, Probes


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


def motion(limits, *moves, rest=0.0, frame=IDENTITY, steady=True):
    """From (instances, screw) pairs. Unless `steady`, the screws are kept from the check, as a linkage's would be."""
    carrier = Frame.of(frame)
    screws = [s._replace(point=carrier.point(*s.point), axis=carrier.direction(*s.axis)) for _, s in moves]
    joint = SimpleNamespace(ends=(0, 1), mate=SimpleNamespace(travel=SimpleNamespace(turns=bool(screws[0].degrees))))
    told = tuple(screw if steady else None for screw in screws)
    bodies = tuple(body for body, _ in moves)
    return Motion("joint", joint, limits, rest, bodies, told, lambda at: [s.motion(at - rest) for s in screws])


def slide(axis, rate=1.0):
    return Screw(ORIGIN, axis, 0.0, rate)


def turn(axis, through=ORIGIN, rate=1.0):
    return Screw(Vector.of(through), axis, rate, 0.0)


class Slide(NamedTuple):
    """An instance carried from one offset from its place to another, in the root's frame."""

    instance: int
    end: Vector
    start: Vector = ORIGIN


def blockers(rig, slides, among=None):
    """For each slide, the instances that the planner's clearance finds in its way. By default all are in place."""
    clearance, found = Clearance(rig, ()), [[] for _ in slides]
    clearance.is_thorough = True
    legs = [clearance.at_rest([s.instance]).along(np.array([s.start], float), np.array([s.end], float)) for s in slides]
    probes = Probes.joined([clearance.at_rest([0]).take(slice(0)), *legs])
    rows, others, _ = Obstacles(clearance, sorted(among or range(clearance.count))).suspects(probes)
    rows, others = (column[others != probes.movers[rows]] for column in (rows, others))
    met = clearance.clashes(probes.take(rows), others) if len(rows) else rows
    for row, other in zip(rows[met], others[met].tolist(), strict=True):
        found[row].append(other)
    return found


def boxed(known):
    """The same solid, made so that its cover can only be a box: a nick in a corner spoils the layers."""

    def make():
        import cadquery as cq

        shape = known.solid.shape
        face = min(shape.Faces(), key=lambda face: face.Area())
        return shape.cut(cq.Solid.makeSphere(0.3, face.Vertices()[0].Center(), cq.Vector(1, 2, 3), angleDegrees1=-90))

    return shaped(f"nicked {known.digest}", make)
