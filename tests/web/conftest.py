import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.desk.fixtures import desk, each_desk, plinths  # noqa: F401
from tests.postgres import database_url, postgres_server, postgres_url  # noqa: F401
from tests.web.servers import PATIENCE

CHROMIUM_FLAGS = [
    "--disable-gpu",
    "--enable-unsafe-swiftshader",  # WebGL without a GPU
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="module")  # Playwright's event loop must be gone before other modules run theirs
def browser():
    if not (chromium := shutil.which("chromium")):
        pytest.fail("Chromium is not installed. On Debian: sudo apt-get install chromium")
    expect.set_options(timeout=PATIENCE * 1000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=CHROMIUM_FLAGS)


@pytest.fixture
def page(browser, server):
    """Any request to another host, and any error in a script, fails the test."""
    context = browser.new_context(base_url=server.url, viewport={"width": 1100, "height": 640}, reduced_motion="reduce")
    context.set_default_timeout(PATIENCE * 1000)
    page, addresses, errors = context.new_page(), [], []
    context.on("request", lambda request: addresses.append(request.url))
    page.on("websocket", lambda socket: addresses.append(socket.url.replace("ws", "http", 1)))
    page.on("pageerror", lambda error: errors.append(error.stack))
    # What the page's security policy blocks is reported here, and never becomes a request.
    page.on(
        "console", lambda line: line.type == "error" and "status of 4" not in line.text and errors.append(line.text)
    )
    yield page
    context.close()
    assert addresses
    assert [url for url in addresses if not url.startswith((f"{server.url}/", "data:", "blob:"))] == []
    assert errors == []
    assert "Traceback" not in server.log.read_text()
