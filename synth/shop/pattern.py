"""A sheet part laid flat. All points are in the blank's own plane, in millimetres from its lower left corner."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Literal

from synth.geometry.frames import Frame, Vector, Z, cos_sin, rotation
from synth.geometry.outlines import Outline, Point, Side, polygon
from synth.geometry.overlay import BESIDE, beside, box_pairs, outlines_from, proper, split
from synth.geometry.volumes import Prism
from synth.parts.forms import Bore

MITRE = 135.0
"""Up to this angle a flange is measured to its sharp corner; a tighter fold is measured over its outside."""


def bend_allowance(angle: float, radius: float, thickness: float, k_factor: float) -> float:
    """The length of flat sheet that a bend uses: the arc of the layer that neither stretches nor shrinks."""
    return math.radians(angle) * (radius + k_factor * thickness)


@dataclass(frozen=True)
class BendLine:
    """The middle of a bend. What it folds lies to the left of the way from `start` to `end`."""

    start: Point
    end: Point
    angle: float
    """From flat, in degrees."""
    direction: Literal["up", "down"]
    """Up is towards someone who looks at the pattern."""
    radius: float
    """On the inside."""
    allowance: float
    zone: Outline
    """The sheet that goes into the bend."""
    after: int | None
    """The bend that carries this one, by its place in the pattern's list."""

    @property
    def length(self) -> float:
        return math.dist(self.start, self.end)

    @property
    def frame(self) -> Frame:
        """At the start, with X along the line and Y towards what it folds."""
        start = Vector(*self.start, 0.0)
        return Frame.along(start, Z, Vector(*self.end, 0.0) - start)

    def axis(self, thickness: float) -> Vector:
        """A point of the line that the sheet wraps round."""
        return self.frame.point(
            0, -self.allowance / 2, thickness + self.radius if self.direction == "up" else -self.radius
        )

    def motion(self, thickness: float) -> Frame:
        """Carries what lies past the bend to where it is once folded."""
        turn = rotation(self.frame.x, self.angle if self.direction == "up" else -self.angle, self.axis(thickness))
        return Frame.of(turn).carrying(Frame(self.frame.y * -self.allowance))


@dataclass(frozen=True)
class Panel:
    """A stretch of the blank that stays flat."""

    outline: Outline
    after: int | None
    """The bend that carries it; the base has none."""


@dataclass(frozen=True)
class FlatHole:
    centre: Point
    diameter: float


@dataclass(frozen=True)
class FlatPattern:
    """The blank lies on `frame`'s XY plane, in the part's coordinates. A bend follows the one that carries it."""

    thickness: float
    k_factor: float
    frame: Frame
    panels: tuple[Panel, ...]
    bends: tuple[BendLine, ...]

    @cached_property
    def outline(self) -> Outline:
        """What is cut: the edge of the blank, with all holes and cut-outs as its openings."""
        return self._outlines[0]

    @property
    def size(self) -> Point:
        return self.outline.bounds[1]

    @property
    def holes(self) -> list[FlatHole]:
        return [FlatHole(round_[0], 2 * round_[1]) for o in self.outline.openings if (round_ := o.circle)]

    @property
    def cutouts(self) -> list[Outline]:
        """The openings that are not round."""
        return [opening for opening in self.outline.openings if not opening.circle]

    @cached_property
    def can_be_cut(self) -> bool:
        """Whether it lies flat in one piece without covering itself."""
        regions = self._regions
        for pair in box_pairs([region.bounds for region in regions], -BESIDE):
            for first, second in (pair, pair[::-1]):
                own = proper(regions[first].sides)
                pieces = split([*own, *proper(regions[second].sides)])[: len(own)]
                if any(regions[second].contains(beside(piece, 10 * BESIDE)) for side in pieces for piece in side):
                    return False
        return len(self._outlines) == 1

    @cached_property
    def placements(self) -> dict[int | None, Frame]:
        """Where the blank's plane lies in the part, for the base and for what each bend carries."""
        frames: dict[int | None, Frame] = {None: self.frame}
        for index, bend in enumerate(self.bends):
            frames[index] = frames[bend.after].carrying(bend.motion(self.thickness))
        return frames

    def flattened(self, point: Vector) -> Point | None:
        """Where a point of the part, in a panel or in one of its openings, lies on the blank."""
        for panel in self.panels:
            x, y, z = self.placements[panel.after].local(point)
            if -BESIDE < z < self.thickness + BESIDE and Outline(panel.outline.corners).contains((x, y)):
                return x, y
        return None

    def tapped(self, bores: Iterable[Bore]) -> list[tuple[Point, Bore]]:
        """Those of the part's holes that have a thread and lie in a panel, each with its place on the blank."""
        return [(point, bore) for bore in bores if bore.thread and (point := self.flattened(bore.at))]

    def folded(self) -> Iterator[Prism]:
        """The part, as prisms that meet face to face."""
        for panel in self.panels:
            yield Prism(self.placements[panel.after], panel.outline, self.thickness)
        for bend in self.bends:
            yield from (sector.carried(self.placements[bend.after]) for sector in _sectors(bend, self.thickness))

    def legs(self, bend: BendLine) -> tuple[float, float]:
        """The outside lengths of the flats before and after a bend, to the corners that the bends round off."""
        return self._leg(bend, -1.0), self._leg(bend, 1.0)

    def _leg(self, bend: BendLine, sense: float) -> float:
        frame = bend.frame
        roots = [
            frame.point(bend.length * share, sense * (bend.allowance / 2 + 0.01))[:2] for share in (0.01, 0.5, 0.99)
        ]
        flat = next((p.outline for p in self.panels if any(map(Outline(p.outline.corners).contains, roots))), None)
        ends = (_seen(side, frame) for side in (flat.sides if flat else ()))
        reach = max((y * sense for side in ends for _, y in side.extremes()), default=bend.allowance / 2)
        far = (
            self._setback(other)
            for other in self.bends
            if all(
                abs(frame.local(Vector(*p, 0))[1] * sense - other.allowance / 2 - reach) < 0.01
                for p in (other.start, other.end)
            )
        )
        return reach - bend.allowance / 2 + self._setback(bend) + max(far, default=0.0)

    def _setback(self, bend: BendLine) -> float:
        lever = math.tan(math.radians(bend.angle) / 2) if bend.angle <= MITRE + 1e-6 else 1.0
        return (bend.radius + self.thickness) * lever

    def squared_up(self) -> FlatPattern:
        """Lying lengthwise, with the corner of its bounding box at the origin."""
        corners = [corner for region in self._regions for corner in region.bounds]
        (x0, x1), (y0, y1) = ((min(values), max(values)) for values in zip(*corners, strict=True))
        seat = (
            Frame(Vector(x0, y0, 0)) if x1 - x0 > y1 - y0 - 1e-6 else Frame.along(Vector(x1, y0, 0), Z, Vector(0, 1, 0))
        )
        panels = tuple(replace(panel, outline=_reseated(panel.outline, seat)) for panel in self.panels)
        lines = ((bend, _seen(Side(bend.start, bend.end, 0.0), seat)) for bend in self.bends)
        bends = tuple(replace(b, start=line.start, end=line.end, zone=_reseated(b.zone, seat)) for b, line in lines)
        return replace(self, frame=self.frame.carrying(seat), panels=panels, bends=bends)

    @property
    def _regions(self) -> list[Outline]:
        return [*(bend.zone for bend in self.bends), *(panel.outline for panel in self.panels)]

    @cached_property
    def _outlines(self) -> list[Outline]:
        """The sides of all regions, less the seams between a bend and what it joins."""
        if not self.bends:
            return [panel.outline for panel in self.panels]
        seams = [side for bend in self.bends for side in proper(bend.zone.boundary())]
        others = [side for panel in self.panels for side in proper(panel.outline.boundary())]
        cut = split([*seams, *(side for side in others if not side.bulge)])
        pieces, count = [piece for side in cut for piece in side], sum(map(len, cut[: len(seams)]))
        twins = box_pairs([(piece.middle, piece.middle) for piece in pieces], BESIDE)
        joined = {index for pair in twins if min(pair) < count for index in pair}
        loose = [piece for index, piece in enumerate(pieces) if index not in joined]
        return outlines_from([*loose, *(side for side in others if side.bulge)])


def _seen(side: Side, frame: Frame) -> Side:
    return Side(frame.local(Vector(*side.start, 0.0))[:2], frame.local(Vector(*side.end, 0.0))[:2], side.bulge)


def _reseated(outline: Outline, frame: Frame) -> Outline:
    corners = tuple((*frame.local(Vector(x, y, 0.0))[:2], bulge) for x, y, bulge in outline.corners)
    return Outline(corners, tuple(_reseated(opening, frame) for opening in outline.openings))


def _sectors(bend: BendLine, thickness: float) -> Iterator[Prism]:
    """A bend in slices along its line: one, unless reliefs are cut into it."""
    frame, sense = bend.frame, 1.0 if bend.direction == "up" else -1.0
    zone = _reseated(bend.zone, frame)
    stops = sorted({round(side.start[0], 6) for side in zone.boundary()})
    for low, high in pairwise(stops):
        if high - low > BESIDE:
            turns = [
                t / bend.allowance * bend.angle for t in zone.crossings(((low + high) / 2, -bend.allowance / 2), (0, 1))
            ]
            seat = Frame(bend.axis(thickness) + frame.x * low, frame.y, frame.z, frame.x)
            for angles in zip(turns[::2], turns[1::2], strict=False):
                yield Prism(seat, _sector(angles, bend.radius, bend.radius + thickness, sense), high - low)


def _sector(angles: Sequence[float], inner: float, outer: float, sense: float) -> Outline:
    (c0, s0), (c1, s1) = map(cos_sin, angles)
    bulge = math.tan(math.radians(angles[1] - angles[0]) / 4) * sense
    return polygon(
        (outer * s0, -sense * outer * c0, bulge),
        (outer * s1, -sense * outer * c1),
        (inner * s1, -sense * inner * c1, -bulge),
        (inner * s0, -sense * inner * c0),
    )
