import os
import shutil
import socket
import subprocess
from contextlib import ExitStack

import psutil
import pytest
from distributed import Client

from synth.batch import Batch, cluster, worker
from synth.desk import Desk
from synth.findings import InvalidInput
from synth.store import Store
from tests.batch.commands import started, started_batch, summary
from tests.desk.plinths import STEEL, until
from tests.postgres import free_port

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture
def dask(tmp_path):
    """Starts `dask` commands, each with a folder of its own and no database."""
    with ExitStack() as stack:

        def dask(name, *arguments):
            (folder := tmp_path / name).mkdir()
            environment = os.environ | {"SYNTH_HOME": str(folder), "SYNTH_DB": "none", "TMPDIR": str(folder)}
            quiet = dict.fromkeys(("stdout", "stderr"), subprocess.DEVNULL)
            return stack.enter_context(
                started("-m", "dask", *arguments, *LOOPBACK, cwd=folder, env=environment, **quiet)
            )

        yield dask


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def test_a_scheduler_with_two_workers_and_postgresql(plinths, postgres_url, dask):
    address = f"tcp://127.0.0.1:{(port := free_port())}"
    dask("scheduler", "scheduler", "--port", port)
    workers = {dask(name, "worker", address, "--nthreads", 1, "--no-nanny").pid for name in ("one", "two")}
    desk = Desk(plinths.workspace, Store(postgres_url))
    desk.submit(plinths.entry("A", mood="wait"))
    until(lambda: is_listening(port))
    with Client(address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=120)

    file = plinths.file(B={"mood": "wait"}, C={}, D={"width": 1500})
    with started_batch(plinths, file, "--scheduler", address, env=os.environ | {"SYNTH_DB": postgres_url}) as run:
        until(lambda: plinths.builders("A") and plinths.builders("B"))
        first, second = (psutil.Process(plinths.builders(order_id)[0]).parent() for order_id in "AB")
        assert {first.pid, second.pid} == workers
        until(lambda: desk.history.standing("A").stage)
        shutil.rmtree(plinths.workspace.root)  # the run has its own copy
        first.kill()  # and Dask moves that worker's order to the other
        plinths.let_go("A")
        plinths.let_go("B")
        run.communicate(timeout=600)

    assert run.returncode == 1
    assert summary(plinths)["counts"] == {"approved": 3, "rejected": 1, "invalid": 0, "failed": 0}
    assert desk.history.revision("C").build.report.mass == pytest.approx(200 * 100 * 10 * STEEL, abs=0.005)
    assert (plinths.out / "A" / "assembly.step").read_text().startswith("ISO-10303-21")
    assert desk.queue() == []
    assert second.children() == []


def test_a_scheduler_without_workers_or_that_dies_ends_the_run(plinths, desk, dask, monkeypatch, caplog):
    address = f"tcp://127.0.0.1:{(port := free_port())}"
    scheduler, file = dask("scheduler", "scheduler", "--port", port), plinths.file(A={}, B={"width": "wide"})
    until(lambda: is_listening(port))
    with monkeypatch.context() as patch:
        patch.setattr(cluster, "WORKERLESS_SECONDS", 0)
        assert "no worker" in Batch(desk, [file], plinths.out).run(scheduler=address).stopped[0].message
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 3)
    lost = Batch(desk, [file], plinths.out).run(scheduler=address, watch=lambda _: scheduler.kill())
    assert ("stopped answering" in lost.stopped[0].message, lost.exit_status) == (True, 3)
    assert desk.history.standing("A").status == "unbuilt"
    assert "Traceback" not in caplog.text


@pytest.mark.parametrize("address", ["tcp://127.0.0.1:{port}", "tcp://127.0.0.1:port", "pigeon://127.0.0.1:{port}"])
def test_a_wrong_address_is_refused_before_anything_is_stored(plinths, desk, monkeypatch, address):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with pytest.raises(InvalidInput, match="No Dask scheduler answers"):
        Batch(desk, [plinths.file(A={})], plinths.out).run(scheduler=address.format(port=free_port()))
    assert desk.history.orders() == []


def test_a_worker_with_another_engine_is_refused():
    with pytest.raises(InvalidInput, match=r"has synth 0\.1 and this run 0\.2"):
        worker.check_engine("one", "0.1", "0.2")
