import os
import time

import pytest

from haulplan.running.cache import Cache

CONTENT = bytes(range(256)) * 4


@pytest.fixture
def table(tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "t.parquet").write_bytes(CONTENT)
    return tmp_path / "t.parquet"


def test_no_flipped_byte_or_lost_tail_yields_a_wrong_result(tmp_path, table):
    cache, restored = Cache(tmp_path / "cache", 1), tmp_path / "out/t.parquet"
    cache.keep("key", {"cost": 12}, [table])
    (entry,) = cache.folder.iterdir()
    whole = entry.read_bytes()
    flipped = [whole[:i] + bytes([whole[i] ^ 1]) + whole[i + 1 :] for i in range(0, len(whole), 3)]
    refused = 0

    for content in (*flipped, whole[:-30], b"", whole):
        entry.write_bytes(content)
        restored.unlink(missing_ok=True)
        if (record := cache.restore("key", restored.parent)) is None:
            refused += 1
            assert not restored.exists()
        else:
            assert (record, restored.read_bytes()) == ({"cost": 12}, CONTENT)

    assert refused > len(CONTENT) / 3
    assert restored.exists()


def test_an_entry_under_another_name_is_refused(tmp_path, table):
    cache = Cache(tmp_path / "cache", 1)
    cache.keep("one", 1, [table])
    (cache.folder / "one.zip").rename(cache.folder / "two.zip")

    assert cache.restore("two", tmp_path / "out") is None


def test_the_least_recently_used_and_the_long_unused_go(tmp_path, table):
    cache = Cache(tmp_path / "cache", limit_mb=0.003)
    for key, age_days in {"a": 4, "b": 3, "c": 2}.items():
        cache.keep(key, key, [table])
        os.utime(cache.folder / f"{key}.zip", (0, time.time() - age_days * 86_400))
    cache.restore("a", tmp_path / "out")

    cache.trim()
    assert sorted(file.stem for file in cache.folder.iterdir()) == ["a", "c"]

    os.utime(cache.folder / "c.zip", (0, time.time() - 100 * 86_400))
    cache.trim()
    assert [file.stem for file in cache.folder.iterdir()] == ["a"]


def test_a_cache_that_cannot_be_written_fails_nothing(tmp_path, table):
    cache = Cache(table, 1)

    cache.keep("key", 1, [table])
    cache.trim()

    assert cache.restore("key", tmp_path / "out") is None
