from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest

from synth.desk import Desk, NotFound, Receipt
from synth.findings import InvalidInput
from synth.store import Store, StoredOrder


def test_only_a_change_makes_a_revision(each_desk, plinths):
    receipts = [each_desk.submit(plinths.entry("A", width=width)) for width in (200, "0.2 m", 300, 200)]
    assert [(r.revision, r.is_new) for r in receipts] == [(1, True), (1, False), (2, True), (3, True)]
    assert receipts[0] == Receipt("A", 1, True, "queued")
    assert [revision.order["width"] for revision in each_desk.history.revisions("A")] == [200, 300, 200]


def test_an_invalid_entry_changes_nothing(desk, plinths):
    desk.submit(plinths.entry("A"))
    with pytest.raises(InvalidInput, match="width"):
        desk.submit(plinths.entry("A", width=-1))
    assert len(desk.history.revisions("A")) == 1


def test_twenty_clients_at_once_lose_nothing(plinths, database_url):
    together = Barrier(20)

    def client(n):
        entries = plinths.entry("same"), plinths.entry("contested", width=100 + n), plinths.entry(f"own-{n}")
        together.wait()
        desk = Desk(plinths.workspace, Store(database_url))
        receipts = [desk.submit(entry) for entry in entries]
        desk.store.close()
        return receipts

    with ThreadPoolExecutor(20) as pool:
        same, contested, _ = zip(*pool.map(client, range(20)), strict=True)
    desk = Desk(plinths.workspace, Store(database_url))
    assert [receipt.is_new for receipt in same].count(True) == 1
    widths = {revision.number: revision.order["width"] for revision in desk.history.revisions("contested")}
    assert [widths[receipt.revision] for receipt in contested] == list(range(100, 120))
    assert len(desk.queue()) == 22


def test_the_queue_survives_a_restart_with_urgent_orders_first(each_desk, plinths, database_url):
    for order_id, now in (("B", False), ("A", False), ("C", True), ("B", False)):
        each_desk.submit(plinths.entry(order_id), now=now)
    restarted = Desk(plinths.workspace, Store(database_url))
    assert restarted.queue() == ["C", "B", "A"]
    assert restarted.queue(urgent_only=True) == ["C"]


@pytest.mark.parametrize(("verdict", "kept"), [("approved", ["plan"]), ("rejected", [])])
def test_only_a_rejected_order_is_built_again_without_its_extras(desk, plinths, verdict, kept):
    desk.submit(plinths.entry("A"), extras=["plan"])
    with desk.store.changing("A") as session:
        order = session.get_one(StoredOrder, "A")
        order.verdict, order.queued_at = verdict, None
    desk.requeue("A")
    with desk.store.reading() as session:
        assert session.get_one(StoredOrder, "A").extras == kept


def test_search_takes_text_as_text(each_desk, plinths):
    for order_id, client in (("A", "MÜLLER & Söhne"), ("B", "100% O'Neil"), ("C", "1000 Lakes")):
        each_desk.submit(plinths.entry(order_id, client=client))

    def found(*arguments, **options):
        return [standing.id for standing in each_desk.history.orders(*arguments, **options)]

    assert (found("müller"), found("100%"), found("o'neil"), found("\0")) == (["A"], ["B"], ["B"], [])
    assert found(status="queued") == ["C", "B", "A"]
    assert found(status="approved") == []
    assert found(limit=1, offset=1) == ["B"]


def test_what_is_not_stored_is_named(desk, plinths):
    desk.submit(plinths.entry("A"))
    with pytest.raises(NotFound, match='No order "B"'):
        desk.requeue("B")
    with pytest.raises(NotFound, match="no revision 0"):
        desk.history.diff("A", 0)
    with pytest.raises(InvalidInput, match='Did you mean "queued"'):
        desk.history.orders(status="queud")
