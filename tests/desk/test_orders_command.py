import json

import pytest
from openpyxl import load_workbook
from typer.testing import CliRunner

from synth.cli import app
from synth.findings import InvalidInput


@pytest.fixture
def orders(plinths, monkeypatch):
    monkeypatch.chdir(plinths.folder)

    def orders(*arguments):
        arguments = ["orders", *map(str, arguments), "--workspace", "workspace"]
        return CliRunner().invoke(app, arguments, catch_exceptions=False)

    return orders


def test_check_gives_each_verdict_and_stores_nothing(orders, plinths):
    file = plinths.file(A={}, B={"width": 1500}, C={"width": "wide"})
    result = orders("check", file, "--json")
    assert [item["status"] for item in json.loads(result.stdout)] == ["accepted", "rejected", "invalid"]
    assert result.exit_code == 2
    assert "B: rejected\n  rule-violation: 1500 mm is too wide." in orders("check", file).stdout
    assert orders("check", plinths.file(B={"width": 1500})).exit_code == 1
    assert orders("check", plinths.file(A={})).exit_code == 0
    assert not (plinths.folder / "home").exists()


def test_submit_queues_the_good_orders_and_names_the_bad(orders, plinths):
    file = plinths.file(A={}, C={"width": "wide"}, B={})
    result = orders("submit", file)
    assert (result.exit_code, result.stdout.splitlines()[:2]) == (2, ["A: queued, new revision 1", "C: invalid"])
    assert "A: queued, same as revision 1" in orders("submit", file).stdout
    assert [(item["id"], item["status"]) for item in json.loads(orders("list", "--json").stdout)] == [
        ("B", "queued"),
        ("A", "queued"),
    ]
    assert not plinths.out.exists()


def test_show_and_diff_tell_an_orders_story(orders, plinths):
    for fields in ({}, {"width": 400}):
        assert orders("submit", plinths.file(A=fields), "--now").exit_code == 0
    assert orders("list").stdout.splitlines()[1].split()[:4] == ["A", "plinth", "2", "approved"]
    shown = orders("show", "A", "--revision", 1).stdout
    assert shown.startswith("A: approved, revision 1 of 2")
    assert "assembly.step" in shown
    assert len(json.loads(orders("show", "A", "--json").stdout)["revisions"]) == 2
    changes = orders("diff", "A").stdout
    assert "Mass: 1.57 → 3.14 kg (+1.57)" in changes
    assert "width  200  →  400" in changes
    assert sorted(line["new"] - line["old"] for line in json.loads(orders("diff", "A", "--json").stdout)["bom"]) == [
        -1,
        1,
    ]


def test_a_clients_name_cannot_drive_the_terminal(orders, plinths, desk):
    entry = plinths.entry("A")
    entry.order.fields["client"] = "[red]\x1b[2J"
    desk.submit(entry)
    assert r"[red]\x1b[2J" in orders("show", "A").stdout


def test_a_template_never_overwrites_a_sheet(orders, plinths):
    orders("template", "Plinth")
    assert load_workbook("plinth.xlsx").worksheets[0]["A1"].value.lower() == "id"
    with pytest.raises(InvalidInput, match="exists already"):
        orders("template", "plinth")
    with pytest.raises(InvalidInput, match='Did you mean "plinth"'):
        orders("template", "plint")


def test_diff_does_not_call_a_queued_revision_unbuilt(orders, plinths):
    for width in (200, 400):
        orders("submit", plinths.file(A={"width": width}))
    assert "Status: not built → not built" in orders("diff", "A").stdout
