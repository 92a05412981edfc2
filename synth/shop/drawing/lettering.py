"""Text on a drawing: which font has each character, how wide it is, and how it breaks into lines.

A text's height is that of its capitals, in millimetres, as on any drawing.
"""

from __future__ import annotations

import re
import unicodedata
from functools import cache, lru_cache
from importlib.util import find_spec
from itertools import groupby
from pathlib import Path

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfbase.ttfonts import TTFError, TTFont

EM = 1 / 0.73
"""DejaVu's type size for capitals of unit height."""
DESCENT = 0.3
LEADING = 1.65

_READERS_FONTS = {"HeiseiKakuGo-W5": "shift_jis", "STSong-Light": "gbk", "HYGothic-Medium": "cp949"}
"""PDF readers bring these themselves. Each has the characters of an encoding."""
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_MOST_CHARACTERS = 600


def one_line(text: str) -> str:
    return " ".join(_UNPRINTABLE.sub(" ", unicodedata.normalize("NFC", text)).split())


def figure(value: float, decimals: int = 1) -> str:
    """A length as a drawing gives it: no exponent, no trailing zero and no minus before zero."""
    return f"{round(value, decimals) + 0.0:.{decimals}f}".rstrip("0").rstrip(".")


@lru_cache(maxsize=4096)
def runs(text: str, bold: bool = False) -> tuple[tuple[str, str], ...]:
    """Fonts, each with the characters to set in it, from left to right."""
    if text.isascii():
        return ((_house_font(bold).fontName, text),)
    if any(unicodedata.bidirectional(character) in ("R", "AL") for character in text):
        from arabic_reshaper import reshape
        from bidi import get_display

        text = str(get_display(reshape(text)))
    glyphs = [_glyph(character, bold) for character in text]
    return tuple((font, "".join(c for _, c in same)) for font, same in groupby(glyphs, lambda glyph: glyph[0]))


@lru_cache(maxsize=4096)
def width(text: str, height: float, bold: bool = False) -> float:
    return sum(pdfmetrics.stringWidth(piece, font, height * EM) for font, piece in runs(text, bold))


def shortened(text: str, room: float, height: float, bold: bool = False) -> str:
    """Ends in an ellipsis if it does not fit."""
    text = one_line(text)[:_MOST_CHARACTERS]
    if width(text, height, bold) <= room:
        return text
    return text[: _fitting(text, room - width("…", height, bold), height, bold)].rstrip() + "…"


def wrapped(text: str, room: float, height: float, most: int, bold: bool = False) -> list[str]:
    """At most `most` lines, broken at spaces where there are any."""
    lines, rest = list[str](), one_line(text)[:_MOST_CHARACTERS]
    while len(lines) < most - 1 and width(rest, height, bold) > room:
        end = max(_fitting(rest, room, height, bold), 1)
        end = space if (space := rest.rfind(" ", 0, end + 1)) > end // 2 else end
        lines.append(rest[:end])
        rest = rest[end:].lstrip()
    return [*lines, shortened(rest, room, height, bold)]


def _fitting(text: str, room: float, height: float, bold: bool) -> int:
    """How many characters fit."""
    low, high = 0, len(text)
    while low < high:
        middle = (low + high + 1) // 2
        low, high = (middle, high) if width(text[:middle], height, bold) <= room else (low, middle - 1)
    return low


@cache
def _house_font(bold: bool) -> TTFont:
    """DejaVu comes with matplotlib, which is slow to import and so is only looked up."""
    spec, name = find_spec("matplotlib"), "DejaVuSans-Bold" if bold else "DejaVuSans"
    assert spec and spec.origin
    pdfmetrics.registerFont(font := TTFont(name, Path(spec.origin).parent / f"mpl-data/fonts/ttf/{name}.ttf"))
    return font


@cache
def _glyph(character: str, bold: bool) -> tuple[str, str]:
    """A font and what to set in it: the character, or the replacement sign if no font has it."""
    for font in map(_house_font, (bold, False)):
        if ord(character) in font.face.charToGlyph:
            return font.fontName, character
    for path, characters in _installed_fonts().items():
        if ord(character) in characters and _can_embed(path):
            return path, character
    for name, encoding in _READERS_FONTS.items():
        if character.encode(encoding, "ignore"):
            pdfmetrics.registerFont(UnicodeCIDFont(name))
            return name, character
    return _house_font(bold).fontName, "\ufffd"


@cache
def _installed_fonts() -> dict[str, frozenset[int]]:
    from matplotlib import font_manager, ft2font

    paths = sorted({font.fname for font in font_manager.fontManager.ttflist if font.style == "normal"})
    usable = (path for path in paths if "LastResort" not in path and Path(path).is_file())
    return {path: frozenset(ft2font.FT2Font(path).get_charmap()) for path in usable}


@cache
def _can_embed(path: str) -> bool:
    try:
        pdfmetrics.registerFont(TTFont(path, path))
    except TTFError:  # PostScript outlines, or a licence that forbids it
        return False
    return True
