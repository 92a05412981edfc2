"""Choosing among candidates."""

import random
from dataclasses import replace

import numpy as np
import pytest

from synth.assembly import search
from synth.geometry.frames import inverse, rotation, translation
from synth.parts import Body, X, Y, Z, datum, feature
from tests.assembly.bench import ORIGIN, assembly, block, close, join, random_pose, reframed, seat, socket


def boxes_overlap(first, first_pose, second, second_pose):
    """Enough of an interference test for square blocks."""
    (a, b), (c, d) = (
        np.sort(p.box @ t[:3, :3].T + t[:3, 3], axis=0) for p, t in ((first, first_pose), (second, second_pose))
    )
    return bool((np.minimum(b, d) - np.maximum(a, c) > 0.005).all())


def pegboard(bench, holes):
    bench.add("board", block(z=(-5, 0)), **{f"hole_{k}": socket("female", (40 * k, 0, 0)) for k in range(holes)})
    bench.add("pin", shank=socket("male"), top=seat("female", (0, 0, 5)))


def pins(count, part="pin"):
    return [f"{part}_{k}:{part}" for k in range(count)], [join("board", f"{part}_{k}", "insert") for k in range(count)]


@pytest.fixture
def trials(monkeypatch):
    spent, spend = [], search.Search._spend
    monkeypatch.setattr(search.Search, "_spend", lambda self, count: (spent.append(count), spend(self, count)))
    return spent


@pytest.mark.parametrize(
    ("offered", "words"),
    [
        (socket("male", size={"diameter": 10}), "sizes are diameter 8 and diameter 10"),
        (socket("male"), "sizes are diameter 8 and unstated"),
        (socket("female", size={"diameter": 8}), "genders are female and female"),
        (socket("male", port="peg", size={"diameter": 8}), 'ports are "pin" and "peg"'),
        (feature("pin", "male", datum("axis:align", ORIGIN, Z), size={"diameter": 8}), "labels are"),
    ],
)
def test_no_match_names_the_nearest_miss(bench, offered, words):
    bench.add("base", other=seat("female"), hole=socket("female", size={"diameter": 8}))
    bench.add("pin", shank=offered)
    assert bench.run(["base", "pin"], join("base", "pin", "insert")).errors == ["no-match"]
    assert '"hole" and "shank"' in bench.message
    assert words in bench.message
    assert bench.findings[0].components == ("base", "pin")


@pytest.mark.parametrize(("hint", "words"), [({"port": "pim"}, '"pin"'), ({"features": ["hole_O", None]}, '"hole_0"')])
def test_a_misspelt_hint_gets_a_suggestion(bench, hint, words):
    pegboard(bench, 1)
    assert bench.run(["board", "pin"], join("board", "pin", "insert", **hint)).errors == ["no-match"]
    assert f"Did you mean {words}" in bench.message


def test_like_pins_fill_like_holes_in_linear_work(bench, trials):
    pegboard(bench, 500)
    components, connections = pins(500)
    connections[::2] = [join(*reversed(c["between"]), "insert") for c in connections[::2]]
    assert not bench.run(["board", *components], *connections).findings
    assert [round(bench.point(f"pin_{k}")[0]) for k in range(500)] == list(range(0, 20_000, 40))
    assert sum(trials) < 4 * 500


def test_like_pins_with_like_caps_are_still_interchangeable(bench, trials):
    pegboard(bench, 40)
    bench.add("cap", under=seat("male"))
    components, connections = pins(40)
    caps = [join(f"pin_{k}", f"cap_{7 * k % 40}") for k in range(40)]
    assert not bench.run(["board", *components, *(f"cap_{k}:cap" for k in range(40))], *connections, *caps).findings
    assert sum(trials) < 6 * 40


def test_one_capped_pin_among_bare_ones_is_ambiguous(bench):
    pegboard(bench, 3)
    bench.add("cap", under=seat("male"))
    components, connections = pins(3)
    assert bench.run(["board", *components, "cap"], *connections, join("pin_1", "cap")).errors == ["ambiguous-match"]


@pytest.mark.parametrize(("holes", "code"), [(201, "ambiguous-match"), (199, "no-match")])
def test_a_hole_too_many_or_too_few_is_found_without_a_search(bench, trials, holes, code):
    pegboard(bench, holes)
    components, connections = pins(200)
    assert bench.run(["board", *components], *connections).errors == [code]
    assert sum(trials) < 20 * 200


def test_unlike_pins_in_like_holes_are_ambiguous(bench):
    pegboard(bench, 60)
    bench.add("peg", block(z=(0, 9)), shank=socket("male"))
    (first, one), (second, other) = pins(30), pins(30, "peg")
    assert bench.run(["board", *first, *second], *one, *other).errors == ["ambiguous-match"]


def test_ambiguity_gives_the_hint_that_settles_it(bench):
    pegboard(bench, 2)
    assert bench.run(["board", "pin"], join("board", "pin", "insert")).errors == ["ambiguous-match"]
    assert '"features": ["hole_0", "shank"] or "features": ["hole_1", "shank"]' in bench.message
    assert not bench.run(["board", "pin"], join("board", "pin", "insert", "hole_1", "shank")).findings
    assert close(bench.point("pin"), (40, 0, 0))


def test_a_hinted_connection_keeps_its_seat_from_an_unhinted_one(bench):
    pegboard(bench, 2)
    bench.run(["board", "a:pin", "b:pin"], join("board", "a", "insert"), join("board", "b", "insert", "hole_0", None))
    assert not bench.findings
    assert close(bench.point("a"), (40, 0, 0))


def test_the_two_ends_of_a_symmetric_part_are_no_choice(bench, trials):
    pegboard(bench, 30)
    spacer = Body()
    rod = spacer.rod(8, Z, (0, 20))
    ends = (feature("pin", "male", rod.face(d).entity("plane:coplanar"), rod.axis()) for d in (-Z, Z))
    bench.add("spacer", spacer, **dict(zip("ab", ends, strict=True)))
    components, connections = pins(30, "spacer")
    assert not bench.run(["board", *components], *connections).findings
    assert sum(trials) < 6 * 30


def test_the_seats_of_a_part_that_only_balances_are_a_choice(bench):
    """Turned a quarter it has the same centroid and inertia, and only a boolean tells the two ways apart."""
    body = Body()
    body.block((-20, 20), (-20, 20), (-10, 10))
    for corner in ((1, 1, 1), (1, -1, -1), (-1, 1, -1), (-1, -1, 1)):
        body.cup(4, np.multiply(corner, 6))
    turned = rotation(Z, 90)
    seats = {name: reframed(seat("male", (0, 0, -10)), pose) for name, pose in (("c", np.eye(4)), ("d", turned))}
    bench.add("base", block(z=(-5, 0)), top=seat("female"))
    bench.add("die", body, **seats)
    assert bench.run(["base", "die"], join("base", "die")).errors == ["ambiguous-match"]


def test_the_declared_pair_narrows_the_candidates(bench):
    def planes(gender, at, second):
        return feature("p", gender, datum("plane:align", at, Z), datum("plane:align", at, second))

    bench.add("base", flat=planes("female", (0, 0, 5), Z), vee=planes("female", (0, 0, 50), Y))
    bench.add("shoe", flat=planes("male", ORIGIN, Z), vee=planes("male", ORIGIN, Y))
    for pair, height in (("prismatic", 50), ("contact", 5)):
        assert not bench.run(["base", "shoe"], join("base", "shoe", pair)).findings
        assert close(bench.point("shoe"), (0, 0, height))


def test_interference_narrows_the_candidates(bench):
    pegboard(bench, 101)
    bench.add(
        "board", block(z=(-5, 0)), **bench.own["board"].features, stop=seat("female", (40 * 7, 0, 0), port="stop")
    )
    bench.add("stop", under=seat("male", port="stop"))
    components, connections = pins(100)
    assert not bench.run(
        ["board", *components, "stop"], *connections, join("board", "stop"), clashes=boxes_overlap
    ).findings
    assert {round(bench.point(f"pin_{k}")[0] / 40) for k in range(100)} == set(range(101)) - {7}


def test_backtracking_undoes_a_choice_that_blocks_a_later_part(bench):
    bench.add("base", block(z=(-5, 0)), a=seat("female"), b=seat("female", (100, 0, 0)))
    bench.add("wide", block((0, 60)), under=seat("male"), top=seat("female", (0, 0, 5), port="arm"))
    bench.add("narrow", block(z=(0, 50)), under=seat("male"))
    bench.add("arm", block((0, 120)), under=seat("male", port="arm"))
    connections = join("base", "wide"), join("base", "narrow"), join("wide", "arm")
    assert not bench.run(["base", "wide", "narrow", "arm"], *connections, clashes=boxes_overlap).findings
    assert close(bench.point("arm"), (100, 0, 5))


def test_when_every_candidate_clashes_the_finding_is_interference(bench):
    bench.add("base", block((0, 200)), a=seat("female"), b=seat("female", (100, 0, 0)))
    bench.add("lump", under=seat("male"))
    assert bench.run(["base", "lump"], join("base", "lump"), clashes=boxes_overlap).errors == ["interference"]


def test_the_search_says_when_it_reaches_its_bound(bench, monkeypatch):
    monkeypatch.setattr(search, "BASE_TRIALS", 0)
    monkeypatch.setattr(search, "TRIALS_PER_CONNECTION", 1)
    pegboard(bench, 5)
    components, connections = pins(5)
    assert bench.run(["board", *components], *connections).errors == ["search-limit"]
    assert "bound of 5 trials" in bench.message


def test_a_loose_component_is_disconnected(bench):
    pegboard(bench, 1)
    bench.add("cap", under=seat("male"))
    bench.run(["board", "pin", "a:pin", "cap"], join("board", "pin", "insert"), join("a", "cap"))
    assert bench.errors == ["disconnected"]
    assert bench.findings[0].components == ("a", "cap")


def test_a_sub_assembly_offers_only_unused_external_features(bench):
    outer = replace(seat("male"), external=True)
    bench.add("base", block(z=(-5, 0)), a=seat("female", (100, 0, 0)))
    bench.add("brick", under=outer, top=seat("female", (0, 0, 5)))
    stack = assembly("stack", ["low:brick", "high:brick"], join("low", "high", "rigid", "top", "under"))
    for hint in (None, "under", "low/under", "inner/low/under", "inner/*"):
        nested = assembly("outer", [{**stack, "name": "inner"}])
        assert not bench.run(["base", nested], join("base", "outer", "rigid", None, hint)).findings
        assert close(bench.point("outer/inner/high"), (100, 0, 5))
    assert bench.run(["base", stack], join("base", "stack", "rigid", None, "high/under")).errors == ["no-match"]
    assert bench.run([stack, "brick"], join("stack", "brick", "rigid", "top", None)).errors == ["no-match"]


def test_a_fault_inside_a_sub_assembly_is_reported_once_under_its_path(bench):
    pegboard(bench, 2)
    inner = assembly("unit", ["board", "pin"], join("board", "pin", "insert"))
    assert bench.run([inner, "pin"], join("unit", "pin", "insert")).errors == ["ambiguous-match"]
    assert bench.findings[0].components == ("unit/board", "unit/pin")


@pytest.mark.parametrize("seed", range(12))
def test_random_assemblies_in_random_frames_return_to_their_poses_in_any_order(bench, seed):
    """A random tree with random extra connections that close loops; one port for all, so loops must do the choosing."""
    numbers, shuffler, size = np.random.default_rng(seed), random.Random(seed), 12
    poses = [np.eye(4), *(random_pose(numbers) for _ in range(size - 1))]
    edges = [(int(numbers.integers(k)), k) for k in range(1, size)]
    edges += [tuple(numbers.choice(size, 2, replace=False)) for _ in range(4)]
    features = [{} for _ in range(size)]
    for index, ends in enumerate(edges):
        place = random_pose(numbers)
        for end, half in zip(ends, (seat("female", port=f"p{index}"), seat("male", port=f"p{index}")), strict=True):
            features[end][f"f{index}"] = reframed(half, inverse(poses[end]) @ place)
    for index in range(size, len(edges)):  # a decoy that only the loop can rule out
        real = features[edges[index][0]][f"f{index}"]
        features[edges[index][0]][f"decoy{index}"] = reframed(real, translation(X * 3))
    for k in range(size):
        bench.add(f"part{k}", **features[k])
    for _ in range(2):
        names = shuffler.sample([f"part{k}" for k in range(1, size)], size - 1)
        connections = [
            join(*(f"part{end}" for end in shuffler.sample(ends, 2)), port=f"p{i}") for i, ends in enumerate(edges)
        ]
        assert not bench.run(["part0", *names], *shuffler.sample(connections, len(edges))).findings
        assert all(close(bench.pose(f"part{k}"), poses[k]) for k in range(size))


def tread(gender, radius, at=ORIGIN):
    """Tangent, and flush in X and Y: only above and below are left."""
    planes = datum("plane:align", at, X), datum("plane:align", ORIGIN, Y)
    return feature("tread", gender, *planes, datum("surface:tangent", ORIGIN, X, radius=radius))


def drum_and_roller(bench, near=ORIGIN, clashes=None):
    bench.add("drum", block(z=(-30, 30)), tread=tread("female", 10, near))
    bench.add("roller", tread=tread("male", 5))
    return bench.run(["drum", "roller"], join("drum", "roller"), clashes=clashes)


def test_a_cylinder_that_may_touch_on_either_side_is_ambiguous(bench):
    assert drum_and_roller(bench).errors == ["ambiguous-match"]


@pytest.mark.parametrize("height", [15, -15])
def test_closeness_or_interference_chooses_the_side_of_a_cylinder(bench, height):
    assert not drum_and_roller(bench, near=(0, 0, height / 3)).findings
    assert close(bench.point("roller"), (0, 0, height))
    assert not drum_and_roller(bench, clashes=lambda _, __, ___, pose: pose[2, 3] * height < 0).findings
    assert close(bench.point("roller"), (0, 0, height))


@pytest.mark.parametrize("levels", [1, 2])
@pytest.mark.parametrize(("x", "is_used", "errors"), [(5, True, ["ambiguous-match"]), (5, False, []), (0, True, [])])
def test_a_symmetric_part_is_ambiguous_once_an_outside_connection_tells_its_ends_apart(
    bench, levels, x, is_used, errors
):
    bench.add("pad", top=seat("female"))
    entities = datum("plane:coplanar", (x, 0, 5), Z), datum("axis:align", (x, 0, 5), Z)
    hole = feature("pin", "female", datum("plane:align", (3, 3, 0), Z), *entities)
    bar = block((-15, 15), (-10, 10))
    bar.offer("hole", hole, external=True)
    bench.add("bar", bar, one=seat("male"), other=seat("male", u=-X, v=-Y))
    bench.add("pin", shank=feature("pin", "male", *socket("male").entities, datum("plane:align", (0, 0, -5), Z)))
    unit = assembly("unit", ["pad", "bar"], join("pad", "bar"))
    unit = unit if levels == 1 else assembly("unit", [unit])
    bench.run(*([[unit, "pin"], join("unit", "pin", "insert")] if is_used else [[unit]]))
    assert bench.errors == errors
    assert ('["top", "other"]' in bench.message) == bool(errors)
