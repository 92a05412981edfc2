"""The `synth` command. Each command imports what it needs when it runs, so that the others start quickly."""

from __future__ import annotations

import gc
import logging
import os
import sys

import typer

from synth.cli import batch, build, orders, parts, rules, serve
from synth.cli.options import log
from synth.findings import Status, SynthError, internal_failure, verdict

app = typer.Typer(
    help="From a customer's order to a checked 3D assembly.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
app.add_typer(build.app)
app.add_typer(batch.app)
app.add_typer(serve.app)
app.add_typer(orders.app, name="orders")
app.add_typer(rules.app, name="rules")
app.add_typer(parts.app, name="parts")


def tune_process() -> None:
    """To be called before numpy is imported."""
    gc.set_threshold(100_000)  # at the default, a tenth of a build goes on searching modules and model for garbage
    for library in ("OPENBLAS", "OMP"):  # the matrices are small, and idle threads only spin
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")


def main() -> None:
    tune_process()
    if os.environ.get("SYNTH_DEBUG"):
        logging.basicConfig()
        logging.getLogger("synth").setLevel(logging.DEBUG)
    try:
        app()
    except SynthError as error:
        log.print(str(error), style="red")
        sys.exit(verdict(error.findings).exit_status)
    except Exception as error:  # noqa: BLE001
        log.print(internal_failure(error).message, style="red")
        sys.exit(Status.FAILED.exit_status)
