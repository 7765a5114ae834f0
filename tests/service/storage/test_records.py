import hashlib

import pytest

from service.policies.examples import TABLE_1
from service.storage import records
from solver import Model, solve

ID = "a" * 32


def test_a_model_in_format_1_stays_readable():
    payload = (
        b'{"stages":[{"holding_cost":1.0,"capacity":null,"lead_time":0}],"backorder_cost":9.0,'
        b'"demand":{"type":"poisson","mean":5.0},"horizon":{"type":"average"},'
        b'"purchase_cost":0.0,"price":0.0,"unit":1.0,"method":"auto"}'
    )
    header = f"basestock-model format=1 id={ID} sha256={hashlib.sha256(payload).hexdigest()}\n"
    model = records.decode_model(ID, header.encode() + payload)
    assert (model.backorder_cost, model.demand.mean) == (9, 5)


def test_a_policy_comes_back_from_its_tables():
    policy = solve(TABLE_1)
    restored = records.decode_tables(ID, policy.model, records.encode_tables(ID, policy))
    assert (restored.levels, restored.cost) == (policy.levels, policy.cost)
    assert restored.action((12, 45)) == policy.action((12, 45))


def test_any_changed_byte_is_noticed():
    record = records.encode_model(ID, Model.parse(TABLE_1))
    for index in range(len(record)):
        damaged = bytearray(record)
        damaged[index] ^= 1
        with pytest.raises(records.UnusableRecord):
            records.decode_model(ID, bytes(damaged))


def test_another_policys_tables_are_not_used():
    policy = solve(TABLE_1)
    with pytest.raises(records.UnusableRecord):
        records.decode_tables("b" * 32, policy.model, records.encode_tables(ID, policy))
