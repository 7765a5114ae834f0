import numpy as np
import pytest
from scipy import stats

from basestock.backtest.comparison import Comparison
from basestock.backtest.replay import Outcome, Terms, replay
from basestock.backtest.rivals import RIVALS, croston, levels, seasonal_smoothing, whole_history


def test_a_replay_matches_a_case_worked_by_hand():
    """Up to 10, with lead time 1 and capacity 5, from a stock of 6:

    order  arrives  demand  met  net
      4       0       4      4    2    (warm-up)
      4       4       9      6   -3
      5       4       2      1   -1
      5       5       1      1    3
    """
    seen = []

    def up_to_ten(past, net, in_transit):
        seen.append(past[0].tolist())
        return 10 - net - in_transit.sum(axis=1)

    sales, terms = np.array([[7.0, 4, 9, 2, 1]]), Terms(1, 2, 9, None, 5)
    outcome = replay(sales, range(1, 5), 1, np.array([6.0]), terms, up_to_ten)
    assert np.ravel(outcome) == pytest.approx([(9 * 4 + 2 * 3) / 3, 1, 8, 12])
    assert seen == [[7], [7, 4], [7, 4, 9], [7, 4, 9, 2]]


def test_an_unknown_period_does_not_count_and_no_lead_time_means_at_once():
    sales, terms = np.array([[3, np.nan, 1]]), Terms(0, 1, 9, None, None)
    outcome = replay(sales, range(3), 0, np.zeros(1), terms, lambda past, net, _: 4 - net)
    assert np.ravel(outcome).tolist() == [2, 2, 4, 4]


def test_levels_follow_the_textbook():
    past = np.array([[90.5, 100.5, 110.5]])  # a standard deviation of 10
    by_cost = levels(whole_history, past, Terms(3, 1, 9, None, None), 52)
    assert by_cost == pytest.approx(402 + 1.28155 * 20)
    (level,) = levels(whole_history, past, Terms(3, 1, None, 0.98, None), 52)
    short = stats.norm(402, 20).expect(lambda demand: demand - level, lb=level)
    assert short == pytest.approx(0.02 * 100.5, rel=1e-3)


@pytest.mark.parametrize("name", RIVALS)
def test_each_rival_finds_a_steady_mean_past_blanks(name):
    past = np.array([[np.nan, *[20] * 30, np.nan]])
    mean = 57 if name == "Croston" else 60
    assert RIVALS[name](past, 3, 12).mean == pytest.approx(mean)


def test_seasons_continue_in_step_and_croston_finds_the_rate():
    seasonal = np.resize([10.0, 20, 60, 30], (1, 14))
    assert seasonal_smoothing(seasonal, 2, 4).mean == pytest.approx(90)
    assert croston(np.resize([0.0, 0, 0, 8], (1, 40)), 1, 52).mean == pytest.approx(0.95 * 2)


@pytest.mark.parametrize(
    ("target", "ours", "theirs", "verdict"),
    [
        (None, (8, 90), (10, 99), "Winner: basestock. It cost 20.0% less"),
        (None, (10, 99), (8, 90), "Winner: Croston. It cost 20.0% less"),
        (None, (0, 99), (0, 99), "No winner"),
        (0.95, (10, 95), (5, 90), "Winner: basestock"),
        (0.95, (10, 97), (5, 94.5), "Winner: Croston"),
        (0.95, (10, 80), (5, 90), "No winner: every rule missed"),
    ],
)
def test_the_verdict_names_the_winner(target, ours, theirs, verdict):
    outcomes = {
        name: Outcome(*np.array([[cost], [cost], [met], [100]]))
        for name, (cost, met) in {"basestock": ours, "Croston": theirs}.items()
    }
    terms = Terms(0, 1, None if target else 9, target, None)
    assert Comparison(terms, outcomes, []).verdict().startswith(verdict)
