import re

import pytest
from fastapi import WebSocket
from starlette.websockets import WebSocketDisconnect

from synth.web.accounts import Accounts
from synth.web.guard import MAX_BODY
from synth.web.sessions import Throttle
from tests.web.servers import client_of

ORDERS = "/api/v1/orders"
PASSWORD = "correct horse battery"
SOCKET = "ws://localhost/echo"


def with_socket(client):
    @client.app.websocket("/echo")
    async def echo(socket: WebSocket):
        await socket.accept()
        try:
            while True:
                await socket.send_text(await socket.receive_text())
        except WebSocketDisconnect as end:
            client.closed_with = end.code

    return client


@pytest.fixture
def client(desk, plinths):
    return with_socket(client_of(desk, plinths.out))


@pytest.fixture
def accounts(plinths):
    return Accounts()


@pytest.fixture
def locked(desk, plinths, accounts):
    accounts.set_password("ann", PASSWORD)
    return with_socket(client_of(desk, plinths.out, accounts=accounts))


def sign_in(client, name="ann", password=PASSWORD, **query):
    return client.post("/sign-in", data={"name": name, "password": password}, params=query)


def opens_socket(client, **headers):
    try:
        with client.websocket_connect(SOCKET, headers=headers):
            return True
    except WebSocketDisconnect:
        return False


@pytest.mark.parametrize("host", ["localhost", "LOCALHOST:8080", "127.0.0.1:8080", "[::1]:8080"])
def test_loopback_is_answered(client, host):
    assert client.get(ORDERS, headers={"host": host}).status_code == 200


@pytest.mark.parametrize(
    "host", ["other.test", "localhost.other.test", "127.0.0.1.other.test:80", "localhost:80@x", ""]
)
def test_another_name_for_this_machine_is_refused(client, host):
    headers = {"host": host, "origin": f"http://{host}"}
    assert client.get(ORDERS, headers=headers).status_code == 403
    assert not opens_socket(client, **headers)


@pytest.mark.parametrize("header", ["x-forwarded-for", "forwarded"])
def test_a_proxy_needs_accounts(client, header):
    assert client.get(ORDERS, headers={header: "someone"}).status_code == 403


@pytest.mark.parametrize(
    "headers",
    [
        {"origin": "http://other.test"},
        {"origin": "http://localhost:9"},
        {"origin": "null"},
        {"sec-fetch-site": "cross-site"},
        {"sec-fetch-site": "same-site", "sec-fetch-dest": "iframe"},
    ],
)
def test_another_site_cannot_drive_the_desk(client, desk, plinths, headers):
    assert client.post(ORDERS, json=plinths.order("A"), headers=headers).status_code == 403
    assert client.get(ORDERS, headers=headers).status_code == 403
    assert not opens_socket(client, **headers)
    assert desk.history.orders() == []


def test_the_desks_own_pages_and_links_to_them_pass(client, plinths):
    assert client.post(ORDERS, json=plinths.order("A"), headers={"origin": "http://localhost"}).status_code == 201
    assert opens_socket(client, origin="http://localhost")
    link = {"sec-fetch-site": "cross-site", "sec-fetch-dest": "document"}
    answer = client.get(ORDERS, headers=link)
    assert (answer.status_code, answer.headers["x-frame-options"]) == (200, "DENY")
    assert "frame-ancestors 'none'" in answer.headers["content-security-policy"]
    assert client.post(ORDERS, json=plinths.order("B"), headers=link).status_code == 403


def test_a_large_body_is_refused_with_or_without_its_length(client):
    assert client.post(ORDERS, content=b" " * MAX_BODY).status_code == 422
    assert client.post(ORDERS, content=b" " * (MAX_BODY + 1)).status_code == 413
    assert client.post(ORDERS, content=iter([b" " * MAX_BODY, b" "])).status_code == 413


def test_an_upload_may_be_as_large_as_an_order_file(client):
    sizes = (10_000_000, 10_200_000)
    answers = [client.post("/_nicegui/client/1/upload/1", files={"file": b" " * size}) for size in sizes]
    assert [answer.status_code for answer in answers] == [404, 413]  # this app has no pages to take the first


def test_every_route_needs_an_account(locked):
    routes = [
        (method, re.sub("{.*?}", "1", path)) for path, item in locked.app.openapi()["paths"].items() for method in item
    ]
    routes += [("get", "/api/v1/openapi.json"), ("post", "/sign-out"), ("get", "/sign-in/x"), ("head", ORDERS)]
    assert len(routes) > 12
    for headers in ({}, {"authorization": "Bearer wrong"}, {"authorization": "Bearer"}, {"cookie": "synth_session=x"}):
        assert {locked.request(method, path, headers=headers).status_code for method, path in routes} == {401}
        assert not opens_socket(locked, **headers)


def test_a_token_opens_the_api_alone_and_until_it_is_replaced(locked, accounts):
    bearer = {"authorization": f"Bearer {accounts.issue_token('erp')}"}
    assert locked.get(ORDERS, headers=bearer | {"host": "desk.test"}).status_code == 200
    assert not opens_socket(locked, **bearer)
    accounts.issue_token("erp")
    assert locked.get(ORDERS, headers=bearer).status_code == 401


def test_a_revision_records_who_submitted_it(locked, accounts, desk, plinths):
    locked.post(ORDERS, json=plinths.order("A"), headers={"authorization": f"Bearer {accounts.issue_token('erp')}"})
    assert desk.history.revision("A").place == "the API, by erp"


def test_signing_in_and_out(locked):
    sent_away = locked.get("/orders/A%231?revision=2", headers={"accept": "text/html"})
    welcome = locked.post(sent_away.headers["location"], data={"name": " Ann", "password": PASSWORD})
    assert welcome.headers["location"] == "/orders/A%231?revision=2"
    assert {"HttpOnly", "SameSite=lax"} <= set(welcome.headers["set-cookie"].split("; "))
    assert locked.get(ORDERS).status_code == 200
    assert locked.get(ORDERS, headers={"origin": "http://other.test"}).status_code == 403
    cookie = f"synth_session={locked.cookies['synth_session']}"
    locked.post("/sign-out")
    assert locked.get(ORDERS, headers={"cookie": cookie}).status_code == 401


def test_signing_in_leads_to_no_other_site(locked):
    for then in ("//other.test", "/\\other.test", "http://other.test", "/\t/other.test"):
        assert sign_in(locked, then=then).headers["location"] == "/"


def test_an_open_socket_ends_with_its_account(locked, accounts):
    sign_in(locked)
    with locked.websocket_connect(SOCKET) as socket:
        socket.send_text("before")
        assert socket.receive_text() == "before"
        accounts.remove("ann")
        socket.send_text("after")
    assert locked.closed_with == 1008


def test_guessing_is_slowed_and_the_name_stays_text(request, monkeypatch):
    monkeypatch.setattr("synth.web.sign_in.Throttle", lambda: Throttle(clock=lambda: 100.0))
    locked = request.getfixturevalue("locked")
    guesses = [sign_in(locked, name=f'"><b>{number}') for number in range(5)]
    assert {guess.status_code for guess in guesses} == {401}
    assert "<b>" not in guesses[0].text
    slowed = sign_in(locked)
    assert (slowed.status_code, slowed.headers["retry-after"]) == (429, "2")


def test_damaged_accounts_let_nobody_in(locked, accounts):
    sign_in(locked)
    accounts.path.write_text("{")
    assert locked.get(ORDERS).status_code == 503
