"""What both stores promise, without a service."""

from contextlib import closing

import pytest

from service.storage.redis_store import RedisStore
from service.storage.sqlite_store import SqliteStore
from service.storage.store import MAX_JOB_STORE_BYTES, Solved


def entry(name, size=10_000):
    return Solved(name, b"summary", bytes(size))


@pytest.fixture(params=["sqlite", "redis"])
def store(request, tmp_path):
    room = 3 * entry("a").size
    if request.param == "redis":
        opened = RedisStore(request.getfixturevalue("redis_server").url, room)
    else:
        opened = SqliteStore(tmp_path, room)
    with closing(opened):
        yield opened


def cached(store):
    names = "".join(name for name in "abcdef" if store.get_tables(name))
    assert [bool(each) for each in store.get_summaries(list("abcdef"))] == [
        n in names for n in "abcdef"
    ]
    return names


def test_the_oldest_tables_are_evicted_by_size_and_models_never(store):
    store.put_models({name: bytes(50_000) for name in "abcdef"}, {})
    store.put_solved([entry(name) for name in "abcd"])
    assert cached(store) == "bcd"
    store.put_solved([entry("b"), entry("f", 50_000)])
    assert cached(store) == "bcd"
    store.put_solved([entry("e", 20_000)])
    assert cached(store) == "be"
    store.drop_solved("e")
    store.put_solved([entry("a"), entry("c")])
    assert cached(store) == "abc"
    assert store.get_models(list("abcdef")) == [bytes(50_000)] * 6


def test_a_solve_is_owed_until_it_is_settled_or_its_model_deleted(store):
    store.put_models(dict.fromkeys("abc", b"model"), {"a": 1.5, "b": 2.0})
    assert store.accepted(10) == {"a": 1.5, "b": 2.0}
    store.settle(["a"])
    assert [store.is_accepted(name) for name in "abc"] == [False, True, False]
    assert (store.delete_model("b"), store.delete_model("b")) == (True, False)
    assert (store.accepted(10), store.get_models(["a", "b"])) == ({}, [b"model", None])
    cursor, deleted = store.deleted_since("0")
    assert deleted == ["b"]
    assert store.deleted_since(cursor) == (cursor, [])


def test_the_oldest_replies_are_evicted_by_size_and_a_deleted_job_gets_none(store):
    store.put_job("pending", b"", 0, False)
    for name in "abc":
        store.put_job(name, name.encode(), MAX_JOB_STORE_BYTES // 2, False)
    assert store.missing_jobs(["pending", "a", "b", "c"]) == ["a"]
    assert (store.delete_job("c"), store.delete_job("c")) == (True, False)
    for name in ("c", "pending"):
        store.put_job(name, b"reply", MAX_JOB_STORE_BYTES // 2, True)
    assert [store.get_job(name) for name in ("b", "c", "pending")] == [b"b", None, b"reply"]
