import json

import pytest
from sqlmodel import select

from synth.desk import NotFound
from synth.desk.history import Change
from synth.findings import InvalidInput, Status
from synth.report import STAGES
from synth.store import StoredSchematic
from tests.desk.plinths import STEEL


def test_old_revisions_keep_their_files_and_their_rules_fingerprint(each_desk, plinths):
    desk, first_rules = each_desk, plinths.workspace.fingerprint()
    first_step = (desk.build(plinths.entry("A"), plinths.out).folder / "assembly.step").read_bytes()
    plinths.write("generative_parts/_sizes.py", "DEPTH = 150")
    assert desk.build(plinths.entry("A", width=1500), plinths.out).report.revision == 2

    assert not (plinths.out / "A" / "assembly.step").exists()
    assert desk.history.file("A", "assembly.step", 1).read_bytes() == first_step
    first, second = (revision.build for revision in desk.history.revisions("A"))
    assert (first.report.status, second.report.status) == (Status.APPROVED, Status.REJECTED)
    assert (first.fingerprint, second.fingerprint) == (first_rules, plinths.workspace.fingerprint())
    assert "1500 mm is too wide" in second.report.findings[0].message
    with desk.store.reading() as session:
        (schematic,) = session.exec(select(StoredSchematic))
    assert json.loads(schematic.text)["components"][0]["attributes"]["width"] == 200


def test_a_diff_gives_inputs_bom_and_mass(desk, plinths):
    desk.build(plinths.entry("A"), plinths.out)
    desk.build(plinths.entry("A", capped=True), plinths.out)
    desk.submit(plinths.entry("A", capped=True, width=300))
    built, waiting = desk.history.diff("A", 1, 2), desk.history.diff("A")
    assert built.inputs == [Change("capped", False, True)]
    assert [(line.description, line.old, line.new) for line in built.bom] == [("Cube", 0, 1)]
    assert built.mass == pytest.approx((200 * 100 * 10 * STEEL, (200 * 100 * 10 + 20**3) * STEEL), abs=0.005)
    assert (waiting.revisions, waiting.inputs, waiting.bom) == ((2, 3), [Change("width", 200, 300)], None)


def test_build_always_builds_and_new_rules_keep_the_old_files(desk, plinths):
    stages = []
    desk.submit(plinths.entry("A"))
    desk.build(plinths.entry("A"), plinths.out, progress=stages.append)
    desk.build(plinths.entry("A"), plinths.out)
    plinths.write("generative_parts/_sizes.py", "DEPTH = 200")
    desk.build(plinths.entry("A"), plinths.out)
    (revision,) = desk.history.revisions("A")
    masses = [json.loads((build.folder / "report.json").read_text())["mass"] for build in revision.builds]
    assert masses == pytest.approx([200 * depth * 10 * STEEL for depth in (100, 100, 200)], abs=0.005)
    assert tuple(stages) == STAGES
    assert desk.submit(plinths.entry("A")).status == "approved"
    assert desk.queue() == []


def test_an_invalid_entry_is_reported_and_history_stays(desk, plinths):
    desk.build(plinths.entry("A"), plinths.out)
    assert desk.build(plinths.entry("A", width="wide"), plinths.out).report.status is Status.INVALID
    assert desk.history.standing("A").status == "approved"
    assert desk.history.file("A", "assembly.step").stat().st_size > 0


def test_a_schematic_model_is_recorded_beside_the_order_of_its_name(desk, plinths):
    desk.assemble(desk.build(plinths.entry("A"), plinths.out).schematic, plinths.out)
    assert [(o.id, o.revision, o.status) for o in desk.history.orders()] == [
        ("sam:A", 1, "approved"),
        ("A", 1, "approved"),
    ]
    with pytest.raises(InvalidInput, match="synth assemble"):
        desk.requeue("sam:A")


def test_only_recorded_files_are_handed_out(desk, plinths):
    desk.build(plinths.entry("A", width=1500), plinths.out)
    for name in ("assembly.step", "../../../synth.db"):
        with pytest.raises(NotFound, match="has no file"):
            desk.history.file("A", name)
