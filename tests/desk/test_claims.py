import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import psutil
import pytest

from synth.desk import claims
from synth.desk.claims import Hold
from synth.findings import SynthError
from synth.store import Claim
from synth.store.tables import now
from tests.desk.plinths import until


def alter(store, **columns):
    with store.changing("A") as session:
        session.get_one(Claim, "A").sqlmodel_update(columns)


def test_one_of_many_rivals_gets_the_order(each_desk):
    with ThreadPoolExecutor(8) as pool:
        (winner,) = filter(None, pool.map(lambda _: Hold.take(each_desk.store, "A"), range(16)))
    winner.release()
    with Hold.take(each_desk.store, "A"):
        assert Hold.take(each_desk.store, "A") is None


def test_a_killed_holders_claim_is_taken_over_at_once(desk):
    script = "from synth.desk.claims import *; Hold.take(Store(), 'A'); print(flush=True); input()"
    with subprocess.Popen([sys.executable, "-c", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        holder.stdout.readline()
        assert Hold.take(desk.store, "A") is None
        holder.kill()
        until(lambda: psutil.Process(holder.pid).status() == psutil.STATUS_ZOMBIE)
        Hold.take(desk.store, "A").release()


def test_a_new_process_with_the_dead_holders_pid_holds_nothing(desk):
    with Hold.take(desk.store, "A"):
        assert Hold.take(desk.store, "A") is None
        alter(desk.store, born=-100)
        successor = Hold.take(desk.store, "A")
        assert successor is not None
        successor.release()


def test_another_machines_claim_lasts_for_its_lease(each_desk):
    store = each_desk.store
    with Hold.take(store, "A") as stalled:
        alter(store, machine="elsewhere", born=-100)
        assert Hold.take(store, "A") is None
        alter(store, expires_at=now() - timedelta(seconds=1))
        successor = Hold.take(store, "A")
        with pytest.raises(SynthError, match="taken over"), store.changing("A") as session:
            stalled.confirm(session)
    assert Hold.take(store, "A") is None
    successor.release()


def test_a_lease_is_renewed(desk, monkeypatch):
    def expiry():
        with desk.store.reading() as session:
            return session.get_one(Claim, "A").expires_at

    monkeypatch.setattr(claims, "LEASE", timedelta(seconds=0.2))
    with Hold.take(desk.store, "A"):
        first = expiry()
        until(lambda: expiry() > first)


def test_the_stage_is_visible_while_the_claim_lasts(each_desk, plinths):
    each_desk.submit(plinths.entry("A"))
    with Hold.take(each_desk.store, "A") as hold:
        hold.reach("matching")
        until(lambda: each_desk.history.standing("A").stage == "matching")
        assert [standing.id for standing in each_desk.history.orders(status="building")] == ["A"]
    assert each_desk.history.standing("A").status == "queued"
