"""One order on its way through the pipeline."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from typing import Any

from synth.assembly import IntermediateModel
from synth.assembly.motion import Motion
from synth.findings import Finding, Status, SynthError, internal_failure, verdict
from synth.report import STAGES, Counts, Report
from synth.schematic import SchematicModel

Progress = Callable[[str], None]
"""Told the name of each stage as it starts."""


@dataclass
class Run:
    """What is known of one order so far. The first stage that finds an error is the last to run."""

    progress: Progress | None = None
    findings: list[Finding] = field(default_factory=list)
    seconds: dict[str, float] = field(default_factory=lambda: dict.fromkeys(STAGES, 0.0))
    schematic: SchematicModel | None = None
    model: IntermediateModel | None = None
    motions: list[Motion] = field(default_factory=list)
    mobility: dict[str, Any] | None = None
    fits: list[dict[str, Any]] = field(default_factory=list)

    @property
    def status(self) -> Status:
        return verdict(self.findings)

    def stage(self, name: str) -> AbstractContextManager[None]:
        if self.status is not Status.APPROVED:
            raise SynthError
        return self.timed(name)

    @contextmanager
    def timed(self, name: str) -> Iterator[None]:
        if self.progress:
            self.progress(name)
        start = time.perf_counter()
        try:
            yield
        finally:
            self.seconds[name] = round(self.seconds.get(name, 0) + time.perf_counter() - start, 3)

    @contextmanager
    def guarded(self) -> Iterator[None]:
        """Whatever stops a stage becomes a finding, except trouble with the disk, which is no fault of the order."""
        try:
            yield
        except SynthError as error:
            self.findings += error.findings
        except OSError:
            raise
        except Exception as error:  # noqa: BLE001
            self.findings.append(internal_failure(error))

    def report(self, heading: Report) -> Report:
        """`heading` says which order this is; the rest is filled in."""
        outcome: dict[str, Any] = {
            "status": self.status,
            "findings": tuple(self.findings),
            "seconds": dict(self.seconds),
        }
        outcome |= {"mobility": self.mobility, "fits": tuple(self.fits)}
        if model := self.model:
            joints = len(model.associations)
            sizes = {"instances": len(model.instances), "parts": len(model.parts)}
            outcome["counts"] = Counts(**sizes, connections=joints, features=2 * joints)
            if self.status is Status.APPROVED:
                outcome["mass"] = round(sum(instance.part.mass for instance in model.instances), 3)
        return heading.model_copy(update=outcome)
