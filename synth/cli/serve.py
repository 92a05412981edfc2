"""`synth serve` and `synth accounts`."""

from __future__ import annotations

import sys
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from synth.cli.options import OutOption, WorkspaceOption, log, results
from synth.cli.terminal import plain, print_columns
from synth.findings import InvalidInput
from synth.workspace import Workspace

app = typer.Typer()
accounts = typer.Typer(no_args_is_help=True, help="Say who may use the order desk from other machines.")
app.add_typer(accounts, name="accounts")

Name = Annotated[str, typer.Argument(metavar="NAME", show_default=False)]

_WEB_EXTRA = ("nicegui", "fastapi", "uvicorn")


@app.command()
def serve(
    host: Annotated[str, typer.Option(metavar="H", help="Any but a loopback address needs accounts.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(metavar="P", min=0, max=65535, help="0 takes any free port.")] = 8080,
    out: OutOption = Path("out"),
    workers: Annotated[int, typer.Option(metavar="N", min=0, max=256, help="Orders built at once.")] = 1,
    require_accounts: Annotated[
        bool, typer.Option("--require-accounts", help="On loopback too: behind a proxy, or on a shared machine.")
    ] = False,
    certificate: Annotated[Path | None, typer.Option(metavar="FILE", help="Serve HTTPS with this PEM file.")] = None,
    key: Annotated[Path | None, typer.Option(metavar="FILE", help="The certificate's private key.")] = None,
    workspace: WorkspaceOption = None,
) -> None:
    """Serve the order desk's page and the HTTP API."""
    if not all(map(find_spec, _WEB_EXTRA)):
        raise InvalidInput(
            'synth serve needs the web extra. In the folder you installed from, run: pip install ".[web]"'
        )
    from synth.web import server
    from synth.web.guard import is_loopback

    def ready(url: str) -> None:
        results.print(plain(f"The order desk is at {url}"))
        if not certificate and not is_loopback(host):
            log.print("Passwords and tokens will cross the network unencrypted. Give --certificate.", style="yellow")

    found, address = Workspace.find(workspace), server.Address(host, port, certificate, key)
    with suppress(KeyboardInterrupt):
        server.serve(found, out, address, workers=workers, with_accounts=require_accounts, ready=ready)


@accounts.command()
def add(name: Name) -> None:
    """Let a person sign in to the page, or change their password. It is asked for, or read from standard input."""
    from synth.web.accounts import Accounts, checked_name

    name = checked_name(name)
    if sys.stdin.isatty():
        password = typer.prompt("Password", hide_input=True, confirmation_prompt=True, err=True)
    else:
        password = sys.stdin.readline().rstrip("\r\n")
    Accounts().set_password(name, password)
    results.print(f"{name} can sign in.")


@accounts.command()
def token(name: Name) -> None:
    """Print a new API token for a program, in place of any it had."""
    from synth.web.accounts import Accounts

    results.print(Accounts().issue_token(name))
    log.print("Keep it safe. It cannot be shown again.")


@accounts.command("list")
def list_accounts() -> None:
    """List the people and the programs."""
    from synth.web.accounts import Accounts

    register = Accounts().read()
    rows = [*((name, "password") for name in register.people), *((name, "token") for name in register.programs)]
    print_columns(sorted(rows) or [("There are no accounts.",)])


@accounts.command()
def remove(name: Name) -> None:
    """Withdraw a name's password and token. A running desk follows at once."""
    from synth.web.accounts import Accounts

    Accounts().remove(name)
    results.print(f"{name} is removed.")
