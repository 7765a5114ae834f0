"""Makes marked models slow or large in the processes that tests start, through PYTHONPATH.

The mark is the last stage's holding cost, or the description of a plan's item keyed `marked`.
The answers are still the solver's.
"""

import sys
import time
from importlib.machinery import PathFinder

LONG, ENDLESS, LARGE = 0.050_001, 0.050_002, 0.050_003
_STEPS = {LONG: 30, ENDLESS: 6_000}  # of 50 ms


def _burden(model, progress):
    _bear(model.stages[-1].holding_cost, progress)


def _bear(mark, progress=None):
    if mark == LARGE:
        bytearray(2**30)
    for step in range(steps := _STEPS.get(mark, 0)):
        time.sleep(0.05)
        if progress:
            progress((step + 1) / min(steps, 200) % 1)


def _patch_hosting(hosting):
    select, solve, study = hosting.select_method, hosting.solve_chosen, hosting.run_study

    def select_method(model):
        is_slow = model.stages[-1].holding_cost in _STEPS
        return select(model)._replace(seconds=5.0) if is_slow else select(model)

    def solve_chosen(model, choice, progress=None):
        _burden(model, progress)
        return solve(model, choice, progress)

    def run_study(asked, progress):
        _burden(asked.model, progress)
        return study(asked, progress)

    hosting.select_method, hosting.solve_chosen = select_method, solve_chosen
    hosting.run_study = run_study


def _patch_solving(solving):
    real = solving.solve

    def solve(model, *, progress=None):
        if sys.argv[1:2] == ["solve"]:  # The command. A study's solves are slowed as a whole.
            _burden(solving.Model.parse(model) if isinstance(model, dict) else model, progress)
        return real(model, progress=progress)

    solving.solve = solve


def _patch_items(item_plans):
    real = item_plans.plan_item

    def plan_item(timeline, work):
        if work.key == "marked":
            _bear(float(work.item.description))
        return real(timeline, work)

    item_plans.plan_item = plan_item


class _PatchOnImport:
    """Importing the solver here would load NumPy before a command has set its threads."""

    @staticmethod
    def find_spec(name, path, target=None):
        patch = {
            "solver.hosting": _patch_hosting,
            "solver.solving": _patch_solving,
            "basestock.catalogue.item_plans": _patch_items,
        }.get(name)
        if not (patch and (spec := PathFinder.find_spec(name, path))):
            return None
        execute = spec.loader.exec_module
        spec.loader.exec_module = lambda module: (execute(module), patch(module))
        return spec


if __name__ == "sitecustomize":
    sys.meta_path.insert(0, _PatchOnImport)
