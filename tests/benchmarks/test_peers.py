import pytest

from benchmarks.peers.rows import Row, interleaved, unseen
from benchmarks.peers.solvers import TWO_STAGES
from service.policies.ids import id_of
from solver import Model


@pytest.mark.parametrize(
    ("target", "ratio", "verdict"),
    [
        ({"least": 4}, 4, "ok"),
        ({"least": 5}, 4, "MISSED"),
        ({"most": 0.25}, 0.25, "ok"),
        ({"most": 0.2}, 0.25, "MISSED"),
    ],
)
def test_a_row_is_judged_in_the_direction_of_its_target(target, ratio, verdict):
    row = Row("work", ours=1, theirs=4, **target)
    assert (row.ratio, str(row).split()[-1]) == (ratio, verdict)


def test_the_sides_take_turns_and_each_gets_its_median():
    times = iter([1, 20, 900, 10, 2, 30])
    assert interleaved(3, times.__next__, times.__next__) == [2, 20]


def test_each_timed_model_is_new():
    assert len({id_of(Model.parse(unseen(TWO_STAGES))) for _ in range(100)}) == 100
