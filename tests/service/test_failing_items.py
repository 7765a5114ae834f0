"""An item that fails, even by a fault of ours, spoils no other."""

import asyncio
import json
from contextlib import closing
from types import SimpleNamespace

import pytest

from basestock.files.sales.options import Options
from basestock.files.sales.reading import Series
from service.histories.schemas import Histories
from service.histories.tasks import answer_upload
from service.http.json_body import Item
from service.policies.actions import ActionBatch
from service.policies.asking import Asker
from service.policies.cache import Memory, PolicyCache
from service.policies.examples import TABLE_1
from service.storage.families import MODELS
from solver import Policy, solve
from solver.limits import MAX_QUANTITY


@pytest.mark.parametrize("is_built", [False, True], ids=["ready", "built"])
def test_a_look_up_or_a_load_that_crashes(monkeypatch, caplog, is_built):
    policy, action = solve(TABLE_1), Policy.action

    def ask(policy, stock, **context):
        if stock[0] == 13:
            raise ZeroDivisionError
        return action(policy, stock, **context)

    async def load(policy_id, wait):
        raise KeyError(policy_id)

    monkeypatch.setattr(Policy, "action", ask)
    ready = (lambda *_, **__: None) if is_built else ask
    monkeypatch.setattr("service.policies.actions.ready_action", ready)
    asked = [("a", 13), ("a", 13), ("b", 8), ("a", 8)]
    items = [Item(None, {"id": id_, "x1": x1, "x2": 8}) for id_, x1 in asked]
    with closing(Memory(2**24)) as shared:
        memory = PolicyCache(MODELS, shared)
        memory.put("a", policy)
        asker = Asker(MODELS, memory, None, None)
        batch = ActionBatch(SimpleNamespace(memory=memory, poll=load, asker=asker), items, 30)
        *failed, good = asyncio.run(batch.answers())
    assert [each["error"]["status"] for each in failed] == [500] * 3
    assert list(good["orders"]) == [7, 9]
    assert sorted(r.exc_info[0].__name__ for r in caplog.records) == [
        "KeyError",
        "ZeroDivisionError",
    ]


def test_a_fit_that_is_refused_or_crashes(monkeypatch, tmp_path):
    fit = Series.fit
    monkeypatch.setattr(Series, "fit", lambda series: 1 / 0 if series.key == "B" else fit(series))
    huge = f"A,2024-01-01,{int(MAX_QUANTITY)}\n" * 2
    lines = "".join(f"{key},2024-01-0{day},5\n" for key in "ABC" for day in range(1, 8))
    (path := tmp_path / "sales.csv").write_text("item,date,quantity\n" + huge + lines)
    reply = Histories.model_validate(json.loads(answer_upload(path, "", Options(bucket="day"))))
    assert [(item.key, item.history) for item in reply.items] == [("C", [5] * 7)]
    assert [(each.key, each.error.status) for each in reply.refused] == [("A", 422), ("B", 500)]
    assert "'A', 'B'" in reply.warnings[-1]
