"""Which files a model gives, by its verdict."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from synth.assembly.model import IntermediateModel, TreePath, spelled
from synth.assembly.motion import Motion
from synth.export import pictures
from synth.export.bom import bill_of_materials, write_bom
from synth.export.glb import write_glb
from synth.export.iam import write_iam
from synth.export.scene import Item, mesh_of
from synth.export.step import write_step
from synth.findings import Finding, SynthError


def write_model(
    folder: Path, model: IntermediateModel, findings: Iterable[Finding] = (), motions: Sequence[Motion] = ()
) -> None:
    """`iam.json`, then the STEP, GLB, BOM and preview, or if any finding is an error the diagnosis instead."""
    write_iam(folder / "iam.json", model, motions)
    if errors := [finding for finding in findings if finding.is_error]:
        _write_diagnosis(folder, model, errors)
        return
    items = {instance.path: Item.of(instance) for instance in model.instances}
    write_glb(folder / "assembly.glb", model, items)
    write_bom(folder / "bom.csv", bill_of_materials(model))
    pictures.save(pictures.preview(list(items.values())), folder / "preview.png")
    write_step(folder / "assembly.step", model)


def _write_diagnosis(folder: Path, model: IntermediateModel, errors: Sequence[Finding]) -> None:
    drawable = set()
    for part in {instance.part for instance in model.instances}:
        with suppress(SynthError):  # a part that has no solid is among the findings, and the rest can still be shown
            mesh_of(part)
            drawable.add(part)
    plain = {instance.path: Item.of(instance) for instance in model.instances if instance.part in drawable}
    if not plain:
        return
    offenders = _named(model, errors)
    items = {path: item.marked() if path in offenders else item.ghosted() for path, item in plain.items()}
    write_glb(folder / "diagnosis.glb", model, items, offenders)
    marked = [item for path, item in items.items() if path in offenders]
    rest = [item for path, item in items.items() if path not in offenders]
    first = [items[path] for path in _first_shown(model, errors) if path in items]
    pictures.save(pictures.diagnosis(marked, rest, first), folder / "diagnosis.png")


def _first_shown(model: IntermediateModel, findings: Sequence[Finding]) -> list[TreePath]:
    """The instances of the first finding that names any."""
    names = {spelled(path) for path in model.assemblies} | {instance.name for instance in model.instances}
    return sorted(_named(model, [finding for finding in findings if names.intersection(finding.components)][:1]))


def _named(model: IntermediateModel, findings: Iterable[Finding]) -> frozenset[TreePath]:
    """The instances that findings name, themselves or through a sub-assembly."""
    names = {name for finding in findings for name in finding.components}
    paths = (instance.path for instance in model.instances)
    return frozenset(path for path in paths if any(spelled(path[: n + 1]) in names for n in range(len(path))))
