import numpy as np
import pytest

from basestock.files.sales.reading import Series
from benchmarks.backtest import main, split
from solver import solve


def series(history, cycle=None):
    return Series("A", np.array(history, float), range(len(history)), cycle, 3, [])


def test_nothing_leaks_from_the_later_part():
    earlier = list(np.random.default_rng(0).poisson(np.tile([30, 5, 5, 20, 9, 9, 1], 6)))
    calm, wild = (split(series(earlier + [later] * 9, cycle=7), 42) for later in (5, 500))
    assert (calm.fit.state, calm.first_state) == (3, 3)
    assert (calm.model(1.25), calm.normal_levels()) == (wild.model(1.25), wild.normal_levels())
    policy = solve(calm.model(1.25))
    assert calm.replay(policy)[0].fill_rate > 0.9 > 0.2 > wild.replay(policy)[0].fill_rate


def test_the_normal_rule_starts_at_the_launch_too():
    item = split(series([0] * 20 + [8, 12] * 5 + [10] * 5), 30)
    std = (40 / 9) ** 0.5
    expected = [20 + 1.28155 * std * 2**0.5, 30 + 1.28155 * std * 3**0.5]
    assert item.normal_levels() == pytest.approx(expected, abs=1e-3)


def test_a_file_is_reported_on(tmp_path, capsys):
    rows = [["Item", *(f"W{week}" for week in range(24))], ["steady", *[5] * 24]]
    rows.append(["new", *[0] * 12, *[3] * 12])
    (path := tmp_path / "sales.csv").write_text("\n".join(",".join(map(str, r)) for r in rows))
    main([str(path)])
    printed = capsys.readouterr().out
    assert "1 of 2 items" in printed
    assert "| No limit | Normal safety stock | +0.0% (+0.0% to +0.0%) | 0 / 0 | 100.0% |" in printed
