"""The tutorial, followed from top to bottom in an empty folder."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

from synth.export import read_bom

TUTORIAL = Path(__file__).parents[2] / "docs" / "tutorial.md"
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def write(folder, text):
    path = folder / text.splitlines()[0].removeprefix("# ")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


def run(folder, text):
    """The command prints the lines shown, in their order, and exits as they imply."""
    command, *shown = text.splitlines()
    arguments = [sys.executable, "-m", *shlex.split(command.removeprefix("$ "))]
    done = subprocess.run(arguments, cwd=folder, capture_output=True, encoding="utf-8", check=False)
    assert done.returncode == (2 if "error:" in text else 1 if "rejected" in text else 0), done.stdout + done.stderr
    printed = iter(done.stdout.splitlines())
    for line in shown:
        pattern = ".*".join(map(re.escape, line.split("...")))
        assert any(re.fullmatch(pattern, candidate) for candidate in printed), f"{line}\nis not in\n{done.stdout}"


def test_the_tutorial_ends_with_the_rack_it_promises(tmp_path):
    for language, text in BLOCK.findall(TUTORIAL.read_text(encoding="utf-8")):
        (run if language == "console" else write)(tmp_path, text)

    result = tmp_path / "out" / "R-1"
    assert all((result / name).stat().st_size for name in ("assembly.step", "preview.png", "report.html"))
    quantities = {line.part: line.quantity for line in read_bom(result / "bom.csv")}
    assert quantities == {"rack_side": 2, "rack_shelf": 6, "hex_bolt": 24, "hex_nut": 24, "washer": 48}
