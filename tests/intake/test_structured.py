import json

import pytest

from tests.intake.samples import CLEAN, GIVEN, JSON, YAML, orders, refusal


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("o.yaml", YAML + "mirror: no\nheight: ~\n"),
        ("o.yml", f"%YAML 1.2\n---\n{YAML}...\n"),
        ("o.yaml", YAML.replace(": ", ":\u00a0").encode("utf-16")),
        ("o.yaml", YAML.replace("630", "0630")),
        ("o.yaml", f"- {JSON}"),
        (
            "o.yaml",
            "usual: &u {product: elevator_car, rated_load: 630, width: 900}\norders: [{<<: *u, id: 007, width: 1100}]",
        ),
        ("o.txt", YAML),
        ("o", JSON),
        ("o.json", f'{{"orders": [{JSON}]}}'),
        ("o.json", json.dumps([GIVEN | {"height": None, "$schema": "x"}], indent="\t").encode("utf-8-sig")),
        ("o.jsonl", f"\n{JSON}\r\n\r\n"),
        ("o.jsonl", json.dumps(GIVEN, indent=1)),
    ],
)
def test_reads_like_the_clean_file(read, name, content):
    assert orders(read(name, content)) == [CLEAN]


@pytest.mark.parametrize("identifier", ["no", "1.10", "1e3", "0x1F", "2027-01-02", "12_3"])
def test_an_id_is_what_was_written(read, identifier):
    assert read("o.yaml", YAML.replace("007", identifier))[0].order.id == identifier


def test_json_escapes(read):
    customer = 'A "B" \\ {[ 😀, ü: ]}'
    assert read("o.json", json.dumps(GIVEN | {"customer": customer}))[0].order.extras == {"customer": customer}


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("o.yaml", YAML + "width: 1200\n", "o.yaml:5: width is given twice"),
        ("o.json", JSON[:-1] + ',\n\n"width": 1200}', "o.json:3: width is given twice"),
        ("o.yaml", YAML.replace("1100", "1.100"), 'o.yaml:4: width "1.100" is ambiguous'),
        ("o.yaml", YAML + "gap: .nan", "not a number"),
        ("o.json", JSON[:-1] + ', "gap": NaN}', "NaN"),
        ("o.json", JSON[:-1] + ', "gap": 1e999}', "far too large"),
        ("o.json", JSON[:-1] + ', "gap": true}', "not a number"),
        ("o.json", JSON[:-1] + ', "customer": "\\ud800"}', "control character"),
        ("o.yaml", YAML + "height: {a: 1}", "flat"),
        ("o.yaml", YAML + "height: [1\n", "not valid YAML"),
        ("o.yaml", YAML + "height: !!python/name:os.getcwd", "tag"),
        ("o.yaml", YAML + "height: *tall", "no anchor"),
        ("o.yaml", "&a {<<: *a}", "more than 256 keys"),
        ("o.yaml", f"product: conveyor\norders: [{JSON}]", 'stands beside "orders"'),
        ("o.yaml", "just words", "expected an order"),
        ("o.json", "\n" + JSON[:-9], "o.json:2: not valid JSON"),
        ("o.json", "[]", "holds no order"),
    ],
)
def test_refusals(read, name, content, message):
    (entry,) = read(name, content)
    assert message in refusal(entry)


def test_an_order_with_two_ids_has_none(read):
    assert read("o.yaml", YAML + "id: 008")[0].id is None


def test_aliases_are_never_expanded(read):
    layers = "".join(f"  - &a{n + 1} [{', '.join([f'*a{n}'] * 9)}]\n" for n in range(40))
    assert "flat" in refusal(read("o.yaml", f"{YAML}customer:\n  - &a0 x\n{layers}")[0])


@pytest.mark.parametrize(
    ("name", "content", "place"),
    [
        ("o.yaml", f"{YAML}---\na: b: c\n---\n{YAML.replace('007', '008')}", "o.yaml:6"),
        ("o.jsonl", f"{JSON}\n{{broken\n{JSON.replace('007', '008')}", "o.jsonl:2"),
        ("o.json", f"[{JSON},\n5,\n{JSON.replace('007', '008')}]", "o.json:2"),
    ],
)
def test_one_bad_order_does_not_stop_the_rest(read, name, content, place):
    entries = read(name, content)
    assert orders(entries) == [CLEAN, None, CLEAN | {"id": "008"}]
    assert place in refusal(entries[1])
