"""`synth rules diff`: what a change of rules or parts does to orders."""

from __future__ import annotations

import io
import subprocess
import tarfile
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from synth.findings import InvalidInput, SynthError, listed
from synth.intake import Entry, read_orders
from synth.knowledge import Outcome
from synth.knowledge.operations import Meter, equal
from synth.knowledge.rule_base import run_entry
from synth.parts import Catalogue, Part
from synth.schematic import Assembly, SchematicModel
from synth.workspace import DESIGN_FOLDERS, Workspace


@dataclass(frozen=True)
class Change:
    name: str
    old: Any
    new: Any
    description: str = ""


@dataclass
class Difference:
    id: str
    verdict: tuple[str, str]
    findings: list[Change] = field(default_factory=list)  # whether each message is given
    values: list[Change] = field(default_factory=list)
    bom: list[Change] = field(default_factory=list)  # quantities by part number
    structure: bool = False  # the SAM differs, whether or not the BOM does

    @property
    def is_changed(self) -> bool:
        return self.verdict[0] != self.verdict[1] or any((self.findings, self.values, self.bom, self.structure))


@contextmanager
def workspace_at(name: str, within: Path) -> Iterator[Workspace]:
    """A folder, or else what the folder `within` held at a git revision."""
    if Path(name).is_dir():
        if not (Path(name) / "rules").is_dir():
            raise InvalidInput(f"{name} has no rules/ folder. Name a workspace or a git revision.")
        yield Workspace.find(name)
        return
    commit = _git(within, name, "rev-parse", "--verify", "--end-of-options", f"{name}^{{commit}}").decode().strip()
    present = _git(within, name, "ls-tree", "--name-only", commit).decode().splitlines()
    if "rules" not in present:
        raise InvalidInput(f"{within} had no rules/ folder at {name}. Name another revision, or use --workspace.")
    if not hasattr(tarfile, "data_filter"):
        raise InvalidInput(f"{name}: a revision needs Python 3.11.4 or later. Check it out, and name its folder.")
    archive = _git(within, name, "archive", commit, *(folder for folder in DESIGN_FOLDERS if folder in present))
    with TemporaryDirectory(prefix="synth-diff-") as folder, tarfile.open(fileobj=io.BytesIO(archive)) as files:
        try:
            files.extractall(folder, filter="data")
        except tarfile.FilterError as error:
            raise InvalidInput(f"{name}: {error}. Check the revision out, and name its folder.") from error
        yield Workspace.find(folder)


def _git(folder: Path, name: str, *arguments: str) -> bytes:
    try:
        return subprocess.run(["git", "-C", folder, *arguments], capture_output=True, check=True).stdout
    except FileNotFoundError as error:
        raise InvalidInput(f'"{name}" is not a folder, and git is not installed to read it as a revision.') from error
    except subprocess.CalledProcessError as error:
        raise InvalidInput(f'"{name}" is neither a folder nor a git revision of {folder}. Check the name.') from error


def differences(old: Workspace, new: Workspace, paths: Sequence[Path], bolts: bool = False) -> Iterator[Difference]:
    """One for each order, changed or not. Each side reads the orders with its own schemas."""
    sides = [{entry.id or entry.place: entry for entry in read_orders(paths, side)} for side in (old, new)]
    if not any(sides):
        raise InvalidInput(f"No order file is in {', '.join(map(str, paths))}. Check the path.")
    same_parts = old.fingerprint("generative_parts", "configs") == new.fingerprint("generative_parts", "configs")
    for name in {**sides[0], **sides[1]}:
        before, after = _outcome(sides[0].get(name), old), _outcome(sides[1].get(name), new)
        said = [dict.fromkeys(finding.message for finding in side.findings) for side in (before, after)]
        difference = Difference(name, (before.status, after.status))
        difference.findings = [
            Change(m, m in said[0], m in said[1]) for m in said[0] | said[1] if (m in said[0]) != (m in said[1])
        ]
        if before.values and after.values:
            difference.values = _changes(before.values, after.values, None)
        if before.schematic and after.schematic:
            difference.structure = _shape(before.schematic) != _shape(after.schematic)
            if difference.structure or not same_parts:
                _compare_boms(
                    difference, [(before.schematic, Catalogue(old)), (after.schematic, Catalogue(new))], bolts
                )
        yield difference


def _outcome(entry: Entry | None, workspace: Workspace) -> Outcome:
    if entry is None:
        return Outcome({}, InvalidInput("The order cannot be read with this schema.").findings, None)
    return run_entry(entry, workspace)


def _changes(old: dict[str, Any], new: dict[str, Any], absent: Any) -> list[Change]:
    pairs = ((name, old.get(name, absent), new.get(name, absent)) for name in sorted(old.keys() | new.keys()))
    return [Change(name, before, after) for name, before, after in pairs if not equal(before, after, Meter())]


def _shape(assembly: Assembly) -> list[Any]:
    """A model less its origins, which change with every line that is added above a rule."""
    return [
        [connection.model_dump(exclude={"origin"}) for connection in assembly.connections],
        *((c.name, _shape(c) if isinstance(c, Assembly) else (c.part, c.attributes)) for c in assembly.components),
    ]


def _compare_boms(difference: Difference, sides: list[tuple[SchematicModel, Catalogue]], bolts: bool) -> None:
    made = []
    for side, (schematic, catalogue) in enumerate(sides):
        try:
            parts = (component for _, component in schematic.walk() if not isinstance(component, Assembly))
            made.append(Counter(catalogue.part(each.part, each.attributes) for each in parts))
        except SynthError as error:
            difference.findings += [Change(finding.message, side == 0, side == 1) for finding in error.findings]
    if len(made) < len(sides):
        return
    matched = _with_bolts(sides) if bolts and not any(part.is_opaque for counts in made for part in counts) else None
    boms: list[Counter[str]] = [Counter(), Counter()] if matched else [_fastened(schematic) for schematic, _ in sides]
    descriptions = {}
    for bom, counts in zip(boms, matched or made, strict=True):
        for part, count in counts.items():
            bom[part.number] += count
            descriptions[part.number] = _described(part)
    changes = _changes(boms[0], boms[1], 0)
    difference.bom = [Change(c.name, c.old, c.new, descriptions.get(c.name, "")) for c in changes]


def _with_bolts(sides: list[tuple[SchematicModel, Catalogue]]) -> list[Counter[Part]] | None:
    """The matcher adds the bolts. None if it cannot settle both sides without the kernel."""
    from synth.assembly import match  # slow to import

    counts = []
    for schematic, catalogue in sides:
        try:
            model, findings = match(schematic, catalogue)
        except SynthError:
            return None
        if any(finding.is_error for finding in findings):
            return None
        counts.append(Counter(instance.part for instance in model.instances))
    return counts


def _fastened(schematic: SchematicModel) -> Counter[str]:
    assemblies = [schematic, *(component for _, component in schematic.walk() if isinstance(component, Assembly))]
    return Counter(f"{c.fasten} bolted joint" for assembly in assemblies for c in assembly.connections if c.fasten)


def _described(part: Part) -> str:
    sizes = [f"{name} {value:g}" for name, value in part.attributes.items() if type(value) in (int, float)]
    return f"{part.description} ({listed(sizes, most=4)})" if sizes else part.description
