"""Options and consoles that the commands share."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console

from synth.report import Extra

# Markup is off because messages quote users' text.
results = Console(markup=False, highlight=False, emoji=False, soft_wrap=True)
log = Console(markup=False, highlight=False, emoji=False, soft_wrap=True, stderr=True)


WorkspaceOption = Annotated[
    Path | None,
    typer.Option(
        "--workspace",
        metavar="DIR",
        help="Has rules/ and generative_parts/. Default: the current folder if it does, else the packaged copy.",
    ),
]
OutOption = Annotated[Path, typer.Option("--out", metavar="DIR", help="Results go to DIR/<id>/.")]
WithOption = Annotated[
    list[Extra] | None, typer.Option("--with", help="Also write the shop floor's files, or the assembly plan.")
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON.")]
