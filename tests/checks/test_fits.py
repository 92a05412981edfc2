import pytest

from synth.parts import X, rectangle
from synth.parts import library as lib
from synth.parts.features import InvalidFeature
from tests.parts.library.rig import Slab, mated


def shaft(slab, drawn=25, nominal=25):
    return lib.round_pin_hole(slab.top.pin((30, 20), drawn, 12), "p", diameter=nominal)


def bore(slab, drawn=25, nominal=25):
    return lib.round_pin_hole(slab.top.hole((30, 20), drawn), "p", diameter=nominal)


def fitted(hole, pin, **more):
    halves = (lambda s: lib.toleranced(shaft(s), pin)), (lambda s: lib.toleranced(bore(s), hole))
    return mated(*halves, "cylindrical", **more)


def test_a_fit_is_reported_with_its_extremes():
    rig = fitted("H7", "g6", limits=[0, 5])
    assert not rig.findings
    assert rig.fits == [
        {
            "components": ["first", "second"],
            "features": ["half", "half"],
            "size": 25,
            "fit": "H7/g6",
            "kind": "clearance",
            "min_clearance": 0.007,
            "max_clearance": 0.041,
        }
    ]


def test_a_rib_fits_by_its_width():
    outline = rectangle((0, 60), (16, 24))
    rig = mated(
        lambda s: lib.toleranced(lib.rib_slot(s.top.rib(outline, 5), "p", along=X), "h9"),
        lambda s: lib.toleranced(lib.rib_slot(s.top.slot(outline, 5), "p", along=X), "N9"),
        "prismatic",
    )
    assert [(fit["kind"], fit["min_clearance"], fit["max_clearance"]) for fit in rig.fits] == [
        ("transition", -0.036, 0.036)
    ]


def test_a_joint_that_must_move_needs_clearance():
    assert not fitted("H7", "s6").findings
    assert fitted("H7", "s6", limits=[0, 5]).errors == ["locked-joint"]
    (warning,) = fitted("H7", "k6", limits=[0, 5]).findings
    assert not warning.is_error
    assert "may grip by 0.015 mm" in warning.message


def test_two_shaft_classes_are_no_fit():
    assert fitted("h7", "g6").errors == ["fit-mismatch"]


def test_two_toleranced_holes_that_line_up_are_no_fit_and_no_fault():
    def reamed(gender):
        return lambda s: lib.toleranced(lib.hole_align(s.top, s.top.hole((30, 20), 8), "p", gender), "H7")

    rig = mated(reamed("male"), reamed("female"), "insert")
    assert (rig.findings, rig.fits) == ([], [])


def test_a_press_fit_needs_classes_that_can_grip():
    def pressed(s):
        return lib.toleranced(lib.press_fit(shaft(s), 0.02, (0, 12)), "g6")

    assert mated(pressed, lambda s: lib.toleranced(bore(s), "H7"), "cylindrical").errors == ["fit-mismatch"]


@pytest.mark.parametrize(
    ("drawn", "span", "errors"),
    [(25.04, (0, 12), []), (25.06, (0, 12), ["interference"]), (25.04, (0, 11), ["interference"])],
)
def test_a_press_fit_allows_overlap_only_there_and_to_that_depth(drawn, span, errors):
    assert mated(lambda s: lib.press_fit(shaft(s, drawn), 0.02, span), bore, "cylindrical").errors == errors


def test_either_half_may_declare_it():
    rig = mated(shaft, lambda s: lib.press_fit(bore(s, 24.96), 0.02, (0, 20)), "cylindrical")
    assert not rig.findings
    assert [(fit["kind"], fit["overlap_depth"]) for fit in rig.fits] == [("interference", 0.02)]


def test_a_tolerance_class_alone_allows_no_overlap():
    halves = (lambda s: lib.toleranced(shaft(s, 25.04), "s6")), (lambda s: lib.toleranced(bore(s), "H7"))
    assert mated(*halves, "cylindrical").errors == ["interference"]


def test_a_press_fit_does_not_excuse_faces_that_sink_into_each_other():
    rig = mated(lambda s: lib.press_fit(shaft(s, 25.04), 0.02, (-5, 12)), bore, "cylindrical", position=-0.015)
    assert rig.errors == ["interference"]


@pytest.mark.parametrize(("core", "errors"), [(6.8, []), (6.647, []), (6.4, ["interference"])])
def test_a_thread_allows_overlap_down_to_its_root(core, errors):
    """The root of M8 is 8 − 1.2269 × 1.25 = 6.466 mm across."""
    rig = mated(lambda s: lib.threaded(shaft(s, 8, 8), "M8", (0, 12)), lambda s: bore(s, core, 8), "cylindrical")
    assert rig.errors == errors
    assert rig.fits[0]["kind"] == "thread"


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda s: lib.toleranced(lib.plane_mate(s.top, "p"), "H7"), "needs a size"),
        (lambda s: lib.press_fit(lib.plane_mate(s.top, "p"), 0.1, (0, 5)), "with a diameter"),
        (lambda s: lib.press_fit(s.body.ball(10).joint("p"), 0.1, (0, 5)), "axis:align"),
        (lambda s: lib.press_fit(shaft(s), 2, (0, 5)), "up to 1.25 mm"),
        (lambda s: lib.press_fit(shaft(s), 0.1, (5, 5)), "two different distances"),
        (lambda s: lib.threaded(shaft(s), "M8", (0, 5)), "nominal diameter 8"),
        (lambda s: lib.threaded(shaft(s), "M25", (0, 5)), "with its pitch"),
    ],
)
def test_a_declaration_that_makes_no_sense_is_refused(make, words):
    with pytest.raises(InvalidFeature, match=words):
        make(Slab())
