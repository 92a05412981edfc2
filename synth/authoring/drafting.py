"""From a bare STEP file to a first draft of its feature file."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from synth.geometry.frames import Vector
from synth.geometry.step_file import step_digest
from synth.parts.features import Gender, Label

if TYPE_CHECKING:
    from synth.geometry.kernel.recognition import Hole, PlanarFace, Recognition, Shaft

MOST_OF_A_KIND = 500


def describe_step(path: Path) -> str:
    """A YAML file that loads as it is beside the STEP file. Its opening comments list what was found."""
    step_digest(path)  # a file that is not whole is refused before the kernel loads
    from synth.geometry.kernel.recognition import recognise
    from synth.geometry.kernel.step_reader import read_step

    shape = read_step(path)
    found, box = recognise(shape), shape.BoundingBox()
    name = json.dumps(path.name, ensure_ascii=not path.name.isprintable())
    sizes = " × ".join(_number(side, 3) for side in (box.xlen, box.ylen, box.zlen))
    listing = [
        f"{name}: {len(shape.Solids())} solid(s), {sizes} mm",
        *_listed("planar face", "face", [_plane_line(plane) for plane in found.planes]),
        *_listed("hole", "hole", [_hole_line(hole) for hole in found.holes]),
        *_listed("shaft", "shaft", [_shaft_line(shaft) for shaft in found.shafts]),
        "",
        "Save this beside the STEP file. Keep the features you need, and give each its mate's port.",
    ]
    comments = (f"# {line}".rstrip() for line in listing)
    return "\n".join([*comments, f"step: {name}", "material: steel", "features:", *_features(found), ""])


def _listed(noun: str, stem: str, lines: Sequence[str]) -> Iterator[str]:
    yield ""
    shown = f", of which the {MOST_OF_A_KIND} largest are listed" if len(lines) > MOST_OF_A_KIND else ""
    yield f"{len(lines)} {noun}{'' if len(lines) == 1 else 's'}{shown}"
    for number, line in enumerate(lines[:MOST_OF_A_KIND], 1):
        yield f"  {f'{stem}_{number}':<9} {line}"


def _plane_line(plane: PlanarFace) -> str:
    return f"{_number(plane.area, 1)} mm² at {plane.at}, facing {plane.normal}"


def _hole_line(hole: Hole) -> str:
    kind = "through" if hole.through else "blind"
    return f"Ø{_number(hole.diameter, 3)} {kind}, {_number(hole.depth, 3)} deep, from {hole.at} along {hole.direction}"


def _shaft_line(shaft: Shaft) -> str:
    foot = f"a shoulder at {shaft.at}" if shaft.shouldered else shaft.at
    return f"Ø{_number(shaft.diameter, 3)}, {_number(shaft.length, 3)} long, from {foot} along {shaft.direction}"


def _features(found: Recognition) -> Iterator[str]:
    for number, hole in enumerate(found.holes[:MOST_OF_A_KIND], 1):
        mouths = [("", hole.at, hole.direction), ("_far", hole.at + hole.direction * hole.depth, -hole.direction)]
        for suffix, at, inward in mouths[: 1 + hole.through]:
            entities = [*_stop(found, at, -inward), (Label.AXIS, at, inward)]
            yield from _feature(f"hole_{number}{suffix}", "pin", "female", entities, hole.diameter)
    for number, shaft in enumerate(found.shafts[:MOST_OF_A_KIND], 1):
        entities = [*_stop(found, shaft.at, shaft.direction), (Label.AXIS, shaft.at, shaft.direction)]
        yield from _feature(f"shaft_{number}", "pin", "male", entities, shaft.diameter)
    for number, plane in enumerate(found.planes[:MOST_OF_A_KIND], 1):
        yield from _feature(f"face_{number}", "face", "neutral", [(Label.COPLANAR, plane.at, plane.normal)])


def _stop(found: Recognition, at: Vector, normal: Vector) -> list[tuple[Label, Vector, Vector]]:
    """The plane of a mouth or shoulder, if the solid is flat there."""
    is_flat = any((p.normal - normal).length < 1e-4 and abs((p.at - at) @ normal) < 1e-3 for p in found.planes)
    return [(Label.COPLANAR, at, normal)] if is_flat else []


def _feature(
    name: str, port: str, gender: Gender, entities: Iterable[tuple[Label, Vector, Vector]], diameter: float = 0.0
) -> Iterator[str]:
    yield from (f"  {name}:", f"    port: {port}", f"    gender: {gender}")
    if diameter:
        yield f"    size: {{diameter: {_number(diameter, 4)}}}"
    yield "    entities:"
    for label, at, direction in entities:  # with digits enough for constraints that are measured to 1e-6 mm
        yield f'      - {{label: "{label}", at: {_triple(at, 8)}, direction: {_triple(direction, 10)}}}'


def _triple(vector: Vector, decimals: int) -> str:
    return f"[{', '.join(_number(value, decimals) for value in vector)}]"


def _number(value: float, decimals: int) -> str:
    return f"{round(value, decimals) + 0.0:.{decimals}f}".rstrip("0").rstrip(".")
