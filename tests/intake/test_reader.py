import random
import subprocess
import sys

import pytest

from synth.intake import order_files, read_content, read_orders
from synth.schematic import folder_name
from tests.intake.samples import CLEAN, HEADER, JSON, ROW, YAML, orders, refusal


@pytest.fixture
def folder(tmp_path):
    def folder(files):
        for name, text in files.items():
            (tmp_path / "in" / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / "in" / name).write_text(text)
        return tmp_path / "in"

    return folder


def test_a_folder_gives_its_order_files_once(folder):
    wanted = ["a.CSV", "b.yaml", "may/c.xlsx"]
    others = ["README.md", ".b.yaml", "~$c.xlsx", ".synth/x.json", "out/7/report.json", "out/7/report.html"]
    root = folder(dict.fromkeys(wanted + others, ""))
    assert order_files([root, root / "may/../b.yaml"]) == [root / name for name in wanted]


def test_the_same_order_twice_counts_once(folder, workspace):
    (entry,) = read_orders([folder({"a.yaml": YAML, "b.csv": f"{HEADER}\n007,Elevator Car,630 kg,1.1 m"})], workspace)
    assert entry.order.as_dict() == CLEAN
    assert "b.csv:2" in entry.findings[0].message


def test_one_id_with_two_contents_builds_neither(folder, workspace):
    first, second = read_orders([folder({"a.yaml": YAML, "b.json": JSON.replace("1100", "1200")})], workspace)
    assert "b.json:1, with different width" in refusal(first)
    assert "a.yaml:1" in refusal(second)
    assert (first.id, second.id) == ("007", None)


def test_ids_that_differ_only_in_case(read):
    entries = read("o.csv", f"{HEADER}\ne-1,elevator_car,630,1100\nE-1,elevator_car,630,1100\n{ROW}")
    assert orders(entries) == [None, None, CLEAN]
    assert "only in case" in refusal(entries[1])


def test_an_unreadable_file_is_named_after_itself_if_the_name_is_free(folder, workspace):
    root = folder({"007.json": "{", "E-1.json": "{", "e-1.yaml": "", "nul.json": "{", "z.yaml": YAML})
    entries = read_orders([root, root / "gone.csv"], workspace)
    assert [entry.id for entry in entries] == [None, "E-1", None, None, "007", "gone"]
    assert "No such file" in refusal(entries[-1])


def test_a_broken_schema_stops_its_own_orders_alone(read, workspace):
    (workspace.rules / "conveyor/order.yaml").write_text("fields: {length: {type: lenght}}")
    conveyor, car = read("o.csv", f"{HEADER}\nC-1,conveyor,,600\n{ROW}")
    assert "conveyor/order.yaml: fields.length.type" in refusal(conveyor)
    assert car.order.as_dict() == CLEAN


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("o.csv", lambda: "x" * 10_000_001, "10,000,000 bytes"),
        ("o.csv", lambda: HEADER + "\na,b" * 50_001, "50,000 rows"),
        ("o.csv", lambda: HEADER + "\n" * 1_100_001, "1,100,000 lines"),
        ("o.csv", lambda: HEADER + ",x" * 300, "256 columns"),
        ("o.csv", lambda: HEADER + ("\n" + "," * 249 + "x") * 4001, "1,000,000 cells"),
        ("o.csv", lambda: f"{HEADER}\n{'x' * 200_000}", "far too long"),
        ("o.jsonl", lambda: "{}\n" * 50_001, "50,000 rows"),
        ("o.json", lambda: "[" + "{}," * 50_000 + "{}]", "50,000 rows"),
        ("o.json", lambda: "[" * 100_000, "deeper than 8"),
        ("o.json", lambda: "[" * 9 + "]" * 9, "deeper than 8"),
        ("o.yaml", lambda: "[" * 100_000, "deeper than 8"),
        ("o.csv", lambda: "name,town\nAnn,Leeds", "no header found"),
        ("o.csv", lambda: HEADER, "holds no order"),
        ("o.csv", lambda: b"\x89PNG" + bytes(range(256)), "not a text file"),
        ("o.csv", lambda: HEADER.encode("utf-16")[:-1], "not valid utf-16"),
        ("o.xls", lambda: b"\xd0\xcf\x11\xe0", "Save it as XLSX"),
        ("o.xlsx", lambda: b"PK\x03\x04", "not a readable XLSX"),
    ],
)
def test_files_that_are_refused_whole(read, name, content, cause):
    (entry,) = read(name, content())
    assert cause in refusal(entry)


@pytest.mark.parametrize(("name", "text"), [("o.csv", f"{HEADER}\n{ROW}\n"), ("o.yaml", YAML), ("o.json", JSON)])
def test_a_damaged_file_gives_an_order_or_a_printable_reason(read, name, text):
    chance = random.Random(0)
    for _ in range(200):
        damaged = bytearray(text.encode())
        for _ in range(chance.randint(1, 4)):
            at = chance.randrange(len(damaged))
            damaged[at : at + chance.randint(0, 3)] = [chance.choice(b"\"',;:\n\t[]{}&*!%#-./\\ 0e\0\x1b\xff\x81")]
        for entry in read(name, bytes(damaged)):
            assert (entry.order is None) == any(finding.is_error for finding in entry.findings)
            assert all(finding.message.isprintable() for finding in entry.findings)
            assert entry.id is None or folder_name(entry.id)


def test_plain_files_need_no_heavy_library(folder, workspace):
    script = (
        "import sys; from synth.intake import read_orders; from synth.workspace import Workspace;"
        "assert read_orders(sys.argv[1:2], Workspace.find(sys.argv[2]))[0].order;"
        "print(*{'openpyxl', 'charset_normalizer', 'numpy'} & set(sys.modules))"
    )
    arguments = [folder({"o.csv": f"{HEADER}\n{ROW}"}), workspace.root]
    assert subprocess.check_output([sys.executable, "-c", script, *arguments], text=True).strip() == ""


def test_an_upload_is_read_from_its_content_and_not_from_its_name(folder, workspace):
    other = folder({"week.csv": "not an order"}) / "week.csv"
    [entry] = read_content(f"{HEADER}\n{ROW}\n".encode(), str(other), workspace)
    assert (entry.order.as_dict(), entry.place) == (CLEAN, f"{other}:2")
    [entry] = read_content(b" " * 10_000_001, "big.csv", workspace)
    assert entry.findings[0].message.startswith("big.csv: larger than 10,000,000 bytes")
