import threading
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest

from tests.desk.plinths import STEEL, until
from tests.web.servers import PATIENCE, Server, app_of, listening

CLIENTS = 20


def test_twenty_clients_at_once_lose_nothing(each_desk, plinths):
    """Each sends an order of its own twice, the same order as all the others, and its own version of a third."""
    together = threading.Barrier(CLIENTS)

    def client(number):
        own, contested = (
            plinths.order(f"own-{number}", width=100 + number),
            plinths.order("contested", width=500 + number),
        )
        receipts = []
        for order, now in ((own, True), (plinths.order("same"), True), (contested, False), (own, True)):
            together.wait(PATIENCE)
            receipts.append(http.post("/orders", json=order, params={"now": now}).raise_for_status().json())
        return receipts

    with (
        listening(app_of(each_desk, plinths.out, workers=1)) as url,
        httpx.Client(base_url=f"{url}/api/v1", timeout=PATIENCE, trust_env=False) as http,
        ThreadPoolExecutor(CLIENTS) as pool,
    ):
        own, same, contested, repeated = zip(*pool.map(client, range(CLIENTS)), strict=True)
        assert {(receipt["revision"], receipt["is_new"]) for receipt in own} == {(1, True)}
        assert {(receipt["revision"], receipt["is_new"]) for receipt in repeated} == {(1, False)}
        assert sum(receipt["is_new"] for receipt in same) == 1
        kept = {state["revision"]: state["order"]["width"] for state in http.get("/orders/contested/revisions").json()}
        assert kept == {receipt["revision"]: 500 + number for number, receipt in enumerate(contested)}
        assert sorted(kept) == list(range(1, CLIENTS + 1))

        until(lambda: not each_desk.queue(urgent_only=True), PATIENCE)
        for number in range(CLIENTS):
            state = http.get(f"/orders/own-{number}").json()
            assert state["mass"] == pytest.approx((100 + number) * 100 * 10 * STEEL, abs=1e-3)
            assert http.get(f"/orders/own-{number}/files/assembly.step").text.startswith("ISO-10303-21;")
        assert len(each_desk.history.revision("same").builds) == 1


def test_the_queue_survives_a_killed_server(plinths):
    def states():
        return {order["id"]: (order["status"], order["stage"]) for order in server.http.get("/api/v1/orders").json()}

    with Server(plinths.folder, plinths.workspace) as server:
        for order in (plinths.order("slow", mood="wait"), plinths.order("next")):
            server.http.post("/api/v1/orders?now=true", json=order)
        until(lambda: plinths.builders("slow") and states()["slow"] == ("building", "parts"), PATIENCE)
        assert states()["next"] == ("queued", None)
        server.process.kill()
    plinths.let_go("slow")
    with Server(plinths.folder, plinths.workspace) as server:
        until(lambda: set(states().values()) == {("approved", None)}, PATIENCE)
    assert server.process.returncode == 0
    assert plinths.report("slow")["status"] == plinths.report("next")["status"] == "approved"
