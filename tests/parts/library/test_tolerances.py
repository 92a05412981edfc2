import math
from itertools import pairwise

import pytest

from synth.parts.features import InvalidFeature
from synth.parts.library import iso_fit, iso_limits

STEPS = (3, 6, 10, 18, 30, 50, 80, 120, 180, 250, 315, 400, 500)


@pytest.mark.parametrize(
    ("size", "tolerance", "micrometres"),
    [
        (25, "H7", (0, 21)),
        (25, "g6", (-20, -7)),
        (30, "p6", (22, 35)),
        (30.001, "p6", (26, 42)),
        (50, "s6", (43, 59)),
        (60, "s6", (53, 72)),
        (70, "s6", (59, 78)),
        (500, "c11", (-880, -480)),
        (20, "k6", (2, 15)),
        (20, "k8", (0, 33)),
        (8, "js6", (-4.5, 4.5)),
        (8, "F7", (13, 28)),
        (8, "K7", (-10, 5)),
        (8, "M8", (-21, 1)),
        (8, "N7", (-19, -4)),
        (8, "N9", (-36, 0)),
        (8, "P7", (-24, -9)),
        (8, "P9", (-51, -15)),
        (2, "N7", (-14, -4)),
        (300, "M6", (-41, -9)),
    ],
)
def test_limits_from_the_standards_tables(size, tolerance, micrometres):
    assert [limit * 1000 for limit in iso_limits(size, tolerance)] == pytest.approx(micrometres)


@pytest.mark.parametrize(
    ("fit", "kind", "micrometres"),
    [
        ("H11/c11", "clearance", (110, 370)),
        ("H9/d9", "clearance", (65, 169)),
        ("H8/f7", "clearance", (20, 74)),
        ("H7/g6", "clearance", (7, 41)),
        ("H7/h6", "clearance", (0, 34)),
        ("H7/k6", "transition", (-15, 19)),
        ("H7/n6", "transition", (-28, 6)),
        ("H7/p6", "interference", (-35, -1)),
        ("P7/h6", "interference", (-35, -1)),
        ("H7/s6", "interference", (-48, -14)),
        ("H7/u6", "interference", (-61, -27)),
    ],
)
def test_the_preferred_fits_at_25_mm(fit, kind, micrometres):
    found = iso_fit(25, *fit.split("/"))
    assert found.kind == kind
    assert [extreme * 1000 for extreme in found] == pytest.approx(micrometres)


@pytest.mark.parametrize(("low", "high"), list(pairwise(STEPS)))
def test_the_tables_follow_the_formulas_that_they_were_rounded_from(low, high):
    mean = math.sqrt(low * high)
    unit = 0.45 * mean ** (1 / 3) + 0.001 * mean
    grades = zip(range(5, 14), (7, 10, 16, 25, 40, 64, 100, 160, 250), strict=True)
    formulas = {f"H{grade}": factor * unit for grade, factor in grades}
    formulas |= {"d7": -16 * mean**0.44, "e7": -11 * mean**0.41, "f7": -5.5 * mean**0.41, "g7": -2.5 * mean**0.34}
    for tolerance, expected in formulas.items():
        assert iso_limits(high, tolerance).upper * 1000 == pytest.approx(expected, rel=0.05, abs=1)


@pytest.mark.parametrize("tolerance", ["", "H", "7", "H4", "H14", "z6", "Js7", "K9", "H7/g6", "H7\n"])
def test_unknown_classes_are_refused(tolerance):
    with pytest.raises(InvalidFeature, match="not a known ISO 286 class"):
        iso_limits(20, tolerance)


@pytest.mark.parametrize("size", [0, -1, 500.01, math.nan])
def test_sizes_outside_the_tables_are_refused(size):
    with pytest.raises(InvalidFeature, match="up to 500 mm"):
        iso_limits(size, "H7")
