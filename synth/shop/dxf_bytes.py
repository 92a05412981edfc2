"""DXF files that are the same every time."""

from __future__ import annotations

import io
from collections.abc import Iterator
from contextlib import contextmanager

import ezdxf
from ezdxf.document import Drawing


@contextmanager
def without_dates() -> Iterator[None]:
    """This switch is ezdxf's only way to leave out the time and random identifiers. Make and write a file within it."""
    options = ezdxf.options  # type: ignore[attr-defined]
    before, options.write_fixed_meta_data_for_testing = options.write_fixed_meta_data_for_testing, True
    try:
        yield
    finally:
        options.write_fixed_meta_data_for_testing = before


def dxf_bytes(drawing: Drawing) -> bytes:
    drawing.classes.add_required_classes(drawing.dxfversion)
    drawing.classes.classes = dict(sorted(drawing.classes.classes.items()))  # ezdxf gathers them in a set
    drawing.write(stream := io.StringIO())
    return drawing.encode(stream.getvalue())
