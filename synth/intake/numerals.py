"""Numbers as people write them, with either decimal mark and any grouping of thousands."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from synth.intake.units import unit_named

_LONGEST = 60
_QUANTITY = re.compile(
    r"(?P<sign>[-+]?) ?(?P<digits>[.,]?\d+(?:[.,]\d+|[ '’_]\d{3})*[.,]?)(?P<power>(?:[eE][-+]?\d{1,3})?)"
    r" *(?P<unit>[^\d., ].*)?",
    re.ASCII,
)
_WRITTEN_WITH = {
    ".": re.compile(r"(\d*|[1-9]\d{0,2}([, '’_]\d{3})+)(\.\d*)?"),
    ",": re.compile(r"(\d*|[1-9]\d{0,2}([. '’_]\d{3})+)(,\d*)?"),
}
_INCHES = re.compile(
    r"(?:(?P<feet>\d+) ?(?:ft\.?|feet|foot|['’′])[ -]*)?"
    r"(?P<inches>\d+(?:\.\d{1,2})?)(?:[ -](?P<fraction>\d{1,2}/(?:2|4|8|16|32|64)))?"
    r" ?(?:in\.?|inch|inches|[\"”″]|'')",
    re.ASCII | re.IGNORECASE,
)


@dataclass(frozen=True)
class Numeral:
    readings: dict[str, Fraction]  # the value under each decimal mark that the text allows
    unit: str = ""

    @property
    def is_ambiguous(self) -> bool:
        return len(set(self.readings.values())) > 1

    @property
    def value(self) -> Fraction:
        """The only reading of a numeral that is not ambiguous."""
        return next(iter(self.readings.values()))


@lru_cache(maxsize=4096)
def read_numeral(text: str) -> Numeral | None:
    """A number and whatever follows it, or None if the text does not start with one."""
    if len(text) > _LONGEST:
        return None
    if not text.isascii():  # a raised digit is left as it is, since 10² is not 102
        text = "".join(c if c in "²³" else _plain(c) for c in text)
    if not (found := _QUANTITY.fullmatch(text.strip())):
        return None
    sign, digits, power = found.group("sign", "digits", "power")
    readings = {
        mark: Fraction(sign + re.sub(rf"[^\d{mark}]", "", digits).replace(",", ".") + power)
        for mark, pattern in _WRITTEN_WITH.items()
        if pattern.fullmatch(digits)
    }
    return Numeral(readings, (found["unit"] or "").strip()) if readings else None


def read_inches(text: str) -> Numeral | None:
    """A length such as 3' 7" or 43 5/16 in, which is more than one numeral."""
    spelled = re.sub(r" ?([¼-¾⅛-⅞])", lambda glyph: " " + unicodedata.normalize("NFKC", glyph[1]), text)
    found = _INCHES.fullmatch(spelled.replace("⁄", "/"))
    if len(text) > _LONGEST or not found or not (found["feet"] or found["fraction"]):
        return None
    feet, inches, fraction = (Fraction(part or 0) for part in found.group("feet", "inches", "fraction"))
    if fraction >= 1 or (found["feet"] and inches >= 12):  # 1'100" is 1100 inches
        return None
    return Numeral({".": 12 * feet + inches + fraction}, "in")


def _plain(letter: str) -> str:
    if letter.isdecimal():
        return str(unicodedata.decimal(letter))
    if letter in "−–":
        return "-"
    return letter if letter.isnumeric() else unicodedata.normalize("NFKC", letter)


def decimal_mark(texts: Iterable[str]) -> str | None:
    """The decimal mark of a file, if some of its numbers show it and none disagrees."""
    numerals = (read_numeral(text) for text in set(texts) if "," in text or "." in text)
    numbers = (numeral for numeral in numerals if numeral and (not numeral.unit or unit_named(numeral.unit)))
    marks = {mark for number in numbers if len(number.readings) == 1 for mark in number.readings}
    return marks.pop() if len(marks) == 1 else None


def plain(value: Fraction) -> int | float:
    return int(value) if value.denominator == 1 else float(value)
