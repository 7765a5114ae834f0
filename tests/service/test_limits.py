"""Each stated limit, against a service that cannot have much memory."""

import json

import psutil
import pytest

from service import limits
from service.policies.examples import TABLE_1
from solver import limits as model_limits
from tests.support.replies import problem
from tests.support.servers import Service

HEADROOM_BYTES = 700 * 2**20
STAGE = {"holding_cost": 1}
POISSON = {"type": "poisson", "mean": 5}
BATCH_ROUTES = ["/actions", "/solve/batch"]


@pytest.fixture(scope="module")
def capped(tmp_path_factory):
    running = Service(tmp_path_factory.mktemp("capped")).start()
    process = psutil.Process(running.process.pid)
    process.rlimit(psutil.RLIMIT_DATA, (process.memory_info().data + HEADROOM_BYTES,) * 2)
    yield running
    running.kill()


def check_refused(service, route, body, status, limit):
    detail = problem(service.http.post(route, content=body), status)["detail"]
    assert "limit" in detail
    assert any(text in detail for text in (f"{limit:,}", f"{limit:g}", str(limit))), detail
    assert service.solve(TABLE_1)["base_stock"] == [15, 27]


@pytest.mark.parametrize("chunked", [False, True], ids=["declared", "chunked"])
@pytest.mark.parametrize("route", ["/solve", "/capacity", *BATCH_ROUTES])
def test_body_size(capped, route, chunked):
    limit = limits.MAX_BATCH_BYTES if route in BATCH_ROUTES else limits.MAX_BODY_BYTES
    chunks = (b" " * 2**20 for _ in range(limit // 2**20 + 1))
    check_refused(capped, route, chunks if chunked else b"".join(chunks), 413, limit)


def test_a_chunked_body_larger_than_the_memory_is_not_kept(capped):
    chunks = (b" " * 2**20 for _ in range(HEADROOM_BYTES // 2**20 + 100))
    check_refused(capped, "/actions", chunks, 413, limits.MAX_BATCH_BYTES)


def test_a_chunked_body_at_the_limit_is_read(capped):
    model = json.dumps(TABLE_1).encode().ljust(limits.MAX_BODY_BYTES)
    reply = capped.http.post("/solve", content=iter([model[:50], model[50:]]))
    assert reply.json()["base_stock"] == [15, 27]


@pytest.mark.parametrize(
    ("route", "start", "repeated", "limit"),
    [
        ("/solve", b"", b"[", limits.MAX_NESTING),
        ("/solve", b'{"stages":[', b"{},", limits.MAX_DOCUMENT_VALUES),
        *((route, b'{"items":', b"[", limits.MAX_NESTING) for route in BATCH_ROUTES),
        *((route, b'{"items":[', b"{},", limits.MAX_BATCH_ITEMS) for route in BATCH_ROUTES),
        ("/actions", b'{"items":[[', b"[],", limits.MAX_CONTAINERS),
        ("/actions", b'{"items":[[', b'"ab",', limits.MAX_BATCH_VALUES),
    ],
)
def test_a_body_that_would_swell_when_parsed(capped, route, start, repeated, limit):
    size = limits.MAX_BATCH_BYTES if route in BATCH_ROUTES else limits.MAX_BODY_BYTES
    check_refused(capped, route, start + repeated * (size // len(repeated) - 20), 422, limit)


@pytest.mark.parametrize(
    ("limit", "change"),
    [
        (limits.MAX_FIELDS, lambda n: {f"field{i}": 1 for i in range(n)}),
        (limits.MAX_LISTED_OBJECTS, lambda n: {"stages": [{}] * n}),
        (model_limits.MAX_STAGES, lambda n: {"stages": [STAGE] * n}),
        (model_limits.MAX_LEAD_TIME, lambda n: {"stages": [STAGE | {"lead_time": n}]}),
        (model_limits.MAX_PERIODS, lambda n: {"horizon": {"type": "finite", "periods": n}}),
        (model_limits.MAX_QUANTITY, lambda n: {"stages": [STAGE | {"capacity": n}]}),
        (model_limits.MAX_QUANTITY, lambda n: {"demand": POISSON | {"mean": n}}),
        (model_limits.MAX_VALUES, lambda n: {"demand": {"type": "empirical", "history": [1] * n}}),
        (
            model_limits.MAX_SEASONS,
            lambda n: {"demand": {"type": "seasonal", "seasons": [POISSON] * n}},
        ),
    ],
    ids=[
        "fields",
        "objects",
        "stages",
        "lead time",
        "periods",
        "capacity",
        "demand",
        "history",
        "seasons",
    ],
)
def test_the_size_of_a_model(capped, limit, change):
    for size in (limit + 1, 9 * limit):
        check_refused(capped, "/solve", json.dumps(TABLE_1 | change(size)), 422, limit)


@pytest.mark.parametrize(
    "demand",
    [
        {"type": "empirical", "history": [123] * 730},
        {
            "type": "seasonal",
            "seasons": [{"type": "negative_binomial", "mean": 100 / 3, "std": 20 / 3}] * 52,
        },
    ],
    ids=["two years of days", "52 seasons"],
)
def test_ten_thousand_real_models_fit_one_body(capped, demand):
    """Sent to the route that solves nothing: both read a batch in the same way."""
    item = json.dumps({"key": "MATERIAL-000001", "model": TABLE_1 | {"demand": demand}})
    reply = capped.http.post("/actions", content=f'{{"items": [{",".join([item] * 10_000)}]}}')
    assert [each["key"] for each in reply.json()["items"]] == ["MATERIAL-000001"] * 10_000
