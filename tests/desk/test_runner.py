import psutil

from synth.desk import Builder, Job, Limits, Runner, Snapshot
from tests.desk.plinths import until


def test_the_runner_builds_urgent_orders_and_resumes_after_a_stop(desk, plinths):
    desk.submit(plinths.entry("tonight"))
    desk.submit(plinths.entry("A", mood="stall"), now=True)
    with Runner(desk, plinths.out):
        until(lambda: plinths.builders("A") and desk.history.standing("A").stage)
    assert not psutil.pid_exists(plinths.builders("A")[0])
    assert desk.history.standing("A").status == "queued"

    (plinths.out / "blocked").mkdir(parents=True)
    (plinths.out / "blocked" / "notes.txt").touch()
    with Runner(desk, plinths.out) as runner:
        desk.submit(plinths.entry("blocked"), now=True)
        desk.submit(plinths.entry("B", width=1500), now=True)
        runner.wake()
        until(lambda: desk.history.standing("B").status == "rejected")
    assert plinths.report("A")["status"] == "approved"
    assert "not a result of synth" in runner.problems["blocked"]
    assert desk.queue() == ["blocked", "tonight"]


def test_a_builder_stays_warm_until_it_is_worn_or_the_workspace_changes(plinths):
    job, snapshot = Job(plinths.entry("A"), 1), Snapshot.take(plinths.workspace)
    plinths.write("generative_parts/slab.py", "")
    with Builder() as builder:
        for limits in (Limits(), Limits(recycle_orders=2), Limits(recycle_megabytes=1), Limits()):
            assert "assembly.step" in builder.build(job, snapshot, limits).files
        report = builder.build(job, Snapshot.take(plinths.workspace), Limits()).files["report.json"].decode()
    first, second, third, fourth = plinths.builders("A")
    assert first == second != third != fourth
    assert "generative_parts/slab.py" in report
    assert "scratch" not in report
    assert list((plinths.folder / "home" / "scratch").iterdir()) == []
