"""When two spellings are one word, and how to quote a user's text in a message."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

_AMERICAN = {
    "center": "centre",
    "centered": "centred",
    "color": "colour",
    "colored": "coloured",
    "gray": "grey",
    "meter": "metre",
    "fiber": "fibre",
    "aluminum": "aluminium",
    "checker": "chequer",
    "checkered": "chequered",
    "galvanized": "galvanised",
    "anodized": "anodised",
    "molded": "moulded",
}
_YES = ("yes", "y", "true", "t", "1", "on", "x", "✓", "✔", "ja", "j", "wahr", "oui", "vrai", "si", "sí", "sì", "sim")
_NO = ("no", "n", "false", "f", "0", "off", "nein", "nee", "nej", "falsch", "non", "faux", "falso", "não")
_TRUTH = dict.fromkeys((*_YES, "verdadero", "vero", "waar", "with", "☑", "☒", "✅"), True) | dict.fromkeys(
    (*_NO, "onwaar", "without", "☐"), False
)
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad"))
_MINUS = re.compile(r"^[-−](?=\d)")
_TOKEN = re.compile(r"\d+(?:\.\d+)?|[^\W\d_]+|[+<>≤≥]")


@lru_cache(maxsize=4096)
def key(text: str) -> str:
    """What is left of a name without its case, spacing, punctuation and American spelling.

    Digits keep their sign, point and grouping, so that "1.5", "1-5" and "15" stay three names.
    """
    text = unicodedata.normalize("NFKC", text).casefold()
    joined = "-" if _MINUS.match(text) else ""
    for token in _TOKEN.findall(text):
        joined += ("_" if token[0].isdigit() and joined[-1:].isdigit() else "") + _AMERICAN.get(token, token)
    return joined or text


def truth(text: str) -> bool | None:
    """What a spelling of yes or no means; None for any other text."""
    return _TRUTH.get(re.sub(r"(?<=\d)[.,]0{1,2}$|[.\ufe0f]$", "", text.strip().casefold()))


def tidy(text: str) -> str:
    """Text without the differences that nobody can see."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE)).replace("\u00a0", " ")
    return text.replace("\r\n", "\n").replace("\r", "\n").strip()


def printable(text: str) -> str:
    """Text with its control characters spelled out, so that it cannot drive a terminal."""
    return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def quoted(text: str) -> str:
    return f'"{printable(text[:60])}{"…" if len(text) > 60 else ""}"'
