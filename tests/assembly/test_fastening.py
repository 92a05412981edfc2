import pytest

from synth.findings import InvalidInput
from synth.parts import Body, X, Z
from tests.assembly.bench import close, join

PLACES = [(20, 20), (80, 20)]


def plates(bench, upper=9, lower=9, thickness=(6, 10), lower_places=PLACES, allows_cuts=False, **hole):
    top, bottom = Body(), Body(allows_cuts=allows_cuts)
    over, under = top.block((0, 100), (0, 40), (0, thickness[0])), bottom.block((0, 100), (0, 40), (-thickness[1], 0))
    over.face(Z).holes(PLACES, upper)
    for at in lower_places:
        under.face(Z).hole(at, lower, **hole)
    bench.add("top", top, seat=over.face(-Z).seat("seat", "male", along=X), rest=over.face(-Z).rest("rest", "male"))
    face = under.face(Z)
    bench.add("bottom", bottom, seat=face.seat("seat", "female", along=X), rest=face.rest("rest", "female"))


def fastened(bench, thread="M8", port="seat", **more):
    return bench.run(["bottom", "top"], join("top", "bottom", port=port, fasten=thread, **more))


def test_each_pair_of_holes_gets_a_bolt_two_washers_and_a_nut(bench):
    plates(bench)
    assert not fastened(bench).findings
    assert len(bench.model.instances) == 2 + 2 * 4
    assert len(bench.model.associations) == bench.model.graph.number_of_edges() == 1 + 2 * 5
    for number, (x, y) in enumerate(PLACES, 1):
        heights = {"washer": 6, "bolt": 7.6, "nut_washer": -10, "nut": -11.6}
        assert all(close(bench.point(f"top+bottom_{kind}_{number}"), (x, y, z)) for kind, z in heights.items())
    assert close(bench.point("top+bottom_nut_1", (0, 0, 6.8)), (20, 20, -18.4))
    assert bench.kinematics.mobility["degrees_of_freedom"] == 0


@pytest.mark.parametrize(("lower", "length"), [(1.5, 20), (1.6, 25), (11.5, 30), (12, 35)])
def test_the_bolt_is_the_shortest_that_shows_two_threads(bench, lower, length):
    """6 + lower + 2 × 1.6 of washers + 6.8 of nut + 2 × 1.25 of thread."""
    plates(bench, thickness=(6, lower))
    assert fastened(bench).model.instances[bench.model.fastenings[0].bolt].part.attributes["length"] == length


def test_a_tapped_hole_takes_no_nut(bench):
    plates(bench, lower=8, thickness=(6, 30), thread="M8", depth=12)
    (first, _) = fastened(bench).model.fastenings
    assert (first.nut, len(first.washers)) == (None, 1)
    assert bench.model.instances[first.bolt].part.attributes["length"] == 16  # 1.6 + 6 + 8 of thread


def test_two_bolts_make_a_plain_contact_rigid(bench):
    plates(bench)
    assert not fastened(bench, port="rest").findings


@pytest.mark.parametrize(
    ("sizes", "thread", "words"),
    [
        ({}, "M10", "the holes that line up are Ø9"),
        ({"lower": 6.6}, "M8", "hole (Ø9) meets hole (Ø6.6)"),
        ({"lower_places": [(20, 20), (80.5, 20)]}, "M8", "hole_2 of top is 0.5 mm off"),
        ({"lower_places": [(20, 20)]}, "M8", "hole_2 of top meets no hole in bottom"),
        ({"lower_places": [*PLACES, (50, 20)]}, "M8", "hole_3 of bottom meets no hole in top"),
        ({"thickness": (6, 70)}, "M8", "the longest bolt is 80"),
        ({"lower": 8, "thread": "M8", "depth": 8}, "M8", "would bottom"),
    ],
)
def test_holes_that_cannot_take_the_bolt_are_refused_with_both_parts_named(bench, sizes, thread, words):
    plates(bench, **sizes)
    assert fastened(bench, thread).errors == ["no-match"]
    assert words in bench.message
    assert bench.findings[0].components == ("top", "bottom")


def test_the_head_cannot_be_on_the_tapped_side(bench):
    plates(bench, lower=8, thread="M8")
    assert bench.run(["bottom", "top"], join("bottom", "top", port="seat", fasten="M8")).errors == ["no-match"]


def test_an_unknown_thread_is_bad_input(bench):
    plates(bench)
    with pytest.raises(InvalidInput, match="Choose from: M6, M8"):
        fastened(bench, "M7")


def test_two_connections_of_the_same_parts_share_their_bolts(bench):
    plates(bench)
    bench.run(["bottom", "top"], *(join("top", "bottom", port=port, fasten="M8") for port in ("seat", "rest")))
    assert len(bench.model.fastenings) == 2


def test_a_connection_drills_its_own_holes_only_where_allowed(bench):
    plates(bench, lower_places=[], allows_cuts=True)
    assert not fastened(bench, cut=True).findings
    drilled = bench.model.instances[0].part
    assert [(*bore.at, bore.diameter, bore.depth) for bore in drilled.bores] == [(x, y, 0, 9, 10) for x, y in PLACES]
    assert drilled.number != bench.own["bottom"].number
    plates(bench, lower_places=[])
    assert "does not allow it" in fastened(bench, cut=True).message
