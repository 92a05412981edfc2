"""The sweep for shapes that covers cannot clear: their skins are swept, and the kernel judges where those meet.

Solids that start apart can only come to overlap where a face of each advances on the other. Faces that retreat, or
move along themselves as a track's or a bore's do, are left out, so lasting contact costs nothing.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from synth.checks.courses import OTHER
from synth.checks.scene import Shapes
from synth.geometry.arrays import images, inverses, lengths
from synth.geometry.facets import meetings
from synth.geometry.frames import Array, inverse, moved
from synth.geometry.overlaps import CONTACT

_STAGES = ((0.2, 0.0012, 3), (0.01, 0.0012, 3), (0.0004, 0.0012, 12), (0.0004, 0.0022, 12))
"""The meshes' deflection, their erosion, and how many of their meetings are put to the kernel. The last stage passes
overlaps just short of the tolerance, once the kernel has found nothing deeper where the stage before it met."""

_MAX_FACETS = 30_000
_GOLDEN = (5**0.5 - 1) / 2
_LEADS = (0.3, 0.006, 0.0)
"""How far beyond a meeting of skins to look for overlap, in millimetres."""


class Stop(NamedTuple):
    position: float
    is_clash: bool
    """Otherwise clearance could not be proved there."""


def skin_stop(
    shapes: Shapes, first: int, second: int, poses_at: Callable[[Array], Array], spans: Array, samples: int
) -> Stop | None:
    """`spans` lead away from the rest position, with which they begin."""
    from synth.geometry.kernel.skin import skin_of

    def clash_among(positions: Iterator[float]) -> Stop | None:
        return next((Stop(p, True) for p in positions if shapes.clash(first, second, poses_at(np.array(p)))), None)

    if stop := clash_among(iter(spans[0, :1].tolist())):
        return stop
    skins = [skin_of(shapes.parts[kind].solid) for kind in (first, second)]
    fields = _fields(poses_at, spans)
    if samples == OTHER:  # between the sampled velocities, a retreating face might advance for a while
        fields = [np.concatenate([field, -field]) for field in fields]
    faces = [skin.advancing(field, CONTACT / 2) for skin, field in zip(skins, fields, strict=True)]
    upright = inverse(shapes.covers.cells.pose[shapes.covers.starts[first]])  # boxes are tightest in this frame
    least = shapes.depth(first, second, poses_at(np.array(spans[0, 0]))) / 2 + 0.0002  # the skins must start apart
    positions = np.zeros(0)
    for deflection, erosion, probes in _STAGES:
        if not all(faces):
            return None
        fixed, moving = (
            skin.facets(own, deflection, max(erosion, least)) for skin, own in zip(skins, faces, strict=True)
        )
        fixed = fixed._replace(corners=moved(upright, fixed.corners))
        positions, *met = meetings(fixed, moving, lambda at: upright @ poses_at(at), spans, samples)
        positions = positions[np.argsort(np.abs(positions - spans[0, 0]), kind="stable")]
        if stop := clash_among(_trials(positions, probes, moving.corners[:, 0], poses_at, spans)):
            return stop
        faces = [np.unique(own).tolist() for own in met]
        pairs = zip((fixed, moving), faces, strict=True)
        if any(np.isin(facets.faces[facets.margins > 0], own).sum() > _MAX_FACETS for facets, own in pairs):
            break
    return Stop(float(positions[0]), False) if len(positions) else None


def _fields(poses_at: Callable[[Array], Array], spans: Array) -> list[Array]:
    """Each solid's velocities against the other, in its own frame, going from rest over the travel in unit time."""
    nudges = (spans[:, 1] - spans[:, 0]) / 256
    before, after = poses_at(spans.mean(1)), poses_at(spans.mean(1) + nudges)
    scales = np.ptp(spans) / np.abs(nudges[:, None, None]) / 2
    outer, inner = after @ inverses(before), inverses(before) @ after
    return [(inverses(outer) - outer) * scales, (inner - inverses(inner)) * scales]


def _trials(met: Array, most: int, points: Array, poses_at: Callable[[Array], Array], spans: Array) -> Iterator[float]:
    distinct, rest = list(dict.fromkeys(met.tolist())), spans[0, 0]
    shares = (0.5 + _GOLDEN * np.arange(most - 1)) % 1  # overlap is likeliest amid the meetings, and at the first
    for position in dict.fromkeys(distinct[int(share * len(distinct))] for share in (*shares, 0) if distinct):
        nudge = (position - rest) * 1e-4
        before, after = images(poses_at(np.array([[position - nudge, position]])), points[None])[0]
        step = nudge / max(lengths(after - before).max(), 1e-12)
        yield from (float(np.clip(position + lead * step, spans.min(), spans.max())) for lead in _LEADS)
