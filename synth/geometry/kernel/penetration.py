"""How deeply two solids overlap.

The depth at a point that both hold is its distance to the one surface plus its distance to the other. That is the
thickness of a slab, lens or shell, and the reach of a wedge or corner however sharp.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

import numpy as np
from OCP.BRepAlgoAPI import BRepAlgoAPI_Common
from OCP.gp import gp_Dir, gp_Lin, gp_Pnt
from OCP.IntCurvesFace import IntCurvesFace_ShapeIntersector
from scipy.spatial import ConvexHull

from synth.findings import KernelFailure
from synth.geometry.frames import Array, Pose, Vector, inverse, moved, translation
from synth.geometry.kernel.gauge import Gauge, patches, thinned
from synth.geometry.kernel.grazing import dips, terrains
from synth.geometry.kernel.shapes import Shape, boolean, common, cut, guarded, placed, shape_of
from synth.geometry.kernel.solids import Solid
from synth.geometry.overlaps import TOLERANCE, Allowance, Penetration

_FUZZES = (1e-4, 1e-3, 1e-5, 0.0)
"""Faces this close are taken as one. Otherwise a shank a few nanometres off its hole's axis leaves a broken sliver."""

_NUDGES = np.array([(0, 0, 0), (2, 3, 6), (-6, 2, -3), (3, -6, -2)]) * 3e-4 / 7
"""Where no boolean makes sense, one solid is moved off the exact tangency. Depths are still measured where it lies."""

_PROBES = 24
_POINTS = 200


def penetration(first: Solid, second: Solid, pose: Pose, allowances: Sequence[Allowance] = ()) -> Penetration | None:
    """The worst overlap, harmless or not, with `second` at `pose` and all else in the frame of `first`."""
    with guarded("measuring an overlap"):
        pair = _Pair(_gauge(first), _gauge(second), pose, inverse(pose))
        worst, is_plausible = _by_boolean(pair, min(first.volume, second.volume), allowances)
        if worst and worst.is_clash:
            return worst
        if missed := _probed(pair, first.box, second.box, allowances) or _grazed(pair, allowances):
            return missed
        if not is_plausible:
            raise KernelFailure("The geometry kernel gave an impossible shape for what two solids share.")
        return worst


def _by_boolean(pair: _Pair, most: float, allowances: Sequence[Allowance]) -> tuple[Penetration | None, bool]:
    """By the first boolean that is plausible: valid, of a volume up to `most`, and lying in both solids."""
    for count, (nudge, fuzz) in enumerate(product(_NUDGES, _FUZZES), 1):
        with suppress(KernelFailure), guarded("measuring an overlap"):
            shared = _fuzzy_common(pair.first.shape, placed(pair.second.shape, translation(nudge) @ pair.pose), fuzz)
            volumes = [piece.Volume() for piece in shared.Solids()]
            is_possible = min(volumes, default=0) > -1e-9 and sum(volumes) < most * 1.001 and shared.isValid()
            if not is_possible and count != len(_FUZZES):  # one broken shape is measured: it may still show a clash
                continue
            readings = list(_measured(pair, shared, allowances))
            worst = max((found for found, _ in readings), key=lambda p: p.depth - p.allowed, default=None)
            is_shared = all(is_borne_out for _, is_borne_out in readings)
            if worst and is_shared and abs(sum(volumes) - most) < 1e-6 * most and not allowances:
                worst = worst._replace(buried=True)
            if (is_possible and is_shared) or (worst and worst.is_clash):
                return worst, True
    return None, False


def _fuzzy_common(first: Shape, second: Shape, fuzz: float) -> Shape:
    operation = BRepAlgoAPI_Common()
    operation.SetFuzzyValue(fuzz)
    return boolean(operation, first, [second])


@lru_cache(maxsize=64)
def _gauge(solid: Solid) -> Gauge:
    return Gauge(solid.shape)


_terrains = lru_cache(maxsize=64)(terrains)


@dataclass(frozen=True)
class _Pair:
    first: Gauge
    second: Gauge
    pose: Pose
    back: Pose

    def depth(self, point: Array) -> float:
        """Zero for a point that lies outside either solid."""
        total = 0.0
        for gauge, local in ((self.first, point), (self.second, moved(self.back, point))):
            distance = gauge.distance(local)
            if distance > 1e-5 and not gauge.contains(local):
                return 0.0
            total += distance
        return total


def _measured(pair: _Pair, shared: Shape, allowances: Sequence[Allowance]) -> Iterator[tuple[Penetration, bool]]:
    if not allowances or not shared.Solids():
        yield from (_deepest(pair, piece, TOLERANCE) for piece in shared.Solids())
        return
    for zone, depth in sorted(allowances, key=lambda allowance: -allowance.depth):
        if shared.Solids():
            tool = shape_of(zone)
            yield from (_deepest(pair, piece, max(depth, TOLERANCE)) for piece in _bulk(common(shared, tool)))
            shared = cut(shared, tool)
    yield from (_deepest(pair, piece, TOLERANCE) for piece in _bulk(shared))


def _bulk(shape: Shape) -> list[Shape]:
    """Without the films that a zone's boundary shaves off an overlap that it was drawn to fit."""
    return [piece for piece in shape.Solids() if _mean_thickness(piece) > 1e-4]


def _mean_thickness(piece: Shape) -> float:
    return 2 * piece.Volume() / max(piece.Area(), 1e-300)


def _deepest(pair: _Pair, piece: Shape, allowed: float) -> tuple[Penetration, bool]:
    """And whether its points bear the piece out. Between tangent faces, a boolean may return all of one solid."""
    corners = np.array([vertex.toTuple() for vertex in piece.Vertices()])
    points = np.vstack([piece.Center().toTuple(), thinned(corners, 16), thinned(_midway(piece), _POINTS)])
    depth, at = 0.0, points[1]
    for count, point in enumerate(points):
        if (here := pair.depth(point)) > depth + 1e-9:
            depth, at = here, point
        if count > 40 and depth > 4 * allowed:  # the verdict is in, and further points would only polish the figure
            break
    if (thickness := _mean_thickness(piece)) > max(2 * depth, allowed):
        return Penetration(depth, Vector.of(at), allowed), False
    return Penetration(max(depth, thickness, _width(piece, corners)), Vector.of(at), allowed), True


def _midway(piece: Shape) -> Array:
    """The middles of chords through a piece, square to its faces: for each face, the longest and a few others."""
    rays, middles = IntCurvesFace_ShapeIntersector(), []
    rays.Load(piece.wrapped, 1e-7)
    for patch in patches(piece, max(piece.BoundingBox().DiagonalLength / 200, 1e-5), 0.2):
        chords = []
        for point, normal in zip(*patch.samples(64), strict=True):
            if normal.any():
                rays.Perform(gp_Lin(gp_Pnt(*point), gp_Dir(*-normal)), 1e-6, 1e9)
                length = min((rays.WParameter(hit + 1) for hit in range(rays.NbPnt())), default=0.0)
                chords.append((length, *(point - normal * length / 2)))
        middles += list(thinned(np.array(sorted(chords, reverse=True)), 4))
    return np.reshape(middles, (-1, 4))[:, 1:]


def _width(piece: Shape, corners: Array) -> float:
    """The least width of a small convex polyhedron, else zero. Where two edges cross, this is their depth."""
    if len(corners) > 12 or _mean_thickness(piece) < 1e-4 or any(e.geomType() != "LINE" for e in piece.Edges()):
        return 0.0
    corners = corners - corners[0]
    if ConvexHull(corners, qhull_options="QJ").volume > piece.Volume() * 1.001:
        return 0.0
    starts, ends = np.triu_indices(len(corners), 1)
    edges = corners[ends] - corners[starts]
    axes = np.cross(edges[:, None], edges).reshape(-1, 3)
    lengths = np.linalg.norm(axes, axis=1)
    return float((np.ptp(corners @ axes[lengths > 1e-12].T, axis=0) / lengths[lengths > 1e-12]).min())


def _probed(pair: _Pair, first: Array, second: Array, allowances: Sequence[Allowance]) -> Penetration | None:
    """An overlap that the boolean lost, as it can where faces coincide: points just under each skin are classified."""
    for gauge, pose, other, into, box in (
        (pair.first, np.eye(4), pair.second, pair.back, second),
        (pair.second, pair.pose, pair.first, np.eye(4), first),
    ):
        points, normals = gauge.samples
        points = moved(pose, points - normals * TOLERANCE * 0.6)
        local = moved(into, points)
        for index in thinned(np.flatnonzero(((local > box[0]) & (local < box[1])).all(1)), _PROBES):
            depth = pair.depth(points[index]) if other.contains(local[index]) else 0.0
            if (found := _judged(depth, points[index], allowances)).is_clash:
                return found
    return None


def _grazed(pair: _Pair, allowances: Sequence[Allowance]) -> Penetration | None:
    """An overlap that the boolean lost between faces that are nearly tangent."""
    leads = (_judged(*dip, allowances) for dip in dips(_terrains(pair.first), _terrains(pair.second), pair.pose))
    for lead in sorted((lead for lead in leads if lead.is_clash), key=lambda lead: -lead.depth):
        point = np.array(lead.at)
        if pair.first.contains(point) and (found := lead._replace(depth=pair.depth(point))).is_clash:
            return found
    return None


def _judged(depth: float, point: Array, allowances: Sequence[Allowance]) -> Penetration:
    at = Vector.of(point)
    return Penetration(depth, at, max([TOLERANCE, *(most for zone, most in allowances if zone.contains(at))]))
