"""The pages in real Chromium, against `synth serve`."""

import io
import re
import shutil
import zipfile

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from synth.workspace import Workspace
from tests.desk.plinths import Plinths, until
from tests.web.servers import PATIENCE, Server, connected, visit

MARKUP = "<img src=x onerror=alert(1)>{{ 7 * 7 }}`${1}`</script>"
STAND = {
    "rules/stand/order.yaml": """
title: Stand
fields:
  crowded: {type: boolean, default: false}
  speed: {type: number, unit: mm/s, min: 0, max: 2000}
""",
    "rules/stand/rules.yaml": """
- rule: a stand is a deck with a cap
  add:
    base: {part: deck, ground: true}
    top: {part: cap}
  connect: {between: [base, top], pair: contact, features: [first, under]}
- rule: a crowded stand has two caps in one place
  if: crowded
  when: {base: base}
  add:
    rival: {part: cap}
  connect: {between: [base, rival], pair: contact, features: [second, under]}
""",
    "generative_parts/deck.py": '''
from synth.parts import Body, GenerativePart, Z, feature


class Deck(GenerativePart):
    """Deck."""

    def build(self):
        body = Body("plain")
        block = body.block((0, 60), (0, 60), (0, 10))
        for name in ("first", "second"):
            body.offer(name, feature("seat", "female", block.face(Z).entity("plane:coplanar")))
        return body
''',
}


@pytest.fixture(scope="module")
def plinths(tmp_path_factory):
    """The shipped products, and beside them two that build at once."""
    plinths, shipped = Plinths(tmp_path_factory.mktemp("pages")), Workspace.packaged()
    materials = "".join((w.root / "configs/materials.yaml").read_text() for w in (shipped, plinths.workspace))
    for folder in ("rules", "generative_parts", "configs"):
        shutil.copytree(shipped.root / folder, plinths.workspace.root / folder, dirs_exist_ok=True)
    for name, text in (STAND | {"configs/materials.yaml": materials}).items():
        plinths.write(name, text)
    return plinths


@pytest.fixture(scope="module")
def server(plinths):
    with Server(plinths.folder, plinths.workspace) as server:
        yield server


def build(server, order):
    address = server.http.post("/api/v1/orders?now=true", json=order).raise_for_status().headers["location"]
    until(lambda: server.http.get(address).json()["status"] not in ("queued", "building"), PATIENCE)


def field(page, label):
    return page.get_by_label(label, exact=True)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def row(page, name):
    return page.get_by_role("treeitem", name=name, exact=True)


def picture(page):
    """The 3D view alone, without the buttons along its top."""
    page.evaluate("new Promise(requestAnimationFrame)")
    shot = page.screenshot(clip=page.locator(".stage").bounding_box())
    return np.asarray(Image.open(io.BytesIO(shot)).convert("RGB"), int)[50:]


def share_of(pixels, colour):
    red, green, blue = np.moveaxis(pixels, -1, 0)
    tests = {
        "solid": pixels.min(-1) < 205,
        "red": (red > 120) & (red > 2.5 * green) & (red > 2.5 * blue),
        "orange": (red > 140) & (green > 0.45 * red) & (green < 0.7 * red) & (blue < 50),
    }
    return tests[colour].mean()


def changed(before, after):
    return (np.abs(after - before).max(-1) > 12).mean()


def download(page, name):
    with page.expect_download() as started:
        page.get_by_role("link", name=name).click()
    return started.value


def test_from_the_empty_form_through_a_refusal_to_the_car_and_its_step_file(page, plinths):
    visit(page, "/new?product=elevator_car")
    expect(page.get_by_text("Not complete")).to_be_visible()
    expect(page.locator(".refused")).to_have_count(0)
    expect(page.locator("[data-field=car_type]")).to_contain_text("Passenger")
    press(page, "Build now")
    expect(page.get_by_text("Fill this in.")).to_have_count(4)

    for label, typed in (("Order id", "W-1"), ("Rated load", "630"), ("Width", "1.1 m"), ("Depth", "1600")):
        field(page, label).fill(typed)
    # EN 81-20 allows 1.66 m² for 630 kg, and 1.66 m² / 1.1 m is 1509.09 mm.
    expect(page.locator("[data-field=depth]")).to_contain_text("1.760 m²")
    press(page, "Build now")
    expect(field(page, "Depth")).to_be_focused()
    press(page, "Use 1509 mm")
    expect(field(page, "Depth")).to_have_value("1509")
    expect(page.get_by_text("The rules accept it")).to_be_visible()
    expect(page.locator("dt:text-is('Persons') + dd")).to_have_text("8")
    expect(field(page, "Height")).to_have_attribute("placeholder", "2200")

    page.keyboard.press("Control+Enter")
    expect(page.locator(".heading .chip")).to_have_text("approved")
    expect(page.locator(".shown")).to_be_visible()
    count = plinths.report("W-1")["counts"]["instances"]
    expect(page.locator(".shown")).to_have_text(f"{count:,} of {count:,} shown")
    closed = picture(page)
    assert share_of(closed, "solid") > 0.08

    step = download(page, "Download STEP")
    assert step.suggested_filename == "W-1-r1-assembly.step"
    assert step.path().read_bytes() == (plinths.out / "W-1/assembly.step").read_bytes()

    page.get_by_role("slider", name="door").press("End")
    opened = picture(page)
    assert changed(closed, opened) > 0.01
    page.get_by_role("slider", name="Explode").press("End")
    assert changed(opened, picture(page)) > 0.05

    press(page, "Graph")
    expect(page.locator(".chart text", has_text="left_wall")).to_have_count(0)
    page.locator(".chart").get_by_text("cab", exact=True).click(force=True)
    expect(page.locator(".chart text", has_text="left_wall")).to_have_count(1)
    press(page, "Close cab")
    expect(page.locator(".chart text", has_text="left_wall")).to_have_count(0)


def test_selecting_hiding_and_isolating(page, server):
    build(server, {"id": "S-1", "product": "stand"})
    visit(page, "/orders/S-1")
    expect(page.locator(".shown")).to_have_text("2 of 2 shown")
    whole = share_of(picture(page), "solid")
    page.locator("canvas").click()
    selection = page.get_by_role("region", name="Selection")
    expect(selection).to_contain_text("a stand is a deck with a cap")
    expect(selection).to_contain_text(re.compile(r"rules/stand/rules.yaml:\d"))
    row(page, "base").click()
    page.keyboard.press("h")
    expect(page.locator(".shown")).to_have_text("1 of 2 shown")
    assert 0 < share_of(picture(page), "solid") < whole / 2
    press(page, "Show all")
    row(page, "top").click()
    press(page, "Isolate")
    expect(row(page, "base")).to_have_class("off")
    page.get_by_role("tab", name="Bill of materials").click()
    expect(page.get_by_role("row").filter(has_text="Cube")).to_contain_text("0.063")  # 8 cm³ of steel


def test_a_clash_is_red_and_has_no_step_file(page, server):
    build(server, {"id": "S-2", "product": "stand", "crowded": True})
    visit(page, "/orders/S-2")
    expect(page.locator(".shown")).to_have_text("3 of 3 shown")
    expect(page.locator(".heading .chip")).to_have_text("rejected")
    expect(page.locator(".offender .name")).to_have_text(["S-2", "rival", "top"])
    far = share_of(picture(page), "red")
    assert far > 0.01
    press(page, "Show")
    until(lambda: share_of(picture(page), "red") > 2 * far)
    expect(page.get_by_role("link", name="Download STEP")).to_have_count(0)


def test_asking_for_the_plan_and_stepping_through_it(page):
    visit(page, "/new?product=stand")
    field(page, "Order id").fill("S-3")
    page.get_by_role("checkbox", name="Assembly plan").click()
    press(page, "Build now")
    press(page, "Plan")
    step = page.get_by_role("region", name="Step")
    expect(step).to_contain_text("Step 1 of 2")
    expect(page.locator(".shown")).to_have_text("1 of 2 shown")
    first = share_of(picture(page), "orange")
    page.keyboard.press("ArrowRight")
    expect(step).to_contain_text("1 × Cube")
    expect(page.locator(".shown")).to_have_text("2 of 2 shown")
    assert 0 < share_of(picture(page), "orange") < first


def test_asking_for_shop_files_afterwards(page, server):
    build(server, {"id": "S-4", "product": "stand"})
    visit(page, "/orders/S-4")
    page.get_by_role("tab", name="Files").click()
    press(page, "Make the shop files")
    with zipfile.ZipFile(download(page, "Download shop files as ZIP").path()) as archive:
        assert "shop/bom.xlsx" in archive.namelist()
        assert all(name.startswith("shop/") for name in archive.namelist())
    expect(page.get_by_role("link", name="arrangement.pdf")).to_be_visible()


def test_progress_shows_while_the_page_stays_alive(page, server, plinths):
    server.http.post("/api/v1/orders", json=plinths.order("slow", mood="wait"))
    visit(page, "/orders/slow")
    expect(page.get_by_text("Queued for the next batch.")).to_be_visible()
    press(page, "Build now")
    try:
        expect(page.locator(".stages .now")).to_have_text("parts")
        page.get_by_role("tab", name="Revisions").click()
        expect(page.get_by_role("link", name="Revision 1")).to_be_visible()
    finally:
        plinths.let_go("slow")
    expect(page.locator(".heading .chip")).to_have_text("approved")


def test_a_sheet_gets_a_verdict_for_each_row(page, server, tmp_path):
    def upload(name, content):
        (tmp_path / name).write_bytes(content)
        field(page, "Sheet of orders").set_input_files(tmp_path / name)

    visit(page, "/upload")
    upload("big.csv", b" " * 10_000_001)
    expect(page.get_by_role("status")).to_contain_text("at most 10,000,000 bytes")
    upload("long.csv", b"id,product\n" + b"".join(b"%d,stand\n" % number for number in range(1001)))
    expect(page.get_by_role("status")).to_contain_text("has 1,001 orders")
    lines = ["Id;Product;Width (m);Diary", "U-1;Plinth;0,3;d", "U-2;Plinth;1,2;d", "U-3;Plinth;<b>wide</b>;d"]
    upload("week.csv", "\r\n".join(lines).encode("utf-16"))
    expect(page.locator("tbody .chip")).to_have_text(["accepted", "rejected", "invalid"])
    expect(page.locator("tbody tr").nth(1)).to_contain_text("1200 mm is too wide")
    expect(page.locator("tbody tr").nth(2)).to_contain_text("<b>wide</b>")
    assert server.http.get("/api/v1/orders?search=U-").json() == []
    press(page, "Queue for the batch")
    expect(page.get_by_role("status")).to_have_text("1 submitted, 2 left out.")
    [stored] = server.http.get("/api/v1/orders?search=U-").json()
    assert (stored["id"], stored["order"]["width"]) == ("U-1", 300)


def test_search_revise_and_copy_as_new_with_customers_text(page, server):
    order_id = "R#1 & %20"
    server.http.post("/api/v1/orders", json={"id": order_id, "product": "stand", "speed": 1.125, "customer": MARKUP})
    server.http.post("/api/v1/orders", json={"id": "other", "product": "stand"})
    visit(page, "/")
    page.keyboard.press("/")
    page.keyboard.type("onerror")
    expect(page.locator("tbody tr")).to_have_count(1)
    expect(page.locator("tbody tr")).to_contain_text(MARKUP)
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", level=1)).to_have_text(order_id)
    expect(page.locator(".heading").first).to_contain_text(MARKUP)

    page.keyboard.press("r")
    expect(field(page, "Customer")).to_have_value(MARKUP)
    connected(page)
    field(page, "Crowded").click()
    page.get_by_role("option", name="Yes").click()
    press(page, "Queue for the batch")
    page.get_by_role("tab", name="Revisions").click()
    expect(page.locator("table").last.locator("tbody td")).to_have_text(["Crowded", "No", "Yes"])

    page.get_by_role("link", name="Copy as new").click()
    expect(field(page, "Order id")).to_have_value("")
    connected(page)
    field(page, "Order id").fill("other")
    press(page, "Queue for the batch")
    expect(page.get_by_text("That id is taken.")).to_be_visible()
    assert server.http.get("/api/v1/orders/other").json()["revision"] == 1
    field(page, "Order id").fill("R-2")
    press(page, "Queue for the batch")
    expect(page.get_by_role("heading", level=1)).to_have_text("R-2")
    copy = server.http.get("/api/v1/orders/R-2").json()["order"]
    assert copy == {"id": "R-2", "product": "stand", "crowded": True, "speed": 1.125, "customer": MARKUP}
    expect(page.locator("img")).to_have_count(0)


def test_a_colleagues_revision_is_not_superseded_unawares(page, server):
    order = {"id": "T-1", "product": "stand"}
    server.http.post("/api/v1/orders", json=order)
    visit(page, "/orders/T-1/revise")
    server.http.post("/api/v1/orders", json=order | {"speed": 5})
    field(page, "Speed").fill("7")
    press(page, "Queue for the batch")
    expect(page.get_by_text("Someone has revised this order meanwhile.")).to_be_visible()
    assert server.http.get("/api/v1/orders/T-1").json()["order"]["speed"] == 5
    press(page, "Queue for the batch")
    expect(page.locator(".heading").first).to_contain_text("revision 3")


@pytest.mark.parametrize("address", ["/orders/none", "/orders/none/revise", "/new?product=none", "/new?copy=none"])
def test_what_is_not_there_is_a_404_that_says_so(server, address):
    answer = server.http.get(address)
    assert answer.status_code == 404
    assert '\\"none\\"' in answer.text


def test_no_header_or_address_reaches_past_the_pages(server):
    assert "injected" not in server.http.get("/", headers={"x-forwarded-prefix": "/injected"}).text
    assert server.http.get("/static/%2E%2E/guard.py").status_code == 404
    assert "openapi.json" in server.http.get("/api/v1/order").json()["findings"][0]["message"]
