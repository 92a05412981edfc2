import math
import subprocess
import sys
from dataclasses import replace
from uuid import uuid4

import pytest
from hypothesis import given
from hypothesis import strategies as st

from synth.findings import Code
from synth.geometry.volumes import Opaque
from synth.parts import Body, X, Y, Z, circle, obround, polygon, rectangle
from synth.parts.validation import cells, validate
from tests.shop.shapes import CHANNEL, TUBE, block, channel, part_of, tray


def messages(body):
    findings = validate(part_of(body))
    assert all(finding.code is Code.INVALID_FEATURE and finding.is_error for finding in findings)
    return "\n".join(finding.message for finding in findings)


def on_block(design):
    """100 × 60 × 20. The design gets the body, the block and its top face."""
    body, base = block()
    design(body, base, base.face(Z))
    return messages(body)


def square(x, y, side):
    return rectangle((x - side / 2, x + side / 2), (y - side / 2, y + side / 2))


SOUND = {
    "blind hole with a thin floor": lambda b, s, top: top.hole((50, 30), 10, depth=19.99),
    "hole with a thin wall": lambda b, s, top: top.hole((5.01, 30), 10),
    "notch": lambda b, s, top: top.cutout(square(0, 30, 20)),
    "half hole": lambda b, s, top: top.cutout(circle(10, (0, 30))),
    "half-round slot": lambda b, s, top: s.face(X).slot(circle(10, (30, 20)), 50),
    "open slot and step": lambda b, s, top: (top.slot(rectangle((40, 50), (0, 60)), 5), top.step(square(0, 0, 30), 8)),
    "counterbore": lambda b, s, top: (top.hole((50, 30), 9), top.hole((50, 30), 15, depth=8)),
    "counterbore from behind": lambda b, s, top: (s.face(-Z).hole((50, 30), 15, depth=8), top.hole((50, 30), 9)),
    "stepped blind hole": lambda b, s, top: (top.hole((50, 30), 15, depth=5), top.hole((50, 30), 9, depth=15)),
    "hole in a pocket": lambda b, s, top: top.pocket(square(50, 30, 30), 5).face(Z).hole((50, 30), 9, to=s.face(-Z)),
    "pin in a pocket": lambda b, s, top: top.pocket(square(50, 30, 30), 5).face(Z).pin((50, 30), 9, 4),
    "pocket in a pocket": lambda b, s, top: (top.pocket(square(50, 30, 30), 5), top.pocket(square(60, 30, 20), 9)),
    "hole through a boss": lambda b, s, top: top.pin((50, 30), 30, 9).face(Z).hole((50, 30), 9, to=s.face(-Z)),
    "overhanging boss": lambda b, s, top: top.boss(square(100, 30, 20), 5),
    "keyway": lambda b, s, top: (top.hole((50, 30), 20), top.cutout(rectangle((47, 53), (30, 43)))),
    "clamp slit": lambda b, s, top: (top.hole((80, 30), 20), top.cutout(rectangle((80, 100), (29, 31)))),
    "crossing holes": lambda b, s, top: (top.hole((50, 30), 10), s.face(X).hole((30, 10), 6)),
    "drilled passage": lambda b, s, top: (top.hole((50, 30), 10), s.face(X).hole((30, 10), 4, depth=50)),
    "barred window": lambda b, s, top: (top.cutout(square(50, 30, 30)), b.block((48, 52), (10, 50), (0, 20))),
    "block beside": lambda b, s, top: b.block((100, 120), (10, 20), (5, 10)),
    "joined later": lambda b, s, top: (b.block((120, 130), (0, 60), (0, 20)), b.block((90, 125), (0, 9), (20, 25))),
    "ball and cup": lambda b, s, top: (b.ball(20, (20, 30, 25)), b.cup(20, (70, 30, 20))),
    "thread": lambda b, s, top: top.hole((50, 30), 8, thread="M8"),
    "adjusting slot": lambda b, s, top: top.cutout(obround((30, 30), (60, 30), 9)),
}


@pytest.mark.parametrize("name", SOUND)
def test_a_sound_design_raises_no_alarm(name):
    assert on_block(SOUND[name]) == ""


def pin_in_socket(body, base, top):
    hole = top.hole((50, 30), 20, depth=10)
    body.offer("seat", hole.socket("pin"))
    hole.face(Z).pin((50, 30), 4, 3)


FAULTY = [
    (lambda b, s, top: top.hole((50, 30), 10, depth=20), 'hole "hole" is blind, but breaks through the far side'),
    (lambda b, s, top: top.pocket(square(50, 30, 9), 25), 'pocket "pocket" is blind, but breaks through'),
    (lambda b, s, top: top.slot(rectangle((0, 30), (20, 30)), 20), "has no floor"),
    (
        lambda b, s, top: (top.hole((50, 30), 10, depth=12), s.face(-Z).slot(rectangle((54.9, 70), (0, 60)), 9)),
        'breaks through into slot "slot"',
    ),
    (
        lambda b, s, top: (top.hole((50, 30), 10, depth=12), s.face(-Z).hole((50, 30), 6, depth=9)),
        'breaks through into hole "hole_2"',
    ),
    (lambda b, s, top: (top.hole((50, 30), 10), s.face(-Z).rib(rectangle((54.9, 60), (0, 60)), 5)), "blocked by rib"),
    (lambda b, s, top: (top.hole((50, 30), 10), top.pin((50, 30), 20, 5)), 'is blocked by boss "boss"'),
    (lambda b, s, top: (top.hole((50, 30), 10), b.rod(1, X, (0, 100), at=(33, 10))), 'is blocked by boss "boss"'),
    (lambda b, s, top: top.pin((50, 30), 30, 9).face(Z).hole((50, 30), 9), 'is blocked by stock "base"'),
    (lambda b, s, top: (top.hole((50, 30), 10, depth=5), top.pin((50, 30), 20, 5)), 'is covered by boss "boss"'),
    (lambda b, s, top: top.pin((50, 30), 30, 9).face(Z).cutout(square(50, 30, 9)), 'is blocked by stock "base"'),
    (lambda b, s, top: top.hole((4.99, 30), 10), 'runs off the edge of "base"'),
    (lambda b, s, top: top.hole((50, 55), 10), 'runs off the edge of "base"'),
    (lambda b, s, top: top.pocket(square(0, 30, 20), 5), "make it a slot or step"),
    (lambda b, s, top: (top.cutout(square(0, 30, 30)), top.hole((19, 30), 10)), 'runs into cutout "cutout"'),
    (lambda b, s, top: top.holes([(50, 30), (59, 30)], 10), 'runs into hole "hole_2"'),
    (lambda b, s, top: top.hole((150, 30), 10), 'lies off the material of "base"'),
    (lambda b, s, top: top.pin((150, 30), 10, 5), 'boss "boss" does not stand on "base"'),
    (lambda b, s, top: (top.hole((50, 30), 8, depth=4), top.pocket(square(50, 30, 20), 9)), "swallowed by pocket"),
    (lambda b, s, top: (top.pin((50, 30), 8, 4), top.boss(square(50, 30, 20), 9)), 'swallowed by boss "boss_2"'),
    (lambda b, s, top: b.block((10, 20), (10, 20), (5, 10)), 'swallowed by stock "base"'),
    (pin_in_socket, 'is needed by a connection, but boss "boss" reaches into it'),
    (lambda b, s, top: top.cutout(rectangle((40, 50), (-5, 65))), 'cutout "cutout" leaves the part in 2 pieces'),
    (lambda b, s, top: [top.cutout(rectangle((40, 50), ys)) for ys in ((0, 35), (30, 60))], "in 2 pieces"),
    (lambda b, s, top: top.cutout(square(50, 30, 30).without(square(50, 30, 10))), "in 2 pieces"),
    (lambda b, s, top: b.block((100.1, 120), (0, 60), (0, 20)), 'boss "boss" leaves the part in 2 pieces'),
    (lambda b, s, top: b.ball(10, (50, 30, 40)), "in 2 pieces"),
    (lambda b, s, top: top.hole((50, 30), 9, thread="M8"), "cannot hold the thread M8"),
    (lambda b, s, top: top.boss(polygon((0, 0), (30, 20), (30, 0), (0, 10)), 5), "meets itself at (10, 6.6667, 20)"),
    (lambda b, s, top: top.boss(square(20, 30, 9).without(circle(2, (50, 30))), 5), "an opening outside"),
]


@pytest.mark.parametrize(("design", "expected"), FAULTY, ids=[expected for _, expected in FAULTY])
def test_a_feature_that_loses_its_meaning_is_named_with_the_cause(design, expected):
    assert expected in on_block(design)


def test_a_repeated_hole_is_reported_once():
    assert on_block(lambda b, s, top: top.holes([(50, 30)] * 2, 9)) == (
        'Part sample: hole "hole_2" is swallowed by hole "hole". Move one of them, or leave it out.'
    )


def test_many_faults_are_summed_up():
    lines = on_block(lambda b, s, top: top.holes([(4 + 3 * i, 0) for i in range(30)], 2)).splitlines()
    assert len(lines) == 11 and "hole_11" in lines[-1] and "and 14 more" in lines[-1]


@pytest.mark.parametrize("through_both", [False, True])
@pytest.mark.parametrize("section", [CHANNEL, TUBE])
def test_a_hole_may_go_through_one_wall_or_two(section, through_both):
    body = Body()
    bar = body.extrude(section, X, (0, 500))
    bar.face(Z).hole((100, 25), 9, to=bar.face(-Z) if through_both else None)
    assert messages(body) == ""


def test_a_hole_in_a_flange_must_clear_the_web():
    body = Body()
    body.extrude(CHANNEL, X, (0, 500)).face(Z).hole((100, 9), 9)
    assert "is blocked by stock" in messages(body)


def test_a_step_can_take_the_web_from_between_two_flanges():
    body = Body()
    body.extrude(CHANNEL, X, (0, 500)).face(-Y).step(rectangle((0, 500), (0, 100)), 10)
    assert "in 2 pieces" in messages(body)


@pytest.mark.parametrize(("y", "expected"), [(9.6, ""), (9.4, 'runs into bend "near_bend"')])
def test_a_hole_must_keep_off_the_bend(y, expected):
    body, web, *_ = channel(thickness=2, radius=3)  # the flat starts at 2 + 3
    web.face(-Z).hole((50, y), 9)
    assert expected in messages(body) and bool(expected) == bool(messages(body))


@pytest.mark.parametrize("is_taken_through", [False, True])
def test_a_notch_across_a_bend_must_take_all_of_it(is_taken_through):
    body, web, near, _ = channel()
    web.face(-Z).cutout(rectangle((50, 70), (-1, 20)), to=near.face(Z) if is_taken_through else None)
    assert ('ends in bend "near_bend"' in messages(body)) != is_taken_through
    assert bool(messages(body)) != is_taken_through


def test_lips_need_insets_to_clear_each_other():
    assert 'flange "north_lip" runs into flange "east_lip"' in messages(tray(lip=20)[0])
    assert messages(tray(lip=20, inset=(17, 17))[0]) == ""


@pytest.mark.parametrize("angle", [30, 135])
def test_holes_in_a_slanted_flange(angle):
    body = Body()
    flange = body.sheet((0, 100), (0, 80), (0, 2)).flange(Y, Z, 50, angle=angle)
    face = flange.face(flange.prism.frame.z)
    face.hole(face.centre, 9)
    assert messages(body) == ""
    face.hole(face.centre + X * 48, 9)
    assert "runs off the edge" in messages(body)


def test_plain_cadquery_is_judged_with_the_kernel():
    def judged(height):
        body, base = block()
        base.face(Z).hole((50, 30), 10)
        body.add(lambda cq: cq.Solid.makeCone(9, 2, 9, (height, 30, 20)), name="cone")
        part = part_of(body)
        cone = replace(part.forms[-1], volume=replace(part.forms[-1].volume, key=f"cone at {height}"))
        return [finding.message for finding in validate(replace(part, forms=(*part.forms[:-1], cone)))]

    assert judged(20) == []
    assert 'is blocked by shape "cone"' in judged(60)[0]
    assert "in 2 pieces" in judged(200)[0]


@given(st.integers(-20, 220), st.integers(-20, 140), st.integers(1, 30), st.integers(1, 25))
def test_a_blind_hole_is_valid_just_when_arithmetic_says_so(x2, y2, diameter, depth):
    x, y = x2 / 2, y2 / 2
    fits = min(x, 100 - x, y, 60 - y) > diameter / 2 and depth < 20
    assert (on_block(lambda b, s, top: top.hole((x, y), diameter, depth=depth)) == "") == fits


@given(st.floats(0, math.tau), st.sampled_from([-0.01, 0.01]))
def test_a_boss_blocks_a_hole_by_a_hundredth_in_any_direction(turn, gap):
    at = 50 + (12 + gap) * math.cos(turn), 30 + (12 + gap) * math.sin(turn)
    assert ("blocked" in on_block(lambda b, s, top: (top.hole((50, 30), 10), top.pin(at, 14, 5)))) == (gap < 0)


def test_work_grows_with_the_number_of_holes(monkeypatch):
    lines, spans = [], cells.spans
    monkeypatch.setattr(cells, "spans", lambda *arguments: lines.append(1) or spans(*arguments))
    body, _, near, _ = channel(length=30_010)
    near.face(-Y).holes([(10 + 10 * i, 20) for i in range(3000)], 5)
    assert messages(body) == ""
    assert len(lines) < 3100


def test_an_ordinary_part_needs_no_kernel():
    script = """
import sys
from dataclasses import replace
from synth.parts import Z, rectangle
from synth.parts.validation import validate
from tests.shop.shapes import part_of, tray
body, floor = tray(lip=20, inset=(17, 17))
floor.face(Z).hole((50, 50), 9)
floor.face(Z).cutout(rectangle((100, 150), (50, 90)))
floor.face(Z).pin((200, 100), 8, 20)
assert validate(part_of(body)) == [] and "OCP" not in sys.modules
"""
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


def test_a_notch_from_the_inside_must_not_undercut_the_bend():
    body, web, *_ = channel()
    web.face(Z).cutout(rectangle((50, 70), (-1, 20)))
    assert 'is blocked by bend "near_bend"' in messages(body)


def test_a_round_notch_that_just_touches_an_edge_cuts_the_corner_off():
    assert "in 2 pieces" in on_block(lambda b, s, top: top.cutout(obround((70, 55), (90, 55), 20)))


def hollow(side, low, high):
    return lambda cq: cq.Solid.makeBox(side, side, high - low, (50 - side / 2, 30 - side / 2, low))


@pytest.mark.parametrize(
    "recess",
    [lambda top: top.hole((50, 30), 10, depth=10), lambda top: top.pocket(square(50, 30, 10), 10)],
    ids=["hole", "pocket"],
)
@pytest.mark.parametrize(
    ("removal", "breaks_through"),
    [
        (lambda b: b.remove(hollow(20, 0, 10.1)), True),
        (lambda b: b.remove(hollow(20, 0, 9.9)), False),
        (lambda b: (b.remove(hollow(20, 0, 5)), b.remove(hollow(16, 5, 11))), True),
        (lambda b: b.remove(hollow(20, 0.1, 11)), False),
        (lambda b: b.remove(hollow(4, 0, 20)), False),
        (lambda b: b.cup(20.4, (50, 30, 0)), True),
        (lambda b: b.cup(19.6, (50, 30, 0)), False),
        (lambda b: b.cup(10, (50, 30, 10)), False),
    ],
    ids=["from below", "short of it", "in two cuts", "chamber", "counterbore", "cup below", "small cup", "ball seat"],
)
def test_a_free_removal_may_not_open_a_floor_to_the_far_side(recess, removal, breaks_through):
    body, base = block()
    recess(base.face(Z))  # its floor is 10 above the underside
    removal(body)
    part = part_of(body)
    forms = (
        replace(f, volume=replace(f.volume, key=uuid4().hex)) if isinstance(f.volume, Opaque) else f for f in part.forms
    )
    found = "".join(finding.message for finding in validate(replace(part, forms=tuple(forms))))
    assert 'is blind, but breaks through into shape "free' in found if breaks_through else found == ""
