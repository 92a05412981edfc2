"""Which Windows code page some bytes are in.

An order file has a few accented names at most, too few for statistics alone. So each page is first asked whether it
makes words that some language could have.
"""

from __future__ import annotations

import re
import unicodedata

WESTERN = "cp1252"

_ALPHABETS = {
    WESTERN: "äöüßé àâæçéèêëîïôœùûüÿ áéíñóúü áâãàçéêíóôõú àèéìòóù åäöéü æøåé àçèéíïòóú",
    "cp1250": "ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž áéíóöőúüű čćđšž ăâîşţ",
    "cp1254": "çğıİöşüâîû",
    "cp1257": "ąčęėįšųūž āčēģīķļņšūž",
}
_SCRIPTS = {"cp1251": "а-яА-ЯёЁіІїЇєЄґҐўЎјЈ", "cp1253": "Ά-ώ", "cp1255": "א-ת", "cp1256": "ء-ي", "cp874": "ก-๎"}
# The byte pairs of everyday letters and punctuation. Korean is first since its pairs are a subset of Chinese.
_PAIRS = {
    "cp949": rb"[\xa1-\xa3\xb0-\xc8][\xa1-\xfe]",
    "gb18030": rb"[\xa1-\xa3\xa8\xb0-\xd7][\xa1-\xfe]",
    "cp932": rb"[\x81-\x83\x87-\x9f][\x40-\x7e\x80-\xfc]",
    "cp950": rb"[\xa1-\xc6][\x40-\x7e\xa1-\xfe]",
}
_MOST_WORDS = 1000
_WORD = re.compile(rb"[A-Za-z\x80-\xff]{1,200}")
_SYMBOL_IN_WORD = re.compile(r"[£¥³¹¼¾¿¡¯±¶¦¨¸ªº][^\W\d_]|[^\W\d_]{2}[£¥³¹¼¾¿¡¯±¶¦¨¸]")
_PUNCTUATION = "«»“”„‘’–—…№°€ \u00a0"


def code_page(raw: bytes) -> str:
    words = [word for word in dict.fromkeys(_WORD.findall(raw)) if not word.isascii()][:_MOST_WORDS]
    latin = min(_ALPHABETS, key=lambda page: sum(not _is_latin_word(word, page) for word in words))
    if all(_is_latin_word(word, latin) for word in words):
        return latin
    misfits = {page: sum(not _is_word(word, page) for word in words) for page in _SCRIPTS}
    if 4 * (fewest := min(misfits.values())) < len(words):
        return _likeliest([page for page in _SCRIPTS if misfits[page] == fewest], words)
    if any(re.search(rb"[\x80-\xff]{3}|[\x81-\x83].[\x81-\x83]", word) for word in words):
        shares = {page: _paired_share(raw, page) for page in _PAIRS}
        if shares[best := max(shares, key=lambda page: shares[page])] > 0.6:
            return best
    return latin


def _is_latin_word(word: bytes, page: str) -> bool:
    text = word.decode(page, "replace")
    letters = (c for c in text if not c.isascii() and c != "µ" and unicodedata.category(c) in ("Lu", "Ll"))
    accented = {c if c == "İ" else c.lower() for c in letters}
    return (
        "\ufffd" not in text
        and not _SYMBOL_IN_WORD.search(text)
        and (len(accented) < 2 or any(c.isascii() for c in text))
        and any(accented <= set(alphabet) for alphabet in _ALPHABETS[page].split())
    )


def _is_word(word: bytes, page: str) -> bool:
    """All in the page's own script, and with capitals only where a word has them."""
    text = word.decode(page, "replace").strip(_PUNCTUATION)
    in_script = re.fullmatch(f"[{_SCRIPTS[page]}{_PUNCTUATION}]*", text)
    return bool(in_script) and (text.isupper() or text[1:] == text[1:].lower())


def _likeliest(pages: list[str], words: list[bytes]) -> str:
    """Letter frequencies tell scripts apart once there is enough text; until then the commonest page is taken."""
    sample = b" ".join(words)
    if len(pages) == 1 or len(sample) < 100:
        return pages[0]
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=pages).best()
    return best.encoding if best else pages[0]


def _paired_share(raw: bytes, page: str) -> float:
    """The share of everyday characters, if a page with two bytes to a character can decode the bytes at all."""
    try:
        characters = [c for c in set(raw.decode(page)) if not c.isascii()]
    except UnicodeDecodeError:
        return 0.0
    return sum(bool(re.fullmatch(_PAIRS[page], c.encode(page, "replace"))) for c in characters) / len(characters)
