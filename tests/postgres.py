"""A real PostgreSQL on loopback. Import the fixtures you need into a `conftest.py`:

from tests.postgres import database_url, postgres_server, postgres_url
"""

import os
import pwd
import secrets
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

import psycopg
import pytest


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def _binaries():
    debian = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"), key=lambda path: float(path.parts[-3]))
    if not (initdb := debian[-1] if debian else shutil.which("initdb")):
        pytest.fail("PostgreSQL is not installed. On Debian: sudo apt-get install postgresql")
    return Path(initdb).parent


def _owner():
    """PostgreSQL refuses to run as root."""
    if os.geteuid() != 0:
        return {}
    nobody = pwd.getpwnam("nobody")
    return {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}


@pytest.fixture(scope="session")
def postgres_server():
    """The server's URL, without a database."""
    binaries, owner, port, password = _binaries(), _owner(), free_port(), secrets.token_hex(8)
    with tempfile.TemporaryDirectory(prefix="synth-postgres-") as folder:  # pytest's own is closed to other users

        def run(program, *arguments):
            done = subprocess.run(
                [binaries / program, "-D", "data", *arguments], cwd=folder, capture_output=True, **owner
            )
            log = Path(folder, "log")
            assert done.returncode == 0, (done.stderr, log.exists() and log.read_text())

        Path(folder, "password").write_text(password)
        if owner:
            for path in (folder, Path(folder, "password")):
                os.chown(path, owner["user"], owner["group"])
        run(
            "initdb",
            "-U",
            "synth",
            "-A",
            "scram-sha-256",
            "--pwfile=password",
            "-E",
            "UTF8",
            "--no-locale",
            "--no-sync",
        )
        settings = f"-p {port} -c listen_addresses=127.0.0.1 -c unix_socket_directories= -c fsync=off"
        run("pg_ctl", "start", "--wait", "-l", "log", "-o", settings)
        try:
            yield f"postgresql://synth:{password}@127.0.0.1:{port}"
        finally:
            run("pg_ctl", "stop", "-m", "immediate")


@pytest.fixture
def postgres_url(postgres_server):
    """An empty database."""
    name = f"test_{secrets.token_hex(6)}"
    with psycopg.connect(f"{postgres_server}/postgres", autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
        yield f"{postgres_server}/{name}"
        connection.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture(params=["sqlite", "postgresql"])
def database_url(request, tmp_path):
    """An empty database of each kind."""
    return f"sqlite:///{tmp_path}/synth.db" if request.param == "sqlite" else request.getfixturevalue("postgres_url")
