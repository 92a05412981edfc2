"""Placed parts, indexed for any number of questions about what meets what."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from weakref import WeakKeyDictionary

import numpy as np

from synth.assembly.model import Association, Instance, IntermediateModel
from synth.checks.exact import measured, worst_overlap
from synth.geometry.boxes import BoxTree, Indices, moved_boxes
from synth.geometry.covers import Cover, Covers
from synth.geometry.frames import Frame, Pose
from synth.geometry.overlaps import Allowance, Penetration
from synth.geometry.separation import Doubts, doubts
from synth.geometry.volumes import Opaque, Operation
from synth.geometry.witnesses import witnesses
from synth.parts.part import Part

_covers: WeakKeyDictionary[Part, Cover] = WeakKeyDictionary()
_scenes: WeakKeyDictionary[IntermediateModel, Scene] = WeakKeyDictionary()


def scene_of(model: IntermediateModel) -> Scene:
    """One for each model, shared by all that ask about it."""
    if model not in _scenes:
        _scenes[model] = Scene(model.instances, model.associations)
    return _scenes[model]


def cover_of(part: Part) -> Cover:
    if part not in _covers:
        _covers[part] = _opaque_cover(part) if part.is_opaque else Cover.of(part.operations)
    return _covers[part]


def _opaque_cover(part: Part) -> Cover:
    """Leaving a removal out only makes a cover larger."""
    from synth.geometry.kernel.layers import prisms_of

    prisms, is_exact = prisms_of(part.solid)
    operations, known = [Operation(True, prism) for prism in prisms], []
    if is_exact:
        return Cover.of(operations)
    for operation in part.operations:
        if not isinstance(operation.volume, Opaque):
            known.append(operation)
        elif operation.adds:
            known = list(operations)
    return Cover.of(known, is_exact=False)


class Shapes:
    """Distinct geometries by number, with their covers."""

    def __init__(self, parts: Sequence[Part]) -> None:
        self.parts = parts
        self.covers = Covers([cover_of(part) for part in parts])

    def depth(self, first: int, second: int, pose: Pose) -> float:
        """Of any overlap that is more than contact, be it within the tolerance."""
        if not len(self._doubts(first, second, pose).rows):
            return 0.0
        found = worst_overlap(self.parts[first], self.parts[second], pose)
        return found.depth if found else 0.0

    def clash(self, first: int, second: int, pose: Pose) -> Penetration | None:
        """The quickest answer for one arrangement. The depth may be understated."""
        left = self._doubts(first, second, pose)
        if not len(left.rows):
            return None
        return witnesses(self.covers, left, pose[None]).get(0) or measured(self.parts[first], self.parts[second], pose)

    def deepest(self, first: int, second: int, pose: Pose) -> Penetration | None:
        """The kernel's measure, unless the form features show a clash that it has missed."""
        return measured(self.parts[first], self.parts[second], pose) or self.clash(first, second, pose)

    def _doubts(self, first: int, second: int, pose: Pose) -> Doubts:
        return doubts(self.covers, np.array([first]), np.array([second]), pose[None, None])


class Scene:
    """Instances go by their indices. Building one takes time in proportion to their number; a query does not."""

    def __init__(self, instances: Sequence[Instance], associations: Iterable[Association] = ()) -> None:
        self.instances = instances
        parts = {instance.part.digest: instance.part for instance in instances}
        numbers = {digest: number for number, digest in enumerate(parts)}
        self.shapes = Shapes(list(parts.values()))
        self.kinds: Indices = np.array([numbers[instance.part.digest] for instance in instances])
        self.poses = np.array([instance.pose for instance in instances])
        self.boxes = moved_boxes(self.poses, self.shapes.covers.boxes[self.kinds])
        self.tree = BoxTree(self.boxes)
        self.fits = _declared_overlaps(associations)
        """For (owner, other), what the owner's features allow the other, in the owner's frame."""

    def is_fitted(self, first: int, second: int) -> bool:
        return (first, second) in self.fits or (second, first) in self.fits

    def clash(self, first: int, second: int, pose: Pose) -> Penetration | None:
        """As `deepest`, but sooner, and the depth may be understated."""
        if self.is_fitted(first, second):
            return self.deepest(first, second, pose)
        return self.shapes.clash(self.kinds[first], self.kinds[second], pose)

    def deepest(self, first: int, second: int, pose: Pose) -> Penetration | None:
        """The clash of two instances with the second at `pose` in the first's frame, less what they declare."""
        if not self.is_fitted(first, second):
            return self.shapes.deepest(self.kinds[first], self.kinds[second], pose)
        carried = (Allowance(zone.carried(Frame.of(pose)), depth) for zone, depth in self.fits.get((second, first), ()))
        allowances = [*self.fits.get((first, second), ()), *carried]
        return measured(self.instances[first].part, self.instances[second].part, pose, allowances)


def _declared_overlaps(associations: Iterable[Association]) -> Mapping[tuple[int, int], list[Allowance]]:
    fits = defaultdict(list)
    for association in associations:
        (first, second), (one, other) = association.ends, association.mate.features
        for ends, overlap in (((first, second), one.overlap), ((second, first), other.overlap)):
            if overlap:
                fits[ends].append(Allowance(overlap.zone, overlap.depth))
    return dict(fits)
