"""Bodies made in memory, taken through the real matcher and every check."""

import numpy as np

from synth.checks.fits import check_fits
from synth.checks.interference import check_interference
from synth.parts import Body, Z
from synth.parts.validation import validate
from tests.assembly.bench import Bench, join


class Rig(Bench):
    def check(self, components, *connections):
        self.run(components, *connections)
        if not self.errors:
            self.fits, findings = check_fits(self.model)
            self.findings += findings + [fault for part in self.model.parts.values() for fault in validate(part)]
        if not self.errors:
            self.findings += check_interference(self.model)
        return self

    def volume(self, name):
        return next(instance.part for instance in self.model.instances if instance.name == name).solid.volume


class Slab:
    """60 × 40, with its top at z = 0. Two of them mate top to top, so the second is always turned over."""

    def __init__(self, thickness=20, **options):
        self.body = Body(**options)
        self.stock = self.body.block((0, 60), (0, 40), (-thickness, 0))
        self.top = self.stock.face(Z)


def mated(first, second, pair, *, allows_cuts=False, **more):
    """`first` and `second` each make a feature on a slab."""
    rig = Rig()
    for name, make in (("first", first), ("second", second)):
        slab = Slab(allows_cuts=allows_cuts)
        rig.add(name, slab.body, half=make(slab))
    return rig.check(["first", "second"], join("first", "second", pair, **more))


def turn(axis, degrees):
    """A right-handed turn about a coordinate axis, written out so that it owes nothing to the code under test."""
    cosine, sine = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    i, j = {"x": (1, 2), "y": (2, 0), "z": (0, 1)}[axis]
    matrix = np.eye(4)
    matrix[[i, i, j, j], [i, j, i, j]] = cosine, -sine, sine, cosine
    return matrix


def shift(offset):
    matrix = np.eye(4)
    matrix[:3, 3] = offset
    return matrix
