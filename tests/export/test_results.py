import csv
import json
import math
import struct
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from synth.assembly.mating import mate
from synth.assembly.model import Association
from synth.assembly.motion import Motion, Screw
from synth.export import bill_of_materials, read_bom, write_model
from synth.findings import Code, Finding
from synth.geometry.frames import IDENTITY, ORIGIN, Z, translation
from synth.parts import Body, datum, feature
from synth.schematic import Connection, KinematicPair, Origin
from tests.export.models import block, finished, model_of, rig


@pytest.fixture(scope="module")
def approved(tmp_path_factory):
    warning = Finding(Code.MISSING_PRICE, "No price.", ("base",), "warning")
    write_model(folder := tmp_path_factory.mktemp("approved"), rig(), [warning], [])
    return folder


def clash(*components):
    return Finding(Code.INTERFERENCE, "They overlap.", components)


def read_glb(path):
    content = path.read_bytes()
    magic, version, length, text_length, kind = struct.unpack_from("<4sIII4s", content)
    assert (magic, version, length, kind, text_length % 4) == (b"glTF", 2, len(content), b"JSON", 0)
    document, binary = json.loads(content[20 : 20 + text_length]), content[28 + text_length :]
    assert document["buffers"] == [{"byteLength": len(binary)}]
    return document, binary


def nodes_of(document, index=0, parent=IDENTITY):
    """Each node by its path, with its matrix in the scene."""
    node = document["nodes"][index]
    matrix = parent @ np.reshape(node.get("matrix", IDENTITY), (4, 4)).T
    below = (nodes_of(document, child, matrix) for child in node.get("children", []))
    return {node["extras"]["path"]: (node, matrix)} | {path: item for nodes in below for path, item in nodes.items()}


def primitive_of(document, node):
    return document["meshes"][node["mesh"]]["primitives"][0]


def reds(path):
    pixels = np.asarray(Image.open(path)).astype(int)
    return pixels[..., 0] > 2 * pixels[..., 2] + 20


def test_a_warning_does_not_stop_the_approved_files(approved):
    names = {path.name for path in approved.iterdir()}
    assert names == {"iam.json", "assembly.step", "assembly.glb", "bom.csv", "preview.png"}
    assert reds(approved / "preview.png").mean() > 0.1  # the orange base


def test_the_glb_has_the_named_tree_and_shares_meshes(approved):
    document, _ = read_glb(approved / "assembly.glb")
    nodes = nodes_of(document)
    assert list(nodes) == ["", "base", "left", "left/post", "left/ring", "right", "right/post", "right/ring"]
    assert nodes["right/post"][0]["name"] == "post"
    assert nodes["right/post"][0]["extras"]["part_number"] == block().number
    assert len(document["meshes"]) == 3
    glass = document["materials"][primitive_of(document, nodes["left/ring"][0])["material"]]
    assert (glass["alphaMode"], glass["pbrMetallicRoughness"]["baseColorFactor"][3]) == ("BLEND", 0.3)
    base = document["materials"][primitive_of(document, nodes["base"][0])["material"]]
    assert base["pbrMetallicRoughness"]["baseColorFactor"] == pytest.approx([0.6038, 0.2462, 0.0331, 1], abs=1e-4)


def test_the_glb_is_in_metres_with_y_up_and_the_front_towards_z(approved):
    document, binary = read_glb(approved / "assembly.glb")
    node, matrix = nodes_of(document)["left/post"]
    accessor = document["accessors"][primitive_of(document, node)["attributes"]["POSITION"]]
    offset = document["bufferViews"][accessor["bufferView"]]["byteOffset"]
    points = np.frombuffer(binary, "<f4", 3 * accessor["count"], offset).reshape(-1, 3)
    assert (accessor["min"], accessor["max"]) == ([0, 0, 0], [10, 20, 30])
    points = points @ matrix[:3, :3].T + matrix[:3, 3]
    assert np.allclose([points.min(0), points.max(0)], [(0.02, 0.005, -0.05), (0.03, 0.035, -0.03)])


def test_the_bom_counts_and_weighs(approved):
    rows = list(csv.DictReader((approved / "bom.csv").read_text(encoding="utf-8").splitlines()))
    assert ",".join(rows[0]) == "part_number,part,description,quantity,material,unit_mass_kg,total_mass_kg"
    ring = math.pi * 300 * 10 * 8e-6
    expected = [("base", 1, 0.8, 0.8), ("block", 2, 0.048, 0.096), ("ring", 2, round(ring, 6), round(2 * ring, 6))]
    assert [
        (r["part"], int(r["quantity"]), float(r["unit_mass_kg"]), float(r["total_mass_kg"])) for r in rows
    ] == expected
    assert [line.quantity for line in bill_of_materials(rig())] == [1, 2, 2]


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@A1", " =1", "\t1", "'=1", '=A("ü",\n2)'])
def test_text_in_the_bom_cannot_be_a_formula(tmp_path, text):
    write_model(tmp_path, model_of({("a",): (block(description=text), IDENTITY)}))
    with (tmp_path / "bom.csv").open(encoding="utf-8", newline="") as stream:
        assert next(csv.DictReader(stream))["description"] == f"'{text}"
    assert read_bom(tmp_path / "bom.csv")[0].description == text


def test_the_iam_has_poses_origins_associations_and_a_motion_to_slide(tmp_path):
    origin = Origin(rule="a lid is hinged", file="rules/box/lid.yaml", line=7)
    axis, zero = datum("axis:align", ORIGIN, Z), datum("surface:angle", ORIGIN, (1, 0, 0))
    pin, hole = feature("hinge", "male", axis, zero), feature("hinge", "female", axis, zero)
    hinge = Connection(between=("box", "lid"), pair="angular", limits=(-10, 170), origin=origin)
    joint = Association((), hinge, (0, 1), ("pin", "hole"), mate(pin, hole, KinematicPair.ANGULAR))
    placed = {("box",): (block(), IDENTITY), ("lid", "a/b"): (block(), translation((0, 0, 30)))}
    model = model_of(placed, associations=[joint, replace(joint, mate=replace(joint.mate))])
    model = replace(model, instances=(replace(model.instances[0], origin=origin), model.instances[1]))
    screw = Screw(ORIGIN, Z, 1, 0)
    write_model(
        tmp_path, model, [], [Motion("lid", joint, (-10, 170), 0, ((1,),), (screw,), lambda a: [screw.motion(a)])]
    )

    iam = json.loads((tmp_path / "iam.json").read_text(encoding="utf-8"))
    box, lid = iam["instances"]
    assert (iam["format"], box["origin"], box["part_number"]) == (1, origin.model_dump(), iam["parts"][0]["number"])
    assert (lid["path"], lid["names"], lid["pose"][2]) == ("lid/a/b", ["lid", "a/b"], [0, 0, 1, 30])
    assert [assembly["path"] for assembly in iam["assemblies"]] == ["", "lid"]
    association = iam["associations"][1]
    assert (association["instances"], association["features"], association["pair"]) == (
        [0, 1],
        ["pin", "hole"],
        "angular",
    )
    (shared,) = iam["feature_associations"]
    assert association["feature_association"] == 0
    assert [pair["label"] for pair in shared["attribute_pairs"]] == ["axis:align", "surface:angle"]
    (motion,) = iam["motions"]
    assert (motion["name"], motion["limits"], motion["unit"], motion["bodies"]) == ("lid", [-10, 170], "deg", [[1]])
    samples = {sample["position"]: sample["displacements"] for sample in motion["samples"]}
    assert list(samples) == list(range(-10, 171, 5))
    assert samples[90] == [[[0, -1, 0, 0], [1, 0, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]]


def test_a_rejection_marks_the_offenders_and_writes_no_assembly(tmp_path):
    warning = Finding(Code.MISSING_PRICE, "No price.", ("base",), "warning")
    write_model(tmp_path, rig(), [warning, clash("not/there"), clash("left", "right/post", "righ")], [])
    assert {path.name for path in tmp_path.iterdir()} == {"iam.json", "diagnosis.glb", "diagnosis.png"}
    document, _ = read_glb(tmp_path / "diagnosis.glb")
    for path, (node, _) in nodes_of(document).items():
        if "mesh" in node:
            material = document["materials"][primitive_of(document, node)["material"]]
            red, green, _, opacity = material["pbrMetallicRoughness"]["baseColorFactor"]
            is_offender = path in ("left/post", "left/ring", "right/post")
            assert (red > 10 * green, opacity == 1, "offender" in node["extras"]) == (is_offender,) * 3
    assert reds(tmp_path / "diagnosis.png").any()


def test_a_small_fault_gets_a_close_up(tmp_path):
    wall, pin = block(3000, 10, 2000), block(8, 30, 8)
    placed = {("wall",): (wall, IDENTITY), ("pin",): (pin, translation((900, -15, 700)))}
    write_model(tmp_path, model_of(placed), [clash("pin")])
    whole, close_up = np.hsplit(reds(tmp_path / "diagnosis.png"), 2)
    assert 0 < whole.sum() < 1000 and close_up.sum() > 10_000


def test_a_part_without_a_solid_is_left_out_of_the_diagnosis(tmp_path):
    body = Body()
    body.block((0, 1), (0, 1), (0, 1))
    body.cup(10)
    broken = finished(body), IDENTITY
    write_model(tmp_path, model_of({("gone",): broken}), [clash("gone")])
    assert [path.name for path in tmp_path.iterdir()] == ["iam.json"]
    write_model(tmp_path, model_of({("gone",): broken, ("left",): (block(), IDENTITY)}), [clash("gone")])
    nodes = nodes_of(read_glb(tmp_path / "diagnosis.glb")[0])
    assert ["mesh" in nodes[path][0] for path in ("gone", "left")] == [False, True]


def test_a_buried_offender_shows_through_the_one_around_it(tmp_path):
    placed = {("outer",): (block(50, 50, 50), IDENTITY), ("inner",): (block(30, 30, 30), translation((10, 10, 10)))}
    write_model(tmp_path, model_of(placed), [clash("outer", "inner")])
    close_up = np.hsplit(np.asarray(Image.open(tmp_path / "diagnosis.png"))[..., 2], 2)[1]
    assert (close_up < 70).mean() > 0.05 and ((close_up > 150) & (close_up < 220)).mean() > 0.05


def test_a_tall_assembly_gets_an_upright_preview(tmp_path):
    write_model(tmp_path, model_of({("mast",): (block(10, 10, 300), IDENTITY)}))
    width, height = Image.open(tmp_path / "preview.png").size
    assert height > width
