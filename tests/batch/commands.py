"""`synth batch` as a user runs it."""

import json
import subprocess
import sys
from contextlib import contextmanager


@contextmanager
def started(*command, **options):
    arguments = [sys.executable, *map(str, command)]
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options
    with subprocess.Popen(arguments, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def started_batch(plinths, *arguments, **options):
    places = ("--workspace", plinths.workspace.root, "--out", plinths.out)
    return started("-m", "synth", "batch", *places, *arguments, **options)


def batch(plinths, *arguments, **options):
    with started_batch(plinths, *arguments, **options) as process:
        stdout, stderr = process.communicate(timeout=600)
    assert "Traceback" not in stderr, stderr
    return subprocess.CompletedProcess(arguments, process.returncode, stdout, stderr)


def summary(plinths):
    return json.loads((plinths.out / "summary.json").read_text())


def actions(plinths):
    return {order["id"]: order["action"] for order in summary(plinths)["orders"]}
