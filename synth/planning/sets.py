"""Sets of instances as the bits of an integer, because a search unites and compares millions of them."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from synth.geometry.boxes import Mask

Bits = int


def bits_of(indices: Iterable[int]) -> Bits:
    return united(1 << index for index in set(indices))


def united(sets: Iterable[Bits]) -> Bits:
    result = 0
    for bits in sets:
        result |= bits
    return result


def flags_of(bits: Bits, count: int) -> Mask:
    packed = np.frombuffer(bits.to_bytes(count // 8 + 1, "little"), np.uint8)
    return np.unpackbits(packed, bitorder="little")[:count].view(bool)


def members_of(bits: Bits) -> list[int]:
    return np.flatnonzero(flags_of(bits, bits.bit_length())).tolist()
