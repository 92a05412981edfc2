import pytest

from synth.desk import Desk
from synth.store import Store
from tests.desk.plinths import Plinths


@pytest.fixture
def plinths(tmp_path, monkeypatch):
    monkeypatch.setenv("SYNTH_HOME", str(tmp_path / "home"))
    return Plinths(tmp_path)


@pytest.fixture
def desk(plinths):
    desk = Desk(plinths.workspace)
    yield desk
    desk.store.close()


@pytest.fixture
def each_desk(plinths, database_url):
    """On SQLite and on PostgreSQL."""
    desk = Desk(plinths.workspace, Store(database_url))
    yield desk
    desk.store.close()
