"""The order of work, and the size of the search for it."""

import json
import random
from itertools import pairwise, permutations

import pytest

from synth.parts import Body, X, Z, hexagon, rectangle
from synth.planning import write_plan
from synth.workspace import Workspace
from tests.assembly.bench import Bench, assembly, block
from tests.planning.rigs import Rig, bolted, faults, move_of, step_of


def plate_and_two_bolts():
    """The paper's product: its bolts are components, in tapped holes."""
    bodies, places = {"base": Body(), "plate": Body(), "c": Body(), "d": Body()}, {"c": (30, 30), "d": (70, 30)}
    bodies["base"].block((0, 100), (0, 60), (-20, 0)).face(Z).holes(places.values(), 8, thread="M8")
    bodies["plate"].block((0, 100), (0, 60), (0, 10)).face(Z).holes(places.values(), 9)
    for name, at in places.items():
        bodies[name].extrude(hexagon(13, at), Z, (10, 15)).face(-Z).pin(at, 8, 22)
    rig = Rig(**bodies).fix("base", "plate")
    for name, at in places.items():
        rig.insert("plate", name, (*at, 10), port="bolt")
    return rig


def test_features_shrink_the_search_for_a_base_a_plate_and_two_bolts(tmp_path):
    plan = plate_and_two_bolts().plan(tmp_path)
    assert plan.sequence == ["base", "plate", "c", "d"]
    (bench,) = plan.assemblies
    # Blind: abcd, abc, abd, ab and a, with 3 + 2 + 2 + 1 parts tried. With features: abcd, ab and a.
    assert dict(bench.search_space_without_features) == {"states": 5, "splits": 5, "trials": 8, "sequences": 2}
    assert dict(bench.search_space) == {"states": 3, "splits": 2, "trials": 2, "sequences": 1}
    assert (bench.method, plan.steps[1].moves[1].tool) == ("exact", "13 mm socket")


def test_a_fastened_connection_brings_washer_bolt_washer_and_nut_in_turn(tmp_path):
    plan = bolted(thread=None).plan(tmp_path)
    kinds = ["washer", "bolt", "nut_washer", "nut"]
    assert plan.sequence == ["base", "plate", *(f"plate+base_{kind}_{n}" for n in (1, 2) for kind in kinds)]
    assert sorted(line.quantity for line in plan.steps[1].fasteners) == [2, 2, 4]
    # A stack of 30 takes a 45 mm bolt: 1.6 of it is in its washer, and 13.4 stands out below.
    assert move_of(plan, "plate+base_bolt_1").path[-2] == (0, 0, 44.4)
    assert move_of(plan, "plate+base_nut_1").path[-2] == (0, 0, -14.4)


@pytest.mark.parametrize("exact_operations", [0, 10])
def test_bolts_go_in_before_the_part_that_covers_them(tmp_path, exact_operations):
    cover = block((-5, 105), (0, 60), (20, 25))
    cover.block((-5, 0), (0, 60), (-20, 20))
    rig = bolted(cover=cover).fix("base", "cover")
    plan = rig.plan(tmp_path, search={"exact_operations": exact_operations})
    assert plan.sequence[-1] == "cover" and plan.steps[-1].after == [2] and rig.findings == []
    assert plan.assemblies[0].method == ("exact" if exact_operations else "heuristic")


def cube_with_pegs():
    """Pegs of different lengths, whose order is free: two from above, two from the right, one from the left."""
    ways = {"a": (Z, 30), "b": (X, 30), "c": (Z, 70), "d": (-X, 50), "e": (X, 70)}
    cube, pegs = Body(), {name: Body() for name in ways}
    stock, seats = cube.block((-50, 50), (0, 100), (-50, 50)), {}
    for extra, (name, (out, y)) in enumerate(ways.items()):
        seats[name] = at = out * 50 + Z.cross(X) * y
        stock.face(out).hole(at, 10, depth=30)
        pegs[name].rod(16, out, (50, 55 + extra), at=(0, y) if out == Z else (y, 0)).face(-out).pin(at, 10, 25)
    rig = Rig(cube=cube, **pegs)
    for name, (out, _) in ways.items():
        rig.insert("cube", name, seats[name], out)
    return rig, {"cube": Z} | {name: out for name, (out, _) in ways.items()}


def test_the_exact_search_finds_the_cheapest_of_all_orders():
    rig, ways = cube_with_pegs()
    plan = rig.plan()

    def turns(order):
        return sum(ways[a] != ways[b] for a, b in pairwise(order))

    assert turns(plan.sequence) == min(turns(["cube", *order]) for order in permutations("abcde")) == 2
    (bench,) = plan.assemblies
    assert (bench.search_space.states, bench.search_space.sequences) == (2**5, 120)
    assert (bench.counts["reorientation"], plan.cost) == (2, 2 * plan.costs["reorientation"])


def test_past_its_limit_the_search_is_heuristic_and_still_right(tmp_path):
    plan = cube_with_pegs()[0].plan(tmp_path, search={"exact_states": 31})
    assert (plan.assemblies[0].method, plan.assemblies[0].search_space) == ("heuristic", None)


def test_any_order_that_keeps_the_precedence_relations_is_free_of_collisions(tmp_path):
    bodies = {"base": block((0, 200), (0, 50), (-10, 0))}
    for name, x in (("left", 0), ("right", 100)):
        bodies[name] = block((x + 20, x + 50), (10, 40), (0, 10))
        bodies[f"{name}_cap"] = cap = Body()
        cap.block((x + 10, x + 60), (0, 50), (0, 20)).face(-Z).pocket(rectangle((x + 15, x + 55), (5, 45)), 15)
    rig = Rig(**bodies)
    for name in list(bodies)[1:]:
        rig.fix("base", name)
    plan, model, chance = rig.plan(), rig.model, random.Random(3)
    assert step_of(plan, "left").number in step_of(plan, "left_cap").after
    for _ in range(3):
        steps = []
        while ready := [s for s in plan.steps if s not in steps and set(s.after) <= {one.number for one in steps}]:
            steps.append(chance.choice(ready))
        sequence = [name for step in steps for name in step.instances]
        assert faults(tmp_path, plan.model_copy(update={"steps": steps, "sequence": sequence}), model) == []


def test_a_nut_that_is_connected_only_to_the_plate_still_follows_its_bolt(tmp_path):
    plate, nut, bolt = Body(), Body(), Body()
    plate.block((-30, 30), (-30, 30), (0, 10)).face(Z).hole((0, 0), 10)
    nut.extrude(hexagon(16), Z, (-6, 0)).face(Z).hole((0, 0), 10)
    bolt.extrude(hexagon(16), Z, (10, 16)).face(-Z).pin((0, 0), 10, 20)
    rig = Rig(plate=plate, nut=nut, bolt=bolt)
    plan = (
        rig.insert("plate", "nut", (0, 0, 0), -Z, port="nut")
        .insert("plate", "bolt", (0, 0, 10), port="bolt")
        .plan(tmp_path)
    )
    assert plan.sequence == ["plate", "bolt", "nut"] and plan.steps[0].text.endswith("Fasten in 1 place.")
    assert (move_of(plan, "nut").tool, move_of(plan, "nut").fine_motion) == ("16 mm socket", "screw")


def test_a_sub_assembly_is_fitted_after_all_its_steps():
    bodies = {"base": block((0, 200), (0, 50), (-10, 0)), "foot": block((0, 90), (0, 30), (0, 10))}
    rig = Rig(**bodies, a=block((0, 20), (0, 20), (10, 15)), b=block((60, 90), (0, 20), (10, 15)))
    plan = rig.fix("base", "unit/foot").fix("unit/foot", "unit/a").fix("unit/foot", "unit/b").plan()
    assert [step.after for step in plan.steps] == [[], [], [2], [2], [1, 3, 4]]


def test_one_part_deep_in_sub_assemblies_has_a_plan(tmp_path):
    bench = Bench()
    bench.add("only")
    bench.run([assembly("outer", [assembly("inner", ["only"])])])
    assert write_plan(tmp_path / "plan", bench.model, Workspace.packaged()) == []
    assert json.loads((tmp_path / "plan" / "plan.json").read_text())["sequence"] == ["outer/inner/only"]


def test_a_sub_assembly_may_be_named_like_components_that_go_in_together():
    rig = Rig(base=block((0, 90), (0, 60), (-5, 0)), foot=block(), cap=block(z=(5, 9)))
    plan = rig.fix("base", "kit (a + b)/foot").fix("kit (a + b)/foot", "kit (a + b)/cap").plan()
    assert step_of(plan, "kit (a + b)/cap").text == "Place cap from above."
