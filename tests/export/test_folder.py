import errno
import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from synth.export.folder import tidy, whole_folder
from synth.findings import InvalidInput

REPORT = json.dumps({"format": 1, "id": "A", "status": "approved"})


def publish(target, *names):
    with whole_folder(target) as staging:
        (staging / "report.json").write_text(REPORT)
        for name in names:
            (staging / name).write_text(name)


def listing(folder):
    return sorted(path.name for path in folder.iterdir())


def test_a_new_result_leaves_nothing_of_the_old(tmp_path):
    publish(tmp_path / "A", "assembly.step")
    publish(tmp_path / "A", "diagnosis.glb")
    assert listing(tmp_path / "A") == ["diagnosis.glb", "report.json"]
    assert listing(tmp_path) == ["A"]


def test_a_full_disk_keeps_the_old_result(tmp_path):
    publish(tmp_path / "A", "assembly.step")
    with pytest.raises(OSError, match="No space"), whole_folder(tmp_path / "A") as staging:
        (staging / "sam.json").write_text("{")
        raise OSError(errno.ENOSPC, "No space left on device")
    assert listing(tmp_path / "A") == ["assembly.step", "report.json"]
    assert listing(tmp_path) == ["A"]


def test_staging_is_tidied_once_its_process_is_dead(tmp_path):
    script = (
        "import pathlib, sys; from synth.export.folder import whole_folder\n"
        "with whole_folder(pathlib.Path(sys.argv[1])): print(flush=True); input()"
    )
    command = [sys.executable, "-c", script, tmp_path / "A"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as writer:
        writer.stdout.readline()
        in_use = listing(tmp_path)
        tidy(tmp_path)
        assert listing(tmp_path) == in_use != []
        writer.kill()
    (tmp_path / ".synth-notes").mkdir()
    publish(tmp_path / "B")
    assert listing(tmp_path) == [".synth-notes", "B"]


@pytest.mark.parametrize("name", ["thesis.docx", "assembly.step", "report.json"])
def test_someone_elses_folder_is_never_replaced(tmp_path, name):
    (tmp_path / "A").mkdir()
    (tmp_path / "A" / name).write_text("{}")
    with pytest.raises(InvalidInput, match="not a result of synth"):
        publish(tmp_path / "A")
    assert listing(tmp_path / "A") == [name]


def test_a_result_that_lost_its_report_is_replaced(tmp_path):
    publish(tmp_path / "A", "sam.json", "assembly.step")
    (tmp_path / "A" / "report.json").unlink()
    publish(tmp_path / "A")
    assert listing(tmp_path / "A") == ["report.json"]


def test_a_file_in_the_way_is_refused(tmp_path):
    (tmp_path / "out").write_text("mine")
    with pytest.raises(InvalidInput, match="cannot be written"):
        publish(tmp_path / "out" / "A")
    with pytest.raises(InvalidInput, match="not a result of synth"):
        publish(tmp_path / "out")
    assert (tmp_path / "out").read_text() == "mine"


def test_rival_writers_leave_one_whole_result(tmp_path):
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda n: publish(tmp_path / "A", f"{n}.a", f"{n}.b"), range(80)))
    first, second, report = listing(tmp_path / "A")
    assert (first[:-1], report) == (second[:-1], "report.json")
    assert listing(tmp_path) == ["A"]
