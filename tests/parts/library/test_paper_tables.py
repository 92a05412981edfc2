"""Chang and Perng, "Assembly-part automatic positioning using high-level entities of mating features".

A feature's boundary face is the side of its block that it starts from, or for a protrusion the side it grows away from.
"""

from itertools import product

import numpy as np
import pytest

from synth.parts import Body, Vector, X, Y, Z, library, rectangle
from tests.assembly.bench import assembly, close, join
from tests.parts.library.rig import Rig, shift, turn

NORMALS = {"Front": -Y, "Back": Y, "Left": -X, "Right": X, "Top": Z, "Bottom": -Z}
AXES = {"x": X, "y": Y, "z": Z}

# A row for the male feature's boundary face and a column for the female's, both in the order of NORMALS.
TABLE_4 = """
none  z180  z90   z-90  x90   x-90
z180  none  z-90  z90   x-90  x90
z-90  z90   none  y180  y-90  y90
z90   z-90  y180  none  y90   y-90
x-90  x90   y90   y-90  none  x180
x90   x-90  y-90  y90   x180  none
"""
ENTRIES = [(*faces, entry) for faces, entry in zip(product(NORMALS, NORMALS), TABLE_4.split(), strict=True)]

# For each (Tm, Tf): the turn on a Back, Right or Top face, then on a Front, Left or Bottom face.
TABLE_6 = {
    **dict.fromkeys([(1, 1), (2, 2), (3, 3), (4, 4)], (180, 180)),
    **dict.fromkeys([(1, 2), (2, 3), (3, 4), (4, 1)], (90, 270)),
    **dict.fromkeys([(1, 3), (2, 4), (3, 1), (4, 2)], (0, 0)),
    **dict.fromkeys([(1, 4), (2, 1), (3, 2), (4, 3)], (270, 90)),
}
TABLE_5 = {"Front": "y", "Back": "y", "Left": "x", "Right": "x", "Top": "z", "Bottom": "z"}

CENTRES = Vector(5, 7, 11), Vector(-30, 45, 60)


def cube(centre):
    body = Body()
    return body, body.block(*((value - 20, value + 20) for value in centre))


def in_face(face, vector):
    return vector @ face.drawing.x, vector @ face.drawing.y


def placed(male, female, pair):
    rig = Rig()
    for name, (body, half) in (("male", male), ("female", female)):
        rig.add(name, body, half=half)
    assert not rig.run(["male", "female"], join("male", "female", pair)).findings
    return rig.pose("female")


def equation_1(male_origin, female_origin, rotation):
    return shift(male_origin) @ rotation @ shift(-female_origin)


def tabled(male, female, entry):
    rotation = np.eye(4) if entry == "none" else turn(entry[0], int(entry[1:]))
    return equation_1(CENTRES[0] - NORMALS[male] * 20, CENTRES[1] + NORMALS[female] * 20, rotation)


@pytest.mark.parametrize(("male", "female", "entry"), ENTRIES)
def test_table_4_for_boss_and_pocket(male, female, entry):
    """Both are drawn lengthwise along the table's axis, the only way in which the one turn makes them fit."""
    along = NORMALS[male].perpendicular() if entry == "none" else AXES[entry[0]]
    halves = []
    for centre, normal, make in ((CENTRES[0], -NORMALS[male], "boss"), (CENTRES[1], NORMALS[female], "pocket")):
        body, stock = cube(centre)
        face = stock.face(normal)
        reach = along * 8 + normal.cross(along) * 3
        outline = rectangle(*zip(in_face(face, centre - reach), in_face(face, centre + reach), strict=True))
        halves.append((body, library.boss_pocket(getattr(face, make)(outline, 5), "key", along=along)))
    assert close(placed(*halves, "rigid"), tabled(male, female, entry))


@pytest.mark.parametrize(("male", "female", "entry"), ENTRIES)
def test_table_4_for_cylinder_and_hole(male, female, entry):
    """Nothing of the table goes in. Front on Back may be a half turn about x or z alike: the paper picks z, synth x."""
    (one, first), (other, second) = map(cube, CENTRES)
    pin = first.face(-NORMALS[male]).pin(CENTRES[0], 8, 5)
    hole = second.face(NORMALS[female]).hole(CENTRES[1], 8, depth=5)
    pose = placed((one, library.cylinder_hole(pin, "pin")), (other, library.cylinder_hole(hole, "pin")), "insert")
    spin = equation_1(pin.foot, pin.foot, turn("y", 180 if entry == "z180" else 0))
    assert close(pose, spin @ tabled(male, female, entry))


def plug_or_slot(centre, boundary, number, adds):
    """Direction 1 points at the face's upper edge, and the numbers go anticlockwise as seen from outside."""
    normal = NORMALS[boundary]
    direction = (Y if normal.z else Z).turned(normal, 90 * (number - 1))
    body, stock = cube(centre)
    end, origin = stock.face(normal), centre + normal * 20 + direction * 20
    section = library.u_section(6, 8, in_face(end, origin), in_face(end, direction if adds else -direction))
    level, sense = origin @ AXES[TABLE_5[boundary]], sum(normal)
    form = body.extrude(section, normal * sense, (level, level - 40 * sense)) if adds else end.cutout(section)
    return (body, library.plug_u_slot(form, "plug")), origin


@pytest.mark.parametrize("boundary", NORMALS)
@pytest.mark.parametrize("numbers", TABLE_6, ids=str)
def test_table_6(boundary, numbers):
    plug, plug_origin = plug_or_slot(CENTRES[0], boundary, numbers[0], adds=True)
    slot, slot_origin = plug_or_slot(CENTRES[1], boundary, numbers[1], adds=False)
    rotation = turn(TABLE_5[boundary], TABLE_6[numbers][boundary in ("Front", "Left", "Bottom")])
    assert close(placed(plug, slot, "rigid"), equation_1(plug_origin, slot_origin, rotation))


# The paper's row-vector product T[0,-30,-40] T[0,-15,-20] R[x,180] T[0,15,20], read from the right.
TABLE_9 = shift((0, 15, 20)) @ turn("x", 180) @ shift((0, -15, -20)) @ shift((0, -30, -40))
HOLES = [(x, y) for x in (20, 40, 60) for y in (30, 50)]


def five_parts(second_slot=5):
    """The example's features and reference origins. The paper gives no other sizes, so those are ours."""
    rig, bodies = Rig(), [Body() for _ in range(4)]
    p1, p2, p3, pin = bodies
    upper = p3.block((0, 80), (0, 80), (0, 20)).face(Z)
    block = p2.block((0, 80), (-20, 60), (40, 60))
    for number, (plug_y, slot_y) in enumerate([(15, 45), (70, -15 + second_slot)], 1):
        plug = p3.extrude(library.u_section(8, 10, (plug_y, 20)), X, (0, 80))
        slot = block.face(-X).cutout(library.u_section(8, 10, (slot_y, 60), (0, -1)))
        p3.offer(f"plug{number}", library.plug_u_slot(plug, "plug"))
        p2.offer(f"Uslot{number}", library.plug_u_slot(slot, "plug"))
    cover = p1.block((0, 80), (0, 80), (0, 10))
    for number, (x, y) in enumerate(HOLES, 1):
        p3.offer(f"hole{number}", library.hole_align(upper, upper.hole((x, y), 6), "align", "male"))
        hole = block.face(Z).hole((x, 60 - y), 6)
        p2.offer(f"hole{number}", library.hole_align(block.face(Z), hole, "align", "female"))
        if number > 2:
            p2.offer(f"back{number}", library.hole_align(block.face(-Z), hole, "cover", "female"), external=True)
            hole = cover.face(Z).hole((x, y), 6)
            p1.offer(f"hole{number}", library.hole_align(cover.face(-Z), hole, "cover", "male"))
            p1.offer(f"mouth{number}", library.cylinder_hole(hole, "pin"), external=True)
    shank = pin.rod(12, Z, (0, 4)).face(-Z).pin((0, 0), 6, 45)
    pin.offer("cylinder1", library.cylinder_hole(shank, "pin"))
    for name, body in zip(("P1", "P2", "P3", "pin"), bodies, strict=True):
        rig.add(name, body)
    plugs = [join("P3", "P2", "rigid", f"plug{n}", f"Uslot{n}") for n in (1, 2)]
    first = assembly("one", ["P3", "P2"], *plugs, *(join("P3", "P2", "insert", *[f"hole{n}"] * 2) for n in range(1, 7)))
    second = assembly("two", ["P1", first], *(join("P1", "one", "insert", f"hole{n}", f"back{n}") for n in range(3, 7)))
    pins = [join(name, "two", "insert", "cylinder1", f"mouth{n}") for name, n in (("P4", 5), ("P5", 6))]
    return rig.check([second, "P4:pin", "P5:pin"], *pins)


def test_table_9_and_the_five_part_example():
    rig = five_parts()
    assert not rig.findings
    assert len(rig.model.associations) == 8 + 4 + 1 + 1
    assert close(np.linalg.inv(rig.pose("two/one/P3")) @ rig.pose("two/one/P2"), TABLE_9)
    assert close(rig.pose("two/one/P3"), shift((0, 0, -40)))
    assert close([rig.point("P4"), rig.point("P5")], [(60, 30, 10), (60, 50, 10)])


def test_feature_pairs_that_disagree_are_refused_with_the_gap():
    rig = five_parts(second_slot=5.25)
    assert set(rig.errors) == {"unsolvable"}
    assert "0.25 mm" in rig.message
