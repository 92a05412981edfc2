"""Installed away from the checkout. The dependencies come from this environment, so no network is needed."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SHIPPED = ("synth", "rules", "generative_parts", "configs", "orders")


def run(*command, cwd, **environment):
    done = subprocess.run(
        command, cwd=cwd, env={**os.environ, **environment}, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    folder = tmp_path_factory.mktemp("repository")
    for name in (*SHIPPED, "benchmarks"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    identity = "-c", "user.name=test", "-c", "user.email=test@example.invalid"
    for arguments in (["init"], ["add", "."], [*identity, "commit", "-m", "all"]):
        run("git", *arguments, cwd=folder)
    return folder


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_builds_and_writes_a_workspace(repository, tmp_path, source):
    site, requirement = tmp_path / "site", f"git+{repository.as_uri()}"
    if source == "wheel":
        run(sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, cwd=repository)  # through an sdist
        (requirement,) = tmp_path.glob("*.whl")
    offline = "--no-index", "--no-deps", "--no-build-isolation"
    run(sys.executable, "-m", "pip", "install", *offline, "--target", site, requirement, cwd=tmp_path)
    assert {path.name for path in site.iterdir() if path.suffix != ".dist-info"} == {"synth", "bin"}

    def installed(*arguments):
        return run(sys.executable, *arguments, cwd=tmp_path, PYTHONPATH=str(site))

    assert Path(installed("-c", "import synth; print(synth.Workspace.find().root)").strip()).is_relative_to(site)
    installed(site / "bin/synth", "init", "mine")
    assert {path.name for path in (tmp_path / "mine").iterdir()} == set(SHIPPED[1:])
    workspace = ["--workspace", "mine"] if source == "git" else []
    installed(site / "bin/synth", "build", "mine/orders/passenger_630.yaml", *workspace)
    assert json.loads((tmp_path / "out/E-1001/report.json").read_text(encoding="utf-8"))["status"] == "approved"
