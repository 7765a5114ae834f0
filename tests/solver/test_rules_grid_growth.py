from solver import solve
from solver.methods import budget
from solver.methods.rules_grid import solution


def test_look_ups_that_alternate_between_backlog_and_overstock_solve_nothing_twice(monkeypatch):
    monkeypatch.setattr(budget, "ROOMY", budget.Work(0, 0))  # as with very large batches
    policy = solve(
        {
            "stages": [{"holding_cost": 1, "min_order": 20}, {"holding_cost": 0.3}],
            "backorder_cost": 9,
            "demand": {"type": "poisson", "mean": 2},
            "horizon": {"type": "average"},
        }
    )
    boxes, values = [], solution.RulesGridValues

    def counted(chain, box, *rest):
        boxes.append(box)
        return values(chain, box, *rest)

    monkeypatch.setattr(solution, "RulesGridValues", counted)
    top = policy._solution._tables[0].box.top
    stocks = [[-15, 20], [top - 5, 10]]
    first = [policy.action(stock) for stock in stocks]
    assert boxes
    boxes.clear()
    assert [policy.action(stock) for stock in stocks] == first
    assert not boxes
