"""Solids that overlap at rest: from boxes, to distinct arrangements, to proofs of separation, to the kernel."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import islice

import numpy as np

from synth.assembly.model import IntermediateModel
from synth.checks.scene import Scene, Shapes, scene_of
from synth.findings import Code, Finding, KernelFailure
from synth.geometry.arrays import inverses
from synth.geometry.boxes import Indices, batches, grown
from synth.geometry.frames import Array, Frame, Pose, inverse
from synth.geometry.overlaps import CONTACT, TOLERANCE, Penetration
from synth.geometry.separation import doubts
from synth.parts.part import Part

__all__ = ["check_interference", "clashes"]

MAX_FINDINGS = 50


def clashes(first: Part, first_pose: Pose, second: Part, second_pose: Pose) -> bool:
    """Whether two placed parts overlap by more than the tolerance. Raises `KernelFailure` if that cannot be told."""
    return _shapes(first, second).clash(0, 1, inverse(first_pose) @ second_pose) is not None


def check_interference(model: IntermediateModel) -> list[Finding]:
    return capped(_findings(scene_of(model))) if len(model.instances) > 1 else []


def capped(findings: Iterator[Finding]) -> list[Finding]:
    """Past some dozens, more findings only cost the kernel's time and the reader's."""
    found = list(islice(findings, MAX_FINDINGS + 1))
    if len(found) > MAX_FINDINGS:
        message = f"There are more clashes than the {MAX_FINDINGS} listed. Cure these and run again to see the rest."
        found[-1] = replace(found[-1], message=message)
    return found


def undecided(names: tuple[str, str], error: KernelFailure) -> Finding:
    message = f"{names[0]} and {names[1]} could not be cleared. {error} Simplify them where they meet, or part them."
    return Finding(Code.KERNEL_FAILURE, message, names)


def millimetres(depth: float) -> str:
    return f"{round(depth, 4 if depth < 0.1 else 2):g} mm"


@lru_cache(maxsize=64)
def _shapes(first: Part, second: Part) -> Shapes:
    return Shapes([first, second])


def _findings(scene: Scene) -> Iterator[Finding]:
    verdicts: dict[object, Penetration | KernelFailure | None] = {}
    for first, second, arrangement in _suspects(scene):
        key = (first, second) if scene.is_fitted(first, second) else arrangement
        if key not in verdicts:
            try:
                verdicts[key] = scene.deepest(first, second, inverse(scene.poses[first]) @ scene.poses[second])
            except KernelFailure as error:
                verdicts[key] = error
        names = scene.instances[min(first, second)].name, scene.instances[max(first, second)].name
        if isinstance(verdict := verdicts[key], KernelFailure):
            yield undecided(names, verdict)
        elif verdict:
            yield Finding(Code.INTERFERENCE, _described(names, verdict, scene.poses[first]), names)


def _suspects(scene: Scene) -> Iterator[tuple[int, int, int]]:
    """The pairs of instances that no quick proof clears, each with the number of its arrangement."""
    lower, upper = scene.tree.overlapping(grown(scene.boxes, -CONTACT))
    lower, upper = lower[lower < upper], upper[lower < upper]
    if not len(lower):
        return
    first, second = np.where(scene.kinds[lower] <= scene.kinds[upper], (lower, upper), (upper, lower))
    backs = inverses(scene.poses)
    keys = [
        _keys(scene.kinds[first[batch]], scene.kinds[second[batch]], backs[first[batch]] @ scene.poses[second[batch]])
        for batch in batches(len(first))
    ]
    _, examples, arrangements = np.unique(np.concatenate(keys), return_index=True, return_inverse=True)
    is_doubtful = np.zeros(len(examples), bool)
    for batch in batches(len(examples)):
        one, other = first[examples[batch]], second[examples[batch]]
        poses = backs[one] @ scene.poses[other]
        is_doubtful[batch][doubts(scene.shapes.covers, scene.kinds[one], scene.kinds[other], poses[:, None]).rows] = 1
    left = np.flatnonzero(is_doubtful[arrangements])
    left = left[np.lexsort((upper[left], lower[left]))]
    yield from zip(first[left].tolist(), second[left].tolist(), arrangements[left].tolist(), strict=True)


def _keys(first: Indices, second: Indices, poses: Array) -> Array:
    """One value for each row, equal where the shapes are and the poses agree to a nanometre."""
    figures = np.rint(poses[:, :3] * [1e10, 1e10, 1e10, 1e6]).reshape(-1, 12).astype(np.int64)
    return np.column_stack([first, second, figures]).view(f"V{14 * 8}")[:, 0]


def _described(names: tuple[str, str], clash: Penetration, pose: Pose) -> str:
    where = f"{millimetres(clash.depth)} at {Frame.of(pose).point(*clash.at)}"
    if clash.buried:
        return f"{names[0]} and {names[1]} overlap by {where}: one lies inside the other. Move it, or make room for it."
    if clash.allowed > TOLERANCE:
        cure = f"Their fit allows {millimetres(clash.allowed)}: correct a size, or the fit."
    else:
        cure = "Change a size or a connection, so that they only touch."
    return f"{names[0]} and {names[1]} overlap by {where}. {cure}"
