"""Warnings about numbers of the model that had to be moved, or that make little sense."""

import math
from collections.abc import Iterator

from solver.chain.pmf import Pmf
from solver.model.demand import Markov, parts_of
from solver.model.distributions import Discrete, Empirical, stated_mean
from solver.model.horizon import discount_of
from solver.model.model import Model
from solver.units import is_multiple, quantity_of, units_down, units_nearest

_MOST_NOTES = 10


def notes_on(model: Model) -> list[str]:
    notes = list(_notes(model))
    if len(notes) > _MOST_NOTES:
        notes[_MOST_NOTES:] = [f"There are {len(notes) - _MOST_NOTES} more warnings like these."]
    return notes


def mean_shift(model: Model, pmfs: list[Pmf]) -> float:
    """The mean demand as solved over the mean as given."""
    given = sum(map(stated_mean, parts_of(model.demand).values()))
    return sum(pmf.mean for pmf in pmfs) * model.unit / given if given else 1.0


def note_on_shift(shift: float) -> list[str]:
    if abs(shift - 1) <= 0.01:
        return []
    return [
        f"Rounded to whole units and never below zero, the mean demand is {abs(shift - 1):.1%} "
        f"{'higher' if shift > 1 else 'lower'} than given. A smaller `unit`, or gamma in place "
        "of normal demand, keeps it closer."
    ]


def _notes(model: Model) -> Iterator[str]:
    unit = model.unit
    journey = sum(stage.lead_time + 1 for stage in model.stages) - 1
    if (worth := discount_of(model.horizon) ** journey) < 1e-5:
        yield (
            f"An order takes {journey} periods to reach the customer, and costs then count for "
            f"{worth:.1g} of today's. So many orders are about equally good, and the smallest is "
            "given. Check that the discount is per period."
        )
    for index, stage in enumerate(model.stages):
        if stage.capacity is not None and not is_multiple(stage.capacity, unit):
            yield (
                f"stages.{index}.capacity = {stage.capacity:.15g} is not a multiple of the unit, "
                f"{unit:g}, and was taken as {quantity_of(units_down(stage.capacity, unit), unit)}."
            )
    for field, part in parts_of(model.demand).items():
        if isinstance(part, Discrete):
            yield from _rescaled(f"{field}.probabilities", part.probabilities)
        if isinstance(part, Discrete | Empirical):
            values = part.values if isinstance(part, Discrete) else part.history
            moved = next((v for v in values if v % unit and not is_multiple(v, unit)), None)
            if moved is not None:
                yield (
                    f"Values of {field} were moved to the nearest multiple of the unit, {unit:g}: "
                    f"{moved:.15g} to {quantity_of(units_nearest(moved, unit), unit)}, for one."
                )
    if isinstance(model.demand, Markov):
        for index, row in enumerate(model.demand.transitions):
            yield from _rescaled(f"demand.transitions.{index}", row)


def _rescaled(field: str, probabilities: tuple[float, ...]) -> Iterator[str]:
    total = math.fsum(probabilities)
    if abs(total - 1) > 1e-9:
        yield f"{field} summed to {total:.10g} and were rescaled to sum to 1."
