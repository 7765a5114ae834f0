import os
from functools import partial

import pytest

from benchmarks import sizes
from benchmarks.harness import Case, measure, run
from solver import Model


def test_work_runs_in_another_process_whose_memory_is_counted():
    assert measure(os.getpid).note != str(os.getpid())
    held = partial(exec, "block = b'x' * 300_000_000")
    assert measure(held).peak_bytes > 300_000_000


@pytest.mark.parametrize(
    ("case", "status", "word"),
    [
        (Case("roomy", os.getpid, float("inf"), memory=float("inf")), 0, " ok "),
        (Case("no memory", os.getpid, float("inf"), memory=1), 1, "MISSED"),
        (Case("no time", os.getpid, os.getpid, most=0), 1, "MISSED"),
        (Case("broken", partial(int, "x"), 1), 1, "FAILED with ValueError"),
    ],
)
def test_a_miss_or_a_failure_sets_the_exit_status(case, status, word, capsys):
    assert run([case], []) == status
    assert word in capsys.readouterr().out


def test_the_sizes_are_valid_models():
    for size in sizes.SIZES:
        model = Model.parse(sizes.model_of(size, sizes.SPREADS["wide"], {"type": "average"}))
        assert len(model.stages) == len(size.loads)
