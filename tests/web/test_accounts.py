import hashlib
import json
import socket
import stat

import pytest
from typer.testing import CliRunner

from synth.cli import app
from synth.findings import InvalidInput
from synth.web.accounts import Accounts
from synth.web.sessions import Sessions, Throttle

PASSWORD = "correct horse battery"


class Clock:
    now = 1000.0

    def __call__(self):
        return self.now


@pytest.fixture
def accounts(plinths):
    return Accounts()


@pytest.fixture
def addresses(monkeypatch):
    """Where the server would have listened. No socket is opened."""
    asked = []

    def refuse(address, **_):
        asked.append(address)
        raise OSError("not in a test")

    monkeypatch.setattr(socket, "create_server", refuse)
    return asked


def synth(*arguments, typed=None):
    return CliRunner().invoke(app, list(map(str, arguments)), input=typed, catch_exceptions=False).stdout


def test_only_hashes_are_kept_and_only_for_their_owner(accounts):
    synth("accounts", "add", "Ann", typed=f"{PASSWORD}\n")
    token = synth("accounts", "token", "erp").strip()
    text = accounts.path.read_text()
    assert PASSWORD not in text
    assert token not in text
    assert stat.S_IMODE(accounts.path.stat().st_mode) == 0o600
    kept = json.loads(text)["people"]["ann"]
    digest = hashlib.scrypt(PASSWORD.encode(), salt=bytes.fromhex(kept["salt"]), n=2**15, r=8, p=3, maxmem=2**26)
    assert kept["digest"] == digest.hex()
    assert accounts.holder(token) == "erp"
    assert synth("accounts", "list").split() == ["ann", "password", "erp", "token"]
    synth("accounts", "remove", "erp")
    assert accounts.holder(token) is None


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [(("add", "ann"), "12 to 256"), (("token", "a b"), "cannot name an account"), (("remove", "bob"), "no account")],
)
def test_bad_accounts_are_refused(accounts, arguments, cause):
    with pytest.raises(InvalidInput, match=cause):
        synth("accounts", *arguments, typed="short\n")
    assert not accounts.path.exists()


def test_a_session_ends_with_the_day_or_the_password(accounts):
    accounts.set_password("ann", PASSWORD)
    assert accounts.verify("ann", PASSWORD[:-1]) is None
    sessions, password = Sessions(accounts, clock := Clock()), accounts.verify("ann", PASSWORD)
    morning = sessions.begin("ann", password)
    clock.now += 11 * 3600
    evening = sessions.begin("ann", password)
    assert sessions.person(morning) == "ann"
    clock.now += 3600
    assert (sessions.person(morning), sessions.person(evening)) == (None, "ann")
    accounts.set_password("ann", PASSWORD)
    assert sessions.person(evening) is None


def test_the_wait_doubles_up_to_a_minute():
    throttle, waits = Throttle(clock := Clock()), []
    for number in range(12):
        if wait := throttle.admit("ann", f"machine {number}"):
            clock.now += wait
            assert throttle.admit("ann", f"machine {number}") == 0
        waits.append(wait)
    assert waits == [0, 0, 0, 0, 0, 2, 4, 8, 16, 32, 60, 60]
    assert throttle.admit("bob") == 0
    throttle.forgive("ann")
    assert throttle.admit("ann") == 0


@pytest.mark.parametrize(
    "options",
    [("--host", "0.0.0.0"), ("--host", "::"), ("--host", ""), ("--host", "desk.test"), ("--require-accounts",)],
)
def test_no_start_beyond_loopback_without_accounts(accounts, addresses, options):
    with pytest.raises(InvalidInput, match="synth accounts add"):
        synth("serve", *options)
    assert addresses == []
    accounts.issue_token("erp")
    with pytest.raises(InvalidInput, match="Choose another --host or --port"):
        synth("serve", *options)
    assert len(addresses) == 1


def test_the_default_is_loopback(accounts, addresses):
    with pytest.raises(InvalidInput, match="Cannot listen"):
        synth("serve")
    assert addresses == [("127.0.0.1", 8080)]


@pytest.mark.parametrize(("option", "cause"), [("--certificate", "cannot be used"), ("--key", "both or neither")])
def test_a_bad_certificate_is_refused(accounts, addresses, option, cause):
    with pytest.raises(InvalidInput, match=cause):
        synth("serve", option, __file__)


def test_without_the_extra_it_says_how_to_install_it(monkeypatch, addresses):
    monkeypatch.setattr("synth.cli.serve.find_spec", lambda name: None)
    with pytest.raises(InvalidInput, match=r'pip install ".\[web\]"'):
        synth("serve")
