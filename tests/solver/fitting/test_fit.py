import numpy as np
import pytest

from solver import Average, InputError, Model, Stage, fit_demand, solve
from solver.methods.selection import select_method

WEEK = np.array([30, 24, 20, 22, 40, 0, 6])


@pytest.fixture
def rng():
    return np.random.default_rng(1)


def warned(fit, words):
    return [warning for warning in fit.warnings if words in warning]


@pytest.mark.parametrize("mean", [0.05, 4, 900])
def test_poisson_sales_are_recovered(rng, mean):
    fits = [fit_demand(rng.poisson(mean, 400)) for _ in range(50)]
    assert sum(fit.demand.type == "poisson" for fit in fits) >= 38
    assert np.mean([fit.expected[-1] for fit in fits]) == pytest.approx(mean, rel=0.1)


def test_overdispersion_is_recovered(rng):
    fit = fit_demand(rng.negative_binomial(2, 0.1, 5000))
    assert (fit.demand.type, fit.warnings, fit.state) == ("negative_binomial", (), None)
    assert (fit.demand.mean, fit.demand.std) == pytest.approx((18, 180**0.5), rel=0.04)


def test_fractions_get_a_unit_that_keeps_them(rng):
    fit = fit_demand(rng.gamma(4, 0.1, 5000))
    assert (fit.demand.type, fit.unit) == ("gamma", 0.01)
    assert (fit.demand.mean, fit.demand.std) == pytest.approx((0.4, 0.2), rel=0.04)
    assert warned(fit, "0.01")


def test_steady_sales_are_not_given_poisson_spread():
    assert set(fit_demand([100, 101, 99] * 8).demand.history) == {99, 100, 101}


def test_no_sales_are_no_demand():
    fit = fit_demand([None, 0, 0], cycle=7)
    assert (fit.demand.mean, fit.expected, fit.state) == (0, (0, 0, 0), None)
    assert warned(fit, "no sales")


def test_seasons_are_recovered_and_keep_their_place(rng):
    means = np.resize(np.roll(WEEK, -2), 353)  # from a Wednesday to a Friday
    fit = fit_demand([None] * 7 + list(rng.poisson(means)), cycle=7, first_season=3)
    assert [season.mean for season in fit.demand.seasons] == pytest.approx(WEEK, abs=2)
    assert fit.expected == pytest.approx([0] * 7 + list(means), abs=2)
    assert fit.state == 6
    assert "7 seasons" in fit.reason


def test_two_years_of_weeks_give_a_smooth_year(rng):
    year = 20 + 10 * np.sin(np.arange(52) * 2 * np.pi / 52)
    fit = fit_demand(rng.poisson(np.tile(year, 2)), cycle=52)
    # Each week's own mean would be off by about 3.2.
    assert np.std(fit.expected[:52] - year) < 1.8


def test_one_cycle_cannot_show_seasons(rng):
    fit = fit_demand(rng.poisson(np.resize(WEEK, 13)), cycle=7)
    assert fit.state is None
    assert "14 periods" in fit.reason


NOISE = {
    "poisson": lambda rng, n: rng.poisson(20, n),
    "slow": lambda rng, n: rng.poisson(0.3, n),
    "skewed": lambda rng, n: rng.negative_binomial(0.5, 0.02, n),
    "trend": lambda rng, n: rng.poisson(np.linspace(10, 40, n)),
    "step": lambda rng, n: rng.poisson(np.where(np.arange(n) < 0.6 * n, 10, 25)),
}


@pytest.mark.parametrize("noise", NOISE)
@pytest.mark.parametrize(("cycle", "periods"), [(7, 28), (7, 365), (12, 36), (52, 104)])
def test_seasons_are_not_invented(rng, noise, cycle, periods):
    fits = [fit_demand(NOISE[noise](rng, periods), cycle=cycle) for _ in range(100)]
    assert sum(fit.state is not None for fit in fits) <= 4


@pytest.mark.parametrize("mean", [0.2, 10, 1000])
def test_an_outlier_is_named_and_does_not_rule(rng, mean):
    sales = rng.poisson(mean, 52)
    clean = fit_demand(sales)
    sales[20] = 80_995
    fit = fit_demand(sales, cycle=7)
    assert fit.expected[-1] == pytest.approx(clean.expected[-1], rel=0.05, abs=0.15)
    assert warned(fit, "period 21 are an outlier: 80,995")
    assert sales[20] == 80_995


def test_a_long_tail_is_seldom_taken_for_an_outlier(rng):
    fits = [fit_demand(NOISE["skewed"](rng, 104)) for _ in range(200)]
    assert sum(bool(warned(fit, "outlier")) for fit in fits) <= 10


def test_a_peak_that_comes_every_year_is_a_season(rng):
    fit = fit_demand(rng.poisson(np.where(np.arange(156) % 52 == 50, 400, 20)), cycle=52)
    assert fit.demand.seasons[50].mean == pytest.approx(400, rel=0.1)
    assert not warned(fit, "outlier")


def test_the_time_before_a_launch_does_not_count(rng):
    sales = list(rng.poisson(10, 30))
    blank, zero = fit_demand([None] * 20 + sales), fit_demand([0] * 20 + sales)
    assert blank.demand == zero.demand == fit_demand(sales).demand
    assert (blank.warnings, len(warned(zero, "before period 21"))) == ((), 1)


def test_a_slow_movers_first_zeros_count():
    assert fit_demand([0, 0, 0, 0, 1] * 8).demand.mean == 0.2


def test_later_blanks_are_left_out_with_a_warning():
    fit = fit_demand([4, None, 6, float("nan")])
    assert fit.demand.mean == 5
    assert warned(fit, "2 in all. The last is blank")
    assert warned(fit, "short")


def test_trends_are_warned_of_and_noise_is_not(rng):
    rising = NOISE["trend"](rng, 52)
    assert warned(fit_demand(rising), "upward")
    assert warned(fit_demand(rising[::-1]), "downward")
    assert sum(bool(fit_demand(rng.poisson(20, 52)).warnings) for _ in range(200)) <= 3


def test_every_fit_makes_a_model_that_is_quick_to_solve(rng):
    histories = [[7], [2.5], [0, 1e-9], [1e12] * 3, [0] * 300 + [80_995], np.tile(WEEK / 4, 4)]
    for _ in range(60):
        scale, periods = 10 ** rng.uniform(-2, 8), rng.integers(2, 200)
        sales = rng.lognormal(0, rng.uniform(0.02, 2), periods) * scale
        sales *= (rng.random(periods) < rng.uniform(0, 2)) * np.resize(WEEK, periods) / 20
        histories.append(sales.round(rng.choice([0, 2])))
    for number, history in enumerate(histories):
        fit = fit_demand(history, cycle=7)
        stages = [Stage(holding_cost=1, lead_time=1), Stage(holding_cost=0.5)]
        model = Model(
            stages=stages, backorder_cost=10, demand=fit.demand, horizon=Average(), unit=fit.unit
        )
        planned = select_method(model)
        assert (planned.method, planned.seconds < 5) == ("echelon", True), fit.reason
        if number % 15 == 0:
            assert solve(model).optimality == "exact"


@pytest.mark.parametrize(
    ("history", "options", "field"),
    [
        ([], {}, "history"),
        ([None], {}, "history"),
        ("123", {}, "history"),
        (["a"], {}, "history"),
        ([[1, 2]], {}, "history"),
        ([1, -2], {}, "history.1"),
        ([float("inf")], {}, "history.0"),
        ([1], {"cycle": 1}, "cycle"),
        ([1], {"cycle": 7, "first_season": 8}, "first_season"),
    ],
)
def test_bad_input_names_its_field(history, options, field):
    with pytest.raises(InputError) as refusal:
        fit_demand(history, **options)
    assert refusal.value.errors[0].field == field


def test_sales_that_stop_are_warned_of_but_a_slow_movers_lull_is_not():
    stopped = fit_demand([3, 90, 0, 12, 1, 40, 7, 0, 150, 5] + [0] * 20)
    assert warned(stopped, "Nothing was sold in the 20 periods after period 10")
    rng = np.random.default_rng(0)
    slow = [fit_demand(rng.poisson(0.2, 52)) for _ in range(200)]
    assert sum(bool(warned(fit, "no longer sold")) for fit in slow) <= 8
