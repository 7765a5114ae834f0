import hashlib

import pytest

from service.policies.examples import TABLE_1
from service.policies.ids import canonical_text, id_of
from solver import Model

STAGES = [{"holding_cost": 2, "capacity": 30}, {"holding_cost": 0.5, "capacity": 40}]
AVERAGE = {"type": "average"}
LOW, HIGH = {"type": "poisson", "mean": 5}, {"type": "normal", "mean": 20, "std": 4}
MARKOV = {"type": "markov", "states": [LOW, HIGH], "transitions": [[0.9, 0.1], [0.25, 0.75]]}


def model(demand, horizon=AVERAGE, **fields):
    return {"stages": STAGES, "backorder_cost": 9, "demand": demand, "horizon": horizon} | fields


def discrete(values, probabilities):
    return model({"type": "discrete", "values": values, "probabilities": probabilities})


def identify(data):
    return id_of(Model.parse(data))


# ERPs store these ids. If one of them changes, the change is wrong: never edit this table.
PINNED = {
    "69137577f82e60a1f6c737ba990a68c8": TABLE_1,
    "9e84d4fe61a0a9203a0b68a255dc83e7": model(LOW),
    "4beb5da1bbea6d57145f61c494e55ffc": model(HIGH, {"type": "finite", "periods": 6}),
    "ebff43948b2d95e9dbf73f25f3cd77a8": model({"type": "empirical", "history": [7, 0, 12, 7]}),
    "48f218ee7bec341787edb2a865f77bea": model(
        {"type": "negative_binomial", "mean": 4.8, "std": 2.9}
    ),
    "df86922d2aab45eb4992187e76910efa": model({"type": "gamma", "mean": 6.5, "std": 2}, unit=0.1),
    "5427c5c07cef470a6e5f5532f4213ec4": model(
        {"type": "forecast", "periods": [LOW, HIGH]},
        {"type": "finite", "periods": 2, "discount": 0.95},
    ),
    "10eb8269154b4dcfe344509b1f5aac7b": model({"type": "seasonal", "seasons": [LOW, HIGH]}),
    "3bbab7271ef26a8da325e139b6172a56": model(MARKOV),
    "2c4cfa665d1cc21bac3fb063bcf1c85f": model(
        MARKOV | {"demand_from": "current_state"},
        {"type": "discounted", "discount": 0.99},
        stages=[{"holding_cost": 3, "lead_time": 2}, *STAGES],
        purchase_cost=4,
        price=7,
        method="exact",
    ),
}


@pytest.mark.parametrize("pinned", PINNED)
def test_ids_never_change(pinned):
    assert identify(PINNED[pinned]) == pinned


def test_the_id_is_the_hash_of_the_documented_text():
    text = (
        '{"backorder_cost":9.00000000000e+00,"demand":{"mean":5.00000000000e+00,"type":"poisson"},'
        '"horizon":{"type":"average"},"stages":[{"holding_cost":5.00000000000e-01}]}'
    )
    data = model(LOW, stages=[{"holding_cost": 0.5}])
    assert canonical_text(Model.parse(data)) == text
    assert identify(data) == hashlib.sha256(text.encode()).hexdigest()[:32]


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (model(LOW), dict(reversed(model(LOW).items()))),
        (model(LOW), model({"type": "POISSON", "mean": "5.000"}, backorder_cost=9.0)),
        (model(LOW), model(LOW, unit=1, price=-0.0, method="auto")),
        (model(LOW), model(LOW, stages=[stage | {"lead_time": 0} for stage in STAGES])),
        (discrete([0, 2], [0.3, 0.7]), discrete([2, -0.0, 0, 5], [0.7, 0.1, 0.2, 0])),
        (discrete([1, 2, 3], [1 / 3] * 3), discrete([1, 2, 3], [0.333] * 3)),
        (
            model({"type": "empirical", "history": [3, 1, 2]}),
            model({"type": "empirical", "history": [1, 2, 3]}),
        ),
    ],
)
def test_one_meaning_has_one_id(one, other):
    assert identify(one) == identify(other)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (model(LOW), model(LOW, backorder_cost=9.0000000001)),
        (model(HIGH), model(HIGH | {"type": "gamma"})),
        (discrete([1, 2], [0.3, 0.7]), discrete([2, 1], [0.3, 0.7])),
        (
            model({"type": "seasonal", "seasons": [LOW, HIGH]}),
            model({"type": "seasonal", "seasons": [HIGH, LOW]}),
        ),
    ],
)
def test_another_meaning_has_another_id(one, other):
    assert identify(one) != identify(other)


def test_a_new_optional_field_changes_no_id():
    class LaterModel(Model):
        shelf_life: float | None = None

    assert id_of(LaterModel.parse(TABLE_1)) == identify(TABLE_1)
    assert id_of(LaterModel.parse(TABLE_1 | {"shelf_life": 3})) != identify(TABLE_1)
