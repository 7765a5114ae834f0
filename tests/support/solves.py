"""Models of known weight, and ways to watch their solves."""

from contextlib import suppress

import psutil

from service.policies.examples import TABLE_1
from tests.support.servers import eventually


def small(number):
    return TABLE_1 | {"backorder_cost": 10 + number}


def _forecast(mean, periods):
    return {
        "stages": [{"holding_cost": cost, "capacity": 11 * mean // 10} for cost in (1, 0.5)],
        "backorder_cost": 10,
        "demand": {"type": "normal", "mean": mean, "std": mean / 5},
        "horizon": {"type": "finite", "periods": periods},
    }


LONG = _forecast(2_000, 400)  # about a second
LARGE = _forecast(600_000, 3)  # about a gigabyte
ENDLESS = _forecast(40_000, 1_000)  # tens of seconds: no test lets it finish


def batch_of(models):
    return {"items": [{"key": key, "model": model} for key, model in enumerate(models)]}


def accept(service, model):
    """The path of a solve that has been accepted."""
    reply = service.http.post("/solve?wait=0", json=model)
    assert reply.status_code == 202, reply.text
    return reply.headers["location"]


def until_running(service, path):
    eventually(lambda: service.http.get(f"{path}?wait=0").json()["progress"] > 0)


def until_workers(service, count):
    eventually(lambda: service.log.rpartition("Workers: ")[2].startswith(str(count)))


def children_of(server):
    return psutil.Process(server.process.pid).children()


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True
