"""Whether two ways of placing components give the same assembly."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from synth.assembly.units import Leaf, Offer, Unit
from synth.geometry.frames import Frame, Pose, inverse
from synth.parts.part import Part

NEAR = 1e-4


class Sameness:
    """Remembers the symmetries it has tested, since each may cost a boolean."""

    def __init__(self) -> None:
        self._symmetries: dict[tuple[str, bytes], bool] = {}

    def same_solids(self, moves: Iterable[tuple[Unit, Pose, Pose]]) -> bool:
        """Whether units fill the same space with the same parts at their first poses as at their second."""
        before: list[Leaf] = []
        after: dict[str, list[Pose]] = defaultdict(list)
        for unit, first, second in moves:
            if np.abs(first - second).max() > 1e-7:
                for leaf in unit.leaves:
                    before.append(leaf._replace(pose=first @ leaf.pose))
                    after[leaf.part.number].append(second @ leaf.pose)
        poses = {number: np.array(listed) for number, listed in after.items()}
        return all(self._claim(leaf.part, leaf.pose, poses[leaf.part.number]) for leaf in before)

    def _claim(self, part: Part, pose: Pose, others: np.ndarray) -> bool:
        """Strike out one of `others` that puts the part where `pose` does."""
        centre = np.append(part.solid.centroid, 1)
        for index in np.flatnonzero(np.abs(others @ centre - pose @ centre).max(axis=1) < 10 * NEAR):
            motion = inverse(pose) @ others[index]
            key = part.digest, (motion.round(6) + 0.0).tobytes()
            if key not in self._symmetries:
                self._symmetries[key] = part.solid.is_unchanged_by(motion)
            if self._symmetries[key]:
                others[index] = np.nan
                return True
        return False


def layout(offers: Sequence[Offer], pose: Pose, taken: int, named: set[int]) -> list[str]:
    """Where a unit's other features lie. Equal layouts leave equal choices; a `named` feature equals only itself."""
    return sorted(
        f"{seat if seat in named else None} {described(offer, pose)}"
        for seat, offer in enumerate(offers)
        if seat != taken
    )


def described(offer: Offer, pose: Pose) -> str:
    """What a feature is and where it lies, with its unit at `pose`."""
    feature, frame = offer.feature, Frame.of(pose @ offer.pose)
    entities = [(e.label, e.radius, str(e.at), str(e.direction)) for e in (e.carried(frame) for e in feature.entities)]
    return repr((feature.port, feature.gender, feature.nominal, feature.external, entities))
