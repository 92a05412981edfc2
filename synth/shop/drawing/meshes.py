"""Meshes that are fine enough for a scale."""

from __future__ import annotations

from functools import lru_cache

from synth.export.scene import mesh_of
from synth.geometry.mesh import Mesh
from synth.parts.part import Part

_FINE_FROM = 0.2
"""At smaller scales the corners of the viewer's mesh are lost in the width of a line."""


def mesh_at(part: Part, scale: float = 0.0) -> Mesh:
    return _fine_mesh(part) if scale >= _FINE_FROM else mesh_of(part)


@lru_cache(maxsize=128)
def _fine_mesh(part: Part) -> Mesh:
    from synth.geometry.kernel import meshing

    return meshing.mesh_of(part.digest, part.solid, fineness=4)
