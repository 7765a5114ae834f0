"""Catalogues for the tests of `/plans`."""

import numpy as np


def item(key, **site):
    history = np.random.default_rng(key).poisson(5 + key % 20, 30).tolist()
    return {"key": str(key), "sites": [{"history": history, "on_hand": key % 7} | site]}


def catalogue(count, *more, first=0):
    return {"as_of": "2027-01-04", "items": [*map(item, range(first, first + count)), *more]}


def marked(mark):
    """An item that `tests/support/slow` makes slow or large."""
    return {"key": "marked", "description": str(mark), "sites": item(0)["sites"]}


def without_id(reply):
    assert reply.status_code == 200, reply.text
    return {name: value for name, value in reply.json().items() if name not in ("id", "status")}
