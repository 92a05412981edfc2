"""The kernel's verdict on one arrangement of two parts, kept on disk."""

from __future__ import annotations

import json
from collections.abc import Sequence

from synth.geometry.cache import Cache
from synth.geometry.frames import Pose, Vector
from synth.geometry.overlaps import Allowance, Penetration
from synth.parts.part import Part


def measured(first: Part, second: Part, pose: Pose, allowances: Sequence[Allowance] = ()) -> Penetration | None:
    """The clash, if any, with `second` at `pose`. Everything is in the frame of `first`."""
    found = worst_overlap(first, second, pose, allowances)
    return found if found and found.is_clash else None


def worst_overlap(first: Part, second: Part, pose: Pose, allowances: Sequence[Allowance] = ()) -> Penetration | None:

    def measure() -> bytes:
        from synth.geometry.kernel.penetration import penetration

        return json.dumps(penetration(first.solid, second.solid, pose, allowances)).encode()

    arrangement = (pose[:3, :3].round(11) + 0.0).tolist(), (pose[:3, 3].round(6) + 0.0).tolist()
    key = f"penetration {first.digest} {second.digest} {arrangement} {list(allowances)}"
    if (stored := json.loads(Cache.current().fetch(key, measure))) is None:
        return None
    depth, at, allowed, buried = stored
    return Penetration(depth, Vector.of(at), allowed, buried)
