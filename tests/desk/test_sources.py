import pytest

import synth
from synth.desk import Snapshot, engine_version
from synth.desk.sources import write_files
from synth.findings import InvalidInput


@pytest.fixture
def changes_stamp(plinths):
    plinths.write("rules/stool/order.yaml", "fields: {}")
    plinths.write("generative_parts/leg.py", "from ._legs import HEIGHT")

    def changes_stamp(name, families):
        before = Snapshot.take(plinths.workspace)
        plinths.write(name, "# edited")
        return Snapshot.take(plinths.workspace).stamp("plinth", families, ()) != before.stamp("plinth", families, ())

    return changes_stamp


@pytest.mark.parametrize(
    ("name", "matters"),
    [
        ("rules/plinth/rules.yaml", True),
        ("rules/plinth/new_table.csv", True),
        ("configs/materials.yaml", True),
        ("generative_parts/slab.py", True),
        ("generative_parts/_sizes.py", True),
        ("generative_parts/other/slab.py", True),
        ("generative_parts/standard/washer.py", True),
        ("generative_parts/sections.csv", True),
        ("rules/stool/rules.yaml", False),
        ("generative_parts/leg.py", False),
        ("generative_parts/_legs.py", False),
        ("orders/new.yaml", False),
    ],
)
def test_a_result_depends_on_its_own_rules_and_parts(changes_stamp, name, matters):
    assert changes_stamp(name, ["slab"]) is matters


def test_a_part_whose_name_was_computed_counts_with_its_helpers(changes_stamp):
    assert changes_stamp("generative_parts/_legs.py", ["slab", "leg"])


def test_a_packaged_standard_part_does_not_widen_the_stamp(changes_stamp):
    assert not changes_stamp("generative_parts/leg.py", ["slab", "washer"])


def test_a_build_that_broke_off_depends_on_everything(changes_stamp):
    assert changes_stamp("generative_parts/leg.py", None)


def test_the_engines_version_follows_its_source(tmp_path, monkeypatch):
    monkeypatch.setattr(synth, "__file__", str(tmp_path / "__init__.py"))
    (tmp_path / "matcher.py").write_text("GAP = 1")
    before = engine_version.__wrapped__()
    write_files(tmp_path, {"__pycache__/matcher.pyc": b"", ".matcher.py.swp": b""})
    assert engine_version.__wrapped__() == before
    (tmp_path / "matcher.py").write_text("GAP = 2")
    assert engine_version.__wrapped__() != before


def test_a_workers_files_stay_in_their_folder(tmp_path):
    for name in ("../beside", str(tmp_path / "beside")):
        with pytest.raises(InvalidInput, match="outside its folder"):
            write_files(tmp_path / "result", {name: b""})
    assert list(tmp_path.iterdir()) == []
