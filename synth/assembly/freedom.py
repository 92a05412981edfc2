"""The relative motion that constraints leave, by its rank and kind."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from synth.assembly.constraints import LEVER, Table, cross
from synth.geometry.frames import Array, Pose, Vector
from synth.schematic import KinematicPair

RANK_TOLERANCE = 1e-5


class Kind(StrEnum):
    NONE = "no motion"
    SLIDE = "one translation"
    TURN = "one rotation"
    TURN_AND_SLIDE = "rotation and translation on one axis"
    SWIVEL = "three rotations about a point"
    PLANAR = "sliding and turning on a plane"
    LINE = "sliding and rolling on a line of contact"
    OTHER = "other"


LEAVES = {
    KinematicPair.RIGID: (Kind.NONE,),
    KinematicPair.PRISMATIC: (Kind.SLIDE,),
    KinematicPair.CYLINDRICAL: (Kind.TURN_AND_SLIDE,),
    KinematicPair.INSERT: (Kind.TURN,),
    KinematicPair.ANGULAR: (Kind.TURN, Kind.TURN_AND_SLIDE),
    KinematicPair.SPHERICAL: (Kind.SWIVEL,),
    KinematicPair.CONTACT: (Kind.PLANAR, Kind.LINE),
}


@dataclass(frozen=True, eq=False)
class Freedom:
    twists: Array
    """A basis, rotations first. Each row is an angular velocity, then the velocity at the frame's origin."""
    rotations: int
    kind: Kind

    @classmethod
    def left_by(cls, table: Table) -> Freedom:
        """For constraints that hold, in the frame they are placed in."""
        centre = table.points[0, 1]
        basis = null_space(table.derivatives(1, centre).reshape(-1, 6))
        if not len(basis):
            return cls(basis, 0, Kind.NONE)
        mixing, spins, _ = np.linalg.svd(basis[:, :3])
        basis, rotations = mixing.T @ basis, int((spins > RANK_TOLERANCE).sum())
        basis[:rotations] *= LEVER / spins[:rotations, None]
        basis[rotations:, :3] = 0
        axes = basis[:, :3] / LEVER
        twists = np.hstack([axes, basis[:, 3:] + cross(centre, axes)])
        return cls(twists, rotations, _kind(axes[:rotations], basis[rotations:, 3:]))

    def __len__(self) -> int:
        return len(self.twists)

    def __str__(self) -> str:
        other = f"{self.rotations} rotation(s) and {len(self) - self.rotations} translation(s)"
        return other if self.kind == Kind.OTHER else self.kind.value

    def suits(self, pair: KinematicPair) -> bool:
        return self.kind in LEAVES[pair]

    def mismatch(self, pair: KinematicPair) -> str:
        fitting = " or ".join(other for other in LEAVES if self.suits(other))
        cure = f"Declare it {fitting}, or change the features" if fitting else "Change the features"
        return f"is declared {pair}, which leaves {' or '.join(LEAVES[pair])}, but its features leave {self}. {cure}."

    def moved(self, pose: Pose) -> Array:
        """The twists in the frame that `pose` leads to."""
        axes, velocities = self.twists[:, :3] @ pose[:3, :3].T, self.twists[:, 3:] @ pose[:3, :3].T
        return np.hstack([axes, velocities + cross(pose[:3, 3], axes)])

    def line(self) -> tuple[Vector, Vector]:
        """A point and the direction of the first motion."""
        axis, velocity = Vector.of(self.twists[0, :3]), Vector.of(self.twists[0, 3:])
        return axis.cross(velocity), (axis if self.rotations else velocity).unit()


def null_space(matrix: Array) -> Array:
    """An orthonormal basis, one vector a row."""
    _, values, rows = np.linalg.svd(matrix, full_matrices=matrix.shape[0] < matrix.shape[1])
    return rows[(values > RANK_TOLERANCE).sum() :]


def _kind(axes: Array, slides: Array) -> Kind:
    along = round(float(np.square(slides @ axes.T).sum()), 6)  # how many of the axes it can also slide along
    return {
        (0, 1, 0.0): Kind.SLIDE,
        (1, 0, 0.0): Kind.TURN,
        (1, 1, 1.0): Kind.TURN_AND_SLIDE,
        (3, 0, 0.0): Kind.SWIVEL,
        (1, 2, 0.0): Kind.PLANAR,
        (1, 2, 1.0): Kind.LINE,  # a cylinder on a cylinder
        (2, 2, 1.0): Kind.LINE,  # a cylinder on a plane
    }.get((len(axes), len(slides), along), Kind.OTHER)
