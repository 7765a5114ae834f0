"""Models of known weight, and ways to watch their solves."""

from contextlib import suppress

import psutil

from service.policies.examples import TABLE_1
from tests.support.servers import eventually
from tests.support.slow import sitecustomize as marks


def small(number):
    return TABLE_1 | {"backorder_cost": 10 + number}


def _marked(holding_cost):
    return TABLE_1 | {"stages": [TABLE_1["stages"][0], {"holding_cost": holding_cost}]}


# Small models that tests/support/slow makes heavy, however fast the solver is.
LONG, ENDLESS, LARGE = map(_marked, (marks.LONG, marks.ENDLESS, marks.LARGE))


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
