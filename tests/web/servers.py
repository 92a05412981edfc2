"""The desk as users start it, and in this process, always on loopback."""

import os
import subprocess
import sys
import threading
from contextlib import contextmanager

import httpx
import uvicorn
from fastapi.testclient import TestClient

from synth.desk import Runner
from synth.web.office import Office
from synth.web.server import create_app
from tests.desk.plinths import until

PATIENCE = 120  # seconds; only a failing test waits so long


class Server:
    """`synth serve` in a process of its own, with its state in `folder`."""

    def __init__(self, folder, workspace, *options):
        self.log = folder / "server.log"
        command = [sys.executable, "-m", "synth", "serve", "--port", "0", "--workspace", workspace.root, *options]
        # NiceGUI behaves differently when it sees pytest's variables.
        environment = {name: value for name, value in os.environ.items() if not name.startswith("PYTEST")}
        with self.log.open("a") as log:
            self.process = subprocess.Popen(
                command,
                cwd=folder,
                env=environment | {"SYNTH_HOME": str(folder / "home")},
                stdout=subprocess.PIPE,
                stderr=log,
            )
        announcement = self.process.stdout.readline().decode()
        assert announcement, self.log.read_text()
        self.url = announcement.split()[-1]
        self.http = httpx.Client(base_url=self.url, timeout=PATIENCE, trust_env=False)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.http.close()
        self.process.terminate()
        self.process.communicate()


def app_of(desk, out, *, workers=0, accounts=None):
    return create_app(Office(desk, Runner(desk, out, workers=workers)), accounts)


def client_of(desk, out, **options):
    return TestClient(app_of(desk, out, **options), base_url="http://localhost", follow_redirects=False)


@contextmanager
def listening(app):
    server = uvicorn.Server(uvicorn.Config(app, host="127.0.0.1", port=0, log_config=None))
    thread = threading.Thread(target=server.run)
    thread.start()
    try:
        until(lambda: server.started)
        yield f"http://127.0.0.1:{server.servers[0].sockets[0].getsockname()[1]}"
    finally:
        server.should_exit = True
        thread.join()


def visit(page, address):
    page.goto(address)
    connected(page)


def connected(page):
    page.wait_for_function("window.did_handshake")
