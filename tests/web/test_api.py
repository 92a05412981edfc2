import io
import json
import zipfile
from urllib.parse import quote

import pytest
from openpyxl import load_workbook

from tests.desk.plinths import STEEL
from tests.web.servers import client_of

ORDERS = "/api/v1/orders"


@pytest.fixture
def client(desk, plinths):
    return client_of(desk, plinths.out)


def messages(response):
    return " ".join(finding["message"] for finding in response.json()["findings"])


def test_check_gives_the_verdict_and_stores_nothing(client, plinths):
    accepted = client.post("/api/v1/check", json=plinths.order("007", width="0.3 m")).json()
    assert (accepted["id"], accepted["status"], accepted["order"]["width"]) == ("007", "accepted", 300)
    rejected = client.post("/api/v1/check", json=plinths.order("A", width=1200)).json()
    [finding] = rejected["findings"]
    assert (rejected["status"], finding["field"], finding["suggestion"]) == ("rejected", "width", 1000)
    assert client.post("/api/v1/check", json=plinths.order("A", width=-1)).json()["status"] == "invalid"
    unreadable = client.post("/api/v1/check", content=b"{oops").json()
    assert (unreadable["id"], unreadable["status"]) == (None, "invalid")
    assert client.get(ORDERS).json() == []


def test_submit_is_safe_to_repeat(client, plinths):
    answers = [client.post(ORDERS, json=plinths.order("A", width=width)) for width in (200, "0.2 m", 300, 300)]
    assert [(answer.status_code, answer.json()["revision"]) for answer in answers] == [
        (201, 1),
        (200, 1),
        (201, 2),
        (200, 2),
    ]
    assert client.get(answers[0].headers["location"]).json()["order"]["width"] == 200
    assert [state["status"] for state in client.get(f"{ORDERS}/A/revisions").json()] == ["unbuilt", "queued"]
    assert client.get(f"{ORDERS}/A/diff").json()["inputs"] == [{"name": "width", "old": 200, "new": 300}]


def test_only_an_order_wanted_now_has_a_place_in_the_queue(client, plinths):
    for order_id, query in (("night", ""), ("first", "?now=true"), ("second", "?now=true&with=plan")):
        client.post(ORDERS + query, json=plinths.order(order_id))
    places = [client.get(f"{ORDERS}/{name}").json()["place_in_queue"] for name in ("night", "first", "second")]
    assert places == [None, 1, 2]


def test_orders_are_searched_and_paged(client, plinths):
    for order_id, name in (("A", "Müller"), ("B", "100%"), ("C", "müller & Co")):
        client.post(ORDERS, json=plinths.order(order_id, client=name))

    def found(**query):
        return [order["id"] for order in client.get(ORDERS, params=query).json()]

    assert (found(search="MÜLLER"), found(search="%"), found(status="approved")) == (["C", "A"], ["B"], [])
    assert found(limit=1, offset=1) == ["B"]


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (b"", "holds no order"),
        (b"{", "<request>.json"),
        (b"[1]", "<request>.json"),
        (b"[" * 100_000, "<request>.json"),
        (b"\xff\xfe\x00", "<request>.json"),
        (b'{"id": "A", "product": "plinth", "diary": "d", "width": 200, "width": 300}', "twice"),
        (b'{"id": "A", "product": "plinth", "diary": "d", "widht": 200}', 'Did you mean "width"'),
        (b'{"id": "A", "product": "plinth", "diary": "d", "width": NaN}', "<request>.json"),
        (b'{"id": "A", "product": "plinth", "diary": "\\ud800", "width": 200}', "diary"),
        (b'{"id": "../A", "product": "plinth", "diary": "d", "width": 200}', "cannot name a result folder"),
        (b'[{"id": "A", "product": "plinth"}, {"id": "B", "product": "plinth"}]', "2 orders"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_a_bad_body_is_refused_with_its_cause(client, body, cause):
    answer = client.post(ORDERS, content=body)
    assert answer.status_code == 422
    assert cause in messages(answer)
    assert client.get(ORDERS).json() == []


@pytest.mark.parametrize(
    ("address", "status"),
    [
        ("?limit=0", 422),
        (f"?offset={10**30}", 422),
        ("?status=aproved", 422),
        ("/A/revisions/one", 422),
        ("/B", 404),
        ("/%00", 404),
        ("/A/revisions/0", 404),
        (f"/A/revisions/{10**30}", 404),
        ("/A/files/assembly.step", 404),
        ("/A/revisions/1/archive", 404),
    ],
)
def test_a_bad_address_is_refused_in_the_same_shape(client, plinths, address, status):
    client.post(ORDERS, json=plinths.order("A"))
    answer = client.get(ORDERS + address)
    assert answer.status_code == status
    assert messages(answer)


def test_each_revision_keeps_its_files(client, desk, plinths):
    desk.build(plinths.entry("A", width=200), plinths.out)
    step = (plinths.out / "A/assembly.step").read_bytes()
    desk.build(plinths.entry("A", width=1200), plinths.out)
    first, second = client.get(f"{ORDERS}/A/revisions").json()
    assert (first["status"], second["status"]) == ("approved", "rejected")
    assert first["mass"] == pytest.approx(200 * 100 * 10 * STEEL)
    assert client.get(first["files"]["assembly.step"]).content == step
    assert client.get(f"{ORDERS}/A/files/assembly.step").status_code == 404
    with zipfile.ZipFile(io.BytesIO(client.get(f"{ORDERS}/A/revisions/1/archive").content)) as archive:
        assert set(archive.namelist()) == set(first["files"])
        assert archive.read("assembly.step") == step


def test_downloads_cannot_leave_the_result(client, desk, plinths):
    desk.build(plinths.entry("A"), plinths.out)
    folder, secret = desk.history.revision("A").build.folder, plinths.folder / "home/secret.txt"
    secret.write_text("secret")
    (folder / "stray.txt").write_text("not recorded")
    assert (folder / "../../../secret.txt").read_text() == "secret"
    for name in ("../../../secret.txt", str(secret), "..\\..\\..\\secret.txt", "stray.txt", "bom.csv\0", "."):
        assert client.get(f"{ORDERS}/A/files/{quote(name, safe='').replace('.', '%2E')}").status_code == 404
    assert client.get(f"{ORDERS}/A/revisions/1/archive", params={"folder": "../../.."}).status_code == 404
    assert client.get(f"{ORDERS}/A/files/bom.csv").status_code == 200
    (folder / "bom.csv").unlink()
    (folder / "bom.csv").symlink_to(secret)
    assert client.get(f"{ORDERS}/A/files/bom.csv").status_code == 404
    assert client.get(f"{ORDERS}/A/revisions/1/archive").status_code == 404


def test_customers_text_stays_text_in_headers_and_reports(client, desk, plinths):
    order_id = "ü; x=1 #&%'"
    order = plinths.order(order_id, client="<script>alert(1)</script>")
    state = client.get(client.post(ORDERS, json=order).headers["location"]).json()
    assert state["id"] == order_id
    desk.build(plinths.entry(order_id, client=order["client"]), plinths.out)
    files = client.get(f"{ORDERS}/{quote(order_id)}").json()["files"]
    assert client.get(files["bom.csv"]).headers["content-disposition"] == (
        "attachment; filename=\"___x_1_____-r1-bom.csv\"; filename*=UTF-8''%C3%BC%3B%20x%3D1%20%23%26%25%27-r1-bom.csv"
    )
    report = client.get(files["report.html"])
    assert "&lt;script&gt;" in report.text
    assert "<script>" not in report.text
    assert report.headers["content-security-policy"].startswith("sandbox allow-same-origin; default-src 'none'")


def test_products_and_their_templates(client):
    [product] = client.get("/api/v1/products").json()
    assert (product["product"], product["fields"]["width"]["max"]) == ("plinth", 2000)
    sheet = load_workbook(io.BytesIO(client.get("/api/v1/products/plinth/template").content)).worksheets[0]
    assert "width (mm)" in [cell.value.lower() for cell in sheet[1]]
    assert 'Did you mean "plinth"' in messages(client.get("/api/v1/products/plint/template"))


def test_openapi_describes_the_routes_and_no_viewer_loads_a_cdn(client):
    document = client.get("/api/v1/openapi.json").json()
    submit = document["paths"][ORDERS]["post"]
    assert submit["requestBody"]["content"]["application/json"]["schema"]["required"] == ["id", "product"]
    assert {parameter["name"] for parameter in submit["parameters"]} == {"now", "with"}
    assert "HTTPValidationError" not in json.dumps(document)
    assert [client.get(address).status_code for address in ("/docs", "/redoc")] == [404, 404]
