"""Metric fastener sizes: ISO 4017 bolts, ISO 4032 nuts, ISO 7089 washers and ISO 273 medium clearance holes."""

from __future__ import annotations

from typing import Literal, NamedTuple

ThreadName = Literal["M6", "M8", "M10", "M12", "M16"]

BOLT_LENGTHS = (12, 16, 20, 25, 30, 35, 40, 45, 50, 55, 60, 65, 70, 80, 90, 100, 110, 120, 130, 140, 150, 160, 180, 200)


class Thread(NamedTuple):
    diameter: float
    pitch: float
    across_flats: float
    head: float
    nut: float
    washer_bore: float
    washer_diameter: float
    washer_thickness: float
    clearance: float

    @property
    def lengths(self) -> list[int]:
        """The standard lengths of this size: from two diameters to ten, or to 200 from M16 up."""
        longest = 10 * self.diameter if self.diameter < 16 else 200
        return [length for length in BOLT_LENGTHS if 2 * self.diameter - 2 <= length <= longest]


THREADS: dict[str, Thread] = {
    "M6": Thread(6, 1.0, 10, 4.0, 5.2, 6.4, 12, 1.6, 6.6),
    "M8": Thread(8, 1.25, 13, 5.3, 6.8, 8.4, 16, 1.6, 9),
    "M10": Thread(10, 1.5, 16, 6.4, 8.4, 10.5, 20, 2, 11),
    "M12": Thread(12, 1.75, 18, 7.5, 10.8, 13, 24, 2.5, 13.5),
    "M16": Thread(16, 2.0, 24, 10, 14.8, 17, 30, 3, 17.5),
}
