"""From a path to text: size limits, byte-order marks and Windows code pages."""

from __future__ import annotations

import json
import re
from dataclasses import dataclass
from pathlib import Path

from synth.findings import InvalidInput
from synth.intake.code_pages import WESTERN, code_page
from synth.intake.spelling import printable

MAX_BYTES = 10_000_000

_CODE_FENCE = re.compile(r"\A```\w*$|^```(?=\s*\Z)", re.MULTILINE)  # text pasted from a message
_STRAY_BYTE = re.compile("[\udc80-\udcff]")


@dataclass(frozen=True)
class Text:
    content: str
    guessed_encoding: str | None = None  # set where the reader should check the letters


def place_of(path: Path) -> str:
    return printable(str(path))


def read_bytes(path: Path) -> bytes:
    place = place_of(path)
    try:
        if path.is_dir():
            raise InvalidInput(f"{place}: this is a folder. Name the files in it.")
        with path.open("rb") as file:
            raw = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InvalidInput(f"{place}: cannot be read ({error.strerror}). Check the path.") from error
    return within_limit(raw, place)


def within_limit(raw: bytes, place: str) -> bytes:
    if len(raw) > MAX_BYTES:
        raise InvalidInput(f"{place}: larger than {MAX_BYTES:,} bytes, which is the limit. Split the file.")
    return raw


def decode(raw: bytes, place: str, declared: str | None = None) -> Text:
    """Unicode if the bytes are Unicode, else the `declared` code page, else the one under which they read as words."""
    encoding: str = json.detect_encoding(raw)
    if encoding.startswith("utf-8") and _is_binary(raw.rstrip(b"\0")):
        raise InvalidInput(f"{place}: this is not a text file or a workbook. Save it as UTF-8 text or as XLSX.")
    if encoding.startswith("utf-8"):
        content = raw.decode("utf-8", "surrogateescape")
        strays = len(content) - len(_STRAY_BYTE.sub("", content))
        if not strays:
            return Text(_cleaned(content))
        if _is_mostly_utf8(content, strays):
            page = declared or WESTERN
            mended = _STRAY_BYTE.sub(lambda c: c[0].encode("utf-8", "surrogateescape").decode(page, "replace"), content)
            return Text(_cleaned(mended), f"UTF-8 mixed with {page}")
        encoding = declared or code_page(raw)
    try:
        is_sure = encoding in (declared, WESTERN) or encoding.startswith("utf")
        return Text(_cleaned(raw.decode(encoding)), None if is_sure else encoding)
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise InvalidInput(f"{place}:{line}: not valid {encoding} text. Save the file again as UTF-8.") from error


def _is_binary(raw: bytes) -> bool:
    controls = bytes([*range(9), *range(14, 32)])
    return 20 * (len(raw) - len(raw.translate(None, controls))) > len(raw)


def _is_mostly_utf8(content: str, strays: int) -> bool:
    """As after a few words from another program were pasted in. A code page would garble all the rest."""
    return content.startswith("\ufeff") or len(re.findall("[\u00c0-\u017f]", content)) >= strays


def _cleaned(content: str) -> str:
    content = content.lstrip("\ufeff").rstrip("\x1a\0")  # DOS ends a file with Ctrl-Z
    content = content.replace("\r\n", "\n").replace("\r", "\n")
    return _CODE_FENCE.sub("", content) if "```" in content else content
