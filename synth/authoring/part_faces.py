"""Whether a part's assembly features still lie on the faces that they were taken from."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import ConvexHull

from synth.export.scene import mesh_of
from synth.findings import Code, Finding
from synth.geometry.frames import Array, Vector
from synth.geometry.volumes import Ball, Prism
from synth.parts import Part, SemiConstraint
from synth.parts.features import Label

_TOLERANCE = 0.01  # mm, for a mesh kept in single precision
_SAG = 0.3  # mm that a mesh may fall short of a curved rim


def stray_features(part: Part) -> Iterator[Finding]:
    """Measured on the finished solid. Datums belong to no face, and are not judged."""
    surface = _Surface(part)
    for name, feature in part.features.items():
        if fault := next(filter(None, (surface.fault(e) for e in feature.entities if e.form)), None):
            yield Finding(Code.INVALID_FEATURE, f'Part {part.family}: feature "{name}" has left its face: {fault}.')


class _Surface:
    def __init__(self, part: Part) -> None:
        mesh = mesh_of(part)
        self._corners = mesh.points[mesh.triangles].astype(float)
        self._normals = mesh.normals[mesh.triangles]
        self._volumes = {form.name: form.volume for form in part.forms}
        self._hulls: dict[tuple[Vector, float], Array | None] = {}
        # Sheet metal is measured to the sharp corners that its bends round off.
        bends = part.sheet.bends if part.sheet else ()
        thickness = part.sheet.thickness if part.sheet else 0.0
        setbacks = ((bend.radius + thickness) * np.tan(np.radians(bend.angle) / 2) for bend in bends)
        self._slack = _SAG + max(setbacks, default=0.0)

    def fault(self, entity: SemiConstraint) -> str | None:
        volume = self._volumes.get(entity.form or "")
        if entity.label in (Label.COPLANAR, Label.FLUSH, Label.TANGENT) and not entity.radius:
            return self._plane_fault(entity)
        if isinstance(volume, Ball):
            is_left = bool(self._lies(np.linalg.norm(self._corners - volume.centre, axis=2), volume.radius).any())
        elif isinstance(volume, Prism) and volume.outline.circle and (entity.label == Label.AXIS or entity.radius):
            is_left = self._has_wall(entity, volume.outline.circle[1])
        else:
            return None
        return None if is_left else f'none of the round face of "{entity.form}" is left. Move it into the material'

    def _plane_fault(self, entity: SemiConstraint) -> str | None:
        """The point may be over a hole or a window, as long as the face surrounds it."""
        normal = entity.direction
        across = np.array([u := normal.perpendicular(), normal.cross(u)])
        if (plane := (normal, round(entity.at @ normal, 4))) not in self._hulls:
            flat = self._lies(self._corners @ normal, plane[1]) & (np.abs(self._normals @ normal) > 0.9999).all(1)
            self._hulls[plane] = (
                ConvexHull(self._corners[flat].reshape(-1, 3) @ across.T).equations if flat.any() else None
            )
        if (hull := self._hulls[plane]) is None:
            return (
                f'the face of "{entity.form}" at {entity.at} is cut away or covered. Take it from a face that remains'
            )
        if (beyond := float((hull @ (*(across @ entity.at), 1)).max())) > self._slack:
            return f'{entity.at} is {beyond:.4g} mm beyond the edge of "{entity.form}". Move it, or require more room'
        return None

    def _has_wall(self, entity: SemiConstraint, radius: float) -> bool:
        distances = np.linalg.norm(np.cross(self._corners - entity.at, entity.direction), axis=2)
        upright = (np.abs(self._normals @ entity.direction) < 0.01).all(1)
        return bool((self._lies(distances, radius) & upright).any())

    @staticmethod
    def _lies(values: Array, level: float) -> NDArray[np.bool_]:
        """For each triangle, whether all its corners have a value."""
        return np.abs(values - level).max(1) < _TOLERANCE
