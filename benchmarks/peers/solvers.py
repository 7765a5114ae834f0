"""The library against the peers, in CPU time on one thread. Peaks are those of whole processes."""

import math
import statistics
from collections.abc import Callable
from functools import partial

from benchmarks.memory import peak_bytes
from benchmarks.peers.environments import Peer, peer
from benchmarks.peers.rows import Data, Row, check, interleaved, median_seconds, solve_seconds
from solver import simulate, solve

TWO_STAGES = {
    "stages": [{"holding_cost": 1, "capacity": 23}, {"holding_cost": 0.5, "capacity": 23}],
    "backorder_cost": 10,
    "demand": {"type": "poisson", "mean": 20},
    "horizon": {"type": "discounted", "discount": 0.99},
}
ACCURACY = 1e-6  # of a cost that we call exact
_STOCKPYL_ACCURACY = 1e-3  # It cuts demand's tail at four standard deviations.
_OUR_PERIODS, _THEIR_PERIODS, _WARM_UP = 2_000_000, 2_000, 20
_ZHENG_FEDERGRUEN_MEANS = (*range(10, 80, 5), 21, 22, 23, 24, 51, 52, 59, 61, 63, 64)


def uncapacitated(stages: int, mean: float) -> Data:
    return {
        "stages": [{"holding_cost": 1 - stage / stages} for stage in range(stages)],
        "backorder_cost": 10,
        "demand": {"type": "poisson", "mean": mean},
        "horizon": {"type": "average"},
    }


def quantecon_at_its_best(call: Peer) -> tuple[Callable[[], Data], str]:
    """The shallowest backlog that is accurate enough, and then the quicker of its methods."""
    policy = solve(TWO_STAGES)
    highest, epsilon = policy.base_stock[0] + 1, ACCURACY * policy.cost
    run = partial(call, "solve", model=TWO_STAGES, highest=highest, epsilon=epsilon)

    def agrees(answer: Data) -> bool:
        return math.isclose(answer["cost"], policy.cost, rel_tol=ACCURACY)

    lowest = next((x for x in range(-20, -100, -4) if agrees(run(lowest=x, method="pi"))), None)
    check(lowest is not None, "QuantEcon's cost is not ours at any depth of backlog")
    ways = {method: partial(run, lowest=lowest, method=method) for method in ("pi", "mpi")}
    method = min(ways, key=lambda name: min(ways[name]()["solve_seconds"] for _ in range(2)))
    answer = ways[method]()
    check(agrees(answer), f"QuantEcon's cost is {answer['cost']}, and ours {policy.cost}")
    for x1, x2, *orders in answer["orders"]:
        # Near the floor its backlog is cut short.
        check(x1 < 0 or policy.action([x1, x2]).orders == tuple(orders), f"orders at {x1}, {x2}")
    return ways[method], f"{method}, x1 from {lowest} to {highest}, {answer['pairs']:,} pairs"


def two_stages() -> list[Row]:
    with peer("quantecon") as call:
        run, settings = quantecon_at_its_best(call)
        answers = []

        def theirs() -> float:
            answers.append(run())
            return answers[-1]["seconds"]

        ours, whole = interleaved(7, partial(solve_seconds, TWO_STAGES), theirs)
    alone = statistics.median(answer["solve_seconds"] for answer in answers)
    peaks = peak_bytes(), answers[-1]["peak_bytes"]
    return [
        Row("Two stages: QuantEcon, build and solve", ours, whole, 250, None, peaks, settings),
        Row("Two stages: QuantEcon, solve alone", ours, alone),
    ]


def eight_stages() -> list[Row]:
    model, peaks = uncapacitated(8, 100), []
    policy = solve(model)
    with peer("stockpyl") as call:
        call("optimize", model=uncapacitated(2, 5), highest=30)

        def theirs() -> float:
            answer = call("optimize", model=model, highest=policy.base_stock[-1] + 10)
            check(tuple(answer["levels"]) == policy.base_stock, f"{answer} against {policy}")
            is_close = math.isclose(answer["cost"], policy.cost, rel_tol=_STOCKPYL_ACCURACY)
            check(is_close, f"{answer} against {policy}")
            peaks[:] = peak_bytes(), answer["peak_bytes"]
            return answer["seconds"]

        times = interleaved(3, partial(solve_seconds, model, 0.3), theirs)
    return [Row("Eight stages: stockpyl", *times, least=5000, peaks=tuple(peaks))]


def fixed_cost() -> list[Row]:
    """The 24 instances of Zheng and Federgruen (1991). The sides take turns on each."""
    ours = theirs = 0.0
    with peer("stockpyl") as call:
        for mean in _ZHENG_FEDERGRUEN_MEANS:
            stages = [{"holding_cost": 1, "fixed_cost": 64}]
            model = uncapacitated(1, mean) | {"stages": stages, "backorder_cost": 9}
            policy, answer = solve(model), call("optimize_s_s", model=model)
            is_same = answer["pair"] == [*policy.reorder_points, *policy.base_stock]
            is_close = math.isclose(answer["cost"], policy.cost, rel_tol=ACCURACY)
            check(is_same and is_close, f"at mean {mean}, {answer} against {policy}")
            ours += solve_seconds(model, 0.03)
            theirs += answer["seconds"]
    peaks = peak_bytes(), answer["peak_bytes"]
    return [Row("(s, S), 24 instances: stockpyl", ours, theirs, least=50, peaks=peaks)]


def simulation() -> list[Row]:
    model, peaks = uncapacitated(2, 20), []
    policy = solve(model)
    simulate(policy, periods=1_000)
    with peer("stockpyl") as call:

        def theirs() -> float:
            answer = call("simulate", model=model, levels=policy.base_stock, periods=_THEIR_PERIODS)
            replay = simulate(policy, demand=answer["demand"], warm_up=0, path=True).policy.path
            both = list(zip(replay, answer["costs"], strict=True))[_WARM_UP:]
            is_same = all(math.isclose(step.cost, cost) for step, cost in both)
            check(is_same, "on the same demand, some period's cost differs")
            peaks[:] = peak_bytes(), answer["peak_bytes"]
            return answer["seconds"] / _THEIR_PERIODS

        def ours() -> float:
            return median_seconds(partial(simulate, policy, periods=_OUR_PERIODS)) / _OUR_PERIODS

        times = interleaved(5, ours, theirs)
    return [Row("Simulation, a period: stockpyl", *times, least=5000, peaks=tuple(peaks))]
