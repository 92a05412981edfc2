"""`synth serve --require-accounts`, which is how it runs on any address but loopback."""

import pytest
from playwright.sync_api import expect
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from synth.web.accounts import Accounts
from synth.workspace import Workspace
from tests.web.servers import Server, connected, visit

PASSWORD = "correct horse battery"
SOCKET = "/_nicegui_ws/socket.io/?EIO=4&transport="


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("locked")
    Accounts(folder / "home/accounts.json").set_password("ann", PASSWORD)
    with Server(folder, Workspace.packaged(), "--require-accounts", "--workers", "0") as server:
        yield server


def opens_socket(server, **headers):
    try:
        with connect(f"ws{server.url.removeprefix('http')}{SOCKET}websocket", additional_headers=headers, proxy=None):
            return True
    except InvalidStatus:
        return False


def test_all_that_the_page_loads_needs_an_account(page, server):
    page.goto("/new?product=elevator_car")
    page.get_by_label("Name").fill("ann")
    page.get_by_label("Password").fill("a wrong guess")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("wrong")
    loaded = []
    page.on("request", lambda request: loaded.append(request.url))
    page.get_by_label("Password").fill(PASSWORD)
    page.keyboard.press("Enter")
    connected(page)
    page.get_by_label("Rated load", exact=True).fill("1")
    expect(page.locator(".refused")).to_contain_text("225")

    addresses = [url for url in loaded if url.startswith("http") and "/sign-in" not in url]
    assert len(addresses) > 10
    assert {server.http.get(url).status_code for url in (*addresses, "/", "/upload", f"{SOCKET}polling")} == {401}
    assert server.http.post("/_nicegui/client/1/upload/1").status_code == 401
    [cookie] = (f"{cookie['name']}={cookie['value']}" for cookie in page.context.cookies())
    assert opens_socket(server, cookie=cookie, origin=server.url)
    assert not opens_socket(server, cookie=cookie, origin="http://other.test")
    assert not opens_socket(server, origin=server.url)

    visit(other_tab := page.context.new_page(), "/new")
    page.get_by_role("button", name="Sign out").click()
    expect(page.get_by_label("Password")).to_be_visible()
    assert not opens_socket(server, cookie=cookie, origin=server.url)
    other_tab.keyboard.type("A")
    expect(other_tab.get_by_label("Password")).to_be_visible()
