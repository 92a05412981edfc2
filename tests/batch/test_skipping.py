"""What a batch builds again. The orders are built in this process, since the cluster is not at issue."""

import errno
import shutil
from collections import deque
from contextlib import nullcontext

import pytest

from synth import pipeline
from synth.batch import Batch, cluster
from synth.desk import Delivery, ledger, sources
from synth.findings import InvalidInput, Status


class InProcess:
    def __init__(self, plinths):
        self.plinths, self.is_busy = plinths, deque()

    def vacancies(self):
        return [] if self.is_busy else ["here"]

    def submit(self, ticket, address):
        self.is_busy.append(ticket)

    def next_finished(self, seconds):
        if not self.is_busy:
            return None
        ticket, plinths = self.is_busy.popleft(), self.plinths
        result = pipeline.build(
            ticket.job.entry, plinths.workspace, plinths.folder / "worker", revision=ticket.job.revision
        )
        return ticket, Delivery(sources.read_files(result.folder))


@pytest.fixture
def run(plinths, desk, monkeypatch):
    monkeypatch.setattr(cluster, "connect", lambda *_: nullcontext(InProcess(plinths)))

    def run(*paths, out=plinths.out, **options):
        run.summary = Batch(desk, paths, out, **options).run()
        run.summary.write(out)
        return {order.id: order.action for order in run.summary.orders}

    return run


def test_unchanged_orders_are_skipped_and_keep_their_verdict(run, plinths):
    assert run(plinths.file(A={}, B={"width": 1500})) == {"A": "built", "B": "built"}
    assert run(plinths.file(A={"width": 300}, B={"width": 1500})) == {"A": "built", "B": "skipped"}
    assert (run.summary.exit_status, plinths.report("A")["revision"]) == (1, 2)


def test_what_makes_an_order_build_again(run, plinths, monkeypatch):
    file = plinths.file(A={})
    run(file)
    plinths.write("generative_parts/unused.py", "")
    assert run(file) == {"A": "skipped"}
    plinths.write("generative_parts/_sizes.py", "DEPTH = 120")
    assert run(file) == {"A": "built"}
    assert run(file, force=True) == {"A": "built"}
    monkeypatch.setattr(sources, "engine_version", lambda: "99")
    assert run(file) == {"A": "built"}
    assert [run(file, extras=["plan"]) for _ in range(2)] == [{"A": "built"}, {"A": "skipped"}]


def test_a_failed_order_is_tried_again_by_the_next_run(run, plinths):
    assert [run(plinths.file(A={"mood": "raise"})) for _ in range(2)] == [{"A": "built"}] * 2


def test_a_missing_or_damaged_result_comes_back(run, plinths):
    file, step = plinths.file(A={}), plinths.out / "A" / "assembly.step"
    run(file)
    original = step.read_bytes()
    for harm in (step.unlink, lambda: step.write_bytes(original[::-1]), lambda: shutil.rmtree(step.parent)):
        harm()
        assert (run(file), step.read_bytes()) == ({"A": "restored"}, original)
    assert run(file, out=plinths.folder / "elsewhere") == {"A": "restored"}
    assert (plinths.folder / "elsewhere" / "A" / "assembly.step").read_bytes() == original
    shutil.rmtree(plinths.folder / "home" / "revisions")
    step.unlink()
    assert (run(file), step.read_bytes()) == ({"A": "built"}, original)


def test_the_queue_is_built_and_emptied(run, plinths, desk):
    desk.submit(plinths.entry("queued"))
    assert run(plinths.file(A={})) == {"queued": "built", "A": "built"}
    assert run() == {}


def test_a_queued_order_is_read_with_todays_schema(run, plinths, desk):
    desk.submit(plinths.entry("A"))
    schema = plinths.workspace.rules / "plinth" / "order.yaml"
    schema.write_text(schema.read_text().replace("min: 50", "min: 500"))
    run()
    assert desk.history.standing("A").status == "invalid"
    desk.requeue("A")
    schema.write_text("fields: [")
    run()
    assert "not valid YAML" in plinths.report("A")["findings"][0]["message"]


def test_an_old_file_does_not_undo_a_change_made_at_the_desk(run, plinths, desk):
    file = plinths.file(A={})
    run(file)
    desk.submit(plinths.entry("A", width=300))
    run(file)
    assert plinths.report("A")["order"]["width"] == 300
    assert "revision 2 stands" in run.summary.attention[0].note
    run(plinths.file(A={"width": 400}))
    run(plinths.file(A={}))
    assert desk.history.standing("A").revision == 4


def test_results_within_the_folder_of_orders_are_not_read_as_orders(run, plinths):
    folder = plinths.folder / "orders"
    folder.mkdir()
    plinths.file("orders/monday", A={})
    assert [run(folder, out=folder / "out") for _ in range(2)] == [{"A": "built"}, {"A": "skipped"}]


def test_a_folder_in_the_way_costs_that_order_alone(run, plinths):
    (plinths.out / "A").mkdir(parents=True)
    (plinths.out / "A" / "thesis.txt").touch()
    assert run(plinths.file(A={}, B={})) == {"A": "not built", "B": "built"}
    assert run.summary.attention[0].status is Status.INVALID
    with pytest.raises(InvalidInput, match="cannot be written"):
        run(out=plinths.out / "A" / "thesis.txt")


def test_a_full_disk_ends_the_run_and_the_next_redoes_nothing(run, plinths, monkeypatch):
    def until_full(root, files):
        sources.write_files(root, files)
        if root.is_relative_to(plinths.out) and (plinths.out / "A").exists():
            raise OSError(errno.ENOSPC, "No space left on device")

    file = plinths.file(A={}, B={}, C={})
    with monkeypatch.context() as patch:
        patch.setattr(ledger, "write_files", until_full)
        assert run(file) == {"A": "built", "B": "not built", "C": "not built"}
    assert (run.summary.exit_status, "No space left" in run.summary.stopped[0].message) == (3, True)
    assert sorted(path.name for path in plinths.out.iterdir()) == ["A", "summary.html", "summary.json"]
    assert run(file) == {"A": "skipped", "B": "restored", "C": "built"}


def test_the_summary_says_what_was_assumed(run, plinths):
    run(plinths.file(A={"width": "11 in"}))
    assert "279.4 mm and was rounded to 279 mm" in run.summary.write(plinths.out).read_text()
