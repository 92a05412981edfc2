"""Whether rigid bodies that push on each other without friction stay at rest under gravity, and if not how they go.

Non-negative least squares finds the contact forces. Weighted by mass, what is left over is the bodies' acceleration
(Gauss's principle of least constraint).
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from scipy.optimize import nnls

from synth.geometry.arrays import lengths
from synth.geometry.frames import Array, Vector

FIXED = -1
"""In place of a body's number: something that cannot move."""

_STILL = 0.002  # of gravity


class Weight(NamedTuple):
    mass: float
    centre: Array
    radius: float
    """Of gyration, roughly. It shapes how a body falls, not whether it does."""


class Support(NamedTuple):
    """Each row is a point, a force and a couple that `other` can apply to `body`, in any amount of zero or more."""

    body: int
    other: int
    wrenches: Array


class Movement(NamedTuple):
    kind: Literal["falls", "slides", "tips"]
    direction: Vector
    """Of travel, or of the axis that it tips about, right-handed."""
    point: Vector
    """The centre of mass, or a point of that axis."""


def movements(weights: Sequence[Weight], supports: Sequence[Support]) -> dict[int, Movement]:
    """The bodies that move. Translation is tried first, since it needs only the directions of the forces."""
    columns = np.concatenate([np.zeros((0, len(weights), 6)), *(_columns(weights, support) for support in supports)])
    roots = np.sqrt([weight.mass for weight in weights])
    for freedoms in (3, 6):
        gravity = np.zeros((len(weights), freedoms))
        gravity[:, 2] = -roots
        accelerations = _left_over(columns[..., :freedoms] / roots[:, None], gravity) / roots[:, None]
        if len(moving := np.flatnonzero(lengths(accelerations) > _STILL)):
            return {body: _movement(weights[body], accelerations[body]) for body in moving.tolist()}
    return {}


def _columns(weights: Sequence[Weight], support: Support) -> Array:
    points, forces, couples = np.split(support.wrenches, 3, 1)
    columns = np.zeros((len(points), len(weights), 6))
    for body, sign in ((support.body, 1), (support.other, -1)):
        if body != FIXED:
            moments = np.cross(points - weights[body].centre, forces) + couples
            columns[:, body] = sign * np.hstack([forces, moments / weights[body].radius])
    return columns


def _left_over(columns: Array, gravity: Array) -> Array:
    matrix = columns.reshape(len(columns), gravity.size)
    matrix = matrix[lengths(matrix) > 1e-9]
    if not len(matrix):
        return gravity
    matrix /= lengths(matrix)[:, None]
    # A little damping keeps nearly opposed walls, as a mesh gives them, from wedging a body with huge forces.
    damped = np.vstack([matrix.T, 1e-3 * np.ones(len(matrix))])
    amounts, _ = nnls(damped, np.append(-gravity.ravel(), 0), maxiter=30 * len(matrix) + 100)
    return gravity + (amounts @ matrix).reshape(gravity.shape)


def _movement(weight: Weight, acceleration: Array) -> Movement:
    along, centre = Vector.of(acceleration[:3]), Vector.of(weight.centre)
    if len(acceleration) == 3 or np.linalg.norm(acceleration[3:]) < _STILL / 10:
        return Movement("falls" if along.z < -0.999 * along.length else "slides", along.unit(), centre)
    spin = Vector.of(acceleration[3:] / weight.radius)
    return Movement("tips", spin.unit(), centre + spin.cross(along) * (1 / (spin @ spin)))
