"""From a path to text: size limits, byte-order marks and Windows code pages."""

from __future__ import annotations

import codecs
import json
import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

from synth.findings import InvalidInput
from synth.intake.spelling import printable

MAX_BYTES = 10_000_000

_WESTERN = "cp1252"
_SAMPLE_BYTES = 20_000
_LATIN_ALPHABETS = {
    _WESTERN: "äöüßé àâæçéèêëîïôœùûüÿ áéíñóúü áâãàçéêíóôõú àèéìòóù åäöéü æøåé áéíóúýþæöð àçèéíïòóú",
    "cp1250": "ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž áéíóöőúüű čćđšž ăâîşţ",
    "cp1254": "çğıİöşüâîû",
    "cp1257": "ąčęėįšųūž āčēģīķļņšūž",
}
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp949", "cp950"]
_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
_SYMBOL_IN_WORD = re.compile(r"[£¥³¹¼¾¿¡¯±¶¦¨¸ªº][^\W\d_]|[^\W\d_]{2}[£¥³¹¼¾¿¡¯±¶¦¨¸]")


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
    if len(raw) > MAX_BYTES:
        raise InvalidInput(f"{place}: larger than {MAX_BYTES:,} bytes, which is the limit. Split the file.")
    return raw


def decode(raw: bytes, place: str, code_page: str | None = None) -> Text:
    """Unicode if the bytes are Unicode, else `code_page`, else the code page under which they read as words."""
    encoding, guessed = json.detect_encoding(raw), None
    if encoding == "utf-8" and not _is_utf8(raw):
        encoding = code_page or _code_page(raw, place)
        guessed = encoding if not code_page and encoding != _WESTERN else None
    try:
        content = raw.decode(encoding)
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise InvalidInput(f"{place}:{line}: not valid {encoding} text. Save the file again as UTF-8.") from error
    content = content.lstrip("\ufeff").rstrip("\x1a\0")  # DOS ends a file with Ctrl-Z
    if "\0" in content:
        raise _not_text(place)
    return Text(content.replace("\r\n", "\n").replace("\r", "\n"), guessed)


def _is_utf8(raw: bytes) -> bool:
    """Also true of UTF-8 with a few damaged bytes, which a code page would turn into other letters unnoticed."""
    text = codecs.decode(raw, "utf-8", "replace")
    damaged = text.count("\ufffd") - raw.count("\ufffd".encode())
    accented = len(re.findall("[\u00a0-\u017f]", text))
    return not damaged or accented >= damaged


def _not_text(place: str) -> InvalidInput:
    return InvalidInput(f"{place}: this is not a text file or a workbook. Save it as UTF-8 text or as XLSX.")


def _code_page(raw: bytes, place: str) -> str:
    """Statistics need more letters than the few accented names in an order file, so Latin text goes by alphabets."""
    if b"\0" in raw:
        raise _not_text(place)
    words = [word for word in dict.fromkeys(_WORD.findall(raw)) if not word.isascii()][:1000]
    if not _is_latin(words):
        from charset_normalizer import from_bytes

        lines = b"\n".join(line for line in raw.splitlines() if not line.isascii())[:_SAMPLE_BYTES]
        fields = b" ".join(field for field in re.split(rb'[,;:"\t\n]', lines) if not field.isascii())
        if best := from_bytes(fields, cp_isolation=_OTHER_SCRIPTS).best():
            return best.encoding
    return min(_LATIN_ALPHABETS, key=lambda page: sum(_is_odd(word, page) for word in words))


def _is_latin(words: list[bytes]) -> bool:
    """Latin script seldom has three accented letters in a row, and other scripts seldom have fewer."""
    foreign = sum(len(run) for word in words for run in re.findall(rb"[\x80-\xff]{3,}", word))
    return 2 * foreign < sum(byte > 127 for word in words for byte in word)


def _is_odd(word: bytes, page: str) -> bool:
    """Whether no language written in a code page could have this word."""
    text = word.decode(page, "replace")
    accented = {
        c if c == "İ" else c.lower() for c in text if not c.isascii() and unicodedata.category(c) in ("Lu", "Ll")
    }
    return (
        "\ufffd" in text
        or bool(_SYMBOL_IN_WORD.search(text))
        or not any(accented - {"µ"} <= set(alphabet) for alphabet in _LATIN_ALPHABETS[page].split())
    )
