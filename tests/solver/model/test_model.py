"""A bad model is refused with its field and cure, and a moved number draws a warning."""

import pytest

from solver import InputError, Model, Poisson, Stage, solve
from solver.limits import MAX_STAGES
from tests.solver.models import AVERAGE, chain, discounted, finite, history, poisson

GOOD = chain((7, 8), poisson(5), discounted(0.9))


def markov(transitions, means=(3, 5)):
    return {"type": "markov", "states": [poisson(m) for m in means], "transitions": transitions}


def discrete(values, probabilities):
    return {"type": "discrete", "values": values, "probabilities": probabilities}


@pytest.mark.parametrize(
    ("changes", "field", "cure"),
    [
        ({"stages": [{"holding_cost": 1, "capcity": 7}]}, "stages.0.capcity", "'capacity'"),
        ({"stages": [{"holding_cost": 1, "capacity": True}]}, "stages.0.capacity", "a number"),
        ({"stages": [{"holding_cost": 1, "lead_time": 1.5}]}, "stages.0.lead_time", "whole"),
        ({"stages": [{"holding_cost": 1}, {"holding_cost": 2}]}, "stages.1.holding_cost", "first"),
        ({"stages": [{"holding_cost": 1}] * (MAX_STAGES + 1)}, "stages", f"at most {MAX_STAGES}"),
        ({"stages": [{"holding_cost": 1, "lead_time": 150}] * 3}, "stages", "longer periods"),
        ({"stages": []}, "stages", "at least 1"),
        ({"backorder_cost": float("nan")}, "backorder_cost", "finite"),
        ({"backorder_cost": 1e9}, "backorder_cost", "ratio"),
        ({"purchase_cost": 500}, "purchase_cost", "`price`"),
        ({"unit": 12}, "stages.0.capacity", "smaller `unit`"),
        ({"demand": poisson(7)}, "stages.0.capacity", "7, is not below the smallest capacity, 7"),
        ({"demand": history(6.6)}, "stages.0.capacity", "7, is not below"),
        ({"demand": {"type": "poison", "mean": 5}}, "demand.type", "'poisson'"),
        ({"demand": discrete([1, 2], [0.5, 0.4])}, "demand.probabilities", "sum to 0.9"),
        ({"demand": discrete([1, 2], [1])}, "demand.probabilities", "one per value"),
        (
            {"demand": {"type": "seasonal", "seasons": [{"type": "gamma", "mean": 1}]}},
            "demand.seasons.0.std",
            "Required",
        ),
        ({"demand": {"type": "forecast", "periods": [poisson(1)]}}, "horizon.type", "finite"),
        ({"demand": markov([[1, 0], [0, 1]])}, "demand.transitions", "closed classes"),
        ({"demand": markov([[1]])}, "demand.transitions", "2 rows of 2"),
        ({"demand": markov([[0.5, 0.5], [0.1, 0.9]], (1, 9))}, "stages.0.capacity", "7.66667"),
        (
            {"demand": markov([[1, 0], [0.5, 0.5]], (0, 3)), "horizon": AVERAGE},
            "demand.transitions",
            "dies out",
        ),
        ({"demand": {"type": "gamma", "mean": 5e-324, "std": 1}}, "demand.mean", "at least 1e-09"),
        ({"demand": {"type": "gamma", "mean": 1e-6, "std": 1e11}}, "demand.std", "type discrete"),
        ({"horizon": discounted(1)}, "horizon.discount", "average"),
        ({"horizon": finite(3), "unit": 1e-6, "demand": poisson(1e12)}, "unit", "the limit"),
    ],
)
def test_a_refusal_names_the_field_and_the_cure(changes, field, cure):
    with pytest.raises(InputError) as refusal:
        solve(GOOD | changes)
    assert refusal.value.errors[0].field == field
    assert cure in refusal.value.errors[0].message


def test_classes_and_plain_data_make_the_same_model():
    stages = [Stage(holding_cost=1, capacity=7), Stage(holding_cost=0.5, capacity=8)]
    built = Model(stages=stages, backorder_cost=9, demand=Poisson(mean=5), horizon=discounted(0.9))
    assert built == Model.parse(GOOD | {"demand": {"type": "POISSON", "mean": "5.000"}})
    assert built == Model.parse(built.model_dump(mode="json"))


def test_a_finite_horizon_takes_closed_classes_each_by_itself():
    both = solve(GOOD | {"demand": markov([[1, 0], [0, 1]]), "horizon": finite(4)})
    second = solve(GOOD | {"horizon": finite(4)})
    assert both.cost_from((1, 9), state=2).cost == pytest.approx(second.cost_from((1, 9)).cost)


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"unit": 2}, "stages.0.capacity = 7 is not a multiple of the unit, 2, and was taken as 6"),
        ({"horizon": discounted(1e-6)}, "discount is per period"),
        ({"demand": history(3, 4.001)}, "4.001 to 4"),
        ({"demand": discrete([1, 2, 3], [0.333] * 3)}, "summed to 0.999"),
        ({"demand": {"type": "normal", "mean": 1, "std": 3}}, "higher than given"),
    ],
)
def test_a_moved_number_draws_a_warning(changes, warning):
    assert warning in solve(GOOD | changes).warnings[0]


def test_tenths_are_not_moved_by_binary_rounding():
    policy = solve(chain((0.7, 0.8), history(0.3, 0.6, 0.7), unit=0.1))
    whole = solve(chain((7, 8), history(3, 6, 7)))
    assert policy.warnings == ()
    assert policy.base_stock == tuple(level / 10 for level in whole.base_stock)
    action = policy.action((0.3, 0.3))
    assert action.orders == tuple(order / 10 for order in whole.action((3, 3)).orders)
    assert action.warnings == ()


def test_no_discounting_of_the_future_at_all_is_one_period():
    assert (
        solve(GOOD | {"horizon": discounted(0)}).cost == solve(GOOD | {"horizon": finite(1)}).cost
    )


def test_a_list_of_numbers_is_refused_at_its_first_fault():
    with pytest.raises(InputError) as refusal:
        Model.parse(GOOD | {"demand": history(1, *["x"] * 1000)})
    assert [error.field for error in refusal.value.errors] == ["demand.history.1"]
