"""Runs each comparison in a fresh process. The exit status is 1 if one fails or misses."""

import os
import sys
from functools import partial

from benchmarks.harness import chosen_names, in_fresh_process
from benchmarks.peers import scaling, serving, solvers
from benchmarks.peers.rows import HEADING
from benchmarks.sizes import HORIZONS
from service.jobs.environment import ONE_THREAD

COMPARISONS = {
    "solver quantecon two stages": solvers.two_stages,
    "solver stockpyl eight stages": solvers.eight_stages,
    "solver stockpyl fixed cost": solvers.fixed_cost,
    "solver stockpyl simulation": solvers.simulation,
    "service quantecon new model": serving.new_model,
    "service look-up": serving.look_up,
    "service batch": serving.batch,
    **{
        f"scaling {rows.__name__} {law.lower()} {horizon}": partial(rows, law, horizon)
        for rows in (scaling.volume, scaling.load)
        for law in scaling.LAWS
        for horizon in HORIZONS
    },
    **{f"scaling beta {law.lower()}": partial(scaling.discount, law) for law in scaling.LAWS},
}


def main() -> int:
    os.environ.update(ONE_THREAD)
    names = chosen_names(list(COMPARISONS), "Speed beside the peers, and beside ourselves.")
    print(HEADING, flush=True)
    all_met = True
    for name in names:
        try:
            rows = in_fresh_process(COMPARISONS[name])
        except Exception as error:  # One broken comparison must not hide the others.
            print(f"{name}: FAILED with {type(error).__name__}: {error}", flush=True)
            all_met = False
        else:
            print(*rows, sep="\n", flush=True)
            all_met &= all(row.is_met for row in rows)
    return int(not all_met)


if __name__ == "__main__":
    sys.exit(main())
