"""Cheaper ways to the same solid, where the volumes' own data prove them safe."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from synth.geometry.frames import Frame
from synth.geometry.outlines import Outline, rectangle
from synth.geometry.overlay import box_pairs
from synth.geometry.volumes import Opaque, Operation, Prism, Volume

MARGIN = 1e-3


def with_openings(operations: Sequence[Operation]) -> list[Operation]:
    """A removal that passes straight through one rectangular plate and meets nothing else becomes an opening of it."""
    volumes = [operation.volume for operation in operations]
    neighbours = defaultdict(list)
    for first, second in _near(volumes, MARGIN) or ():
        neighbours[first].append(second)
        neighbours[second].append(first)
    openings: dict[int, list[Outline]] = defaultdict(list)
    kept = dict(enumerate(operations))
    for index, (host, *others) in neighbours.items():
        is_alone = not others and host < index and operations[host].adds and not operations[index].adds
        if is_alone and (opening := _opening(volumes[host], volumes[index])):
            openings[host].append(opening)
            del kept[index]
    for host, outlines in openings.items():
        plate = volumes[host]
        assert isinstance(plate, Prism)
        kept[host] = Operation(True, replace(plate, outline=plate.outline.without(*outlines)))
    return list(kept.values())


def only_touch(volumes: Sequence[Volume]) -> bool:
    """Whether no two volumes can share more than flat faces, so that the kernel need only glue them."""
    is_faceted = all(isinstance(volume, Prism) for volume in volumes)
    return is_faceted and _near(volumes, -1e-9) == []


def _near(volumes: Sequence[Volume], gap: float) -> list[tuple[int, int]] | None:
    boxes = [volume.box for volume in volumes if not isinstance(volume, Opaque)]
    return box_pairs(boxes, gap) if len(boxes) == len(volumes) else None


def _opening(plate: Volume, tool: Volume) -> Outline | None:
    """The tool's outline in the plate's frame, if it goes right through and stays clear of the edges."""
    if not (isinstance(plate, Prism) and isinstance(tool, Prism)) or tool.outline.openings:
        return None
    (u0, v0), (u1, v1) = plate.outline.bounds
    if plate.frame.z.cross(tool.frame.z).length > 1e-12 or plate.outline != rectangle((u0, u1), (v0, v1)):
        return None
    start, end = sorted(plate.frame.local(tool.frame.point(0, 0, w)).z for w in (0, tool.height))
    outline = _redrawn(tool.outline, tool.frame, plate.frame)
    (a0, b0), (a1, b1) = outline.bounds
    is_clear = min(a0 - u0, b0 - v0, u1 - a1, v1 - b1) > MARGIN
    return outline if is_clear and start < 1e-9 and end > plate.height - 1e-9 else None


def _redrawn(outline: Outline, source: Frame, target: Frame) -> Outline:
    if source.z @ target.z < 0:
        outline, source = outline.mirrored(), source._replace(y=-source.y)
    return Outline(tuple((*target.local(source.point(u, v))[:2], bulge) for u, v, bulge in outline.corners))
