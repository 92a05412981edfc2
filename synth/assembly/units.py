"""Components as the matcher sees them: a part, or a solved sub-assembly, and the features it offers."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from synth.assembly.mating import Mate
from synth.assembly.model import TreePath, spelled
from synth.findings import Finding
from synth.geometry.frames import IDENTITY, Pose
from synth.parts.features import AssemblyFeature, Gender
from synth.parts.part import Part

Signature = tuple[Hashable, Gender]
"""Port, size and labels, which must be equal for two features to be compatible; then the gender."""


class Leaf(NamedTuple):
    path: TreePath
    part: Part
    pose: Pose


class Doubt(NamedTuple):
    """A unit could have been put together another way, with the same solids but with one of its features elsewhere."""

    finding: Finding
    stand_ins: tuple[tuple[AssemblyFeature, Pose], ...]
    """The like features of that other way, with their parts' poses in the frame of this feature's part."""


class Offer(NamedTuple):
    """A feature, with the path and pose of its part inside the unit."""

    path: TreePath
    name: str
    feature: AssemblyFeature
    pose: Pose
    doubts: tuple[Doubt, ...] = ()

    @property
    def signature(self) -> Signature:
        return (self.feature.port, self.feature.nominal, self.feature.labels), self.feature.gender

    def __str__(self) -> str:
        return spelled((*self.path, self.name))

    def hints(self) -> Iterator[str]:
        """Every way that a connection's `features` can name it."""
        for start in range(len(self.path) + 1):
            yield spelled((*self.path[start:], self.name))
        for end in range(len(self.path) + 1):
            yield spelled((*self.path[:end], "*"))


class Choice(NamedTuple):
    """The features picked for a connection, as indices into each unit's offers."""

    seats: tuple[int, int]
    offers: tuple[Offer, Offer]
    mate: Mate


class Member(NamedTuple):
    unit: Unit
    pose: Pose


@dataclass(frozen=True, eq=False)
class Unit:
    """Like components share one unit, so a sub-assembly that is used many times is solved once."""

    offers: Sequence[Offer]
    part: Part | None = None
    members: dict[str, Member] = field(default_factory=dict)
    choices: Sequence[Choice | None] = ()
    """One for each connection, in canonical order."""
    is_sound: bool = True
    """If not, this is only a sketch for the diagnosis, and may lack members and choices."""
    _groups: dict[tuple[str | None, str | None], dict[Signature, tuple[int, ...]]] = field(default_factory=dict)

    @classmethod
    def of(cls, part: Part) -> Unit:
        return cls([Offer((), name, feature, IDENTITY) for name, feature in part.features.items()], part)

    @cached_property
    def leaves(self) -> list[Leaf]:
        if self.part:
            return [Leaf((), self.part, IDENTITY)]
        return [
            Leaf((name, *leaf.path), leaf.part, pose @ leaf.pose)
            for name, (unit, pose) in self.members.items()
            for leaf in unit.leaves
        ]

    def hinted(self, hint: str | None) -> Sequence[int]:
        if hint is None:
            return range(len(self.offers))
        named = self._by_hint.get(hint, [])
        return [seat for seat in named if str(self.offers[seat]) == hint] or named

    def groups(self, hint: str | None, port: str | None) -> dict[Signature, tuple[int, ...]]:
        """The seats that a connection may use, sorted by what they are compatible with."""
        if (hint, port) not in self._groups:
            groups = defaultdict(list)
            for seat in self.hinted(hint):
                if port in (None, self.offers[seat].feature.port):
                    groups[self.offers[seat].signature].append(seat)
            self._groups[hint, port] = {signature: tuple(seats) for signature, seats in groups.items()}
        return self._groups[hint, port]

    @cached_property
    def _by_hint(self) -> dict[str, list[int]]:
        index = defaultdict(list)
        for seat, offer in enumerate(self.offers):
            for hint in offer.hints():
                index[hint].append(seat)
        return index
