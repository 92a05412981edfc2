import pytest

from synth.findings import InvalidInput
from synth.geometry.cache import Cache


def entries(cache):
    return list(cache.folder.glob("*/*"))


def test_an_entry_is_made_once(tmp_path):
    cache = Cache(tmp_path, 10**9)
    assert [cache.fetch("key", lambda made=made: made) for made in (b"first", b"second")] == [b"first"] * 2


@pytest.mark.parametrize("damage", [lambda stored: b"", lambda stored: stored[:-1], lambda stored: stored[:-1] + b"?"])
def test_a_damaged_entry_is_made_again(tmp_path, damage):
    cache = Cache(tmp_path, 10**9)
    cache.put("key", b"content")
    (path,) = entries(cache)
    path.write_bytes(damage(path.read_bytes()))
    assert cache.fetch("key", lambda: b"again") == cache.get("key") == b"again"


def test_a_cache_that_cannot_be_written_costs_only_time(tmp_path):
    (tmp_path / "file").touch()
    assert Cache(tmp_path / "file", 10**9).fetch("key", lambda: b"made") == b"made"


def test_the_cache_keeps_to_its_limit_and_drops_the_oldest(tmp_path):
    cache = Cache(tmp_path, 2_000_000)
    for key in range(400):
        cache.put(str(key), bytes(30_000))
    assert cache.max_bytes / 2 < sum(path.stat().st_size for path in entries(cache)) <= cache.max_bytes
    assert (cache.get("0"), cache.get("399")) == (None, bytes(30_000))


def test_a_bad_limit_is_named(monkeypatch):
    monkeypatch.setenv("SYNTH_CACHE_MB", "lots")
    with pytest.raises(InvalidInput, match="SYNTH_CACHE_MB"):
        Cache.current()
