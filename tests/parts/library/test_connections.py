import math

import pytest

from synth.authoring.part_faces import stray_features
from synth.parts import Vector, X, Y, Z, circle, hexagon, polygon, rectangle
from synth.parts import library as lib
from synth.parts.features import InvalidFeature
from tests.assembly.bench import close, join
from tests.parts.library.rig import Rig, Slab, mated

SLAB = 60 * 40 * 20
BOX, HALF = rectangle((10, 26), (17, 23)), lib.half_circle(10, (20, 20), (1, 0))


def pin(slab, at=(20, 20), diameter=10):
    return lib.cylinder_hole(slab.top.pin(at, diameter, 8), "p")


def hole(slab, at=(20, 20), diameter=10):
    return lib.cylinder_hole(slab.top.hole(at, diameter, depth=9), "p")


def tail(slab, **options):
    return lib.dovetail(slab.body.extrude(lib.dovetail_section(10, 6, (20, 0)), X, (0, 30)), "p", **options)


def way(slab, angle=60, **options):
    section = lib.dovetail_section(10, 6.5, (20, 0), (0, -1), angle=angle)
    return lib.dovetail(slab.stock.face(-X).cutout(section), "p", **options)


def rib(slab, y=20, **options):
    return lib.rib_slot(slab.top.rib(rectangle((0, 30), (y - 3, y + 3)), 5), "p", along=X, **options)


def slot(slab, y=20, **options):
    return lib.rib_slot(slab.top.slot(rectangle((0, 60), (y - 3, y + 3)), 6), "p", along=X, **options)


def plug(slab):
    return lib.plug_u_slot(slab.body.extrude(lib.u_section(6, 8, (20, 0)), X, (0, 60)), "p")


def step(gender):
    return lambda s: lib.step_contact(s.top.step(rectangle((0, 15), (0, 40)), 10), "p", gender, riser=-X)


def aligned(gender):
    return lambda s: lib.hole_align(s.top, s.stock.face(-Z).hole((20, 20), 9), "p", gender)


# The male half, the female half, their pair, and the way the male half moves in.
PAIRS = {
    "cylinder-hole": (pin, hole, "insert", Z),
    "boss-pocket": (
        lambda s: lib.boss_pocket(s.top.boss(hexagon(10, (20, 20)), 5), "p", along=X),
        lambda s: lib.boss_pocket(s.top.pocket(hexagon(10, (30, 25)), 5), "p", along=X),
        "rigid",
        Z,
    ),
    "cylinder-half-hole": (
        lambda s: lib.cylinder_half_hole(s.top.pin((20, 20), 10, 8), "p"),
        lambda s: lib.cylinder_half_hole(s.top.cutout(lib.half_circle(10, (20, 0))), "p"),
        "insert",
        Z,
    ),
    "half-cylinder-hole": (
        lambda s: lib.half_cylinder_hole(s.top.boss(HALF, 8), "p"),
        lambda s: lib.half_cylinder_hole(s.top.hole((30, 20), 10), "p"),
        "insert",
        Z,
    ),
    "plug-u-slot": (
        plug,
        lambda s: lib.plug_u_slot(s.stock.face(Y).cutout(lib.u_section(6, 8, (20, 0), (0, -1))), "p"),
        "rigid",
        Z,
    ),
    "half-cylinder-half-hole": (
        lambda s: lib.half_cylinder_half_hole(s.top.boss(HALF, 8), "p"),
        lambda s: lib.half_cylinder_half_hole(s.top.pocket(lib.half_circle(10, (30, 20), (3, 4)), 8), "p"),
        "rigid",
        Z,
    ),
    "step-contact": (step("male"), step("female"), "rigid", Z),
    "hole-align": (aligned("male"), aligned("female"), "insert", Z),
    "plane-mate": (lambda s: lib.plane_mate(s.top, "p"), lambda s: lib.plane_mate(s.top, "p"), "contact", Z),
    "rib-slot": (rib, slot, "prismatic", Z),
    "dovetail": (tail, way, "prismatic", X),
    "round-pin-hole": (
        lambda s: lib.round_pin_hole(s.top.pin((20, 20), 10, 8), "p"),
        lambda s: lib.round_pin_hole(s.top.hole((30, 20), 10), "p"),
        "cylindrical",
        Z,
    ),
    "rectangular-pin-hole": (
        lambda s: lib.rectangular_pin_hole(s.top.boss(BOX, 8), "p", along=X),
        lambda s: lib.rectangular_pin_hole(s.top.cutout(rectangle((27, 33), (10, 26))), "p", along=Y),
        "prismatic",
        Z,
    ),
    "compound": (
        lambda s: lib.compound([rib(s, 10), rib(s, 25)]),
        lambda s: lib.compound([slot(s, 30), slot(s, 15)]),
        "prismatic",
        Z,
    ),
    "linear-pattern": (
        lambda s: lib.linear_pattern(pin(s, at, 5) for at in lib.row((10, 20), (10, 0), 3)),
        lambda s: lib.linear_pattern(hole(s, at, 5) for at in lib.row((20, 10), (6, 8), 3)),
        "rigid",
        Z,
    ),
    "circular-pattern": (
        lambda s: lib.circular_pattern(pin(s, at, 5) for at in lib.ring((30, 20), 24, 5)),
        lambda s: lib.circular_pattern(hole(s, at, 5) for at in lib.ring((25, 20), 24, 5, start=17)),
        "rigid",
        Z,
    ),
}


@pytest.mark.parametrize("relation", PAIRS)
def test_the_halves_fit_without_a_clash_and_know_their_contacts(relation):
    male, female, pair, insertion = PAIRS[relation]
    rig = mated(male, female, pair)
    assert not rig.findings
    halves, pose = rig.model.associations[0].mate.features, rig.pose("second")
    assert [half.relation for half in halves] == [relation] * 2
    assert close(halves[0].insertion, insertion)
    assert close(pose[:3, :3] @ halves[1].insertion, -insertion)
    for name, half in zip(("first", "second"), halves, strict=True):
        assert half.contacts
        assert not list(stray_features(rig.own[name]))
    for contact in (contact for contact in halves[0].contacts[1:] if not contact.radius):
        # Its own material is just behind the face, and the mate's just in front.
        behind, ahead = contact.at - contact.direction * 0.01, contact.at + contact.direction * 0.01
        assert rig.own["first"].contains(behind)
        assert rig.own["second"].contains(Vector.of(pose[:3, :3].T @ (ahead - Vector.of(pose[:3, 3]))))


def test_steps_lap_into_one_even_bar():
    rig = mated(step("male"), step("female"), "rigid")
    assert close(rig.point("second", (60, 0, -20)), (-45, 0, 0))


def test_a_slide_starts_with_the_first_ends_flush():
    assert close(mated(way, tail, "prismatic", position=25).point("second", (0, 20, 0)), (25, 20, 0))
    assert close(mated(slot, rib, "prismatic", position=25).point("second", (0, 20, 0)), (25, 20, 0))


@pytest.mark.parametrize(("male", "female"), [(rib, slot), (tail, way)])
def test_a_located_slide_is_rigid(male, female):
    assert mated(male, female, "rigid").errors == ["pair-mismatch"]
    assert not mated(lambda s: male(s, located=True), lambda s: female(s, located=True), "rigid").findings


@pytest.mark.parametrize(
    ("male", "female", "words"),
    [
        (tail, lambda s: way(s, angle=55), "angle 55"),
        (pin, lambda s: hole(s, diameter=12), "diameter 12"),
        (
            PAIRS["linear-pattern"][0],
            lambda s: lib.linear_pattern(hole(s, at, 5) for at in lib.row((10, 20), (10.5, 0), 3)),
            "pitch 10.5",
        ),
    ],
)
def test_unlike_halves_do_not_match(male, female, words):
    rig = mated(male, female, "rigid")
    assert rig.errors == ["no-match"]
    assert words in rig.message


def test_a_compound_may_mix_pins_and_holes():
    def first(s):
        return lib.compound([pin(s, (10, 20), 6), hole(s, (40, 20), 8)])

    rig = mated(first, lambda s: lib.compound([hole(s, (20, 5), 6), pin(s, (20, 35), 8)]), "rigid")
    assert not rig.findings
    assert close(rig.point("second", (20, 35, 0)), (40, 20, 0))
    rig = mated(first, lambda s: lib.compound([hole(s, (20, 5), 6), pin(s, (20, 35.5), 8)]), "rigid")
    assert rig.errors == ["unsolvable"]


def test_a_compound_goes_in_the_way_that_all_its_members_allow():
    slab = Slab()
    assert lib.compound([rib(slab, 5), tail(slab)]).insertion == X
    assert lib.compound([pin(slab, (45, 20)), tail(slab)]).insertion is None


@pytest.mark.parametrize(("options", "agents"), [({}, 4), ({"tapped": True, "depth": 16}, 2)])
def test_a_bolted_attachment_brings_its_agents(options, agents):
    places = lib.ring((30, 20), 24, 3)
    rig = mated(
        lambda s: lib.bolted(s.top, places, "M6", "p", "male"),
        lambda s: lib.bolted(s.top, places[::-1], "M6", "p", "female", **options),
        "rigid",
        fasten="M6",
    )
    assert not rig.findings
    assert len(rig.model.instances) == 2 + 3 * agents


# A male half, its pair, the receiver's options and the volume that it must lose.
CUTS = {
    "cylinder": (pin, "insert", {}, math.pi * 25 * 8),
    "half cylinder in a hole": (PAIRS["half-cylinder-hole"][0], "insert", {}, math.pi * 25 * 8),
    "half cylinder": (PAIRS["half-cylinder-half-hole"][0], "rigid", {"along": Y}, math.pi * 25 * 4),
    "boss": (PAIRS["boss-pocket"][0], "rigid", {"along": X}, math.sqrt(3) / 2 * 100 * 5),
    "plug": (plug, "rigid", {"along": X}, (6 * 5 + math.pi * 4.5) * 60),
    "rib": (rib, "prismatic", {"along": Y}, 6 * 5 * 40),
    "dovetail": (tail, "prismatic", {"along": X}, (10 + 6 / math.sqrt(3)) * 6 * 60),
    "round pin": (PAIRS["round-pin-hole"][0], "cylindrical", {}, math.pi * 25 * 8),
    "square pin": (PAIRS["rectangular-pin-hole"][0], "prismatic", {"along": X, "inward": True}, 16 * 6 * 8),
    "pattern": (PAIRS["circular-pattern"][0], "rigid", {"along": X}, 5 * math.pi * 6.25 * 8),
}


@pytest.mark.parametrize("case", CUTS)
def test_a_connection_cuts_its_own_seat(case):
    male, pair, options, removed = CUTS[case]
    halves = (lambda s: lib.any_size(male(s))), (lambda s: lib.receiver(s.top, "p", pair, **options))
    rig = mated(*halves, pair, allows_cuts=True, cut=True)
    assert not rig.findings
    assert rig.volume("second") == pytest.approx(SLAB - removed)


def test_a_compound_cuts_into_a_compound_of_receivers():
    def plain(s):
        return lib.any_size(lib.compound(lib.receiver(s.top, "p", "insert", (x, 20)) for x in (15, 45)))

    def pins(s):
        return lib.any_size(lib.compound([pin(s, (10, 20), 6), pin(s, (40, 20), 8)]))

    rig = mated(pins, plain, "rigid", allows_cuts=True, cut=True)
    assert not rig.findings
    assert rig.volume("second") == pytest.approx(SLAB - math.pi * (9 + 16) * 8)


def test_a_receiver_may_insist_on_a_size_and_needs_both_the_cut_and_leave_to_cut():
    def plain(s):
        return lib.receiver(s.top, "p", "insert", size={"diameter": 10})

    assert not mated(pin, plain, "insert", allows_cuts=True, cut=True).findings
    assert mated(lambda s: pin(s, diameter=8), plain, "insert", allows_cuts=True, cut=True).errors == ["no-match"]
    assert mated(pin, plain, "insert", allows_cuts=True).errors == ["interference"]
    assert "allows_cuts" in mated(pin, plain, "insert", cut=True).message


def test_a_bolted_connection_drills_the_plain_part():
    rig, foot, base = Rig(), Slab(6), Slab(10, allows_cuts=True)
    rig.add("foot", foot.body, half=lib.any_size(lib.bolted(foot.top, [(10, 20), (50, 20)], "M8", "p", "male")))
    rig.add("base", base.body, half=lib.receiver(base.top, "p", "rigid", (10, 20), along=X))
    assert not rig.check(["base", "foot"], join("foot", "base", fasten="M8", cut=True)).findings
    assert len(rig.model.fastenings) == 2
    assert rig.volume("base") == pytest.approx(24000 - 2 * math.pi * 4.5**2 * 10)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda s: lib.cylinder_hole(s.top.boss(BOX, 5), "p"), "from a circle"),
        (lambda s: lib.half_cylinder_hole(s.top.pin((9, 9), 5, 5), "p"), "half_circle"),
        (lambda s: lib.plug_u_slot(s.top.boss(BOX, 5), "p"), "u_section"),
        (lambda s: lib.dovetail(s.top.boss(BOX, 5), "p"), "dovetail_section"),
        (lambda s: lib.dovetail(s.top.boss(polygon((0, 0), (4, 0), (9, 3), (0, 3)), 5), "p"), "dovetail_section"),
        (lambda s: lib.rib_slot(s.top.boss(circle(5), 5), "p", along=X), "rectangle"),
        (lambda s: lib.rib_slot(s.top.rib(BOX, 5), "p", along=Z), "must lie in its face"),
        (lambda s: lib.step_contact(s.top.cutout(BOX), "p", "male", riser=X), "no floor"),
        (lambda s: lib.hole_align(s.top, s.stock.face(-Z).hole((9, 9), 5, depth=3), "p", "male"), "opens on"),
        (lambda s: lib.u_section(10, 5), "height above half"),
        (lambda s: lib.half_circle(math.nan), "above zero"),
        (lambda s: lib.half_circle(5, towards=(0, 0)), "points nowhere"),
        (lambda s: lib.dovetail_section(10, 5, angle=90), "below 90"),
        (lambda s: lib.compound([pin(s)]), "two members"),
        (lambda s: lib.compound([lib.press_fit(pin(s), 0.01, (0, 8)), hole(s)]), "connection of its own"),
        (lambda s: lib.linear_pattern([pin(s), hole(s)]), "must be alike"),
        (lambda s: lib.linear_pattern([pin(s), pin(s)]), "lie on each other"),
        (lambda s: lib.linear_pattern(pin(s, (x, 9)) for x in (10, 21, 30)), "1 mm from even steps"),
        (lambda s: lib.circular_pattern(pin(s, (x, 9)) for x in (10, 20, 30)), "round a circle"),
        (lambda s: lib.bolted(s.top, [(9, 9)], "M9", "p", "male"), 'no bolt "M9"'),
        (lambda s: lib.bolted(s.top, [(9, 9)], "M8", "p", "male", depth=5), "through or tapped"),
        (lambda s: lib.receiver(s.top, "p", "rigd"), 'Did you mean "rigid"'),
        (lambda s: lib.receiver(s.top, "p", "rigid"), "needs `along`"),
        (lambda s: lib.receiver(s.top, "p", "rigid", along=Z), "must lie in its face"),
    ],
)
def test_misuse_is_refused_with_the_cure(make, words):
    with pytest.raises(InvalidFeature, match=words):
        make(Slab())
