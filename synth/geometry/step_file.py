"""What can be said of a STEP file without the kernel, which takes seconds to load."""

from __future__ import annotations

import hashlib
from pathlib import Path

from synth.findings import InvalidInput

MAX_BYTES = 100_000_000


def step_digest(path: Path) -> str:
    """A hash of the file, once it is seen to be whole."""
    try:
        if not path.is_file():
            raise InvalidInput(f"{path}: there is no such STEP file. Check the name.")
        if (size := path.stat().st_size) > MAX_BYTES:
            raise InvalidInput(f"{path}: the file has {size:,} bytes and the limit is {MAX_BYTES:,}. Simplify it.")
        content = path.read_bytes()
    except OSError as error:
        raise InvalidInput(f"{path}: cannot be read ({error.strerror}). Check the path.") from error
    if b"ISO-10303-21" not in content[:4096]:
        raise InvalidInput(f"{path}: the file is {'not a STEP file' if content else 'empty'}. Export it again.")
    if b"END-ISO-10303-21" not in content:
        raise InvalidInput(f"{path}: the STEP file is cut short. Copy or export it again.")
    return hashlib.sha256(content).hexdigest()
