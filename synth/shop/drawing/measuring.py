"""The main dimensions, measured on the solids as they are placed."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from synth.assembly.model import Instance, IntermediateModel, spelled
from synth.findings import InvalidInput, did_you_mean
from synth.geometry.frames import ORIGIN, Array, Frame, Vector, moved, moved_box
from synth.schematic import Dimension, Extent

OVERALL = tuple(
    Dimension(label=label, axis=axis, between=(Extent(component="", at="min"), Extent(component="", at="max")))
    for label, axis in (("Overall width", "x"), ("Overall depth", "y"), ("Overall height", "z"))
)


class Measurement(NamedTuple):
    label: str
    axis: int
    ends: tuple[Array, Array]
    """The lower first. Each is a box that is flat along the axis, around the part or the point that is measured."""
    is_clear: bool
    """Whether it spans the room between two things, and so may lie within the product."""

    @property
    def value(self) -> float:
        return float(self.ends[1][0, self.axis] - self.ends[0][0, self.axis])


def measure(model: IntermediateModel, dimensions: Sequence[Dimension]) -> list[Measurement]:
    """By axis, the shortest first. The overall sizes, if no dimensions are given."""
    boxes = np.array([moved_box(instance.pose, instance.part.solid.box) for instance in model.instances])
    names, measurements = [f"/{instance.name}/" for instance in model.instances], []
    for dimension in dimensions or OVERALL:
        axis, ends = "xyz".index(dimension.axis), []
        for extent in dimension.between:
            prefix = f"/{extent.component}/" if extent.component else "/"
            members = [number for number, name in enumerate(names) if name.startswith(prefix)]
            if not members:
                known = [*filter(None, map(spelled, model.assemblies)), *(i.name for i in model.instances)]
                raise _refusal(dimension, f'there is no "{extent.component}".{did_you_mean(extent.component, known)}')
            instances = [model.instances[number] for number in members]
            if extent.at in ("min", "max"):
                ends.append((_extreme(instances, boxes[members], axis, extent.at == "max"), extent.at))
            else:
                ends.append((_feature(instances, dimension, extent), extent.at))
        (low, low_at), (high, high_at) = sorted(ends, key=lambda end: end[0][0, axis])
        measurements.append(Measurement(dimension.label, axis, (low, high), (low_at, high_at) == ("max", "min")))
    return sorted(measurements, key=lambda measurement: (measurement.axis, measurement.value))


def _extreme(instances: Sequence[Instance], boxes: Array, axis: int, is_high: bool) -> Array:
    """A turned part falls short of its box, so parts are measured until no other's box reaches further."""
    sense = 1 if is_high else -1
    bounds, best, furthest = sense * boxes[:, int(is_high), axis], -np.inf, 0
    for number in np.argsort(-bounds, kind="stable"):
        if bounds[number] <= best + 1e-6:
            break
        pose, solid = instances[number].pose, instances[number].part.solid
        reach, direction = bounds[number], sense * pose[axis, :3]
        if np.abs(direction).max() < 1 - 1e-12:
            from synth.geometry.kernel.boundary import extent

            reach = extent(solid.shape, Frame.along(ORIGIN, Vector.of(direction)))[1, 2] + sense * pose[axis, 3]
        if reach > best:
            best, furthest = reach, number
    box = boxes[furthest].copy()
    box[:, axis] = sense * best
    return box


def _feature(instances: Sequence[Instance], dimension: Dimension, extent: Extent) -> Array:
    """At the first of the feature's points, lines and planes that has one place along the axis."""
    instance = instances[0]
    if instance.name != extent.component:
        raise _refusal(dimension, f'"{extent.at}" is asked of an assembly. Use min or max, or name one of its parts.')
    if extent.at not in (features := instance.part.features):
        hint = did_you_mean(extent.at, ["min", "max", *features])
        raise _refusal(dimension, f'"{extent.component}" has no feature "{extent.at}".{hint}')
    axis, entities = Vector.of(instance.pose["xyz".index(dimension.axis), :3]), features[extent.at].entities
    settled = (
        entity
        for entity in entities
        for is_line in [entity.label.is_line or entity.radius]
        if (abs(entity.direction @ axis) if is_line else entity.direction.cross(axis).length) < 1e-6
    )
    return moved(instance.pose, [next(settled, entities[0]).at] * 2)


def _refusal(dimension: Dimension, problem: str) -> InvalidInput:
    return InvalidInput(f'Dimension "{dimension.label}": {problem}')
