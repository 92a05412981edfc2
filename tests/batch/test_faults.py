import resource
import signal
from contextlib import suppress

import psutil

from tests.batch.commands import actions, batch, started_batch, summary
from tests.desk.plinths import until

RESULT = {
    "report.json",
    "report.html",
    "sam.json",
    "iam.json",
    "assembly.step",
    "assembly.glb",
    "bom.csv",
    "preview.png",
}


def names(folder):
    return {path.name for path in folder.iterdir()}


def is_gone(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def test_each_kind_of_trouble_costs_one_order(plinths):
    causes = {
        "raise": "RuntimeError: out of sorts",
        "crash": "Segmentation fault",
        "greedy": "memory limit of 1000 MB",
    }
    orders = {mood: {"mood": mood} for mood in (*causes, "flaky")}
    file = plinths.file(**orders, good={}, wide={"width": 1500}, typo={"width": "<b>wide</b>"})
    done = batch(plinths, file, "--workers", 2, "--memory-limit", 1000)

    assert done.returncode == 3
    for mood, cause in causes.items():
        report = plinths.report(mood)
        assert report["status"] == "failed"
        assert cause in report["findings"][0]["message"]
        assert "generative_parts/slab.py:" in report["findings"][0]["message"]
        assert {"report.json", "report.html"} <= names(plinths.out / mood) <= {"report.json", "report.html", "sam.json"}
        assert len(set(plinths.builders(mood))) == 2
    assert names(plinths.out / "good") == names(plinths.out / "flaky") == RESULT
    assert [order["id"] for order in summary(plinths)["attention"]] == ["crash", "greedy", "raise", "typo", "wide"]
    page = (plinths.out / "summary.html").read_text()
    assert "<h1>5 orders need a person" in page
    assert "&lt;b&gt;wide" in page
    assert [line.split()[0] for line in done.stderr.splitlines()] == [f"[{n}/7]" for n in range(1, 8)]
    assert "2 approved, 1 rejected, 1 invalid, 3 failed" in done.stdout


def test_a_hang_ends_at_the_time_limit(plinths):
    assert batch(plinths, plinths.file(A={"mood": "hang"}), "--time-limit", 2).returncode == 3
    assert "time limit of 2 s" in plinths.report("A")["findings"][0]["message"]
    assert summary(plinths)["orders"][0]["attempts"] == 2


def test_after_kill_9_the_same_command_does_the_rest(plinths):
    arguments = (plinths.file(A={}, B={"mood": "stall"}, C={}), "--workers", 1)
    with started_batch(plinths, *arguments) as run:
        until(lambda: plinths.builders("B") and (plinths.out / "A").exists())
        coordinator, builder = psutil.Process(run.pid), psutil.Process(plinths.builders("B")[0])
        assert {link.laddr.ip for link in coordinator.net_connections()} <= {"127.0.0.1"}
        assert not any("OCP" in library.path for library in coordinator.memory_maps())
        assert builder.environ()["OPENBLAS_NUM_THREADS"] == "1"
    until(lambda: is_gone(builder))
    assert names(plinths.out / "A") == RESULT
    assert not (plinths.out / "B").exists()
    for entry in (plinths.folder / "home" / "cache").glob("*/*"):
        entry.write_bytes(entry.read_bytes()[:-9])

    assert batch(plinths, *arguments).returncode == 0
    assert actions(plinths) == {"A": "skipped", "B": "built", "C": "built"}
    assert names(plinths.out) == {"A", "B", "C", "summary.html", "summary.json"}
    assert names(plinths.folder / "home" / "scratch") == set()


def test_ctrl_c_ends_the_builders_and_frees_the_order(plinths, desk):
    def hear_ctrl_c():
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # a shell's background job ignores it

    with started_batch(plinths, plinths.file(A={"mood": "hang"}), preexec_fn=hear_ctrl_c) as run:
        builder = psutil.Process(until(lambda: plinths.builders("A"))[0])
        run.send_signal(signal.SIGINT)
        assert "Traceback" not in run.communicate(timeout=120)[1]
    until(lambda: is_gone(builder))
    assert (run.returncode, desk.history.standing("A").status) == (130, "unbuilt")


def test_two_runs_at_once_build_each_order_once(plinths):
    file = plinths.file(A={"mood": "wait"}, B={"mood": "wait"}, C={}, D={}, E={})
    arguments = (file, "--workers", 1, "--force")
    with started_batch(plinths, *arguments) as first, started_batch(plinths, *arguments) as second:
        until(lambda: plinths.builders("A") and plinths.builders("B"))
        plinths.let_go("A")
        plinths.let_go("B")
        for run in (first, second):
            assert "5 approved" in run.communicate(timeout=600)[0]
    for order_id in "ABCDE":
        assert (len(plinths.builders(order_id)), names(plinths.out / order_id)) == (1, RESULT)


def test_a_disk_that_takes_no_more_leaves_no_partial_result(plinths):
    arguments = (plinths.file(A={}, B={"mood": "wait"}, C={}), "--workers", 1)
    no_room = (resource.RLIMIT_FSIZE, (20, 20))
    from_the_start = batch(plinths, *arguments, preexec_fn=lambda: resource.setrlimit(*no_room))
    assert (from_the_start.returncode, "room" in from_the_start.stderr) == (3, True)

    with started_batch(plinths, *arguments) as run:
        until(lambda: plinths.builders("B") and (plinths.out / "A").exists())
        for pid in (run.pid, *plinths.builders("B")):
            resource.prlimit(pid, *no_room)
        plinths.let_go("B")
        complaint = run.communicate(timeout=600)[1]
    assert (run.returncode, "room" in complaint, "Traceback" in complaint) == (3, True, False)
    assert (names(plinths.out), names(plinths.out / "A")) == ({"A"}, RESULT)

    assert batch(plinths, *arguments).returncode == 0
    assert actions(plinths) == {"A": "skipped", "B": "built", "C": "built"}
