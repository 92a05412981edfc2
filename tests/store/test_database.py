import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta, timezone

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import text

from synth.findings import InvalidInput, Status, verdict
from synth.store import Store, StoredOrder, StoreError, migrations
from synth.store.database import SCHEMA, VERSION_TABLE
from synth.store.tables import Table
from tests.postgres import free_port


def test_the_migrations_give_the_tables_of_the_models(database_url):
    with Store(database_url).reading() as session:
        context = MigrationContext.configure(session.connection(), opts={"version_table": VERSION_TABLE})
        assert compare_metadata(context, Table.metadata) == []
        assert context.get_current_revision() == migrations.known()[-1] == SCHEMA


def test_several_processes_can_be_the_first_to_open_it(database_url):
    script = "import sys, synth.store.migrations; print(flush=True); input(); synth.store.Store(sys.argv[1])"
    command = [sys.executable, "-c", script, database_url]
    openers = [subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) for _ in range(4)]
    for opener in openers:
        opener.stdout.readline()
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda opener: opener.communicate(b"\n"), openers))
    assert [opener.returncode for opener in openers] == [0] * 4


def test_several_threads_can_be_the_first_to_open_it(database_url):
    with ThreadPoolExecutor(8) as pool:
        assert len(list(pool.map(Store, [database_url] * 8))) == 8


def test_a_current_database_opens_without_alembic(tmp_path):
    url = f"sqlite:///{tmp_path}/synth.db"
    Store(url)
    script = f"import sys, synth.store; synth.store.Store({url!r}); print('alembic' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False\n"


def test_an_interrupted_migration_leaves_nothing_behind(database_url, monkeypatch):
    def interrupted(connection):
        connection.execute(text("CREATE TABLE synth_order (id TEXT)"))
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(migrations, "upgrade", interrupted)
        Store(database_url)
    with Store(database_url).reading() as session:
        assert session.get(StoredOrder, "A") is None


def test_a_database_from_a_newer_release_is_refused(database_url):
    with Store(database_url).changing("") as session:
        session.execute(text(f"UPDATE {VERSION_TABLE} SET version_num = '9999'"))
    with pytest.raises(InvalidInput, match=r"newer release.*9999.*Upgrade"):
        Store(database_url)


@pytest.mark.parametrize(
    "url", ["hunter2", "mysql://me:hunter2@127.0.0.1/x", "sqlite://", "postgresql://me:hunter2@127.0.0.1:port/x"]
)
def test_a_bad_url_is_refused_without_showing_its_password(url, monkeypatch):
    monkeypatch.setenv("SYNTH_DB", url)
    with pytest.raises(InvalidInput, match=r"SYNTH_DB.*Write sqlite") as refusal:
        Store()
    assert "hunter2" not in str(refusal.value)


def test_a_wrong_password_or_database_is_named(postgres_server):
    with pytest.raises(InvalidInput, match="password authentication failed") as refusal:
        Store(f"postgresql://synth:hunter2@{postgres_server.partition('@')[2]}/postgres")
    assert "hunter2" not in str(refusal.value)
    with pytest.raises(InvalidInput, match='"missing" does not exist'):
        Store(f"{postgres_server}/missing")


def test_a_server_that_is_down_is_named():
    with pytest.raises(InvalidInput, match=r"127\.0\.0\.1.*cannot be opened"):
        Store(f"postgresql://me@127.0.0.1:{free_port()}/orders")


def test_a_file_that_is_no_database_is_left_alone(tmp_path):
    (tmp_path / "notes").write_text("my notes " * 100)
    for path in ("notes", "notes/synth.db"):
        with pytest.raises(InvalidInput, match="Check SYNTH_"):
            Store(f"sqlite:///{tmp_path}/{path}")
    assert (tmp_path / "notes").read_text() == "my notes " * 100


def test_a_full_database_is_an_internal_failure_that_changes_nothing(tmp_path):
    store = Store(f"sqlite:///{tmp_path}/synth.db")
    with pytest.raises(StoreError, match="full") as failure, store.changing("A") as session:
        session.execute(text("PRAGMA max_page_count = 1"))
        session.add(StoredOrder(id="A", revision=1, search="x" * 100_000))
    assert verdict(failure.value.findings) is Status.FAILED
    with store.reading() as session:
        assert session.get(StoredOrder, "A") is None


def test_times_keep_their_instant(database_url):
    store, noon = Store(database_url), datetime(2026, 1, 1, 12, tzinfo=timezone(timedelta(hours=9)))
    with store.changing("A") as session:
        session.add(StoredOrder(id="A", revision=1, updated_at=noon))
    with store.reading() as session:
        assert session.get(StoredOrder, "A").updated_at == noon
