"""The assembly as a STEP file (ISO 10303-21, AP214).

The kernel translates each distinct solid, and the product structure around the solids is written here. The kernel's own
assembly writer takes more than linear time, cannot reuse a solid that it translated for an earlier order, and gives
bytes that depend on the clock, on memory addresses and on what the process wrote before.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from synth.assembly.model import Instance, IntermediateModel, TreePath
from synth.export.scene import levels
from synth.geometry.frames import IDENTITY, Pose, inverse
from synth.parts.part import Part

_HEADER = """ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('Assembly'),'2;1');
FILE_NAME({name},'1970-01-01T00:00:00',(''),(''),'synth','synth','');
FILE_SCHEMA(('AUTOMOTIVE_DESIGN {{ 1 0 10303 214 1 1 1 1 }}'));
ENDSEC;
DATA;
"""
_FOOTER = "ENDSEC;\nEND-ISO-10303-21;\n"
_REFERENCE = re.compile(r"(?<=#)(\d+)")
_SOLID = re.compile(r"^#(\d+) = (?:MANIFOLD_SOLID_BREP|BREP_WITH_VOIDS)\(", re.MULTILINE)
_NOT_PLAIN = re.compile(r"([^ -&(-\[\]-~\U00010000-\U0010ffff]+)|([\U00010000-\U0010ffff]+)")


def write_step(path: Path, model: IntermediateModel) -> None:
    """The same model always gives the same bytes. A write that fails or falls short raises `OSError`."""
    with path.open("w", encoding="ascii", newline="\n") as stream:
        stream.write(_HEADER.format(name=_string(model.name)))
        _Structure(_Entities(stream.write), model).assembly(())
        stream.write(_FOOTER)


class _Product(NamedTuple):
    """References to a part or assembly that has been written."""

    definition: str
    representation: str
    origin: str


class _Entities:
    """Numbers entities as it writes them."""

    def __init__(self, write: Callable[[str], object]) -> None:
        self._write = write
        self._count = 0
        self._shared: dict[str, str] = {}

    def add(self, entity: str) -> str:
        self._count += 1
        self._write(f"#{self._count} = {entity};\n")
        return f"#{self._count}"

    def shared(self, entity: str) -> str:
        if entity not in self._shared:
            self._shared[entity] = self.add(entity)
        return self._shared[entity]

    def splice(self, entities: str) -> str:
        """Write entities that are numbered in a sequence of their own, and return them as renumbered."""
        pieces = _REFERENCE.split(entities)
        first, count = int(pieces[1]), entities.count(" = ")
        renumbered = {str(first + step): str(self._count + 1 + step) for step in range(count)}
        pieces[1::2] = map(renumbered.__getitem__, pieces[1::2])
        self._count += count
        self._write(text := "".join(pieces))
        return text


class _Structure:
    """Writes each distinct part and sub-assembly when it is first used."""

    def __init__(self, entities: _Entities, model: IntermediateModel) -> None:
        self._entities, self._model = entities, model
        self._add, self._shared = entities.add, entities.shared
        self._parts: dict[str, _Product] = {}
        self._assemblies: dict[object, _Product] = {}
        self._identifiers = {model.name, *model.parts}
        self._application = self._add("APPLICATION_CONTEXT('core data for automotive mechanical design processes')")
        self._add(
            f"APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,{self._application})"
        )

    def assembly(self, path: TreePath) -> _Product:
        children = self._model.children[path]
        frame = inverse(self._model.assemblies[path].pose) if path else IDENTITY
        poses = frame @ np.array([child.pose for child in children])
        names = tuple(child.path[-1] for child in children)
        products = tuple(self._part(c.part) if isinstance(c, Instance) else self.assembly(c.path) for c in children)
        likeness = names, products, _settled(poses)
        if likeness not in self._assemblies:
            placements = [self._placement(pose) for pose in poses]
            parent = self._holder(path, placements)
            for name, child, placement in zip(names, products, placements, strict=True):
                self._occurrence(name, parent, child, placement)
            self._assemblies[likeness] = parent
        return self._assemblies[likeness]

    def _part(self, part: Part) -> _Product:
        if part.number not in self._parts:
            from synth.geometry.kernel.step_writer import step_entities

            text = self._entities.splice(step_entities(part.digest, part.solid, part.is_opaque).decode())
            representation, origin, *_, context = re.findall(r"#\d+", text[: text.index(";")])
            style = self._style(part)
            styled = ",".join(self._add(f"STYLED_ITEM('color',({style}),#{solid})") for solid in _SOLID.findall(text))
            self._add(f"MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',({styled}),{context})")
            definition = self._product(part.number, part.number, part.description, representation)
            self._parts[part.number] = _Product(definition, representation, origin)
        return self._parts[part.number]

    def _holder(self, path: TreePath, placements: list[str]) -> _Product:
        """Unlike sub-assemblies may share a name, but some readers merge products that share an identifier."""
        identifier = name = path[-1] if path else self._model.name
        while path and identifier in self._identifiers:
            identifier += f" ({len(self._identifiers)})"
        self._identifiers.add(identifier)
        origin = self._placement(IDENTITY)
        items = ",\n  ".join([origin, *placements])
        representation = self._add(f"SHAPE_REPRESENTATION('',({items}),{self._context()})")
        return _Product(self._product(identifier, name, "", representation), representation, origin)

    def _product(self, identifier: str, name: str, description: str, representation: str) -> str:
        field = self._shared(f"PRODUCT_CONTEXT('',{self._application},'mechanical')")
        stage = self._shared(f"PRODUCT_DEFINITION_CONTEXT('part definition',{self._application},'design')")
        product = self._add(f"PRODUCT({_string(identifier)},{_string(name)},{_string(description)},({field}))")
        self._add(f"PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({product}))")
        formation = self._add(f"PRODUCT_DEFINITION_FORMATION('','',{product})")
        definition = self._add(f"PRODUCT_DEFINITION('design','',{formation},{stage})")
        shape = self._add(f"PRODUCT_DEFINITION_SHAPE('','',{definition})")
        self._add(f"SHAPE_DEFINITION_REPRESENTATION({shape},{representation})")
        return definition

    def _occurrence(self, name: str, parent: _Product, child: _Product, placement: str) -> None:
        """The name is the identifier too: the kernel's reader falls back on that when a name has no ASCII in it."""
        usage = self._add(
            f"NEXT_ASSEMBLY_USAGE_OCCURRENCE({_string(name)},{_string(name)},'',"
            f"{parent.definition},{child.definition},$)"
        )
        shape = self._add(f"PRODUCT_DEFINITION_SHAPE('','',{usage})")
        move = self._add(f"ITEM_DEFINED_TRANSFORMATION('','',{child.origin},{placement})")
        relation = self._add(
            f"(REPRESENTATION_RELATIONSHIP('','',{child.representation},{parent.representation}) "
            f"REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({move}) SHAPE_REPRESENTATION_RELATIONSHIP())"
        )
        self._add(f"CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({relation},{shape})")

    def _placement(self, pose: Pose) -> str:
        x, _, z, origin = pose[:3].T.tolist()
        point = self._add(f"CARTESIAN_POINT('',({_reals(origin, 9)}))")
        axis, reference = (self._shared(f"DIRECTION('',({_reals(direction, 13)}))") for direction in (z, x))
        return self._add(f"AXIS2_PLACEMENT_3D('',{point},{axis},{reference})")

    def _context(self) -> str:
        length = self._shared("(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.))")
        angle = self._shared("(NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.))")
        solid_angle = self._shared("(NAMED_UNIT(*) SI_UNIT($,.STERADIAN.) SOLID_ANGLE_UNIT())")
        accuracy = self._shared(
            f"UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(1.E-07),{length},'distance_accuracy_value','')"
        )
        return self._add(
            f"(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({accuracy})) "
            f"GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle},{solid_angle})) REPRESENTATION_CONTEXT('','3D'))"
        )

    def _style(self, part: Part) -> str:
        colour = self._shared(f"COLOUR_RGB('',{_reals((level / 255 for level in levels(part.colour)), 9)})")
        fill_colour = self._shared(f"FILL_AREA_STYLE_COLOUR('',{colour})")
        fill = self._shared(f"FILL_AREA_STYLE('',({fill_colour}))")
        styles = self._shared(f"SURFACE_STYLE_FILL_AREA({fill})")
        if transparency := 1 - part.substance.opacity:
            clear = self._shared(f"SURFACE_STYLE_TRANSPARENT({_reals([transparency], 6)})")
            styles += "," + self._shared(
                f"SURFACE_STYLE_RENDERING_WITH_PROPERTIES(.NORMAL_SHADING.,{colour},({clear}))"
            )
        side = self._shared(f"SURFACE_SIDE_STYLE('',({styles}))")
        usage = self._shared(f"SURFACE_STYLE_USAGE(.BOTH.,{side})")
        return self._add(f"PRESENTATION_STYLE_ASSIGNMENT(({usage}))")


def _settled(poses: Pose) -> bytes:
    """Poses less the rounding noise of having been moved: to a tenth of the placement's tolerance."""
    return np.floor(poses[:, :3] * (1e10, 1e10, 1e10, 1e7) + 0.4142).astype(np.int64).tobytes()


def _reals(values: Iterable[float], digits: int) -> str:
    return ",".join(f"{value:z.{digits}f}".rstrip("0") for value in values)


def _string(text: str) -> str:
    """Plain ASCII. Quotes and backslashes are spelled in hexadecimal too, since readers trip over doubled ones."""

    def encoded(run: re.Match[str]) -> str:
        width, codec = (2, "utf-16-be") if run[1] else (4, "utf-32-be")
        return f"\\X{width}\\{run[0].encode(codec, 'replace').hex().upper()}\\X0\\"

    return f"'{_NOT_PLAIN.sub(encoded, text)}'"
