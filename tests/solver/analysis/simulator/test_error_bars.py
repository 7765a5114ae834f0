import pytest

from solver import simulate, solve
from tests.reference.instances import TABLE_1

SEEDS = range(300)
# Of 300 intervals at 95%, fewer than 90% or over 99% cover by chance once in thousands of tries.
HONEST = pytest.approx(0.945, abs=0.045)


@pytest.fixture(scope="module")
def busy():
    """At 96% load, so that a backlog lasts and costs are strongly autocorrelated."""
    return solve(TABLE_1 | {"horizon": {"type": "average"}})


def test_the_error_of_a_long_run_covers_the_true_cost_at_its_rate(busy):
    runs = [simulate(busy, periods=60_000, seed=seed) for seed in SEEDS]
    assert sum(abs(run.cost - busy.cost) <= run.cost_error for run in runs) / len(runs) == HONEST
    rivals = [run.uncapacitated_levels for run in runs]
    truth = sum(each.extra_cost for each in rivals) / len(rivals)
    covered = [abs(each.extra_cost - truth) <= each.extra_cost_error for each in rivals]
    assert sum(covered) / len(covered) == HONEST
    assert sum(bool(run.warnings) for run in runs) < 10


@pytest.mark.parametrize("horizon", [TABLE_1["horizon"], {"type": "finite", "periods": 7}])
def test_the_error_of_a_total_covers_the_true_cost_at_its_rate(horizon):
    policy = solve(TABLE_1 | {"horizon": horizon})
    truth = policy.cost_from([0, 4]).cost
    runs = [simulate(policy, periods=10_000, stock=[0, 4], seed=seed).policy for seed in SEEDS]
    covered = [abs(run.total_cost - truth) <= run.total_cost_error for run in runs]
    assert sum(covered) / len(covered) == HONEST


def test_a_difference_is_sharper_than_the_costs_it_is_taken_from(busy):
    own = simulate(busy, base_stock=[17, 29]).own_levels
    assert 0 < own.extra_cost_error < own.cost_error / 4


def test_a_run_too_short_for_its_error_says_so(busy):
    assert "too short" in simulate(busy, periods=600).warnings[0]


def test_a_total_that_needs_more_periods_is_left_out_and_says_how_many():
    policy = solve(TABLE_1 | {"horizon": {"type": "discounted", "discount": 0.999}})
    run = simulate(policy)
    assert run.policy.total_cost is None
    needed = int(run.warnings[0].split()[-2])
    assert simulate(policy, periods=needed).policy.total_cost > 0


def test_a_seed_settles_the_result(busy):
    assert simulate(busy, seed=7) == simulate(busy, seed=7) != simulate(busy, seed=8)
