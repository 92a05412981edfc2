import json
import subprocess

import pytest

from tests.authoring.stack import BOARD, RULES, order_file, run, stack


def changes(capsys, *arguments):
    status, text = run(capsys, "diff", *arguments, "--json")
    assert status == 0
    return json.loads(text)


def test_moving_rules_changes_nothing(tmp_path, capsys):
    old, new = stack(tmp_path / "old"), stack(tmp_path / "new", "# moved down\n" + RULES)
    assert run(capsys, "diff", old.root, new.root, order_file(tmp_path)) == (0, "0 of 1 order changed.\n")


def test_values_and_the_bom_with_its_bolts(tmp_path, capsys):
    old, new = stack(tmp_path / "old"), stack(tmp_path / "new", RULES.replace("1 + extra", "2 + extra"))
    (difference,) = changes(capsys, old.root, new.root, order_file(tmp_path), "--bolts")
    assert [(c["name"], c["old"], c["new"]) for c in difference["values"]] == [("count", 1, 2)]
    bom = {c["name"].rpartition("-")[0]: (c["old"], c["new"]) for c in difference["bom"]}
    assert bom == {"BOARD": (1, 2), "HEX-BOLT": (0, 2), "HEX-NUT": (0, 2), "WASHER": (0, 4)}


@pytest.mark.parametrize("options", [(), ("--bolts",)])
def test_bolted_joints_are_counted_without_the_matcher_or_where_it_fails(tmp_path, capsys, options):
    wrong = RULES.replace("1 + extra", "2").replace("[top, bottom]", "[top, top]")
    old, new = stack(tmp_path / "old"), stack(tmp_path / "new", wrong)
    (difference,) = changes(capsys, old.root, new.root, order_file(tmp_path), *options)
    assert ("M8 bolted joint", 0, 1) in [(c["name"], c["old"], c["new"]) for c in difference["bom"]]


def test_a_changed_part_changes_the_bom(tmp_path, capsys):
    old, new = stack(tmp_path / "old"), stack(tmp_path / "new")
    (new.parts / "board.py").write_text(BOARD.replace("(0, 5)", "(0, 6)"))
    (difference,) = changes(capsys, old.root, new.root, order_file(tmp_path))
    assert sorted(c["new"] - c["old"] for c in difference["bom"]) == [-1, 1]


def test_a_git_revision_of_a_workspace_in_a_sub_folder(tmp_path, capsys, monkeypatch):
    root, order = stack(tmp_path / "works").root, order_file(tmp_path)
    for command in ("init -q", "add works", "-c user.name=A -c user.email=a@example.com commit -qm start"):
        subprocess.run(["git", "-C", tmp_path, *command.split()], check=True)
    stack(root, widest_csv="along load,width\n1,100\n5000,200\n")
    status, text = run(capsys, "diff", "HEAD", root, order, "--workspace", root)
    assert (status, text.splitlines()[0]) == (0, "S-1: accepted → rejected")
    assert "+ 600 mm is too wide." in text
    status, text = run(capsys, "diff", "nowhere", root, order, "--workspace", root)
    assert (status, "neither a folder nor a git revision" in text) == (2, True)
    monkeypatch.delattr("tarfile.data_filter")
    status, text = run(capsys, "diff", "HEAD", root, order, "--workspace", root)
    assert (status, "needs Python 3.11.4" in text) == (2, True)


def test_an_order_that_neither_side_reads_is_invalid(tmp_path, capsys):
    root = stack(tmp_path).root
    assert run(capsys, "diff", root, root, order_file(tmp_path, width="wide"))[0] == 2
