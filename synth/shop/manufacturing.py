"""A part's manufacturing view, derived and proved once for each shape."""

from __future__ import annotations

import hashlib
from functools import cache
from pathlib import Path

from pydantic import TypeAdapter

from synth.geometry.cache import Cache
from synth.parts.part import Part
from synth.shop.view import View
from synth.shop.workshop import Workshop

__all__ = ["view_of"]


def view_of(part: Part, workshop: Workshop) -> View:
    """Only a view that is not in the cache needs the kernel."""

    def make() -> bytes:
        from synth.shop.derivation import derived, proved

        return _stored_form().dump_json(proved(derived(part, workshop.k_factor), part.solid))

    key = f"view {_source_digest()} {part.digest} {part.sheet is not None} {workshop.k_factor}"
    return _stored_form().validate_json(Cache.current().fetch(key, make))


@cache
def _stored_form() -> TypeAdapter[View]:
    return TypeAdapter(View)


@cache
def _source_digest() -> str:
    return hashlib.sha256(b"".join(map(Path.read_bytes, sorted(Path(__file__).parent.glob("*.py"))))).hexdigest()
