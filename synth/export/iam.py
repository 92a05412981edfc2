"""The Intermediate Assembly Model as `iam.json`. See docs/results.md."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from synth.assembly.mating import Mate
from synth.assembly.model import Association, IntermediateModel, spelled
from synth.assembly.motion import Motion
from synth.geometry.frames import Pose
from synth.parts.features import AssemblyFeature, SemiConstraint
from synth.parts.part import Part
from synth.schematic import KinematicPair, Origin

Record = dict[str, Any]

_STEPS = 24
_DEGREES_A_STEP = 5
_MOST_STEPS = 720

_encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), check_circular=False).encode


def write_iam(path: Path, model: IntermediateModel, motions: Sequence[Motion]) -> None:
    """One record a line, so that two files can be compared."""
    mates, mate_numbers = _distinct_mates(model.associations)
    sections = {
        "parts": map(_part, model.parts.values()),
        "assemblies": _assemblies(model),
        "instances": _instances(model),
        "associations": (_association(a, mate_numbers[a.mate]) for a in model.associations),
        "feature_associations": mates,
        "motions": map(_motion, motions),
    }
    with path.open("w", encoding="utf-8", errors="backslashreplace", newline="\n") as stream:
        stream.write(f'{{"format":1,"name":{_encode(model.name)}')
        for name, records in sections.items():
            stream.write(f',\n"{name}":[\n' + ",\n".join(map(_encode, records)) + "\n]")
        stream.write("}\n")


def _part(part: Part) -> Record:
    return {
        "number": part.number,
        "part": part.family,
        "description": part.description,
        "attributes": dict(part.attributes),
        "material": part.material,
        "colour": part.colour,
        "bought": part.bought,
    }


def _assemblies(model: IntermediateModel) -> Iterator[Record]:
    assemblies = model.assemblies.values()
    for assembly, pose in zip(assemblies, _rows([assembly.pose for assembly in assemblies]), strict=True):
        yield {"path": spelled(assembly.path), "names": assembly.path, "pose": pose, "origin": _origin(assembly.origin)}


def _instances(model: IntermediateModel) -> Iterator[Record]:
    for instance, pose in zip(model.instances, _rows([instance.pose for instance in model.instances]), strict=True):
        yield {
            "path": instance.name,
            "names": instance.path,
            "part": instance.part.family,
            "part_number": instance.part.number,
            "pose": pose,
            "origin": _origin(instance.origin),
        }


def _association(association: Association, mate_number: int) -> Record:
    connection = association.connection
    record: Record = {
        "assembly": spelled(association.assembly),
        "between": connection.between,
        "instances": association.ends,
        "pair": connection.pair.value,
        "features": association.features,
        "feature_association": mate_number,
        "agent": association.is_agent,
        "origin": _origin(connection.origin),
    }
    optional = {key: getattr(connection, key) for key in ("name", "position", "limits", "fasten")}
    return record | {key: value for key, value in optional.items() if value}


def _distinct_mates(associations: Sequence[Association]) -> tuple[list[Record], dict[Mate, int]]:
    """A thousand like bolts are seated in the same few ways, which are written once."""
    distinct: dict[str, tuple[int, Record]] = {}
    numbers: dict[Mate, int] = {}
    for mate in dict.fromkeys(association.mate for association in associations):
        pairs = [{"label": c.name, "first": _entity(c.first), "second": _entity(c.second)} for c in mate.constraints]
        record = {"features": [_feature(feature) for feature in mate.features], "attribute_pairs": pairs}
        numbers[mate], _ = distinct.setdefault(_encode(record), (len(distinct), record))
    return [record for _, record in distinct.values()], numbers


def _feature(feature: AssemblyFeature) -> Record:
    return {"port": feature.port, "gender": feature.gender, "kind": feature.kind, "size": dict(feature.size)}


def _entity(entity: SemiConstraint) -> Record:
    at, direction = ([round(value, 9) + 0.0 for value in vector] for vector in (entity.at, entity.direction))
    return {"at": at, "direction": direction} | ({"radius": entity.radius} if entity.radius else {})


def _motion(motion: Motion) -> Record:
    turns = motion.joint.connection.pair == KinematicPair.ANGULAR
    low, high = motion.limits
    fastest = max([float(turns), *(abs(screw.degrees) for screw in motion.screws if screw)])
    steps = min(max(_STEPS, math.ceil((high - low) * fastest / _DEGREES_A_STEP)), _MOST_STEPS)
    positions = sorted({*np.linspace(low, high, steps + 1).tolist(), motion.rest})
    return {
        "name": motion.name,
        "limits": motion.limits,
        "rest": motion.rest,
        "unit": "deg" if turns else "mm",
        "bodies": [list(map(int, body)) for body in motion.bodies],
        "samples": [{"position": position, "displacements": _rows(motion.at(position))} for position in positions],
    }


def _rows(poses: Sequence[Pose]) -> list[list[list[float]]]:
    return (np.array(poses).round(9) + 0.0).tolist()


def _origin(origin: Origin | None) -> Record | None:
    return {"rule": origin.rule, "file": origin.file, "line": origin.line} if origin else None
