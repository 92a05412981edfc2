"""The assembly as binary glTF 2.0, for viewers."""

from __future__ import annotations

import json
import struct
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from synth.assembly.model import Instance, IntermediateModel, TreePath, spelled
from synth.export.scene import Item, levels
from synth.geometry.frames import IDENTITY
from synth.geometry.mesh import Mesh

_TO_METRES_Y_UP = [0.001, 0, 0, 0, 0, 0, -0.001, 0, 0, 0.001, 0, 0, 0, 0, 0, 1]  # column by column
_COMPONENT_TYPES = {"uint16": 5123, "uint32": 5125, "float32": 5126}
_VERTICES, _INDICES = 34962, 34963


def write_glb(
    path: Path, model: IntermediateModel, items: Mapping[TreePath, Item], offenders: frozenset[TreePath] = frozenset()
) -> None:
    """An instance that has no item is a node without a mesh.

    Only the root converts units and axes, and sub-assemblies carry no transform. So a part's matrix is its pose in
    `iam.json`, and a viewer can apply a motion's displacements to it as they are.
    """
    document = _Document()

    def node(branch: TreePath, instance: Instance | None) -> int:
        fields: dict[str, Any] = {"name": branch[-1] if branch else model.name, "extras": {"path": spelled(branch)}}
        index = document.add("nodes", fields)
        if instance is None:
            fields["children"] = [node(c.path, c if isinstance(c, Instance) else None) for c in model.children[branch]]
        else:
            fields["extras"]["part_number"] = instance.part.number
            if (matrix := instance.pose.T.ravel().round(9).tolist()) != unmoved:
                fields["matrix"] = matrix
            if branch in items:
                fields["mesh"] = document.mesh(instance.part.number, items[branch])
            if branch in offenders:
                fields["extras"]["offender"] = True
        return index

    unmoved = IDENTITY.ravel().tolist()
    root = node((), None)
    document.lists["nodes"][root]["matrix"] = _TO_METRES_Y_UP
    document.add("scenes", {"name": model.name, "nodes": [root]})
    path.write_bytes(document.to_bytes())


class _Document:
    """Stores each geometry and each material once."""

    def __init__(self) -> None:
        self.lists: dict[str, list[dict[str, Any]]] = {}
        self._binary = bytearray()
        self._geometries: dict[str, dict[str, Any]] = {}
        self._materials: dict[tuple[str, float], int] = {}
        self._meshes: dict[tuple[str, str, float], int] = {}

    def add(self, kind: str, fields: dict[str, Any]) -> int:
        self.lists.setdefault(kind, []).append(fields)
        return len(self.lists[kind]) - 1

    def mesh(self, number: str, item: Item) -> int:
        if (key := (number, item.colour, item.opacity)) not in self._meshes:
            if number not in self._geometries:
                self._geometries[number] = self._geometry(item.mesh)
            primitive = {**self._geometries[number], "material": self._material(item.colour, item.opacity)}
            self._meshes[key] = self.add("meshes", {"name": number, "primitives": [primitive]})
        return self._meshes[key]

    def to_bytes(self) -> bytes:
        buffers = {"buffers": [{"byteLength": len(self._binary)}]} if self._binary else {}
        content = {"asset": {"version": "2.0", "generator": "synth"}, "scene": 0, **self.lists, **buffers}
        text = json.dumps(content, separators=(",", ":")).encode()
        chunks = (b"JSON", text + b" " * (-len(text) % 4)), (b"BIN\0", bytes(self._binary))
        body = b"".join(struct.pack("<I4s", len(data), kind) + data for kind, data in chunks if data)
        return struct.pack("<4sII", b"glTF", 2, 12 + len(body)) + body

    def _geometry(self, mesh: Mesh) -> dict[str, Any]:
        low, high = mesh.box.tolist()
        positions = self._accessor(mesh.points, "VEC3", _VERTICES, min=low, max=high)
        normals = self._accessor(mesh.normals, "VEC3", _VERTICES)
        indices = mesh.triangles.ravel().astype(np.uint16 if len(mesh.points) < 0xFFFF else np.uint32)
        attributes = {"POSITION": positions, "NORMAL": normals}
        return {"attributes": attributes, "indices": self._accessor(indices, "SCALAR", _INDICES)}

    def _accessor(self, array: NDArray[Any], kind: str, target: int, **bounds: list[float]) -> int:
        view = {"buffer": 0, "byteOffset": len(self._binary), "byteLength": array.nbytes, "target": target}
        self._binary += array.tobytes() + bytes(-array.nbytes % 4)
        layout = {"componentType": _COMPONENT_TYPES[array.dtype.name], "count": len(array), "type": kind}
        return self.add("accessors", {"bufferView": self.add("bufferViews", view), **layout, **bounds})

    def _material(self, colour: str, opacity: float) -> int:
        if (colour, opacity) not in self._materials:
            base = [*map(_linear, levels(colour)), opacity]
            surface = {"baseColorFactor": base, "metallicFactor": 0.1, "roughnessFactor": 0.55 if opacity == 1 else 0.2}
            fields = {
                "name": colour,
                "pbrMetallicRoughness": surface,
                "alphaMode": "BLEND" if opacity < 1 else "OPAQUE",
            }
            self._materials[colour, opacity] = self.add("materials", fields)
        return self._materials[colour, opacity]


def _linear(level: int) -> float:
    """glTF gives colours as amounts of light, not as sRGB."""
    share = level / 255
    return round(share / 12.92 if share <= 0.04045 else ((share + 0.055) / 1.055) ** 2.4, 6)
