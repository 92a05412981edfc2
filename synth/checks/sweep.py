"""Solids that overlap somewhere in a joint's travel."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np

from synth.assembly.mechanism import Jammed
from synth.assembly.model import IntermediateModel
from synth.assembly.motion import Motion
from synth.checks.courses import Course, courses_of
from synth.checks.encounters import MAX_SPANS, Encounters
from synth.checks.interference import capped, millimetres, undecided
from synth.checks.scene import Scene, scene_of
from synth.checks.skins import Stop
from synth.findings import Code, Finding, KernelFailure
from synth.geometry.boxes import BoxTree, Indices, enclosing, grown
from synth.geometry.frames import Array, Frame
from synth.geometry.overlaps import CONTACT
from synth.geometry.passages import Passage, stations

__all__ = ["check_motions"]


def check_motions(model: IntermediateModel, motions: Sequence[Motion]) -> list[Finding]:
    """Each motion is cleared over its whole travel, with all other joints at rest."""
    return capped(chain.from_iterable(_led_through(scene_of(model), motion) for motion in motions))


def _led_through(scene: Scene, motion: Motion) -> Iterator[Finding]:
    """The sweep asks a linkage for places between those that the kinematic check reached."""
    try:
        yield from _findings(scene, motion)
    except Jammed as jam:
        near = _position(motion, motion.rest + jam.amount)
        message = f"{motion.name} is stopped by other connections near {near}, within its limits. Narrow them."
        yield Finding(Code.LOCKED_JOINT, message, tuple(scene.instances[end].name for end in motion.joint.ends))


def _findings(scene: Scene, motion: Motion) -> Iterator[Finding]:
    courses, bodies = courses_of(motion), [np.array(body, np.intp) for body in motion.bodies]
    if not bodies or not motion.limits[1] - motion.limits[0] > 2e-9:
        return
    if any(len(course.spans(motion.rest, motion.limits)) > MAX_SPANS for course in courses):
        message = f"{motion.name} turns too many times for its travel to be cleared. Narrow its limits."
        yield Finding(Code.MOTION_INTERFERENCE, message, tuple(scene.instances[end].name for end in motion.joint.ends))
        return
    riders = np.concatenate(bodies)
    owners = np.repeat(np.arange(len(bodies)), [len(body) for body in bodies])
    swept = np.concatenate([_swept(scene.boxes[b], c, motion) for b, c in zip(bodies, courses, strict=True)])
    queries, others = scene.tree.overlapping(swept)
    for body, course in enumerate(courses):
        rows = (owners[queries] == body) & ~np.isin(others, riders)
        yield from _cleared(scene, motion, others[rows], riders[queries[rows]], course, None)
    first, second = BoxTree(swept).overlapping(swept) if len(bodies) > 1 else (riders[:0], riders[:0])
    for one, other in sorted({(a, b) for a, b in zip(owners[first], owners[second], strict=True) if a < b}):
        rows, course = (owners[first] == one) & (owners[second] == other), courses[other].seen_from(courses[one])
        yield from _cleared(scene, motion, riders[first[rows]], riders[second[rows]], course, courses[one])


def _swept(boxes: Array, course: Course, motion: Motion) -> Array:
    poses = course.at(stations(course.spans(motion.rest, motion.limits), course.samples))
    passage = Passage.through(poses, enclosing(boxes)[None])
    spans = [passage.take(np.array([span])).swept(boxes) for span in range(len(poses))]
    return grown(enclosing(np.stack(spans, 1)), -CONTACT / 2)


def _cleared(
    scene: Scene, motion: Motion, fixed: Indices, moving: Indices, course: Course, carrier: Course | None
) -> Iterator[Finding]:
    """`course` is that of the moving instances as seen from the fixed ones, which `carrier` may be moving too."""
    order, spans = np.lexsort((fixed, moving)), course.spans(motion.rest, motion.limits)
    encounters = Encounters(scene, fixed[order], moving[order], lambda _, at: course.at(at), spans, course.samples)
    for row, outcome in encounters.outcomes():
        names = scene.instances[encounters.moving[row]].name, scene.instances[encounters.fixed[row]].name
        try:
            if isinstance(outcome, KernelFailure):
                raise outcome
            if outcome.is_clash:
                message = f"{names[0]} runs into {names[1]} {_clash(encounters, row, motion, outcome, carrier)}"
            else:
                message = f"{names[0]} could not be shown to clear {names[1]} {_doubt(motion, outcome)}"
            yield Finding(Code.MOTION_INTERFERENCE, message, names)
        except KernelFailure as error:
            yield undecided(names, error)


def _doubt(motion: Motion, stop: Stop) -> str:
    return (
        f"with {motion.name} near {_position(motion, stop.position)}, within the bound of the search. "
        "Leave a gap between them there, or narrow the limits."
    )


def _clash(encounters: Encounters, row: int, motion: Motion, stop: Stop, carrier: Course | None) -> str:
    scene, fixed, moving = encounters.scene, int(encounters.fixed[row]), int(encounters.moving[row])
    clear, onset = motion.rest, stop.position
    while abs(onset - clear) > 0.02:
        middle = (clear + onset) / 2
        is_clash = scene.clash(fixed, moving, encounters.poses_of(row, np.array(middle)))
        clear, onset = (clear, middle) if is_clash else (middle, onset)
    low, high = motion.limits
    words = f"with {motion.name} at {_position(motion, onset)} of its travel from {low:g} to {high:g}."
    if overlap := scene.deepest(fixed, moving, encounters.poses_of(row, np.array(stop.position))):
        pose = carrier.at(np.array(stop.position)) @ scene.poses[fixed] if carrier else scene.poses[fixed]
        where = f"{millimetres(overlap.depth)} at {Frame.of(pose).point(*overlap.at)}"
        words += f" At {_position(motion, stop.position)} they overlap by {where}."
    return f"{words} Narrow the limits, or make room."


def _position(motion: Motion, position: float) -> str:
    travel = motion.joint.mate.travel
    return f"{round(position, 1) + 0.0:g}{'°' if travel and travel.turns else ' mm'}"
